"""The flexible grid as a scheduling problem, for CP-SAT: each block is an interval on every span of its route.

    x_rp      a route of request r, working or backup, takes the listed route p
    first_r   the first slot of that route's block, which ends at ``top`` at the latest

On each row of the flow bound, and in each failure that calls on shared backups, no slot has more intervals than
fibres. A path-slot ILP needs a variable for every first slot, and its LP says little about how blocks fit together.
Reasoning on the order of the intervals settles many cases that it leaves open.
"""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from wavecol.cg import Clock
from wavecol.models.core.model_builder import OutOfTimeError
from wavecol.models.optical.channels import Channels
from wavecol.models.optical.plan import Plan, Route, plan_by_request
from wavecol.models.optical.route_model import Routes, with_widths
from wavecol.models.optical.routing import DEDICATED, SHARED
from wavecol.models.optical.statement import LightpathProblem, LightpathRun

SOURCE = "all routes"

Literal = Any
Choice = tuple[tuple[int, ...], int]  # a route's arcs, and its width


class _Block(NamedTuple):
    """A working route or a backup. ``hit`` says, by failure, whether that hits it."""

    first: cp_model.IntVar
    routes: dict[Choice, Literal]
    hit: dict[int, Literal]


class _Use(NamedTuple):
    interval: cp_model.IntervalVar
    load: cp_model.LinearExprT


class IntervalModel:
    """It holds the plans that beat the run's."""

    def __init__(self, problem: LightpathProblem, run: LightpathRun, routes: Routes, clock: Clock) -> None:
        self._problem, self.model = problem, cp_model.CpModel()
        self._width = problem.useful_wavelengths or int(run.cost) - 1
        self._channels = Channels(problem, self._width)
        self._least = self._width if problem.maximise else int(max(run.least_cost, problem.spectrum.top))
        self._top = self.model.new_int_var(0, self._width, "top")
        self.model.add(self._top >= self._least)
        self._uses: defaultdict[int, defaultdict[int | None, list[_Use]]] = defaultdict(lambda: defaultdict(list))
        self._hitting = cache(problem.failures.hitting)
        self._requests, worth = [], []
        for pair, count in enumerate(problem.count.tolist()):
            if clock.expired:
                raise OutOfTimeError
            choices = [(route[0], slots) for route, slots in with_widths(problem, pair, routes) if slots <= self._width]
            accepted = [self.model.new_bool_var("") if problem.maximise else True for _ in range(count)]
            alike = [self._request(pair, choices, each) for each in accepted]
            for earlier, later in pairwise(alike):  # any order of like requests would do
                self.model.add(self._rank(earlier[0]) >= self._rank(later[0]))
            self._requests += [(pair, blocks) for blocks in alike]
            worth += [int(problem.worth[pair]) * each for each in accepted]
        for row, uses in self._uses.items():
            for failure in [each for each in uses if each is not None] + [None]:
                self._capacity(row, failure, uses.get(None, []) + (uses[failure] if failure is not None else []))
        if problem.maximise:
            self.model.add(sum(worth) > round((run.objective or 0) / problem.step))
        self.model.minimize(-sum(worth) if problem.maximise else self._top)

    def _request(self, pair: int, choices: list[Choice], accepted: Literal) -> list[_Block]:
        kind = self._problem.protection[pair]
        blocks = [self._block(choices, accepted, bool(kind)) for _ in range(1 + bool(kind))]
        for failure in blocks[0].hit:
            self.model.add_at_most_one(block.hit[failure] for block in blocks)
        if kind == DEDICATED:  # its two routes are alike
            self.model.add(self._rank(blocks[0]) <= self._rank(blocks[1]))
        for part, block in enumerate(blocks):
            self._occupy(block, blocks[0].hit if part and kind == SHARED else None)
        return blocks

    def _block(self, choices: list[Choice], accepted: Literal, protected: bool) -> _Block:
        """sum_p x_rp = accepted,  first_r + sum_p width_p x_rp <= top"""
        model, hitting = self.model, defaultdict(list)
        first, routes = model.new_int_var(0, self._width, ""), {choice: model.new_bool_var("") for choice in choices}
        model.add(sum(routes.values()) == accepted)
        model.add(first + sum(slots * x for (_, slots), x in routes.items()) <= self._top)
        for (arcs, _), x in routes.items() if protected else ():
            for failure in sorted(self._hitting(arcs)):
                hitting[failure].append(x)
        return _Block(first, routes, {failure: self._one_of(each) for failure, each in hitting.items()})

    def _occupy(self, block: _Block, calls: dict[int, Literal] | None) -> None:
        """An interval for each row and width; for a shared backup, one for each failure that may call on it too."""
        model, users = self.model, defaultdict(list)
        for (arcs, slots), x in block.routes.items():
            for row in self._channels.rows_of(arcs):
                users[row, slots].append((arcs, x))
        for (row, slots), routes in users.items():
            on_row = self._one_of([x for _, x in routes])
            always_hit = frozenset.intersection(*(self._hitting(arcs) for arcs, _ in routes))
            for failure in [None] if calls is None else [each for each in calls if each not in always_hit]:
                present = on_row
                if calls is not None and failure is not None:
                    model.add_min_equality(present := model.new_bool_var(""), [on_row, calls[failure]])
                interval = model.new_optional_fixed_size_interval_var(block.first, slots, present, "")
                self._uses[row][failure].append(_Use(interval, slots * present))

    def _capacity(self, row: int, failure: int | None, uses: list[_Use]) -> None:
        """No slot is overfull. The sum of that over the slots is redundant, but rules routes out early."""
        model, fibres = self.model, self._channels.fibres([row])
        taken = (fibres - self._channels.free(failure)[row]).tolist()
        intervals, heights, first = [use.interval for use in uses], [1] * len(uses), 0
        for height, run in groupby(taken):
            first += (length := len(list(run)))
            if height > 0:
                intervals.append(model.new_fixed_size_interval_var(first - length, length, ""))
                heights.append(height)
        if fibres == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, heights, fibres)
        model.add(sum(use.load for use in uses) + sum(taken[: self._least]) <= fibres * self._top)

    def _one_of(self, literals: list[Literal]) -> Literal:
        """Of literals that exclude one another."""
        if len(literals) == 1:
            return literals[0]
        self.model.add((either := self.model.new_bool_var("")) == sum(literals))
        return either

    @staticmethod
    def _rank(block: _Block) -> Any:
        return sum(place * x for place, x in enumerate(block.routes.values(), start=1))

    def plan(self, solution: cp_model.CpSolverSolutionCallback) -> Plan:
        found = (
            [
                Route(pair, arcs, [solution.value(block.first)] * len(arcs))
                for block in blocks
                for (arcs, _), x in block.routes.items()
                if solution.value(x)
            ]
            for pair, blocks in self._requests
        )
        return plan_by_request(found, self._problem.protected)


class _Listener(cp_model.CpSolverSolutionCallback):
    """CP-SAT's threads only take notes."""

    def __init__(self, model: IntervalModel) -> None:
        super().__init__()
        self._model, self.plans = model, list[Plan]()

    def on_solution_callback(self) -> None:
        self.plans.append(self._model.plan(self))


def solve_intervals(problem: LightpathProblem, run: LightpathRun, routes: Routes, clock: Clock) -> None:
    """Look for what beats the run's plan, among all the routes that there are, or prove that nothing does."""
    run.enter("CP-SAT")
    model, solver, before = IntervalModel(problem, run, routes, clock), cp_model.CpSolver(), run.cost
    settings, listener = solver.parameters, _Listener(model)
    settings.num_workers, settings.random_seed, settings.catch_sigint_signal = 1, run.limits.seed % 2**31, False
    settings.linearization_level = settings.cp_model_probing_level = settings.symmetry_level = 0  # none pays its time
    settings.max_presolve_iterations = 1
    settings.max_time_in_seconds = min(clock.remaining, 1e9)
    if run.limits.most_nodes is not None:
        settings.max_number_of_conflicts = run.limits.most_nodes
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model.model, listener)
        try:
            while not (solving.done() or clock.expired or run.done):
                if run.meanwhile is None:
                    wait([solving], 0.02)
                else:
                    run.meanwhile()
                for plan in listener.plans[-1:]:
                    run.offer(plan)
        finally:
            while not solving.done():
                solver.stop_search()
                wait([solving], 0.02)
    for plan in listener.plans[-1:]:
        run.offer(plan)
    if (status := solving.result()) == cp_model.INFEASIBLE:
        run.prove(run.sign * before, SOURCE)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        run.prove(run.sign * solver.best_objective_bound * float(problem.step), SOURCE)

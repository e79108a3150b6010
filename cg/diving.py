"""Diving: heuristics that round the LP up a column or a variable at a time, and price again after each."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from wavecol.cg.acceptance import Acceptance
from wavecol.cg.branching import BranchingRule, ask
from wavecol.cg.clock import Clock
from wavecol.cg.context import Context
from wavecol.cg.errors import count_of, require_kind, require_number
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.loop import generate, require_arguments
from wavecol.cg.master import Master
from wavecol.cg.outcome import Round
from wavecol.cg.pricer import Pricer, Prices
from wavecol.cg.program import Column, Decision, Solution, cost_of
from wavecol.cg.rounding import fractional
from wavecol.cg.settings import Settings

_FORKING_DEPTH = 3  # the first steps of a dive, at which later dives part from it


class _Step(NamedTuple):
    """Where a dive stands: the columns rounded up, those that it may not choose, and the LP that they leave."""

    floors: Mapping[Column, float]
    tabu: frozenset[Column]
    solution: Solution
    prices: Prices | None


def dive(
    master: Master,
    pricers: Sequence[Pricer],
    solution: Solution,
    settings: Settings,
    incumbent: Incumbent,
    clock: Clock,
    retries: int = 5,
    *,
    discrepancy: int = 0,
) -> None:
    """Offer the incumbent the integer solution that a dive from an LP solution ends in, if it gets that far.

    When rounding a column up leaves the LP no better than the incumbent, the next most nearly whole column is
    tried in its place, ``retries`` times in all. Pricers need not know what was rounded. A limit on rounds is also
    one on its steps. With a ``discrepancy``, further dives follow: each passes over at most that many of the first
    choices in its first three steps (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa 2019).
    """
    require_arguments(master, settings, clock, incumbent)
    require_kind(solution, "the solution to dive from", Mapping)
    require_number(retries, "retries", 0)
    count_of(discrepancy, "discrepancy", 0)
    settings = replace(settings, early_stop=False)
    diver = Diver(Context(master, pricers, settings, Acceptance(master, settings, incumbent), clock), retries)
    diver.start(solution, None, discrepancy)
    while diver.forks and not clock.expired:
        diver.dive()


class Diver:
    """Makes dives. Between two of them the master may be used for other nodes.

    Attributes:
        forks: The steps from which a dive on columns is still to set out.
    """

    def __init__(self, context: Context, retries: int = 5, on_round: Callable[[Round], None] | None = None) -> None:
        self._master, self._pricers, self._settings, self._acceptance, self._clock = context
        self._retries, self._on_round = retries, on_round
        self._node: list[Decision] = []
        self._discrepancy = 0
        self.forks: deque[_Step] = deque()

    def start(self, solution: Solution, prices: Prices | None, discrepancy: int) -> None:
        """Turn the dives on columns to the node that the master holds now."""
        self._node, self._discrepancy = self._master.decisions, discrepancy
        self.forks = deque([_Step({}, frozenset(), solution, prices)])

    def dive(self) -> None:
        """Make the next dive on columns, unless a solution found since leaves it nothing to gain."""
        step = self.forks.popleft()
        if not step.tabu or not self._is_hopeless(cost_of(step.solution)):
            self._master.impose(self._node)
            try:
                self._descend(step)
            finally:
                self._master.hold({})

    def follow(
        self, rules: Sequence[BranchingRule], node: Sequence[Decision], solution: Solution, prices: Prices | None
    ) -> None:
        """Dive on the rules' candidates: into the last child that is nearest, or into a sibling if that fails.

        This decides less at each step than a whole column does, so it does better where columns are long.
        """
        retries = self._retries
        for _ in islice(range(10 + len(self._master.rows)), self._settings.rounds):
            self._master.impose(node)
            if self._is_over(solution) or not (candidates := ask(rules, solution)[1]):
                return
            for child in reversed(min(candidates, key=lambda candidate: candidate.distances[-1]).children):
                if not self._master.impose([*node, *child], self._clock):
                    return
                if (solved := self._solve(prices)) is not None:
                    node, (solution, prices) = [*node, *child], solved
                    break
                if (retries := retries - 1) < 0:
                    return
            else:
                return

    def _descend(self, step: _Step) -> None:
        failed: set[Column] = set()
        longest = 100 + 5 * len(self._master.rows)  # with no solution in reach, rounding up could go on for ever
        for _ in islice(range(longest), self._settings.rounds):
            if len(failed) > self._retries or self._is_over(step.solution):
                return
            if (column := _nearest_above(self._master, step.solution, step.tabu | failed)) is None:
                return
            self._master.hold(floors := {**step.floors, column: math.ceil(step.solution[column])})
            if (solved := self._solve(step.prices)) is None:
                failed.add(column)
                continue
            if len(step.floors) < _FORKING_DEPTH and len(step.tabu) < self._discrepancy:
                self.forks.append(step._replace(tabu=step.tabu | failed | {column}))
            step = _Step(floors, step.tabu, *solved)

    def _solve(self, prices: Prices | None) -> tuple[Solution, Prices | None] | None:
        """The LP after a step from one with these prices, unless it is no better than the incumbent."""
        relaxation = generate(
            self._master,
            self._pricers,
            self._settings,
            clock=self._clock,
            start=self._master.guess(prices) if self._settings.smoothing == "auto" else None,
            incumbent=self._acceptance.incumbent,
            on_round=self._on_round,
        )
        if relaxation.solution is None or self._is_hopeless(relaxation.value):
            return None
        return relaxation.solution, relaxation.prices

    def _is_over(self, solution: Solution) -> bool:
        return self._acceptance.offer(solution) is not None or self._clock.expired

    def _is_hopeless(self, value: float) -> bool:
        return self._settings.meets(value, self._acceptance.incumbent.cost)


def _nearest_above(master: Master, solution: Solution, tabu: frozenset[Column]) -> Column | None:
    """The fractional column that is nearest to its ceiling: a generated one, if there is any."""
    candidates = (c for c, value in solution.items() if c.integer and fractional(value) and c not in tabu)
    return max(candidates, key=lambda column: (master.is_generated(column), solution[column] % 1), default=None)

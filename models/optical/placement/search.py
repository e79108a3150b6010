"""The search for better plans under protection, or on a live network."""

import math
from collections.abc import Iterator
from itertools import chain, count

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.placement.candidates import Ways, cheapest_ways, drawn_ways, joined, way_costs
from wavecol.models.optical.placement.moves import HEAVIEST, Tuning
from wavecol.models.optical.placement.partial_plan import BATCH, UNIT, PartialPlan
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Floats, Ints

_EJECTION = Tuning(evicting=8, waiting=4, temperature=80, opening=40, conversion=50)
_FIRST_WEIGHT = 0.15  # of the cost of a request's cheapest way
_DECAY = 0.018  # of the gained weight, in the time of one move for each request
_PRICED = 0.75  # the share of a link's cost that follows its price
_OBSERVED = 0.3  # the share of that price that follows how full it is now
_SHARED_BACKUP = 0.3  # the share of its links' costs that it pays
_EPISODE = 100  # moves for each request, on one list of candidates
_FRESH_START = 60  # requests at the most. More settle too slowly from nothing, and start from the run's plan
_DRAWS = 12
_COST_SHARE = 0.3  # in annealing, what the median request's cheapest way uses up of its value
_TEMPERATURES = np.geomspace(0.22, 0.07, 4)  # in annealing, as fractions of a request's value


def first_plan(problem: LightpathProblem, run: LightpathRun, listed: Ways | None = None) -> Plan | None:
    """Shortest routes on the lowest wavelengths: the short first if requests may be refused, and else the long.

    Given some ways, each request takes the lowest block on any of them, and the widest go first.
    """
    hop = np.ones(len(problem.network.span))
    ways = joined(list(cheapest_ways(problem, hop)))
    slots = problem.count[ways.pair] * problem.router.slots(ways.pair, ways.working)
    load = np.bincount(problem.network.span[ways.working.arcs], np.repeat(slots, ways.working.hops))
    width = problem.useful_wavelengths or problem.spectrum.top + int(2 * load.max()) + 8
    widest = PartialPlan.widest_shared(problem) if (problem.protection == SHARED).any() else math.inf
    if not problem.maximise and problem.spectrum.top + load.max() < widest < width:
        width = int(widest)
    while True:
        partial = PartialPlan(problem, listed or ways, None, problem.count, width, _EJECTION, run.rng)
        least = partial.charge(way_costs(problem, partial.ways, hop))
        urgency = run.sign * least / (problem.value if problem.maximise else 1)
        if listed is not None:
            partial.way_cost[:] /= 1 + partial.way_cost.max()  # they only break ties
            partial.tune(height=min(1.0, HEAVIEST / (4 * width)))
            urgency = problem.router.slots(np.arange(problem.pairs), problem.shortest) + least / (1 + least.max())
        partial.fill(urgency[partial.requests.pair], run.clock)
        if problem.maximise or not partial.waiting:
            if width > widest:
                run.notes.append(f"on so large a network, backups share only in plans of up to {widest} wavelengths")
            return problem.packed(partial.plan())
        if run.clock.expired:
            return None
        width *= 2
        if problem.spectrum.live:  # a shortest route may have nothing free for a long way up
            ways = joined([ways, drawn_ways(problem, hop, width, 1, run.rng, run.clock)])


class Search:
    """Improves the run's plan. Each `advance` goes on from where the last one ended.

    It works in episodes. Each draws new candidates under the ``prices``, which are by arc, and the present loads.
    For the fewest wavelengths it ejects: a request that evicts or waits grows heavier, and a wavelength is dropped
    whenever none waits. For the most requests it does the same, and anneals in every other batch.
    """

    def __init__(self, problem: LightpathProblem, run: LightpathRun, prices: Floats) -> None:
        self._problem, self._run, self.prices = problem, run, prices
        self._crowding, self._known = _relative(prices), list[Ways]()
        self._steps = self._eject(problem.count, None)
        if problem.maximise:
            self._steps = chain.from_iterable(zip(self._anneal(), self._steps, strict=False))

    def batches(self, moves_per_request: int) -> int:
        return max(1, moves_per_request * self._problem.requests // BATCH)

    def advance(self, batches: int | None, clock: Clock, steps: Iterator[None] | None = None) -> None:
        if not self._run.done:
            self._run.enter("search")
        for _ in zip(self._run.loop(batches, clock), steps or self._steps, strict=False):
            pass

    def realise(self, ways: Ways, batches: int, clock: Clock) -> None:
        """Try to place just the requests of a relaxed solution, which has a way for each. Those stay candidates."""
        self._known = [ways]
        self.advance(batches, clock, self._eject(np.bincount(ways.pair, minlength=self._problem.pairs), ways))

    def _episode(
        self, plan: Plan | None, wanted: Ints, width: int, tuning: Tuning, first: Ways | None = None
    ) -> tuple[PartialPlan, Floats]:
        """A partial plan with new candidates, or with the ``first`` alone; and by request the cost of its cheapest."""
        problem, network, run = self._problem, self._problem.network, self._run
        if plan is not None:
            load = problem.channels(plan) + problem.spectrum.lost(width)
            self._crowding += 0.3 * (_relative((load / (width * network.fibres))[network.span] ** 20) - self._crowding)
        cost = UNIT * (1 - _PRICED + _PRICED * (_OBSERVED * self._crowding + (1 - _OBSERVED) * _relative(self.prices)))
        ways = first or joined([drawn_ways(problem, cost, width, _DRAWS, run.rng, run.clock), *self._known])
        partial = PartialPlan(problem, ways, plan, wanted, width, tuning, run.rng)
        share = np.where(problem.protection[partial.ways.pair] == SHARED, _SHARED_BACKUP, 1.0)
        costs = way_costs(problem, partial.ways, cost, share)
        least = partial.charge(costs)
        if first is not None:
            partial.way_cost[:] *= 0.1  # the relaxation has weighed them already
        return partial, least[partial.requests.pair]

    def _eject(self, wanted: Ints, first: Ways | None) -> Iterator[None]:
        problem, run, gained = self._problem, self._run, np.zeros(self._problem.pairs)
        plan = run.plan if problem.requests > _FRESH_START and not problem.maximise else None
        while width := self._next_width():
            partial, least = self._episode(plan, wanted, width, _EJECTION, first)
            base, pair = _FIRST_WEIGHT * least, partial.requests.pair
            partial.weigh(base + gained[pair])
            partial.fill(least, run.clock)
            for batch in range(1, 1 + max(10, self.batches(_EPISODE))):
                if self._eject_a_batch(partial):
                    return
                if batch % (period := self.batches(4)) == 0:
                    kept = (1 - _DECAY) ** (period * BATCH / problem.requests)
                    partial.weigh(base + kept * (partial.requests.weight - base) + run.rng.random(len(base)) - 0.5)
                yield
            gained = np.bincount(pair, partial.requests.weight - base, problem.pairs) / np.maximum(wanted, 1)
            plan, first = partial.plan(), None

    def _next_width(self) -> int:
        """The wavelengths of a better plan; 0 if there can be none."""
        if self._problem.maximise or self._run.plan is None:
            return self._problem.useful_wavelengths
        return int(self._run.cost) - 1 if self._run.cost > max(1, self._problem.spectrum.top) else 0

    def _eject_a_batch(self, partial: PartialPlan) -> bool:
        """Is there nothing more to try?"""
        problem, run, left = self._problem, self._run, BATCH
        while left and not run.done and (width := self._next_width()):
            if partial.state.width > width:
                partial.narrow(width)
            goal = max(0, len(partial.requests.pair) - int(run.objective or 0) - 1) * problem.maximise
            left -= (moves := partial.move(left, goal))
            run.statistics.count(moves=moves)
            if partial.waiting <= goal:
                run.offer(problem.packed(partial.plan()))
            if problem.maximise and not partial.waiting:
                return True
        return not self._next_width()

    def _anneal(self) -> Iterator[None]:
        """A placed request is worth a fixed value less its way's cost. Each cycle is twice as long as the last."""
        problem, run, plan = self._problem, self._run, self._run.plan
        for cycle in count():
            for temperature in _TEMPERATURES:
                partial, least = self._episode(plan, problem.count, problem.useful_wavelengths, _EJECTION)
                value = float(np.median(least)) / _COST_SHARE
                partial.tune(evicting=0, waiting=0, temperature=temperature * value, value=value)
                partial.surcharge(least)
                partial.weigh(value - partial.way_cost[partial.requests.way])
                for _ in range(max(2 << cycle, self.batches(25 << cycle))):
                    goal = max(0, problem.requests - int(run.objective or 0) - 1)
                    run.statistics.count(moves=partial.move(BATCH, goal))
                    if partial.waiting <= goal:
                        run.offer(problem.packed(partial.plan()))
                    yield
                partial.fill(-least, run.clock)
                run.offer(problem.packed(plan := partial.plan()))


def _relative(values: Floats) -> Floats:
    return values / values.mean() if values.mean() > 0 else np.ones_like(values)

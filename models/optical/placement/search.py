"""The search for better plans under protection, or on a live network."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.placement.candidates import Ways, cheapest_ways, drawn_ways, joined, way_costs
from wavecol.models.optical.placement.moves import Tuning
from wavecol.models.optical.placement.partial_plan import PartialPlan
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Floats

import os
E=lambda k,d: float(os.environ.get(k,d))
UNIT = 400  # the cost of a link of average price
BATCH = 500  # moves between two looks at the clock

_FEWEST = Tuning(evicting=E("EV",8), waiting=E("WT",4), temperature=E("T",80), opening=E("OP",40), conversion=50)
_FIRST_WEIGHT = E("W0",0.15)  # of the cost of a request's cheapest way
_DECAY = E("DEC",0.018)  # of the gained weight, in the time of one move for each request
_PRICED, _OBSERVED = E("PR",0.75), E("OB",0.3)  # the share of a link's cost that follows its price, and of that its load
_EPISODE = int(E("EP",200))  # moves for each request, on one list of candidates
_DRAWS = int(E("DR",12))


def first_plan(problem: LightpathProblem, run: LightpathRun) -> Plan | None:
    """Shortest routes on the lowest wavelengths: the short first if requests may be refused, and else the long."""
    ways = joined(list(cheapest_ways(problem, np.ones(len(problem.network.span)))))
    load = np.bincount(problem.network.span[ways.working.arcs], np.repeat(problem.count[ways.pair], ways.working.hops))
    width = useful_width(problem) or problem.spectrum.top + int(2 * load.max()) + 8
    while True:
        partial = PartialPlan(problem, ways, None, problem.count, width, _FEWEST, run.rng)
        hops = partial.charge(way_costs(partial.ways, np.ones(len(problem.network.span))))
        partial.fill(hops[partial.requests.pair] * run.sign)
        if problem.maximise or not partial.waiting:
            return problem.packed(partial.plan())
        if run.clock.expired:
            return None
        width *= 2


def useful_width(problem: LightpathProblem) -> int:
    """The wavelengths that a plan may use, less those that none needs; 0 if there is no limit."""
    return min(problem.wavelengths, problem.spectrum.end + 2 * problem.requests)


class Search:
    """Improves the run's plan. Each `advance` goes on from where the last one ended.

    For the fewest wavelengths it drops one whenever no request waits, and a request that evicts or waits grows
    heavier. For the most requests it anneals. Each episode draws new candidates under the ``prices``, which are by
    arc, and under the present loads.
    """

    def __init__(self, problem: LightpathProblem, run: LightpathRun, prices: Floats, known: Ways | None = None) -> None:
        self._problem, self.run, self.prices, self._known = problem, run, prices, known
        self._crowding = _relative(prices)
        self.steps = self._anneal() if problem.maximise else self._use_fewer()

    def batches(self, moves_per_request: int) -> int:
        return max(1, moves_per_request * self._problem.requests // BATCH)

    def advance(self, batches: int | None, clock: Clock) -> None:
        if not self.run.done:
            self.run.enter("search")
        for _ in zip(self.run.loop(batches, clock), self.steps, strict=False):
            pass

    def _episode(self, plan: Plan | None, width: int, tuning: Tuning) -> tuple[PartialPlan, Floats]:
        """A partial plan with new candidates, and by request the cost of its cheapest."""
        problem, network = self._problem, self._problem.network
        if plan is not None:
            load = plan.channels(network.span, network.fibres) + problem.spectrum.lost(width)
            self._crowding += 0.3 * (_relative((load / (width * network.fibres))[network.span] ** 20) - self._crowding)
        cost = UNIT * (1 - _PRICED + _PRICED * (_OBSERVED * self._crowding + (1 - _OBSERVED) * _relative(self.prices)))
        ways = drawn_ways(problem, cost, width, _DRAWS, self.run.rng, self.run.clock)
        ways = ways if self._known is None else joined([ways, self._known])
        partial = PartialPlan(problem, ways, plan, problem.count, width, tuning, self.run.rng)
        return partial, partial.charge(way_costs(partial.ways, cost, problem, E("BK",0.3)))[partial.requests.pair]

    def _use_fewer(self) -> Iterator[None]:
        problem, run, gained = self._problem, self.run, np.zeros(self._problem.pairs)
        plan, width = None, int(run.cost) - 1
        while run.plan is not None and width >= max(1, problem.spectrum.top):
            partial, least = self._episode(plan, width, _FEWEST)
            base = _FIRST_WEIGHT * least
            partial.weigh(base + gained[partial.requests.pair])
            partial.fill(least)
            for batch in range(1, 1 + max(10, self.batches(_EPISODE))):
                left = BATCH
                while left and not run.done and run.cost > max(1, problem.spectrum.top):
                    if partial.state.width >= run.cost:
                        partial.narrow(int(run.cost) - 1)
                    left -= (moves := partial.move(left))
                    run.statistics.count(moves=moves)
                    if not partial.waiting:
                        run.offer(problem.packed(partial.plan()))
                if batch % (period := self.batches(4)) == 0:
                    kept = (1 - _DECAY) ** (period * BATCH / problem.requests)
                    partial.weigh(base + kept * (partial.requests.weight - base) + run.rng.random(len(base)) - 0.5)
                yield
            gained = np.bincount(partial.requests.pair, partial.requests.weight - base) / problem.count
            plan, width = partial.plan(), int(run.cost) - 1

    def _anneal(self) -> Iterator[None]:
        """A placed request is worth a fixed value less its way's cost. Each cycle is twice as long as the last."""
        problem, run, plan = self._problem, self.run, self.run.plan
        value = float(min(UNIT / E("SH",0.3) / max(self.prices.mean(), 0.02), 100_000))
        for cycle in count():
            for heat in np.geomspace(E("T0",0.09), E("T1",0.035), 4):
                tuning = _FEWEST._replace(evicting=0, waiting=0, temperature=heat * value, value=value)
                partial, least = self._episode(plan, useful_width(problem), tuning)
                partial.surcharge(least)
                partial.weigh(value - partial.way_cost[partial.requests.way])
                for _ in range(max(2, self.batches(25 << cycle))):
                    goal = max(0, problem.requests - int(run.objective or 0) - 1)
                    run.statistics.count(moves=partial.move(BATCH, goal))
                    if partial.waiting <= goal:
                        run.offer(problem.packed(partial.plan()))
                    yield
                partial.fill(-least)
                run.offer(problem.packed(plan := partial.plan()))


def _relative(values: Floats) -> Floats:
    return values / values.mean() if values.mean() > 0 else np.ones_like(values)

"""The searches work in episodes. Each draws new candidates, under the link prices and the present loads."""

import numpy as np

from wavecol.models.core.units import over_mean
from wavecol.models.optical.placement.candidates import Ways, drawn_ways, joined, way_costs
from wavecol.models.optical.placement.partial_plan import BATCH, UNIT, PartialPlan
from wavecol.models.optical.placement.schedule import BLOCKS, WAVELENGTHS
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Floats, Ints

_OBSERVED = 0.3  # the share of a link's price that follows how full it is now
_SHARED_BACKUP = 0.3  # the share of its links' costs that it pays


class Episodes:
    """Makes the partial plan of each episode, and moves in it on behalf of a run.

    Attributes:
        prices: By arc, with a mean of 1.
        known: Ways that are candidates in every episode.
    """

    def __init__(self, problem: LightpathProblem, run: LightpathRun, prices: Floats) -> None:
        self.problem, self.run, self.prices = problem, run, over_mean(prices)
        self.schedule, self.known = BLOCKS if problem.flexible else WAVELENGTHS, list[Ways]()
        self._crowding = self.prices.copy()
        self._unit = UNIT / problem.shortest_slots.mean()

    def batches(self, moves_per_request: int) -> int:
        return max(1, moves_per_request * self.problem.requests // BATCH)

    @property
    def length(self) -> int:
        """The batches of one episode."""
        return max(10, self.batches(self.schedule.episode))

    def begin(
        self, plan: Plan | None, wanted: Ints, width: int, first: Ways | None = None
    ) -> tuple[PartialPlan, Floats]:
        """A partial plan with new candidates, or with the ``first`` alone; and by request the cost of its cheapest."""
        problem, network, run, schedule = self.problem, self.problem.network, self.run, self.schedule
        if plan is not None:
            load = (problem.channels(plan) + problem.spectrum.lost(width)) / (width * network.fibres)
            self._crowding += 0.3 * (over_mean(load[network.span] ** 20) - self._crowding)
        relative = 1 - schedule.priced + schedule.priced * (_OBSERVED * self._crowding + (1 - _OBSERVED) * self.prices)
        cost = self._unit * relative
        ways = first or joined([drawn_ways(problem, cost, width, schedule.draws, run.rng, run.clock), *self.known])
        partial = PartialPlan(problem, ways, plan, wanted, width, schedule.tuning, run.rng)
        partial.splinter[network.span] = schedule.splinter * relative
        least = partial.charge(self.costs(partial.ways, cost))
        partial.way_cost[:] *= schedule.detour if first is None else 0.1  # a relaxation has weighed those already
        return partial, least[partial.requests.pair]

    def costs(self, ways: Ways, arc_cost: Floats) -> Floats:
        share = np.where(self.problem.protection[ways.pair] == SHARED, _SHARED_BACKUP, 1.0)
        return way_costs(self.problem, ways, arc_cost, share)

    def move(self, partial: PartialPlan, most: int) -> int:
        """Move until none waits or the plan beats the run's, which then gets it. Count the moves."""
        problem, run, goal = self.problem, self.run, 0
        if problem.maximise:
            goal = max(0, int(partial.requests.worth.sum()) - round((run.objective or 0) / problem.step) - 1)
        run.statistics.count(moves=(moves := partial.move(most, goal)))
        if partial.lost <= goal:
            run.offer(problem.packed(partial.plan()))
        return moves

    def fade(self, partial: PartialPlan, base: Floats, batch: int) -> None:
        """After every few batches, the weights fall back towards their ``base``."""
        if batch % (period := self.batches(4)) == 0:
            kept = (1 - self.schedule.decay) ** (period * BATCH / self.problem.requests)
            partial.weigh(base + kept * (partial.requests.weight - base) + self.run.rng.random(len(base)) - 0.5)

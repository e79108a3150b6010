"""The search for better plans under protection, on a live network, or on a flexible grid."""

from collections.abc import Iterator
from itertools import chain, count

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.flow.scenarios import Scenarios
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.placement.episodes import Episodes
from wavecol.models.optical.placement.partial_plan import BATCH, PartialPlan
from wavecol.models.optical.placement.selection import select
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Ints

_PATIENCE = 10  # moves for each request, after which a stride that has not succeeded is halved
_FEW = 60  # requests. More settle too slowly from nothing, and start from the run's plan
_COST_SHARE = 0.3  # in annealing, what the median request's cheapest way uses up of its value
_TEMPERATURES = np.geomspace(0.22, 0.07, 4)  # in annealing, as fractions of a request's value


class Search:
    """Improves the run's plan, under the flow bound's prices. Each `advance` goes on from where the last one ended.

    For the least spectrum it ejects: a request that evicts or waits grows heavier, and the spectrum narrows
    whenever none waits. For the most traffic it has to `select` the requests too. The relaxation is a poor guide to
    that with few requests or shared backups, and then it anneals in every other batch.
    """

    def __init__(self, problem: LightpathProblem, run: LightpathRun, flow: Scenarios) -> None:
        self._problem, self._run, self._episodes = problem, run, Episodes(problem, run, flow.prices)
        self._stride = 0.0 if problem.maximise else self._episodes.schedule.stride
        self.batches = self._episodes.batches
        self._steps = select(self._episodes, flow.accepted()) if problem.maximise else self._eject(problem.count, None)
        if problem.maximise and (problem.requests <= _FEW or (problem.protection == SHARED).any()):
            self._steps = chain.from_iterable(zip(self._anneal(), self._steps, strict=False))

    def advance(self, batches: int | None, clock: Clock, steps: Iterator[None] | None = None) -> None:
        if not self._run.done:
            self._run.enter("search")
        for _ in zip(self._run.loop(batches, clock), steps or self._steps, strict=False):
            pass

    def realise(self, ways: Ways, batches: int, clock: Clock) -> None:
        """Try to place just the requests of a relaxed solution, which has a way for each. Those stay candidates."""
        self._episodes.known = [ways]
        self.advance(batches, clock, self._eject(np.bincount(ways.pair, minlength=self._problem.pairs), ways))

    def _eject(self, wanted: Ints, first: Ways | None) -> Iterator[None]:
        problem, run, episodes, gained = self._problem, self._run, self._episodes, np.zeros(self._problem.pairs)
        plan = run.plan if problem.requests > _FEW and not problem.maximise else None
        while width := self._next_width():
            partial, least = episodes.begin(plan, wanted, width, first)
            base, pair, stalled = episodes.schedule.first_weight * least, partial.requests.pair, 0
            partial.weigh(base + gained[pair])
            partial.fill(least, run.clock)
            for batch in range(1, 1 + episodes.length):
                before = run.cost
                if self._eject_a_batch(partial):
                    return
                episodes.fade(partial, base, batch)
                yield
                stalled = stalled + 1 if run.cost == before else 0
                if self._stride and self._next_width() < run.cost - 1 and stalled > self.batches(_PATIENCE):
                    self._stride /= 2
                    break
            gained = np.bincount(pair, partial.requests.weight - base, problem.pairs) / np.maximum(wanted, 1)
            plan, first = partial.plan(), None

    def _next_width(self) -> int:
        """The wavelengths or slots of a better plan; 0 if there can be none."""
        if self._problem.maximise or self._run.plan is None:
            return self._problem.useful_wavelengths
        now, least = int(self._run.cost), int(max(1, self._problem.spectrum.top, self._run.least_cost))
        return now - 1 - int(self._stride * (now - least - 1)) if now > least else 0

    def _eject_a_batch(self, partial: PartialPlan) -> bool:
        """Is there nothing more to try?"""
        left = BATCH
        while left and not self._run.done and (width := self._next_width()):
            if partial.state.width > width:
                partial.narrow(width)
            left -= self._episodes.move(partial, left)
            if self._problem.maximise and not partial.waiting:
                return True
        return not self._next_width()

    def _anneal(self) -> Iterator[None]:
        """A placed request is worth a fixed value less its way's cost. Each cycle is twice as long as the last."""
        problem, run, plan = self._problem, self._run, self._run.plan
        for cycle in count():
            for temperature in _TEMPERATURES:
                partial, least = self._episodes.begin(plan, problem.count, problem.useful_wavelengths)
                worth, value = partial.requests.worth, float(np.median(least)) / _COST_SHARE
                partial.tune(evicting=0, waiting=0, temperature=temperature * value, value=value / worth.mean())
                partial.surcharge(least)
                partial.weigh(value * worth / worth.mean() - partial.way_cost[partial.requests.way])
                for _ in range(max(2 << cycle, self.batches(25 << cycle))):
                    self._episodes.move(partial, BATCH)
                    yield
                partial.fill(-least / worth, run.clock)
                run.offer(problem.packed(plan := partial.plan()))

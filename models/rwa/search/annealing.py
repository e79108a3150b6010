"""Simulated annealing, on a partial plan in which every request may bid for a place.

It is slower to a first good plan than the ejection search, and ends far better where most links are nearly full.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.search.bids import Market, make_bids
from wavecol.models.rwa.search.fibre_graph import useful_fibres
from wavecol.models.rwa.search.moves import BATCH, HEAVIEST
from wavecol.models.rwa.search.partial_plan import PartialPlan
from wavecol.models.rwa.search.route_lists import NO_LISTS, draw_routes
from wavecol.models.rwa.search.sketch import NO_SKETCH, sketch_of
from wavecol.models.rwa.search.tuning import ANNEALING, MAX_COOLING, MIN_COOLING, UNIT, Cooling
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats

# Prices, where a request earns 1:
_MARGIN = 1.15  # in max-RWA, of the dearest route that may bid
_LINK = 0.2  # in max-RWA, the least that counts as an average link's
_ROUTE = 0.6  # in min-RWA, whose prices have no scale, of an average request's route
_URGED = 0.4  # in min-RWA, the most that waiting adds to what a request earns

_LISTED_BATCH = 10 * BATCH  # these bids take about as long as a batch of other moves
_MOST_HOPS = 300_000  # on the shortest routes of all pairs, for them to have lists
_SHORTEST_CYCLE = 20  # batches
_GROWTH = 2.5  # from one cycle to the next

# In bids on lists for each request:
_FIRST_CYCLE = 300
_BRIEFLY = 20_000


def anneal(rwa: Rwa, run: LightpathRun, prices: Floats) -> Iterator[None]:
    """Ever longer cycles from the run's plan, a batch at a time. The prices are `in_requests`.

    min-RWA aims at one wavelength fewer than the run's plan, and begins its cycle again when that plan improves.
    """
    if run.plan is None or not PartialPlan.fits(rwa, run.plan):
        return
    chain = _Chain(rwa, run, run.plan, prices, MAX_COOLING if rwa.maximise else MIN_COOLING)
    left = run.limits.iterations or math.inf
    batches = _FIRST_CYCLE * rwa.requests / _LISTED_BATCH
    while True:
        chain.restart()
        before = run.objective
        for progress in _cycle(run, max(_SHORTEST_CYCLE, min(batches, left))):
            chain.advance(progress)
            left -= 1
            yield
            if not rwa.maximise and run.objective != before:
                break
        else:
            batches = max(_SHORTEST_CYCLE, batches) * _GROWTH


def anneal_briefly(rwa: Rwa, run: LightpathRun, prices: Floats) -> None:
    """The first few cycles, under prices of any scale."""
    batches = _BRIEFLY * rwa.requests // _LISTED_BATCH
    for _ in zip(run.loop(batches), anneal(rwa, run, in_requests(rwa, run, prices)), strict=False):
        pass


def in_requests(rwa: Rwa, run: LightpathRun, prices: Floats) -> Floats:
    """The prices on the scale where a request earns 1. In max-RWA that is the scale of the run's certificate."""
    if rwa.maximise:
        return prices * float(run.certificate.links.sum() / prices.sum())
    return prices * float(_ROUTE / (np.average(rwa.route(prices).cost, weights=rwa.count) or 1.0))


def _cycle(run: LightpathRun, batches: float) -> Iterator[float]:
    """For each batch, how far the cycle has come. It hurries if the time would run out before its end."""
    seconds = run.clock.remaining
    timed = run.limits.iterations is None and 0 < seconds < math.inf
    for batch in count(1):
        yield (progress := min(1.0, max(batch / batches, 1 - run.clock.remaining / seconds if timed else 0)))
        if progress == 1:
            return


def _lists_serve(rwa: Rwa) -> bool:
    """Whether there are no fibres or conversions to choose, and the lists are quick to draw."""
    return not rwa.network.converts and useful_fibres(rwa).max() == 1 and len(rwa.shortest.arcs) <= _MOST_HOPS


class _Chain:
    """A partial plan, with what each request is worth and the routes that it may bid on."""

    def __init__(self, rwa: Rwa, run: LightpathRun, plan: Plan, prices: Floats, cooling: Cooling) -> None:
        self._rwa, self._run, self._cooling = rwa, run, cooling
        bidders = np.where(rwa.route(prices).cost < _MARGIN, rwa.count, 0) if rwa.maximise else rwa.count
        priced = cooling.priced * prices.mean()
        link = priced + (1 - cooling.priced) * max(prices.mean(), _LINK if rwa.maximise else 0) or 1.0
        self._partial_plan = PartialPlan(rwa, prices, plan, bidders, run.rng, ANNEALING._replace(priced=priced / link))
        self._unit = UNIT / link  # a length of 1 in the search's integers, and a weight of ``toll``
        self._market, self._progress = Market(NO_LISTS, NO_SKETCH, self._partial_plan.width), 0.0
        self._listed = _lists_serve(rwa)

        shortest = self._partial_plan.fibre_graph.fallback.cost[self._partial_plan.state.occupancy.pair] / self._unit
        earned = cooling.least + shortest
        most = np.ones_like(earned) if rwa.maximise else earned + _URGED
        self._calm, self._urged = (
            np.clip(((value - cooling.rent * shortest) / cooling.toll + shortest) * self._unit, 1, HEAVIEST)
            for value in (np.minimum(earned, most), most)
        )
        self._base = self._calm.copy()

    def restart(self) -> None:
        """Begin a cycle. Its lists stay fixed: to change them on the way acts like heat."""
        partial_plan, state, cooling = self._partial_plan, self._partial_plan.state, self._cooling
        if not self._rwa.maximise and partial_plan.width >= self._run.cost > 1:
            partial_plan.resize(int(self._run.cost) - 1)
        partial_plan.revalue(self._base.astype(np.int64))
        self._market, self._progress = self._market._replace(width=partial_plan.width), 0.0
        if self._listed:
            lists = draw_routes(partial_plan.fibre_graph, cooling.routes, cooling.detour * self._unit, state.random)
            self._market = Market(lists, sketch_of(state.occupancy, int(self._urged.max())), partial_plan.width)

    def advance(self, progress: float) -> None:
        """Make a batch of bids, at this point of a cycle."""
        rwa, run, partial_plan, cooling = self._rwa, self._run, self._partial_plan, self._cooling
        self._urge(progress - self._progress)
        self._progress = progress
        gain = 1 + int((1 - progress) * rwa.requests / 1000)  # copying out each small gain costs more than making it
        goal = max(0, partial_plan.wanted - int(run.objective or 0) - gain) if rwa.maximise else 0
        temperature = (cooling.hot + progress * (cooling.cold - cooling.hot)) * self._unit / cooling.toll
        bids = _LISTED_BATCH if self._listed else BATCH
        moves = make_bids(partial_plan.fibre_graph, partial_plan.state, self._market, bids, goal, temperature)
        run.statistics.count(moves=moves)
        if partial_plan.waiting <= goal:
            run.offer(partial_plan.plan())

    def _urge(self, elapsed: float) -> None:
        """Over this part of a cycle, the waiting requests come to earn more, and what was added before fades."""
        state, cooling, base = self._partial_plan.state, self._cooling, self._base
        base -= (base - self._calm) * min(1, cooling.fading * elapsed)
        waiting, rise = state.waiting.members, cooling.urging * elapsed * self._unit / cooling.toll
        base[waiting] = np.minimum(base[waiting] + rise, self._urged[waiting])
        state.base[:] = base

"""Simulated annealing for max-RWA: any request that nearly pays its way may bid for a place.

A placed request is worth a fixed value less the length of its route. A move places one on its cheapest route and
refuses those in the way, and is taken by the Metropolis rule. It is slower to a good plan than the ejection search,
but ends better where nearly every link is full and many requests are interchangeable.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.moves import BATCH, State, find_route, place, take
from wavecol.models.rwa.search.occupancy import refresh_eviction_costs, unpack
from wavecol.models.rwa.search.partial_plan import PartialPlan
from wavecol.models.rwa.search.simd import TAG_BITS
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats, hot_loop
from wavecol.pricing.random import below, uniform

_MARGIN = 1.25  # the dearest route that may bid, where a request earns 1
_SHARE = 0.3  # of a request's value that a route of the price 1 uses up
_TEMPERATURE = 0.09, 0.04  # at the start and the end of a cycle, as fractions of that value
_MOST_MOVES = 100_000  # in a cycle, for each request
_DEAREST = 1 << 17


def anneal(rwa: Rwa, run: LightpathRun, prices: Floats) -> Iterator[None]:
    """Cycles from the run's plan, a batch at a time. A cycle lasts as long as the limits allow."""
    if run.plan is None or not PartialPlan.fits(rwa, run.plan):
        return
    bidders = np.where(rwa.route(prices).cost < _MARGIN, rwa.count, 0)
    partial_plan = PartialPlan(rwa, prices, run.plan, bidders, run.rng, tuning.ANNEALING)
    value, occupancy = int(min(tuning.UNIT / _SHARE / max(prices.mean(), 1e-9), _DEAREST)), partial_plan.state.occupancy
    occupancy.weight[:] = np.maximum(1, value - partial_plan.fibre_graph.fallback.cost[occupancy.pair])
    refresh_eviction_costs(occupancy)
    while True:
        batches, seconds = run.limits.iterations or _MOST_MOVES * rwa.requests // BATCH, run.clock.remaining
        for batch in count(1):
            timed = run.limits.iterations is None and 0 < seconds < math.inf
            progress = max(batch / batches, 1 - run.clock.remaining / seconds if timed else 0)
            temperature = value * _TEMPERATURE[0] * (_TEMPERATURE[1] / _TEMPERATURE[0]) ** progress
            goal = partial_plan.wanted - int(run.objective or 0) - 1
            run.statistics.count(
                moves=_bid(partial_plan.fibre_graph, partial_plan.state, partial_plan.width, goal, value, temperature)
            )
            if partial_plan.waiting <= goal:
                run.offer(partial_plan.plan())
            if batch % 1000 == 0:
                partial_plan.reprice(prices)
            yield
            if progress >= 1:
                break


@hot_loop
def _bid(fibre_graph: FibreGraph, state: State, width: int, goal: int, value: int, temperature: float) -> int:
    """Make a batch of moves, or fewer if no more than ``goal`` requests wait, and count them."""
    for move in range(BATCH):
        if state.waiting.size[0] <= max(goal, 0):
            return move
        index = below(state.random, state.waiting.size[0])
        request = state.waiting.items[index]
        state.barred[request] = -1
        steps, cost = find_route(fibre_graph, state, request, width, uniform(state.random) < state.tuning.wide)
        if cost <= value - temperature * math.log(1 - uniform(state.random)):
            length = 0
            for step in range(steps):
                length += fibre_graph.hop[unpack(state.labels.route[step])[0]] >> TAG_BITS
            state.occupancy.weight[take(state.waiting, index)] = max(1, value - length)
            place(fibre_graph, state, request, steps)
    return BATCH

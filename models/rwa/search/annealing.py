"""Simulated annealing for max-RWA: any request that nearly pays its way may bid for a place.

A placed request is worth a fixed value less the length of its route. A move places one on its cheapest route and
refuses those in the way, and is taken by the Metropolis rule. It is slower to a good plan than the ejection search,
but ends better where nearly every link is full and many requests are interchangeable.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.board import refresh_tolls, unpack
from wavecol.models.rwa.search.moves import BATCH, State, find_route, place, take
from wavecol.models.rwa.search.terrain import Terrain
from wavecol.models.rwa.search.vector import TAG_BITS
from wavecol.models.rwa.search.walk import Walk
from wavecol.models.rwa.statement import Rwa, RwaRun
from wavecol.pricing.compiler import Floats, hot_loop
from wavecol.pricing.random import below, uniform

_MARGIN = 1.25  # the dearest route that may bid, where a request earns 1
_SHARE = 0.3  # of a request's value that a route of the price 1 uses up
_TEMPERATURE = 0.09, 0.04  # at the start and the end of a cycle, as fractions of that value
_MOST_MOVES = 100_000  # in a cycle, for each request
_DEAREST = 1 << 17


def anneal(rwa: Rwa, run: RwaRun, prices: Floats) -> Iterator[None]:
    """Cycles from the run's plan, a batch at a time. A cycle lasts as long as the limits allow."""
    if run.plan is None or not Walk.fits(rwa, run.plan):
        return
    bidders = np.where(rwa.route(prices).cost < _MARGIN, rwa.count, 0)
    walk = Walk(rwa, prices, run.plan, bidders, run.rng, tuning.ANNEALING)
    value, board = int(min(tuning.UNIT / _SHARE / max(prices.mean(), 1e-9), _DEAREST)), walk.state.board
    board.weight[:] = np.maximum(1, value - walk.terrain.fallback.cost[board.pair])
    refresh_tolls(board)
    while True:
        batches, seconds = run.options.iterations or _MOST_MOVES * rwa.requests // BATCH, run.clock.remaining
        for batch in count(1):
            timed = run.options.iterations is None and 0 < seconds < math.inf
            progress = max(batch / batches, 1 - run.clock.remaining / seconds if timed else 0)
            temperature = value * _TEMPERATURE[0] * (_TEMPERATURE[1] / _TEMPERATURE[0]) ** progress
            goal = walk.wanted - int(run.objective or 0) - 1
            run.statistics.count(moves=_bid(walk.terrain, walk.state, walk.width, goal, value, temperature))
            if walk.waiting <= goal:
                run.offer(walk.plan())
            if batch % 1000 == 0:
                walk.resurvey(prices)
            yield
            if progress >= 1:
                break


@hot_loop
def _bid(terrain: Terrain, state: State, width: int, goal: int, value: int, temperature: float) -> int:
    """Make a batch of moves, or fewer if no more than ``goal`` requests wait, and count them."""
    for move in range(BATCH):
        if state.waiting.size[0] <= max(goal, 0):
            return move
        index = below(state.dice, state.waiting.size[0])
        request = state.waiting.items[index]
        state.barred[request] = -1
        steps, cost = find_route(terrain, state, request, width, uniform(state.dice) < state.tuning.wide)
        if cost <= value - temperature * math.log(1 - uniform(state.dice)):
            length = 0
            for step in range(steps):
                length += terrain.hop[unpack(state.labels.route[step])[0]] >> TAG_BITS
            state.board.weight[take(state.waiting, index)] = max(1, value - length)
            place(terrain, state, request, steps)
    return BATCH

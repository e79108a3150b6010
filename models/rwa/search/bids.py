"""The annealing's move: a request bids for a place, and gets it if it is worth about as much as those in its way.

A placed request's weight is what it is worth there: its ``base`` less the length of its route.
"""

import math
from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.moves import State, find_route, place, take
from wavecol.models.rwa.search.occupancy import unpack, vacate
from wavecol.models.rwa.search.route_lists import RouteLists
from wavecol.models.rwa.search.simd import TAG_BITS
from wavecol.models.rwa.search.sketch import WINDOW, Sketch, affordable, mark_of, write
from wavecol.pricing.compiler import hot_loop, inline
from wavecol.pricing.random import below, uniform

_RELOCATING = 0.4  # the share of the random bids on lists that are a placed request's


class Market(NamedTuple):
    """What can be bid on: the first ``width`` wavelengths, and the listed routes or, if there are no lists, any."""

    lists: RouteLists
    sketch: Sketch
    width: int


@inline
def _displaced(fibre_graph: FibreGraph, state: State, request: int, steps: int) -> int:
    """The weight of the others on ``labels.route``.

    The vector loops tell occupants apart by their tags, and now and then take two for one. That is rare, but the
    annealing means to evict two for one far more rarely still, so it goes by this sum.
    """
    total, previous = 0, -1
    for index in range(steps):
        arc, w = unpack(state.labels.route[index])
        occupant = state.occupancy.occupant[fibre_graph.fibre[arc], w]
        if occupant >= 0 and occupant != previous and occupant != request:
            total += state.occupancy.weight[occupant]
        previous = occupant
    return total


@inline
def _wavelength(market: Market, state: State, request: int, route: int, budget: int) -> int:
    """A random wavelength on which, by the sketch, a route displaces no more than the budget; or -1."""
    lists, sketch, width = market
    low, high, offset = lists.start[route], lists.start[route + 1], below(state.random, width)
    first, turn, barred = offset & -WINDOW, offset & WINDOW - 1, state.barred[request]
    for _ in range(0, width, WINDOW):
        found = affordable(sketch.cells, lists.fibres, (low, high, first, budget >> sketch.shift))
        found &= (1 << min(width - first, WINDOW)) - 1
        found &= ~(int(barred & -WINDOW == first) << (barred & WINDOW - 1))
        if found:
            return int(first + (turn + trailing_zeros((found | found << WINDOW) >> turn) & WINDOW - 1))
        first = first + WINDOW if first + WINDOW < width else 0
    return -1


@inline
def _bid(fibre_graph: FibreGraph, state: State, market: Market, request: int, route: int, tolerance: int) -> bool:
    """Whether a waiting or placed request wins a listed route. If so it is put there, and the losers wait."""
    lists, sketch, occupancy = market.lists, market.sketch, state.occupancy
    worth = max(1, state.base[request] - lists.length[route])
    budget = worth + tolerance - (occupancy.weight[request] if occupancy.first[request] >= 0 else 0)
    w = _wavelength(market, state, request, route, budget) if budget >= 0 else -1
    if w < 0:
        return False
    steps = lists.start[route + 1] - lists.start[route]
    for step in range(steps):
        state.labels.route[step] = lists.arcs[lists.start[route + 1] - 1 - step] << 32 | w
    if _displaced(fibre_graph, state, request, steps) > budget:
        return False
    write(sketch, fibre_graph, occupancy, request, 0)
    vacate(fibre_graph, occupancy, request)
    previous = -1
    for hop in range(lists.start[route], lists.start[route + 1]):
        loser = occupancy.occupant[lists.fibres[hop], w]
        if loser >= 0 and loser != previous:
            write(sketch, fibre_graph, occupancy, loser, 0)
        previous = loser
    occupancy.weight[request] = worth
    place(fibre_graph, state, request, steps, 0.0)
    for hop in range(lists.start[route], lists.start[route + 1]):
        sketch.cells[lists.fibres[hop], w] = mark_of(sketch, occupancy, request)
    return True


@inline
def _bid_listed(
    fibre_graph: FibreGraph, state: State, market: Market, request: int, tolerance: int, every: bool
) -> bool:
    """Bid on one of a request's listed routes, or on every one until it wins."""
    pair = state.occupancy.pair[request]
    low, high = market.lists.first[pair], market.lists.first[pair + 1]
    low += 0 if every else below(state.random, high - low)
    for route in range(low, high if every else low + 1):
        if _bid(fibre_graph, state, market, request, route, tolerance):
            return True
    return False


@inline
def _bid_cheapest(fibre_graph: FibreGraph, state: State, width: int, request: int, tolerance: int) -> bool:
    """Bid on a waiting request's cheapest route, which may choose among fibres and convert."""
    steps, _ = find_route(fibre_graph, state, request, width, uniform(state.random) < state.tuning.wide)
    worth = state.base[request]
    for step in range(steps):
        worth -= fibre_graph.hop[unpack(state.labels.route[step])[0]] >> TAG_BITS
    if _displaced(fibre_graph, state, request, steps) > worth + tolerance:
        return False
    state.occupancy.weight[request] = max(1, worth)
    place(fibre_graph, state, request, steps, 0.0)
    return True


@hot_loop
def make_bids(fibre_graph: FibreGraph, state: State, market: Market, bids: int, goal: int, temperature: float) -> int:
    """Make some bids, or fewer if no more than ``goal`` requests wait, and count them.

    The waiting requests from ``answered`` on have just been evicted. Each bids at once, on the other wavelengths.
    When none is left, a random request bids.
    """
    occupancy, waiting, random, listed = state.occupancy, state.waiting, state.random, len(market.lists.first) > 0
    answered = waiting.size[0]
    for bid in range(bids):
        size = waiting.size[0]
        if size <= goal:
            return bid
        evicted = answered < size
        relocating = listed and not evicted and uniform(random) < _RELOCATING
        index = answered if evicted else below(random, size)
        request = below(random, len(occupancy.pair)) if relocating else waiting.items[index]
        if relocating and occupancy.first[request] < 0:
            continue
        tolerance = int(-temperature * math.log(1 - uniform(random)))  # the loss that Metropolis's rule allows
        if listed:
            won = _bid_listed(fibre_graph, state, market, request, tolerance, evicted)
        else:
            won = _bid_cheapest(fibre_graph, state, market.width, request, tolerance)
        state.barred[request] = -1
        if won and not relocating:
            waiting.items[index] = waiting.items[size - 1]  # so that the losers stay at the end
            take(waiting, size - 1)
            answered -= not evicted
        else:
            answered += evicted
    return bids

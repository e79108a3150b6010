"""Priced routing: of all listed routes and their free blocks, take the one that costs later requests the least.

A span's price rises with its occupied share and with its utilisation by the mean flow. On each span a block pays for
its slots, a little more if they lie high; for each gap that it leaves beside it; and for each of its slots that is
still free on a neighbouring span, since a route over both spans could have had it.
"""

import math
from typing import NamedTuple

import numpy as np

from wavecol.models.simulation.assignment import BY_PRICE, find_starts
from wavecol.models.simulation.bits import ZERO, count, next_clear, next_set, run_below
from wavecol.models.simulation.mean_flow import MeanFlow
from wavecol.models.simulation.state import State, meets_threshold, segment_end
from wavecol.models.simulation.tables import Tables, width_on
from wavecol.pricing.arrays import copy_into
from wavecol.pricing.compiler import Floats, Ints, inline

_OCCUPANCY, _UTILISATION = 1.5, 2.0  # in the exponent of a price
_HEIGHT = 0.4  # how much more the top slot costs than the lowest
_GAP, _SPLINTER = 0.8, 0.6  # for a gap beside a block, and for each of its slots that wider blocks cannot use
_MISALIGNMENT = 0.7  # for a slot that is still free on a neighbouring span


class _Costing(NamedTuple):
    """All that a block's cost depends on."""

    flow: MeanFlow
    price: Floats
    free: Ints
    slots: int


@inline
def _gap_cost(flow: MeanFlow, gap: int) -> float:
    """For some idle slots beside a block: more the wider blocks are, and more still if few would fit there."""
    splinter = gap * flow.wider[min(gap, len(flow.wider) - 1)]
    return float(_GAP * math.sqrt(flow.extra_width) * (gap > 0) + _SPLINTER * splinter)


@inline
def _side_cost(costing: _Costing, spans: Ints, hop: int, start: int, width: int) -> float:
    """What a block pays on one hop for its gaps, and for the neighbouring spans that are not on its route."""
    flow, span = costing.flow, spans[hop]
    before, after, price = spans[max(hop - 1, 0)], spans[min(hop + 1, len(spans) - 1)], costing.price[span]
    below, above = run_below(costing.free[span], start), next_clear(costing.free[span], start + width) - start - width
    cost = price * (_gap_cost(flow, below) + _gap_cost(flow, above))
    for turn in range(flow.first_turn[span], flow.first_turn[span + 1]):
        other = flow.neighbour[turn]
        if other != before and other != after:
            lost = flow.turn_share[turn] * count(costing.free[other], start, width)
            cost += _MISALIGNMENT * lost * (price + costing.price[other])
    return float(cost)


@inline
def _cheapest_block(
    costing: _Costing, spans: Ints, low: int, high: int, starts: Ints, width: int, limit: float
) -> tuple[int, float]:
    """The best start on the hops ``low:high`` with its cost, or -1 if none is below the limit.

    Only the ends of runs of starts are tried, as a block between them leaves a gap on both sides on every hop.
    """
    for_slots, best, start = 0.0, -1, next_set(starts, ZERO)
    for hop in range(low, high):
        for_slots += width * costing.price[spans[hop]]
    while start >= 0:
        cost, hop = for_slots * (1 + _HEIGHT * start / costing.slots), low
        if cost >= limit:
            break
        while hop < high and cost < limit:
            cost, hop = cost + _side_cost(costing, spans, hop, start, width), hop + 1
        if cost < limit:
            best, limit = start, cost
        last = next_clear(starts, start) - 1
        start = last if last > start else next_set(starts, start + 1)
    return best, limit if best >= 0 else np.inf


@inline
def _update_prices(tables: Tables, state: State) -> None:
    for span in range(len(state.idle)):
        if state.priced_at[span] != state.idle[span]:
            occupied = 1 - state.idle[span] / (tables.fibres[span] * tables.usable.shape[1])
            state.price[span] = math.exp(_OCCUPANCY * occupied + _UTILISATION * tables.flow.utilisation[span])
            state.priced_at[span] = state.idle[span]


@inline
def cheapest_route(tables: Tables, state: State, pair: int, size: int, row: int) -> int:
    """The listed route with the cheapest block, or -1. The block's first slot on each hop is left in ``chosen``.

    A route with no block from end to end pays for one on each segment. Under an assignment other than by price, a
    route with room pays for its slots alone.
    """
    _update_prices(tables, state)
    costing, best, least = _Costing(tables.flow, state.price, state.free, tables.usable.shape[1]), -1, np.inf
    for route in range(tables.first[pair], tables.first[pair + 1]):
        begin, end, for_a_slot = tables.start[route], tables.start[route + 1], 0.0
        for hop in range(begin, end):
            for_a_slot += state.price[tables.spans[hop]]
        width = width_on(tables, route, size)
        if width * for_a_slot >= least or not meets_threshold(tables, state, route):
            continue
        spans, converts = tables.spans[begin:end], tables.converts[begin:end]
        low, high, cost = ZERO, len(spans), 0.0 if tables.assignment == BY_PRICE else width * for_a_slot
        while low < len(spans) and cost < least:
            if find_starts(tables, state, spans[low:high], width, tables.holder[pair]):
                if tables.assignment == BY_PRICE:
                    start, more = _cheapest_block(costing, spans, low, high, state.mask, width, least - cost)
                    state.wavelengths[row, low:high], cost = start, cost + more
                low = high
            elif not tables.converting or high == segment_end(converts, low):
                cost = np.inf
                break
            high = segment_end(converts, low)
        if cost < least:
            best, least = route, cost
            copy_into(state.wavelengths[row], state.chosen)
    return best

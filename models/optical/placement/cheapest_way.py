"""A waiting request's cheapest way, each route on its own best wavelength, counting those that it would evict."""

import numpy as np

from wavecol.models.optical.placement.blocks import add_fibre, block_costs, clear
from wavecol.models.optical.placement.candidates import Candidates
from wavecol.models.optical.placement.cells import Weights
from wavecol.models.optical.placement.state import HEAVIEST, State
from wavecol.pricing.compiler import inline
from wavecol.pricing.random import below


@inline
def _fibre_cost(ways: Candidates, state: State, way: int, part: int, fibre: int, before: int, row: Weights) -> None:
    """By wavelength, the weight of those in the way on a fibre, less those met on the fibre ``before`` it."""
    cells, low, high = state.cells, ways.first_failure[way], ways.first_failure[way + part]
    nothing, opening = np.float32(0), np.float32(state.tuning.opening)
    if low == high:
        for w in range(state.width):
            others = cells.signature[fibre, w] != cells.signature[before, w]
            row[w] = cells.closed[fibre, w] + (cells.total[fibre, w] if others else nothing)
        return
    for w in range(state.width):
        other, empty = cells.owner[fibre, w] != cells.owner[before, w], cells.signature[fibre, w] == 0
        row[w] = (cells.owner_weight[fibre, w] if other else nothing) + (opening if empty else nothing)
    for index in range(low, high):
        failure = ways.failure[index]
        last_fibre, last = (fibre, ways.failure[index - 1]) if index > low else (before, failure)
        for w in range(state.width):
            sharer = cells.sharer[fibre, failure, w]
            new = (sharer != cells.sharer[before, failure, w]) & (sharer != cells.sharer[last_fibre, last, w])
            row[w] += cells.sharer_weight[fibre, failure, w] if new else nothing


@inline
def _least(row: Weights, width: int) -> float:
    """Floats that are not negative are in the order of their bits, and a loop over those can be vectorised."""
    bits = row.view(np.int32)
    least = bits[0]
    for w in range(width):
        least = min(least, bits[w])
    return float(np.int32(least).view(np.float32))


@inline
def _label_block(ways: Candidates, state: State, way: int, part: int, barred: int) -> float:
    """Fill the table's last row for one route on a flexible grid. Hops that have one fibre are summed together."""
    cells, width, slots = state.cells, state.width, ways.slots[2 * way + part]
    low, high = ways.start[2 * way + part], ways.start[2 * way + part + 1]
    if high == low:
        return 0.0
    total, together, alone = state.table[high - low], state.sums[0], state.sums[1]
    cost, least = state.rows[0], state.rows[1]
    height = np.float32(state.tuning.height)
    clear(together, width)
    for w in range(width):
        total[w] = height * np.float32(np.int32(w + slots))
    if 0 <= barred < width:
        total[barred] = np.inf
    none = before = cells.first_fibre[-1]
    for hop in range(low, high):
        span = ways.span[hop]
        first, last = cells.first_fibre[span], cells.first_fibre[span + 1]
        for fibre in range(first, last):
            several = last > first + 1
            _fibre_cost(ways, state, way, part, fibre, none if several else before, cost)
            if several:
                clear(alone, width)
            add_fibre(alone if several else together, cost, cells.signature[fibre], width, ways.splinter[span])
            if several:
                block_costs(alone, width, slots, cost)
                for w in range(width):
                    least[w] = cost[w] if fibre == first else min(least[w], cost[w])
                for w in range(width if fibre == last - 1 else 0):
                    total[w] += least[w]
            before = none if several else fibre
    block_costs(together, width, slots, cost)
    for w in range(width):
        total[w] += cost[w]
    return _least(total, width)


@inline
def _label(ways: Candidates, state: State, way: int, part: int, barred: int, conversion: float) -> float:
    """Fill the table for one route of a way, and return its least cost."""
    if state.blocks:
        return _label_block(ways, state, way, part, barred)
    table, first_fibre, width = state.table, state.cells.first_fibre, state.width
    low, high = ways.start[2 * way + part], ways.start[2 * way + part + 1]
    for w in range(width):
        table[0, w] = np.inf if w == barred else 0
    none = before = first_fibre[-1]
    for hop in range(high - low):
        span, converted, cost = ways.span[low + hop], np.float32(np.inf), state.rows[0]
        if ways.converts[low + hop] and conversion < np.inf:
            converted, before = np.float32(_least(table[hop], width) + conversion), none
        _fibre_cost(ways, state, way, part, first_fibre[span], before, cost)
        for fibre in range(first_fibre[span] + 1, first_fibre[span + 1]):
            _fibre_cost(ways, state, way, part, fibre, none, state.rows[1])
            for w in range(width):
                cost[w] = min(cost[w], state.rows[1, w])
        for w in range(width):
            table[hop + 1, w] = min(table[hop, w], converted) + cost[w]
        before = first_fibre[span] if first_fibre[span + 1] == first_fibre[span] + 1 else none
    return _least(table[high - low], width) if high > low else 0.0


@inline
def _trace(ways: Candidates, state: State, request: int, way: int, part: int, conversion: float, offset: int) -> int:
    """Give a request the wavelengths of the table, of equal ones the first from ``offset``. Count its conversions."""
    low, hops = ways.start[2 * way + part], ways.start[2 * way + part + 1] - ways.start[2 * way + part]
    w, conversions = offset, -1
    for hop in range(hops, 0, -1):
        row = state.table[hop]
        least = _least(row, state.width) if hop == hops or ways.converts[low + hop] else 0.0
        if hop == hops or (ways.converts[low + hop] and row[w] > np.float32(least + conversion)):
            conversions += 1
            while row[w] > least:
                w = w + 1 if w + 1 < state.width else 0
        state.requests.wavelength[request, part, hop - 1] = w
    return conversions


@inline
def cheapest_way(ways: Candidates, state: State, request: int, barred: int, offset: int) -> tuple[int, float]:
    """A request's cheapest way and its cost. Its wavelengths are noted, within the limit on conversions."""
    pair, chosen, best = state.requests.pair[request], -1, np.inf
    first, count = ways.first[pair], ways.first[pair + 1] - ways.first[pair]
    turn = below(state.random, count)
    for step in range(2 * count + 2):
        final = step >= 2 * count  # the last two steps label the chosen way again, and trace it
        way, part = chosen if final else first + (step // 2 + turn) % count, step & 1
        if way < 0:
            break
        if not part:
            cost = float(ways.cost[way])
        conversion = state.tuning.conversion
        while final or cost < best:
            more = _label(ways, state, way, part, barred, conversion)
            if (
                not final
                or more == np.inf
                or _trace(ways, state, request, way, part, conversion, offset) <= state.max_conversions
            ):
                cost += more
                break
            conversion = np.inf if conversion > HEAVIEST else 16 * conversion + 1
        if part and (final or cost < best):
            chosen, best = way, cost
    return chosen, best

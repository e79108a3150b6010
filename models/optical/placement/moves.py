"""The move: place a waiting request in its cheapest way, each route on its own best wavelength, and evict the rest."""

import math
from typing import NamedTuple

import numpy as np

from wavecol.models.optical.placement.blocks import add_fibre, block_costs, clear
from wavecol.models.optical.placement.candidates import Candidates
from wavecol.models.optical.placement.cells import Cells, Requests, Weights, hold, in_the_way
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import RandomState, below, uniform

HEAVIEST = 1 << 17


class Tuning(NamedTuple):
    """In the unit of the ways' costs.

    Attributes:
        evicting, waiting: What a request's weight gains when it evicts, and when a move leaves it waiting.
        temperature: The mean of the random excess that a move may cost over the request's own weight.
        opening: What a shared backup pays for a cell that no other has opened.
        conversion: What a change of wavelength costs.
        value: If above 0, requests may be refused: one weighs this times its worth, less its way's cost.
        height: What a block pays for each slot below its top.
    """

    evicting: float
    waiting: float
    temperature: float
    opening: float
    conversion: float
    value: float = 0.0
    height: float = 0.0


class State(NamedTuple):
    """The requests ``waiting[:size[0]]`` look for a place, and the first ``width`` wavelengths may be used.

    Attributes:
        lost: In its one entry, what the requests without a place are worth.
        barred: By request, the wavelength that it was last evicted from, to which it may not return at once.
        victims, clash: Those in the way of the request in hand, each with the wavelength on which it is.
        table: By hop and wavelength, the least cost of the route in hand up to that hop.
        rows: Two more rows like those: the cost of one hop on one fibre, and the least over its fibres.
        blocks, sums: Whether the grid is flexible; and then two sets of the sums of `blocks`.
    """

    cells: Cells
    requests: Requests
    waiting: Ints
    size: Ints
    lost: Ints
    barred: Ints
    victims: Ints
    clash: Ints
    table: Weights
    rows: Weights
    blocks: bool
    sums: Weights
    random: RandomState
    width: int
    max_conversions: int
    tuning: Tuning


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
def _choose(ways: Candidates, state: State, request: int, barred: int, offset: int) -> tuple[int, float]:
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


@inline
def _weight_of(state: State, low: int, high: int) -> float:
    total = 0.0
    for index in range(low, high):
        total += np.inf if state.victims[index] < 0 else state.requests.weight[state.victims[index]]
    return total


@inline
def _find_victims(ways: Candidates, state: State, request: int, way: int) -> int:
    """Choose a fibre for each hop at the noted wavelengths. List those in the way in ``victims``, and count them."""
    cells, count = state.cells, 0
    for part in range(2):
        low = ways.start[2 * way + part]
        for hop in range(ways.start[2 * way + part + 1] - low):
            span, w = ways.span[low + hop], state.requests.wavelength[request, part, hop]
            best, least, last = cells.first_fibre[span], np.inf, cells.first_fibre[span + 1]
            for fibre in range(best, last if last > best + 1 else 0):
                more = in_the_way(ways, cells, way, part, fibre, w, state.victims, count)
                cost = _weight_of(state, count, more) + 0.5 * (cells.signature[fibre, w] == 0)
                if cost < least:
                    best, least = fibre, cost
            state.requests.fibre[request, part, hop] = best
            more = in_the_way(ways, cells, way, part, best, w, state.victims, count)
            for index in range(count, more):
                state.clash[index] = w
            count = more
    return count


@inline
def _place(ways: Candidates, state: State, index: int, way: int, victims: int) -> None:
    """Place the request that waits at an index, and make its victims wait."""
    requests, request = state.requests, state.waiting[index]
    state.size[0] -= 1
    state.lost[0] -= requests.worth[request]
    state.waiting[index] = state.waiting[state.size[0]]
    for place in range(victims):
        victim = state.victims[place]
        hold(ways, state.cells, requests, victim, -1)
        requests.way[victim], state.barred[victim] = -1, state.clash[place]
        if state.blocks:
            state.barred[victim] = requests.wavelength[victim, 0, 0]
        state.waiting[state.size[0]] = victim
        state.size[0] += 1
        state.lost[0] += requests.worth[victim]
    requests.way[request] = way
    hold(ways, state.cells, requests, request, 1)


@inline
def _gain(state: State, request: int, gain: float) -> None:
    """Make a request heavier. Random rounding keeps small gains."""
    weight = state.requests.weight[request] + int(gain + uniform(state.random))
    state.requests.weight[request] = min(weight, HEAVIEST)


@hot_loop
def make_moves(ways: Candidates, state: State, moves: int, goal: int, greedy: bool) -> int:
    """Move until none waits or no more than ``goal`` is lost, and count the moves.

    If ``greedy``, each waiting request has one turn, from the last, at the lowest wavelengths that are free.
    """
    requests, tuning, random = state.requests, state.tuning, state.random
    for move in range(moves):
        if not state.size[0] or (not greedy and state.lost[0] <= goal):
            return move
        index = moves - 1 - move if greedy else below(random, state.size[0])
        request = state.waiting[index]
        barred, state.barred[request] = -1 if greedy or tuning.value else state.barred[request], -1
        if requests.way[request] >= 0:  # it is only looking for a better place, and its own stays free
            hold(ways, state.cells, requests, request, -1)
            requests.way[request] = -1
        way, cost = _choose(ways, state, request, barred, 0 if greedy else below(random, state.width))
        victims = 0 if cost == np.inf else _find_victims(ways, state, request, way)
        cost = cost if cost == np.inf else ways.cost[way] + _weight_of(state, 0, victims)
        value = tuning.value * requests.worth[request]
        allowed = (value or requests.weight[request]) - tuning.temperature * math.log(1 - uniform(random))
        if cost == np.inf or (victims if greedy else cost > allowed):
            _gain(state, request, tuning.waiting)
            continue
        _gain(state, request, tuning.evicting if victims else 0.0)
        if tuning.value:
            requests.weight[request] = max(1, int(min(value - ways.cost[way], HEAVIEST)))
        _place(ways, state, index, way, victims)
    return moves


@hot_loop
def reassign(ways: Candidates, state: State, chosen: Ints, way: Ints, weight: Weights) -> None:
    """Give some requests new weights, and ways at their noted wavelengths. With no way, or no room, one is left out."""
    requests = state.requests
    for index in range(len(chosen)):
        request, placed = chosen[index], requests.way[chosen[index]]
        if placed >= 0:
            hold(ways, state.cells, requests, request, -1)
        fits = way[index] >= 0 and (way[index] == placed or not _find_victims(ways, state, request, way[index]))
        requests.way[request], requests.weight[request] = way[index] if fits else -1, weight[index]
        if fits:
            hold(ways, state.cells, requests, request, 1)

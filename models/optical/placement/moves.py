"""The move: place a waiting request in its cheapest way, and evict those that it meets there."""

import math

import numpy as np

from wavecol.models.optical.placement.candidates import Candidates
from wavecol.models.optical.placement.cells import Weights, hold, in_the_way
from wavecol.models.optical.placement.cheapest_way import cheapest_way
from wavecol.models.optical.placement.state import HEAVIEST, State
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import below, uniform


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
        way, cost = cheapest_way(ways, state, request, barred, 0 if greedy else below(random, state.width))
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

"""The choice of a wavelength for some hops of a connection. Each policy is a score; the lowest wins, then the first."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from wavecol.models.simulation.state import BITS, State, Tables
from wavecol.pricing.compiler import inline
from wavecol.pricing.random import uniform

FIRST_FIT, RANDOM, LEAST_USED, MOST_USED, MIN_PRODUCT, LEAST_LOADED, MAX_SUM, RELATIVE_LOSS = range(8)


@inline
def _capacity(tables: Tables, state: State, route: int, wavelength: int) -> tuple[int, bool]:
    """A route's idle fibres on a wavelength at its tightest link, and whether the current hops would lower that."""
    least, shared = 1 << 40, 1 << 40
    for hop in range(tables.start[route], tables.start[route + 1]):
        span = tables.span[tables.arcs[hop]]
        least = min(least, state.spare[span, wavelength])
        if state.span_stamp[span] == state.stamp[0]:
            shared = min(shared, state.spare[span, wavelength])
    return least, 0 < least == shared


@inline
def _score_losses(tables: Tables, state: State, row: int, low: int, high: int) -> None:
    """Max-sum counts the routes that lose capacity. Relative capacity loss divides each by what the route has."""
    state.stamp[0] += 1
    for wavelength in range(len(state.score)):
        state.score[wavelength] = 0.0
    for hop in range(low, high):
        state.span_stamp[tables.span[state.arcs[row, hop]]] = state.stamp[0]
    for hop in range(low, high):
        span = tables.span[state.arcs[row, hop]]
        for index in range(tables.first_crossing[span], tables.first_crossing[span + 1]):
            route, total = tables.crossing[index], 0
            if state.route_stamp[route] != state.stamp[0]:
                state.route_stamp[route] = state.stamp[0]
                for wavelength in range(len(state.score) if tables.assignment == RELATIVE_LOSS else 0):
                    total += _capacity(tables, state, route, wavelength)[0]
                for wavelength in range(len(state.score)):
                    if state.mask[wavelength // BITS] >> wavelength % BITS & 1:
                        state.score[wavelength] += _capacity(tables, state, route, wavelength)[1] / max(1, total)


@inline
def _score(tables: Tables, state: State, row: int, low: int, high: int, wavelength: int) -> float:
    if tables.assignment == RANDOM:
        return uniform(state.random)
    if tables.assignment <= MOST_USED:
        return float(state.usage[wavelength] * (1 if tables.assignment == LEAST_USED else -1))
    if tables.assignment >= MAX_SUM:
        return float(state.score[wavelength])
    product, least = 1.0, 1 << 40
    for hop in range(low, high):
        span = tables.span[state.arcs[row, hop]]
        product *= tables.fibres[span] - state.spare[span, wavelength]
        least = min(least, state.spare[span, wavelength])
    return product if tables.assignment == MIN_PRODUCT else -float(least)


@inline
def choose_wavelength(tables: Tables, state: State, row: int, low: int, high: int, holder: int) -> int:
    """A wavelength that is idle on the hops ``low:high`` of a connection, or -1."""
    any_free = 0
    for word in range(len(state.mask)):
        mask = -1
        for hop in range(low, high):
            span = tables.span[state.arcs[row, hop]]
            mask &= state.free[span, word] & tables.allowed[holder, span, word]
        if mask and tables.assignment == FIRST_FIT:
            return int(word * BITS + trailing_zeros(mask))
        state.mask[word], any_free = mask, any_free | mask
    if any_free and tables.assignment >= MAX_SUM:
        _score_losses(tables, state, row, low, high)
    best, lowest = -1, np.inf
    for word in range(len(state.mask)):
        mask = state.mask[word]
        while mask:
            wavelength, mask = word * BITS + trailing_zeros(mask), mask & mask - 1
            score = _score(tables, state, row, low, high, wavelength)
            if best < 0 or score < lowest - 1e-12:
                best, lowest = wavelength, score
    return best

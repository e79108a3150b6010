"""The choice of a wavelength, or of a block's first slot, for some hops of a connection.

Beyond the three fits, each policy is a score; the lowest wins, then the first.
"""

import numpy as np

from wavecol.models.simulation.bits import ZERO, has, keep_starts, last_set, next_clear, next_set
from wavecol.models.simulation.state import State
from wavecol.models.simulation.tables import Tables
from wavecol.pricing.compiler import Ints, inline
from wavecol.pricing.random import uniform

# The places of their names in options.ALL_ASSIGNMENTS. Tests such as `<= MOST_USED` rely on this order.
FIRST_FIT, LAST_FIT, BEST_FIT, RANDOM, LEAST_USED, MOST_USED = range(6)
MIN_PRODUCT, LEAST_LOADED, MAX_SUM, RELATIVE_LOSS, BY_PRICE = range(6, 11)


@inline
def find_starts(tables: Tables, state: State, spans: Ints, width: int, holder: int) -> bool:
    """Put into the mask each slot from which a block is idle on some spans. Is there one?"""
    for word in range(len(state.mask)):
        common = -1
        for span in spans:
            common &= state.free[span, word]
        if len(tables.allowed) > 1:  # some pair has a reservation
            for span in spans:
                common &= tables.allowed[holder, span, word]
        state.mask[word] = common
    keep_starts(state.mask, width)
    return next_set(state.mask, ZERO) >= 0


@inline
def _tightest(state: State) -> int:
    """The start of the shortest run in the mask, which is that of the shortest gap that holds the block."""
    best, shortest, start = -1, 1 << 40, next_set(state.mask, ZERO)
    while start >= 0:
        end = next_clear(state.mask, start)
        if end - start < shortest:
            best, shortest = start, end - start
        start = next_set(state.mask, end)
    return best


@inline
def _capacity(tables: Tables, state: State, route: int, wavelength: int) -> tuple[int, bool]:
    """A route's idle fibres on a wavelength at its tightest link, and whether the current hops would lower that."""
    least, shared = 1 << 40, 1 << 40
    for hop in range(tables.start[route], tables.start[route + 1]):
        span = tables.spans[hop]
        least = min(least, state.spare[span, wavelength])
        if state.span_stamp[span] == state.stamp[0]:
            shared = min(shared, state.spare[span, wavelength])
    return least, 0 < least == shared


@inline
def _score_losses(tables: Tables, state: State, spans: Ints) -> None:
    """Max-sum counts the routes that lose capacity. Relative capacity loss divides each by what the route has."""
    state.stamp[0] += 1
    for wavelength in range(len(state.score)):
        state.score[wavelength] = 0.0
    for span in spans:
        state.span_stamp[span] = state.stamp[0]
    for span in spans:
        for index in range(tables.first_crossing[span], tables.first_crossing[span + 1]):
            route, total = tables.crossing[index], 0
            if state.route_stamp[route] != state.stamp[0]:
                state.route_stamp[route] = state.stamp[0]
                for wavelength in range(len(state.score) if tables.assignment == RELATIVE_LOSS else 0):
                    total += _capacity(tables, state, route, wavelength)[0]
                for wavelength in range(len(state.score)):
                    if has(state.mask, wavelength):
                        state.score[wavelength] += _capacity(tables, state, route, wavelength)[1] / max(1, total)


@inline
def _score(tables: Tables, state: State, spans: Ints, width: int, wavelength: int) -> float:
    if tables.assignment == RANDOM:
        return uniform(state.random)
    if tables.assignment <= MOST_USED:
        used = 0
        for slot in range(wavelength, wavelength + width):
            used += state.usage[slot]
        return float(used if tables.assignment == LEAST_USED else -used)
    if tables.assignment >= MAX_SUM:
        return float(state.score[wavelength])
    product, least = 1.0, 1 << 40
    for span in spans:
        product *= tables.fibres[span] - state.spare[span, wavelength]
        least = min(least, state.spare[span, wavelength])
    return product if tables.assignment == MIN_PRODUCT else -float(least)


@inline
def choose_start(tables: Tables, state: State, spans: Ints, width: int) -> int:
    """One of the starts in the mask, which has some."""
    start = next_set(state.mask, ZERO)
    if tables.assignment == FIRST_FIT:
        return start
    if tables.assignment <= BEST_FIT:
        return last_set(state.mask) if tables.assignment == LAST_FIT else _tightest(state)
    if tables.assignment >= MAX_SUM:
        _score_losses(tables, state, spans)
    best, lowest = start, np.inf
    while start >= 0:
        score = _score(tables, state, spans, width, start)
        if score < lowest - 1e-12:
            best, lowest = start, score
        start = next_set(state.mask, start + 1)
    return best

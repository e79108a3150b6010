"""The choice of a wavelength for some hops of a connection. Each policy is a score; the lowest wins, then the first."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from wavecol.models.simulation.state import BITS, VISIT, Rules, State
from wavecol.pricing.compiler import inline
from wavecol.pricing.random import uniform

FIRST_FIT, RANDOM, LEAST_USED, MOST_USED, MIN_PRODUCT, LEAST_LOADED, MAX_SUM, RELATIVE_LOSS = range(8)


@inline
def _capacity(rules: Rules, state: State, route: int, wavelength: int) -> tuple[int, bool]:
    """A route's idle fibres on a wavelength at its tightest link, and whether the hops in hand would take one."""
    least, shared = 1 << 40, 1 << 40
    for hop in range(rules.start[route], rules.start[route + 1]):
        span = rules.span[rules.arcs[hop]]
        least = min(least, state.spare[span, wavelength])
        if state.span_stamp[span] == state.counts[VISIT]:
            shared = min(shared, state.spare[span, wavelength])
    return least, 0 < least == shared


@inline
def _score_losses(rules: Rules, state: State, slot: int, low: int, high: int) -> None:
    """Max-sum counts the routes that lose capacity. Relative capacity loss divides each by what the route has."""
    state.counts[VISIT] += 1
    for wavelength in range(len(state.score)):
        state.score[wavelength] = 0.0
    for hop in range(low, high):
        state.span_stamp[rules.span[state.arcs[slot, hop]]] = state.counts[VISIT]
    for hop in range(low, high):
        span = rules.span[state.arcs[slot, hop]]
        for index in range(rules.first_crossing[span], rules.first_crossing[span + 1]):
            route, total = rules.crossing[index], 0
            if state.route_stamp[route] != state.counts[VISIT]:
                state.route_stamp[route] = state.counts[VISIT]
                for wavelength in range(len(state.score) if rules.assignment == RELATIVE_LOSS else 0):
                    total += _capacity(rules, state, route, wavelength)[0]
                for wavelength in range(len(state.score)):
                    if state.mask[wavelength // BITS] >> wavelength % BITS & 1:
                        state.score[wavelength] += _capacity(rules, state, route, wavelength)[1] / max(1, total)


@inline
def _score(rules: Rules, state: State, slot: int, low: int, high: int, wavelength: int) -> float:
    if rules.assignment == RANDOM:
        return uniform(state.random)
    if rules.assignment <= MOST_USED:
        return float(state.usage[wavelength] * (1 if rules.assignment == LEAST_USED else -1))
    if rules.assignment >= MAX_SUM:
        return float(state.score[wavelength])
    product, least = 1.0, 1 << 40
    for hop in range(low, high):
        span = rules.span[state.arcs[slot, hop]]
        product *= rules.fibres[span] - state.spare[span, wavelength]
        least = min(least, state.spare[span, wavelength])
    return product if rules.assignment == MIN_PRODUCT else -float(least)


@inline
def choose(rules: Rules, state: State, slot: int, low: int, high: int, tier: int) -> int:
    """A wavelength that is idle on the hops ``low:high`` of a connection, or -1."""
    some = 0
    for word in range(len(state.mask)):
        mask = -1
        for hop in range(low, high):
            span = rules.span[state.arcs[slot, hop]]
            mask &= state.free[span, word] & rules.allowed[tier, span, word]
        if mask and rules.assignment == FIRST_FIT:
            return int(word * BITS + trailing_zeros(mask))
        state.mask[word], some = mask, some | mask
    if some and rules.assignment >= MAX_SUM:
        _score_losses(rules, state, slot, low, high)
    best, lowest = -1, np.inf
    for word in range(len(state.mask)):
        mask = state.mask[word]
        while mask:
            wavelength, mask = word * BITS + trailing_zeros(mask), mask & mask - 1
            score = _score(rules, state, slot, low, high, wavelength)
            if best < 0 or score < lowest - 1e-12:
                best, lowest = wavelength, score
    return best

"""Arrivals and departures.

Holding times are exponential, so no calendar is needed: with n connections in progress and the load A, the next
event is an arrival with the chance A / (A + n), and otherwise the end of any one of them.
"""

from wavecol.models.simulation.adaptive import find
from wavecol.models.simulation.assignment import choose
from wavecol.models.simulation.state import ACTIVE, BITS, Rules, State
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import below, uniform

LEAST_CONGESTED, ADAPTIVE = 2, 3


@inline
def _hold(rules: Rules, state: State, slot: int, low: int, high: int, step: int) -> None:
    """Take (1) or release (-1) the channels of some hops."""
    for hop in range(low, high):
        span, wavelength = rules.span[state.arcs[slot, hop]], state.wavelengths[slot, hop]
        state.spare[span, wavelength] -= step
        state.idle[span] -= step
        state.usage[wavelength] += step
        if state.spare[span, wavelength] == (step < 0):
            state.free[span, wavelength // BITS] ^= 1 << wavelength % BITS


@inline
def _assign(rules: Rules, state: State, slot: int, tier: int) -> bool:
    """One wavelength for the whole route if there is one; else one for each stretch between its converters."""
    low, high = 0, state.hops[slot]
    whole = True
    while low < state.hops[slot]:
        wavelength = choose(rules, state, slot, low, high, tier)
        if wavelength >= 0:
            for hop in range(low, high):
                state.wavelengths[slot, hop] = wavelength
            _hold(rules, state, slot, low, high, 1)
            low = high
        elif not whole:
            _hold(rules, state, slot, 0, low, -1)
            return False
        whole, high = False, low + 1
        while high < state.hops[slot] and not state.converts[high]:
            high += 1
    return True


@inline
def _next_route(rules: Rules, state: State, pair: int, tried: int) -> int:
    """The next in the table or, of those not yet tried, the one whose busiest link has the most idle channels."""
    if rules.routing != LEAST_CONGESTED:
        return int(rules.first[pair] + tried)
    best, most = -1, -1
    for route in range(rules.first[pair], rules.first[pair + 1]):
        idle = 1 << 40
        for hop in range(rules.start[route], rules.start[route + 1]):
            idle = min(idle, state.idle[rules.span[rules.arcs[hop]]])
        state.tried[route] &= tried > 0
        if idle > most and not state.tried[route]:
            best, most = route, idle
    state.tried[best] = True
    return best


@hot_loop
def admit(rules: Rules, state: State, pair: int) -> bool:
    """Set up a connection, or block it."""
    slot = state.slot[state.counts[ACTIVE]]
    for tried in range((rules.first[pair + 1] - rules.first[pair]) * (state.counts[ACTIVE] + 1 < len(state.slot))):
        if rules.routing == ADAPTIVE:
            usable = find(rules, state, pair, slot)
        else:
            route = _next_route(rules, state, pair, tried)
            state.hops[slot] = rules.start[route + 1] - rules.start[route]
            for hop in range(state.hops[slot]):
                arc = rules.arcs[rules.start[route] + hop]
                state.arcs[slot, hop], state.converts[hop] = arc, rules.converter[rules.graph.tail[arc]]
            usable = state.hops[slot] > 1 or state.idle[rules.span[state.arcs[slot, 0]]] >= rules.threshold
        if usable and _assign(rules, state, slot, rules.tier[pair]):
            state.counts[ACTIVE] += 1
            return True
    return False


@hot_loop
def advance(rules: Rules, state: State, load: float, arrivals: int, tally: Ints) -> None:
    """Run until so many more have arrived. ``tally[0]`` counts them by pair, and ``tally[1]`` those blocked."""
    while arrivals:
        active = state.counts[ACTIVE]
        if uniform(state.random) * (load + active) < load:
            pair, arrivals = rules.request[below(state.random, len(rules.request))], arrivals - 1
            tally[0, pair] += 1
            tally[1, pair] += not admit(rules, state, pair)
        else:
            place = below(state.random, active)
            slot = state.slot[place]
            _hold(rules, state, slot, 0, state.hops[slot], -1)
            state.slot[place], state.slot[active - 1], state.counts[ACTIVE] = state.slot[active - 1], slot, active - 1

"""Arrivals and departures.

Holding times are exponential, so no event queue is needed: with n connections in progress and the load A, the next
event is an arrival with the chance A / (A + n), and otherwise the end of any one of them.
"""

from wavecol.models.simulation.adaptive import find_route
from wavecol.models.simulation.assignment import choose_wavelength
from wavecol.models.simulation.state import BITS, State, Tables
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import below, uniform

LEAST_CONGESTED, ADAPTIVE = 2, 3


@inline
def _occupy(tables: Tables, state: State, row: int, low: int, high: int, step: int) -> None:
    """Take (1) or release (-1) the channels of some hops."""
    for hop in range(low, high):
        span, wavelength = tables.span[state.arcs[row, hop]], state.wavelengths[row, hop]
        state.spare[span, wavelength] -= step
        state.idle[span] -= step
        state.usage[wavelength] += step
        if state.spare[span, wavelength] == (step < 0):
            state.free[span, wavelength // BITS] ^= 1 << wavelength % BITS


@inline
def _assign(tables: Tables, state: State, row: int, holder: int) -> bool:
    """One wavelength for the whole route if there is one; else one for each segment between its converters."""
    low, high = 0, state.hops[row]
    whole = True
    while low < state.hops[row]:
        wavelength = choose_wavelength(tables, state, row, low, high, holder)
        if wavelength >= 0:
            for hop in range(low, high):
                state.wavelengths[row, hop] = wavelength
            _occupy(tables, state, row, low, high, 1)
            low = high
        elif not whole:
            _occupy(tables, state, row, 0, low, -1)
            return False
        whole, high = False, low + 1
        while high < state.hops[row] and not state.converts[high]:
            high += 1
    return True


@inline
def _next_route(tables: Tables, state: State, pair: int, tried: int) -> int:
    """The next in the table or, of those not yet tried, the one whose busiest link has the most idle channels."""
    if tables.routing != LEAST_CONGESTED:
        return int(tables.first[pair] + tried)
    best, most = -1, -1
    for route in range(tables.first[pair], tables.first[pair + 1]):
        idle = 1 << 40
        for hop in range(tables.start[route], tables.start[route + 1]):
            idle = min(idle, state.idle[tables.span[tables.arcs[hop]]])
        state.tried[route] &= tried > 0
        if idle > most and not state.tried[route]:
            best, most = route, idle
    state.tried[best] = True
    return best


@hot_loop
def admit(tables: Tables, state: State, pair: int) -> bool:
    """Set up a connection, or block it."""
    row = state.rows[state.active[0]]
    for tried in range((tables.first[pair + 1] - tables.first[pair]) * (state.active[0] + 1 < len(state.rows))):
        if tables.routing == ADAPTIVE:
            usable = find_route(tables, state, pair, row)
        else:
            route = _next_route(tables, state, pair, tried)
            state.hops[row] = tables.start[route + 1] - tables.start[route]
            for hop in range(state.hops[row]):
                arc = tables.arcs[tables.start[route] + hop]
                state.arcs[row, hop], state.converts[hop] = arc, tables.converter[tables.graph.tail[arc]]
            usable = state.hops[row] > 1 or state.idle[tables.span[state.arcs[row, 0]]] >= tables.threshold
        if usable and _assign(tables, state, row, tables.holder[pair]):
            state.active[0] += 1
            return True
    return False


@hot_loop
def advance(tables: Tables, state: State, load: float, arrivals: int, offered: Ints, blocked: Ints) -> None:
    """Run until so many more have arrived. Count them by pair in ``offered`` and ``blocked``."""
    while arrivals:
        active = state.active[0]
        if uniform(state.random) * (load + active) < load:
            pair, arrivals = tables.request[below(state.random, len(tables.request))], arrivals - 1
            offered[pair] += 1
            blocked[pair] += not admit(tables, state, pair)
        else:
            place = below(state.random, active)
            row = state.rows[place]
            _occupy(tables, state, row, 0, state.hops[row], -1)
            state.rows[place], state.rows[active - 1], state.active[0] = state.rows[active - 1], row, active - 1

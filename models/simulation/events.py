"""Arrivals and departures. A policy sees the request and the idle channels, and no time."""

from wavecol.models.simulation.adaptive import find_route
from wavecol.models.simulation.assignment import BY_PRICE, choose_start, find_starts
from wavecol.models.simulation.bits import BITS, ZERO
from wavecol.models.simulation.options import ROUTINGS
from wavecol.models.simulation.priced import cheapest_route
from wavecol.models.simulation.state import Decisions, State, meets_threshold, segment_end, write_route
from wavecol.models.simulation.tables import Tables, width_on
from wavecol.models.simulation.traffic import Arrivals
from wavecol.pricing.compiler import hot_loop, inline
from wavecol.pricing.heap import pop, push

LEAST_CONGESTED, ADAPTIVE, PRICED = map(ROUTINGS.index, ("least-congested", "adaptive", "priced"))
_TAKE, _RELEASE = ZERO + 1, ZERO - 1


@inline
def _occupy(tables: Tables, state: State, row: int, low: int, high: int, step: int) -> None:
    """Take or release the channels of some hops."""
    for hop in range(low, high):
        span, start = tables.span[state.arcs[row, hop]], state.wavelengths[row, hop]
        state.idle[span] -= step * state.width[row]
        for slot in range(start, start + state.width[row]):
            state.spare[span, slot] -= step
            state.usage[slot] += step
            if state.spare[span, slot] == (step < 0):  # its last idle fibre is taken, or its first is released
                state.free[span, slot // BITS] ^= 1 << slot % BITS


@inline
def _take(tables: Tables, state: State, row: int, low: int, high: int, start: int) -> None:
    for hop in range(low, high):
        state.wavelengths[row, hop] = start
    _occupy(tables, state, row, low, high, _TAKE)


@inline
def _assign(tables: Tables, state: State, row: int, holder: int) -> bool:
    """One block for the whole route if there is one; else one for each segment between its converters."""
    low, high, width, converts = ZERO, state.hops[row], state.width[row], state.converts[: state.hops[row]]
    while low < state.hops[row]:
        spans = state.spans[low:high]
        if find_starts(tables, state, spans, width, holder):
            start = state.chosen[low] if tables.assignment == BY_PRICE else choose_start(tables, state, spans, width)
            _take(tables, state, row, low, high, start)
            low = high
        elif high == segment_end(converts, low):
            _occupy(tables, state, row, ZERO, low, _RELEASE)
            return False
        high = segment_end(converts, low)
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
            idle = min(idle, state.idle[tables.spans[hop]])
        state.tried[route] &= tried > 0  # an arrival's first try clears the marks of the one before
        if idle > most and not state.tried[route]:
            best, most = route, idle
    state.tried[best] = True
    return best


@inline
def _schedule(state: State, row: int, departure: float) -> None:
    push(state.departures, state.leaving, state.active[0], departure, ZERO, row)
    state.active[0] += 1


@inline
def _release(tables: Tables, state: State, now: float) -> None:
    while state.active[0] and state.departures[0] <= now:
        row = pop(state.departures, state.leaving, state.active[0])[2]
        _occupy(tables, state, row, ZERO, state.hops[row], _RELEASE)
        state.active[0] -= 1
        state.rows[state.active[0]] = row


@inline
def _record(state: State, row: int, decisions: Decisions, index: int, traced: int) -> None:
    decisions.hops[index] = state.hops[row]
    for hop in range(state.hops[row] if len(decisions.channels) else 0):
        decisions.channels[traced + hop, 0] = state.arcs[row, hop]
        decisions.channels[traced + hop, 1] = state.wavelengths[row, hop]


@hot_loop
def advance(tables: Tables, state: State, arrivals: Arrivals, decisions: Decisions) -> None:
    """Set up or block each of some arrivals. Adaptive and priced routing try only the route that they find."""
    traced = ZERO
    for index in range(len(arrivals.time)):
        _release(tables, state, arrivals.time[index])
        pair, size, row = arrivals.pair[index], arrivals.size[index], state.rows[state.active[0]]
        tries = 1 if tables.routing == PRICED else tables.first[pair + 1] - tables.first[pair]
        has_vacant_row = state.active[0] + 1 < len(state.rows)
        for tried in range(tries if has_vacant_row else 0):
            if tables.routing == ADAPTIVE:
                usable = find_route(tables, state, pair, row)
            else:
                if tables.routing == PRICED:
                    route = cheapest_route(tables, state, pair, size, row)
                else:
                    route = _next_route(tables, state, pair, tried)
                usable = route >= 0 and meets_threshold(tables, state, route)
                if usable:
                    write_route(tables, state, route, row, width_on(tables, route, size))
            if usable and _assign(tables, state, row, tables.holder[pair]):
                _schedule(state, row, arrivals.departure[index])
                _record(state, row, decisions, index, traced)
                traced += state.hops[row]
                break


@hot_loop
def release(tables: Tables, state: State, now: float) -> None:
    """End the connections that have left by a time."""
    _release(tables, state, now)


@hot_loop
def set_up(tables: Tables, state: State, start: int, departure: float) -> None:
    """Give a free block to the connection whose route and width are in the first vacant row."""
    row = state.rows[state.active[0]]
    _take(tables, state, row, ZERO, state.hops[row], start)
    _schedule(state, row, departure)

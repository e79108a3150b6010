"""One move: change some units, reroute what that concerns, and keep the outcome or undo it."""

import math

import numpy as np

from wavecol.models.gwndp.search.flows import add_units, lay, lift, price, route
from wavecol.models.gwndp.search.optics import Lights, Optics, pop_light, push_light, shine, trace
from wavecol.models.gwndp.search.proposals import propose
from wavecol.models.gwndp.search.state import (
    BUILT,
    CHANGES,
    EPOCH,
    HOT,
    LEEWAY,
    OVERLOAD,
    PENALTY,
    PENDING,
    REACH,
    TEMPERATURE,
    TOLLS,
    TOUCHED,
    Draft,
    Layer,
    Work,
)
from wavecol.models.gwndp.survival import survives
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import below, uniform

_REPAIRS = 16  # reroutes that may follow a change of units
_IDLE = 8  # reroutes in a rest


@inline
def _energy(draft: Draft, work: Work) -> float:
    return float(draft.sums[BUILT] + draft.sums[TOLLS] + work.heat[PENALTY] * draft.sums[OVERLOAD])


@inline
def _member(draft: Draft, work: Work, arc: int) -> int:
    """A random connection on an arc, from the head of its list if that is long."""
    slot = work.first[arc]
    for _ in range(below(work.random, min(work.members[arc], 64))):
        slot = work.after[slot]
    return int(slot // draft.route.shape[1])


@inline
def _set_aside(layer: Layer, draft: Draft, work: Work, connection: int) -> None:
    lift(layer, draft, work, connection)
    work.pending[work.counts[PENDING]] = connection
    work.counts[PENDING] += 1


@inline
def _change_units(layer: Layer, draft: Draft, work: Work, optics: Optics, threshold: float) -> int:
    """Make the proposed changes, as far as their lightpaths can be set up, and count them."""
    for change in range(work.counts[CHANGES]):
        arc, step = work.changed[change], work.step[change]
        if layer.optical:
            if step > 0:
                budget = max(0.0, threshold - _energy(draft, work))
                ends = layer.graph.tail[arc], layer.graph.head[arc]
                if optics.top[-1] < 0 or not trace(optics, optics.top[-1], ends[0], ends[1], budget, work.random):
                    return change
            optics.moved[change] = pop_light(optics, -1 if step > 0 else arc)
            shine(optics, draft, optics.moved[change], step)
            if step > 0:
                push_light(optics, arc, optics.moved[change])
        add_units(layer, draft, work, arc, step)
    return int(work.counts[CHANGES])


@inline
def _finish_units(layer: Layer, draft: Draft, work: Work, optics: Optics, made: int, keep: bool) -> None:
    for change in range(made - 1, -1, -1):
        arc, step, light = work.changed[change], work.step[change], optics.moved[change]
        if not keep:
            add_units(layer, draft, work, arc, -step)
        if layer.optical and not keep:
            shine(optics, draft, light, -step)
            if step > 0:
                pop_light(optics, arc)
            else:
                push_light(optics, arc, light)
        if layer.optical and keep == (step < 0):
            optics.lights.hops[light] = 0
            push_light(optics, -1, light)


@inline
def _clear_the_way(layer: Layer, draft: Draft, work: Work) -> None:
    """Set aside what no longer fits on an arc that shrank, and what an arc that grew would cut short."""
    width = draft.route.shape[1]
    for change in range(work.counts[CHANGES]):
        arc = work.changed[change]
        tail, head, room = layer.graph.tail[arc], layer.graph.head[arc], layer.unit
        while work.step[change] < 0 and work.load[arc] > draft.units[arc] * layer.unit:
            _set_aside(layer, draft, work, _member(draft, work, arc) if draft.units[arc] else work.first[arc] // width)
        for index in range(work.degree[tail] if work.step[change] > 0 else 0):
            slot = work.first[work.built[tail, index]] if work.built[tail, index] != arc else -1
            while slot >= 0 and room > 0:
                connection, hop = slot // width, slot % width
                slot = work.after[slot]
                while hop < draft.hops[connection] and layer.graph.head[draft.route[connection, hop]] != head:
                    hop += 1
                if hop < draft.hops[connection]:
                    room -= layer.sizes[layer.kind[connection]]
                    _set_aside(layer, draft, work, connection)


@inline
def _next_pending(layer: Layer, work: Work) -> int:
    """One of the largest, at random, from among the first few."""
    count = work.counts[PENDING]
    chosen = start = below(work.random, count)
    for offset in range(1, min(count, 32)):
        place = start + offset - count * (start + offset >= count)
        if layer.kind[work.pending[place]] < layer.kind[work.pending[chosen]]:
            chosen = place
    connection, work.pending[chosen], work.counts[PENDING] = work.pending[chosen], work.pending[count - 1], count - 1
    return int(connection)


@inline
def _settle(layer: Layer, draft: Draft, work: Work, threshold: float, repairs: int, idle: int) -> bool:
    """Route what is pending. Then reroute from overloaded arcs while the threshold is missed but within reach.

    Last, reroute ``idle`` connections at random. Is the energy within the threshold?
    """
    while True:
        if work.counts[PENDING]:
            connection = _next_pending(layer, work)
            if _energy(draft, work) > threshold + repairs * work.heat[REACH]:
                return False
        elif repairs and work.counts[HOT] and threshold < _energy(draft, work) < threshold + repairs * work.heat[REACH]:
            connection, repairs = _member(draft, work, work.hot[below(work.random, work.counts[HOT])]), repairs - 1
        elif idle:
            connection, idle = below(work.random, len(draft.hops)), idle - 1
            if work.counts[HOT] and below(work.random, 2):
                connection = _member(draft, work, work.hot[below(work.random, work.counts[HOT])])
        else:
            return _energy(draft, work) <= threshold
        lift(layer, draft, work, connection)
        if not route(layer, draft, work, connection):
            return False


@inline
def _restore_routes(layer: Layer, draft: Draft, work: Work) -> None:
    for index in range(work.counts[TOUCHED]):
        connection = work.touched[index]
        lift(layer, draft, work, connection)
        draft.hops[connection] = work.old_hops[connection]
        for hop in range(draft.hops[connection]):
            draft.route[connection, hop] = work.old_route[connection, hop]
        lay(layer, draft, work, connection)


@inline
def _move(layer: Layer, draft: Draft, work: Work, optics: Optics, rest: bool) -> None:
    """With ``rest``, no unit changes, and a few connections look for a better route."""
    work.counts[EPOCH] += 1
    work.counts[TOUCHED] = work.counts[PENDING] = 0
    threshold = _energy(draft, work) - work.heat[TEMPERATURE] * math.log(1 - uniform(work.random))
    if rest:
        work.counts[CHANGES], threshold = 0, np.inf
    elif not propose(layer, draft, work):
        return
    outlay = 0.0
    for change in range(work.counts[CHANGES]):
        arc = work.changed[change]
        outlay += price(layer, arc, draft.units[arc] + work.step[change]) - price(layer, arc, draft.units[arc])
    if _energy(draft, work) + outlay > threshold + work.heat[LEEWAY] + work.heat[PENALTY] * draft.sums[OVERLOAD]:
        return
    made = _change_units(layer, draft, work, optics, threshold)
    keep = made == work.counts[CHANGES]
    if keep:
        _clear_the_way(layer, draft, work)
        keep = _settle(layer, draft, work, threshold, _REPAIRS, rest * _IDLE)
    if keep and made and layer.survivable:
        keep = survives(layer.graph, draft.units, layer.volume, work.scout)
    _finish_units(layer, draft, work, optics, made, keep)
    if not keep:
        _restore_routes(layer, draft, work)


@inline
def _copy_routes(route: np.ndarray, hops: Ints, to_route: np.ndarray, to_hops: Ints) -> None:
    for index in range(len(hops)):
        to_hops[index] = hops[index]
        for hop in range(hops[index]):
            to_route[index, hop] = route[index, hop]


@inline
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@hot_loop
def anneal(layer: Layer, draft: Draft, work: Work, optics: Optics, best: Draft, lights: Lights, moves: int) -> int:
    """Make moves at the heat that is set, keep the best draft, and count the moves that ended with no overload."""
    draft.sums[TOLLS] = 0.0  # only its changes matter
    fitting = 0
    for move in range(moves):
        _move(layer, draft, work, optics, move % 16 == 0)
        fitting += not draft.sums[OVERLOAD]
        cheaper = draft.sums[BUILT] < best.sums[BUILT] * (1 - 1e-10)
        if draft.sums[OVERLOAD] < best.sums[OVERLOAD] or (draft.sums[OVERLOAD] == best.sums[OVERLOAD] and cheaper):
            _copy(draft.units, best.units)
            _copy(draft.sums, best.sums)
            _copy_routes(draft.route, draft.hops, best.route, best.hops)
            _copy(optics.lights.fibres, lights.fibres)
            _copy(optics.lights.wavelength, lights.wavelength)
            _copy_routes(optics.lights.route, optics.lights.hops, lights.route, lights.hops)
    return fitting


@hot_loop
def install(layer: Layer, draft: Draft, work: Work, optics: Optics, units: Ints) -> None:
    """Bring empty work arrays in line with some units, the lightpaths and the draft's routes. Find those it lacks."""
    for light in range(len(optics.lights.hops)):
        hops, pair = optics.lights.hops[light], -1
        if hops:
            first, last = optics.lights.route[light, hops - 1], optics.lights.route[light, 0]
            pair = layer.between[optics.arcs.tail[first], optics.arcs.head[last]]
            shine(optics, draft, light, 1)
        push_light(optics, pair, light)
    for arc in range(len(units)):
        if units[arc]:
            add_units(layer, draft, work, arc, units[arc])
    for connection in range(len(draft.hops)):
        if draft.hops[connection]:
            lay(layer, draft, work, connection)
        else:
            route(layer, draft, work, connection)

"""One move: change some units, reroute what that concerns, and keep the outcome or undo it."""

import math

import numpy as np

from wavecol.models.gwndp.search.flows import add_route, add_units, remove_route, reroute, units_cost
from wavecol.models.gwndp.search.physical_layer import (
    PhysicalLayer,
    pop_lightpath,
    push_lightpath,
    route_lightpath,
    switch_lightpath,
)
from wavecol.models.gwndp.search.proposals import propose
from wavecol.models.gwndp.search.state import Layer, Solution, Workspace
from wavecol.models.gwndp.survivability import has_two_detours, survives
from wavecol.pricing.arrays import copy_into
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import below, uniform

_REPAIRS = 16  # reroutes that may follow a change of units
_EXTRA_REROUTES = 8  # reroutes in a move that changes no unit


@inline
def _energy(solution: Solution, work: Workspace) -> float:
    return float(solution.build_cost[0] + solution.routing_cost[0] + work.schedule.penalty * solution.overload[0])


@inline
def _random_connection(solution: Solution, work: Workspace, arc: int) -> int:
    """A random connection on an arc, from the head of its list if that is long."""
    slot = work.first[arc]
    for _ in range(below(work.random, min(work.members[arc], 64))):
        slot = work.after[slot]
    return int(slot // solution.route.shape[1])


@inline
def _unroute(layer: Layer, solution: Solution, work: Workspace, connection: int) -> None:
    remove_route(layer, solution, work, connection)
    work.pending[work.pending_count[0]] = connection
    work.pending_count[0] += 1


@inline
def _change_units(layer: Layer, solution: Solution, work: Workspace, physical: PhysicalLayer, threshold: float) -> int:
    """Make the proposed changes, as far as their lightpaths can be set up, and count them."""
    for change in range(work.changes[0]):
        arc, step = work.changed[change], work.step[change]
        if layer.optical:
            if step > 0:
                budget = max(0.0, threshold - _energy(solution, work))
                source, target, unused = layer.graph.tail[arc], layer.graph.head[arc], physical.top[-1]
                if unused < 0 or not route_lightpath(physical, unused, source, target, budget, work.random):
                    return change
            physical.moved[change] = pop_lightpath(physical, -1 if step > 0 else arc)
            switch_lightpath(physical, solution, physical.moved[change], step)
            if step > 0:
                push_lightpath(physical, arc, physical.moved[change])
        add_units(layer, solution, work, arc, step)
    return int(work.changes[0])


@inline
def _commit_or_undo(
    layer: Layer, solution: Solution, work: Workspace, physical: PhysicalLayer, made: int, keep: bool
) -> None:
    for change in range(made - 1, -1, -1):
        arc, step, lightpath = work.changed[change], work.step[change], physical.moved[change]
        if not keep:
            add_units(layer, solution, work, arc, -step)
        if layer.optical and not keep:
            switch_lightpath(physical, solution, lightpath, -step)
            if step > 0:
                pop_lightpath(physical, arc)
            else:
                push_lightpath(physical, arc, lightpath)
        if layer.optical and keep == (step < 0):
            physical.lightpaths.hops[lightpath] = 0
            push_lightpath(physical, -1, lightpath)


@inline
def _unroute_affected(layer: Layer, solution: Solution, work: Workspace) -> None:
    """Unroute the connections that overload an arc which lost a unit, or could take a shortcut that gained one."""
    width = solution.route.shape[1]
    for change in range(work.changes[0]):
        arc = work.changed[change]
        tail, head, residual = layer.graph.tail[arc], layer.graph.head[arc], layer.unit
        while work.step[change] < 0 and work.load[arc] > solution.units[arc] * layer.unit:
            evicted = _random_connection(solution, work, arc) if solution.units[arc] else work.first[arc] // width
            _unroute(layer, solution, work, evicted)
        for index in range(work.degree[tail] if work.step[change] > 0 else 0):
            slot = work.first[work.built[tail, index]] if work.built[tail, index] != arc else -1
            while slot >= 0 and residual > 0:
                connection, hop = slot // width, slot % width
                slot = work.after[slot]
                while hop < solution.hops[connection] and layer.graph.head[solution.route[connection, hop]] != head:
                    hop += 1
                if hop < solution.hops[connection]:
                    residual -= layer.sizes[layer.kind[connection]]
                    _unroute(layer, solution, work, connection)


@inline
def _next_pending(layer: Layer, work: Workspace) -> int:
    """One of the largest, at random, from among the first few."""
    count = work.pending_count[0]
    chosen = start = below(work.random, count)
    for offset in range(1, min(count, 32)):
        place = start + offset - count * (start + offset >= count)
        if layer.kind[work.pending[place]] < layer.kind[work.pending[chosen]]:
            chosen = place
    connection, work.pending[chosen] = work.pending[chosen], work.pending[count - 1]
    work.pending_count[0] -= 1
    return int(connection)


@inline
def _repair(layer: Layer, solution: Solution, work: Workspace, threshold: float, repairs: int, extra: int) -> bool:
    """Route what is pending. Then reroute from overloaded arcs while the repairs left may meet the threshold.

    Last, reroute ``extra`` connections at random. Is the energy within the threshold?
    """
    while True:
        hopeless, overloads = threshold + repairs * work.schedule.repair_gain, work.overloads[0]
        if work.pending_count[0]:
            connection = _next_pending(layer, work)
            if _energy(solution, work) > hopeless:
                return False
        elif repairs and overloads and threshold < _energy(solution, work) < hopeless:
            connection = _random_connection(solution, work, work.overloaded[below(work.random, overloads)])
            repairs -= 1
        elif extra:
            connection, extra = below(work.random, len(solution.hops)), extra - 1
            if overloads and below(work.random, 2):
                connection = _random_connection(solution, work, work.overloaded[below(work.random, overloads)])
        else:
            return _energy(solution, work) <= threshold
        remove_route(layer, solution, work, connection)
        if not reroute(layer, solution, work, connection):
            return False


@inline
def _restore_routes(layer: Layer, solution: Solution, work: Workspace) -> None:
    for index in range(work.touched_count[0]):
        connection = work.touched[index]
        remove_route(layer, solution, work, connection)
        solution.hops[connection] = work.old_hops[connection]
        for hop in range(solution.hops[connection]):
            solution.route[connection, hop] = work.old_route[connection, hop]
        add_route(layer, solution, work, connection)


@inline
def _still_survives(layer: Layer, solution: Solution, work: Workspace) -> bool:
    """The full test is slow, and is needed only if an arc has been closed with no two detours."""
    for change in range(work.changes[0]):
        arc = work.changed[change]
        if not solution.units[arc] and not has_two_detours(layer.graph, solution.units, arc, work.reach):
            return survives(layer.graph, solution.units, layer.volume, work.reach)
    return True


@inline
def _move(layer: Layer, solution: Solution, work: Workspace, physical: PhysicalLayer, reroute_only: bool) -> None:
    """With ``reroute_only``, no unit changes, and a few connections look for a better route."""
    work.move[0] += 1
    work.touched_count[0] = work.pending_count[0] = 0
    threshold = _energy(solution, work) - work.schedule.temperature * math.log(1 - uniform(work.random))
    if reroute_only:
        work.changes[0], threshold = 0, np.inf
    elif not propose(layer, solution, work):
        return
    added_cost = 0.0
    for change in range(work.changes[0]):
        arc, units = work.changed[change], solution.units[work.changed[change]]
        added_cost += units_cost(layer, arc, units + work.step[change]) - units_cost(layer, arc, units)
    hopeless = threshold + work.schedule.routing_gain + work.schedule.penalty * solution.overload[0]
    if _energy(solution, work) + added_cost > hopeless:
        return
    made = _change_units(layer, solution, work, physical, threshold)
    keep = made == work.changes[0]
    if keep:
        _unroute_affected(layer, solution, work)
        keep = _repair(layer, solution, work, threshold, _REPAIRS, reroute_only * _EXTRA_REROUTES)
    if keep and made and layer.survivable:
        keep = _still_survives(layer, solution, work)
    _commit_or_undo(layer, solution, work, physical, made, keep)
    if not keep:
        _restore_routes(layer, solution, work)


@inline
def _copy_routes(route: np.ndarray, hops: Ints, to_route: np.ndarray, to_hops: Ints) -> None:
    for index in range(len(hops)):
        to_hops[index] = hops[index]
        for hop in range(hops[index]):
            to_route[index, hop] = route[index, hop]


@hot_loop
def anneal(
    layer: Layer, solution: Solution, work: Workspace, physical: PhysicalLayer, best: Solution, moves: int
) -> int:
    """Make moves under ``work.schedule``, keep the best solution, and count the moves that ended with no overload."""
    solution.routing_cost[0] = 0.0  # only its changes matter
    fitting = 0
    for move in range(moves):
        _move(layer, solution, work, physical, move % 16 == 0)
        fitting += not solution.overload[0]
        cheaper = solution.build_cost[0] < best.build_cost[0] * (1 - 1e-10)
        if solution.overload[0] < best.overload[0] or (solution.overload[0] == best.overload[0] and cheaper):
            copy_into(solution.units, best.units)
            best.build_cost[0], best.overload[0] = solution.build_cost[0], solution.overload[0]
            _copy_routes(solution.route, solution.hops, best.route, best.hops)
            lightpaths = solution.lightpaths
            copy_into(lightpaths.fibres, best.lightpaths.fibres)
            copy_into(lightpaths.wavelength, best.lightpaths.wavelength)
            _copy_routes(lightpaths.route, lightpaths.hops, best.lightpaths.route, best.lightpaths.hops)
    return fitting


@hot_loop
def install(layer: Layer, solution: Solution, work: Workspace, physical: PhysicalLayer, units: Ints) -> None:
    """Bring empty work arrays in line with some units, the lightpaths and the routes. Find the missing routes."""
    for lightpath in range(len(physical.lightpaths.hops)):
        hops, pair = physical.lightpaths.hops[lightpath], -1
        if hops:
            first, last = physical.lightpaths.route[lightpath, hops - 1], physical.lightpaths.route[lightpath, 0]
            pair = layer.between[physical.arcs.tail[first], physical.arcs.head[last]]
            switch_lightpath(physical, solution, lightpath, 1)
        push_lightpath(physical, pair, lightpath)
    for arc in range(len(units)):
        if units[arc]:
            add_units(layer, solution, work, arc, units[arc])
    for connection in range(len(solution.hops)):
        if solution.hops[connection]:
            add_route(layer, solution, work, connection)
        else:
            reroute(layer, solution, work, connection)

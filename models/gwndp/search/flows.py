"""Loads, penalties and routes. Every change updates the terms of the solution's objective."""

import numpy as np

from wavecol.models.gwndp.search.state import Layer, Solution, Workspace
from wavecol.pricing.compiler import inline
from wavecol.pricing.heap import pop, push


@inline
def units_cost(layer: Layer, arc: int, units: int) -> float:
    return float(layer.cost[arc, min(units, layer.cost.shape[1] - 1)] + units * layer.unit_cost[arc])


@inline
def _packed_load(layer: Layer, work: Workspace, arc: int) -> int:
    """The volume up to the end of the last lightpath's load, after first-fit decreasing."""
    left, total, residual = 0, 0, 0
    for kind in range(len(layer.sizes)):
        work.unpacked[kind] = work.by_size[arc, kind]
        left += work.by_size[arc, kind]
    while left:
        residual, repeats = layer.capacity, left
        for kind in range(len(layer.sizes)):
            if work.unpacked[kind] and layer.sizes[kind] <= residual:
                taken = min(work.unpacked[kind], residual // layer.sizes[kind])
                residual, repeats = residual - taken * layer.sizes[kind], min(repeats, work.unpacked[kind] // taken)
        residual = layer.capacity
        for kind in range(len(layer.sizes)):
            taken = min(work.unpacked[kind], residual // layer.sizes[kind])
            work.unpacked[kind] -= repeats * taken
            residual, left = residual - taken * layer.sizes[kind], left - repeats * taken
        total += repeats * layer.capacity
    return total - residual


@inline
def _set(layer: Layer, solution: Solution, work: Workspace, arc: int, load: int, units: int) -> None:
    old, new = work.load[arc] - solution.units[arc] * layer.unit, load - units * layer.unit
    solution.overload[0] += max(0, new) - max(0, old)
    work.load[arc], solution.units[arc] = load, units
    if new > 0 >= old:
        work.overloaded[work.overloads[0]], work.overloaded_place[arc] = arc, work.overloads[0]
        work.overloads[0] += 1
    elif old > 0 >= new:
        work.overloads[0] -= 1
        last = work.overloaded[work.overloads[0]]
        work.overloaded[work.overloaded_place[arc]], work.overloaded_place[last] = last, work.overloaded_place[arc]


@inline
def add_units(layer: Layer, solution: Solution, work: Workspace, arc: int, step: int) -> None:
    tail, old = layer.graph.tail[arc], solution.units[arc]
    _set(layer, solution, work, arc, work.load[arc], old + step)
    solution.build_cost[0] += units_cost(layer, arc, old + step) - units_cost(layer, arc, old)
    work.out_units[tail] += step
    work.in_units[layer.graph.head[arc]] += step
    if not old:
        work.built[tail, work.degree[tail]] = arc
        work.degree[tail] += 1
    elif not old + step:
        work.degree[tail] -= 1
        for index in range(work.degree[tail]):
            if work.built[tail, index] == arc:
                work.built[tail, index] = work.built[tail, work.degree[tail]]


@inline
def _count(layer: Layer, solution: Solution, work: Workspace, arc: int, kind: int, step: int) -> None:
    work.by_size[arc, kind] += step
    work.members[arc] += step
    solution.routing_cost[0] += step * layer.sizes[kind] * layer.flow_cost[arc]
    load = work.load[arc] + step * layer.sizes[kind] if layer.nested else _packed_load(layer, work, arc)
    _set(layer, solution, work, arc, load, solution.units[arc])


@inline
def add_route(layer: Layer, solution: Solution, work: Workspace, connection: int) -> None:
    """Put a connection on the route that the solution has for it."""
    for hop in range(solution.hops[connection]):
        arc, slot = solution.route[connection, hop], connection * solution.route.shape[1] + hop
        work.after[slot], work.before[slot] = work.first[arc], -1
        if work.first[arc] >= 0:
            work.before[work.first[arc]] = slot
        work.first[arc] = slot
        _count(layer, solution, work, arc, layer.kind[connection], 1)


@inline
def remove_route(layer: Layer, solution: Solution, work: Workspace, connection: int) -> None:
    """Take a connection off its route, which the undo log keeps if this move has not touched it yet."""
    if work.stamp[connection] != work.move[0]:
        work.stamp[connection], work.old_hops[connection] = work.move[0], solution.hops[connection]
        work.touched[work.touched_count[0]] = connection
        work.touched_count[0] += 1
        for hop in range(solution.hops[connection]):
            work.old_route[connection, hop] = solution.route[connection, hop]
    for hop in range(solution.hops[connection]):
        arc, slot = solution.route[connection, hop], connection * solution.route.shape[1] + hop
        if work.before[slot] >= 0:
            work.after[work.before[slot]] = work.after[slot]
        else:
            work.first[arc] = work.after[slot]
        if work.after[slot] >= 0:
            work.before[work.after[slot]] = work.before[slot]
        _count(layer, solution, work, arc, layer.kind[connection], -1)
    solution.hops[connection] = 0


@inline
def reroute(layer: Layer, solution: Solution, work: Workspace, connection: int) -> bool:
    """Add a removed connection on the route of the least routing cost and penalty, by A*. False if there is none."""
    source, target, size = layer.source[connection], layer.target[connection], layer.sizes[layer.kind[connection]]
    work.visit[0] += 2
    seen = work.visit[0]  # a node's mark is this once it is reached, and one more once it is settled
    work.distance[source], work.visited[source], work.distance[target] = 0.0, seen, np.inf
    node, queued = source, 0
    while node != target:
        work.visited[node] = seen + 1
        for index in range(work.degree[node]):
            arc = work.built[node, index]
            head, excess = layer.graph.head[arc], work.load[arc] - solution.units[arc] * layer.unit
            penalty = work.schedule.penalty * min(size, max(0, excess + size))
            further = work.distance[node] + size * layer.flow_cost[arc] + penalty
            guess = further + size * layer.to_target[target, head]
            shorter = work.visited[head] < seen or (work.visited[head] == seen and further < work.distance[head])
            if shorter and guess < work.distance[target]:
                work.distance[head], work.entry[head], work.visited[head] = further, arc, seen
                push(work.heap_costs, work.heap_items, queued, guess, 0, head)
                queued += 1
        while work.visited[node] > seen:
            if not queued:
                return False
            node = pop(work.heap_costs, work.heap_items, queued)[2]
            queued -= 1
    hops = 0
    while node != source:
        node, hops = layer.graph.tail[work.entry[node]], hops + 1
    node, solution.hops[connection] = target, hops
    for hop in range(hops - 1, -1, -1):
        solution.route[connection, hop] = work.entry[node]
        node = layer.graph.tail[work.entry[node]]
    add_route(layer, solution, work, connection)
    return True

"""Steps 2 to 4 of H1 and H2: lightpaths and traffic on a given topology.

The paper does not name its lengths. Here a lightpath takes the route of the fewest km and the first free
wavelength, and a connection takes the fewest lightpaths. Neither tries a second route, as in the paper.
"""

import numpy as np

from wavecol.models.gwndp.methods.heuristics.workspace import Inputs, Workspace, make_workspace
from wavecol.models.gwndp.plan import Chain, Lightpath, Plan
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing.arrays import copy_into
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.dijkstra import grow_tree
from wavecol.pricing.heap import pop, push

_BLOCKED, _ROUTED, _FILLED = range(3)  # _FILLED: routed, and some pair has no capacity left


def plan_on(design: Gwndp, inputs: Inputs, fibres: Ints) -> Plan:
    """The heuristic's plan. As in the paper it keeps every fibre and lightpath, used or not."""
    work, nodes, tail = make_workspace(design, logged=True), design.network.nodes, design.network.arcs.tail
    evaluate(inputs, fibres, work)
    lightpaths = []
    rows = np.column_stack((work.pair, work.wavelength, work.arc))[: work.lightpaths[0]]
    for pair, wavelength, arc in rows.tolist():
        arcs = [arc if not inputs.by_volume else work.trees.arc[divmod(pair, nodes)]]
        while tail[arcs[-1]] != pair // nodes:
            arcs.append(work.trees.arc[pair // nodes, tail[arcs[-1]]])
        lightpaths.append(Lightpath(arcs[::-1], wavelength))
    chains, hops = [], []
    for demand, lightpath in work.log[: work.logged[0]].tolist():
        hops.append(lightpath)
        if work.pair[lightpath] // nodes == design.traffic.source[demand]:
            chains.append(Chain(demand, hops[::-1]))
            hops = []
    return Plan(fibres.copy(), lightpaths, chains)


@inline
def _set_up(inputs: Inputs, work: Workspace, source: int, target: int, wavelength: int, arc: int) -> None:
    lightpath, pair = work.lightpaths[0], source * len(work.degree) + target
    work.lightpaths[0] += 1
    if work.newest[pair] < 0:
        work.neighbours[source, work.degree[source]] = target
        work.degree[source] += 1
    work.pair[lightpath], work.wavelength[lightpath], work.arc[lightpath] = pair, wavelength, arc
    work.residual[lightpath], work.sibling[lightpath], work.newest[pair] = inputs.capacity, work.newest[pair], lightpath


@inline
def _try_shortest_route(inputs: Inputs, fibres: Ints, work: Workspace, source: int, target: int) -> bool:
    """Set up a lightpath on the pair's shortest route, if some wavelength is free all along it."""
    for wavelength in range(inputs.wavelengths if work.trees.cost[source, target] < np.inf else 0):
        node, entry = target, work.trees.arc
        while node != source and work.usage[entry[source, node], wavelength] < fibres[entry[source, node]]:
            node = inputs.arcs.tail[entry[source, node]]
        if node == source:
            node = target
            while node != source:
                work.usage[entry[source, node], wavelength] += 1
                node = inputs.arcs.tail[entry[source, node]]
            _set_up(inputs, work, source, target, wavelength, -1)
            return True
    return False


@inline
def _queue_by_volume(work: Workspace, volume: Ints) -> int:
    size = 0
    for pair in range(len(volume)):
        if volume[pair] > 0:
            push(work.heap_costs, work.heap_items, size, -float(volume[pair]), 0, pair)
            size += 1
    return size


@inline
def _lightpaths_by_volume(inputs: Inputs, fibres: Ints, work: Workspace) -> None:
    """Step 2. A pair that finds no wavelength never will, so a heap stands for the paper's repeated sorting."""
    nodes = len(work.degree)
    for arc in range(len(fibres)):
        work.length[arc] = inputs.km[arc] if fibres[arc] else np.inf
        for wavelength in range(inputs.wavelengths):
            work.usage[arc, wavelength] = 0
    for source in range(nodes):
        for node in range(nodes):
            work.trees.cost[source, node], work.trees.hops[source, node] = np.inf, 0
        grow_tree(inputs.arcs, work.length, source, work.trees, source, work.heap_costs, work.heap_items)
    size = _queue_by_volume(work, inputs.volume)
    while size:
        minus_volume, _, pair = pop(work.heap_costs, work.heap_items, size)
        size -= 1
        if _try_shortest_route(inputs, fibres, work, pair // nodes, pair % nodes) and -minus_volume > inputs.capacity:
            push(work.heap_costs, work.heap_items, size, minus_volume + inputs.capacity, 0, pair)
            size += 1


@inline
def _lightpaths_by_fibre(inputs: Inputs, fibres: Ints, work: Workspace) -> None:
    """Step 2'."""
    for arc in range(len(fibres)):
        for _ in range(fibres[arc]):
            for wavelength in range(inputs.wavelengths):
                _set_up(inputs, work, inputs.arcs.tail[arc], inputs.arcs.head[arc], wavelength, arc)


@inline
def _carry(inputs: Inputs, work: Workspace, demand: int, lightpath: int) -> None:
    work.residual[lightpath] -= inputs.size[demand]
    if len(work.log):
        work.log[work.logged[0], 0], work.log[work.logged[0], 1] = demand, lightpath
        work.logged[0] += 1


@inline
def _find_emptiest(work: Workspace, pair: int) -> None:
    lightpath, most, work.emptiest[pair] = work.newest[pair], 0, -1
    while lightpath >= 0:
        if work.residual[lightpath] > most:
            most, work.emptiest[pair] = work.residual[lightpath], lightpath
        lightpath = work.sibling[lightpath]


@inline
def _route_single_hop(inputs: Inputs, work: Workspace) -> None:
    """Step 3."""
    for lightpath in range(work.lightpaths[0]):
        pair = work.pair[lightpath]
        for demand in range(inputs.first[pair], inputs.first[pair + 1]):
            while work.left[demand] and inputs.size[demand] <= work.residual[lightpath]:
                _carry(inputs, work, demand, lightpath)
                work.left[demand] -= 1
                work.waiting[pair] -= inputs.size[demand]


@inline
def _breadth_first(work: Workspace, source: int) -> None:
    nodes = len(work.degree)
    for node in range(nodes):
        work.parent[source, node] = -1
    work.parent[source, source], work.queue[0], work.tree_valid[source] = source, source, 1
    done, size = 0, 1
    while done < size < nodes:
        node = work.queue[done]
        done += 1
        for index in range(work.degree[node]):
            other = work.neighbours[node, index]
            if work.parent[source, other] < 0 and work.emptiest[node * nodes + other] >= 0:
                work.parent[source, other], work.queue[size] = node, other
                size += 1


@inline
def _route_one(inputs: Inputs, work: Workspace, pair: int) -> int:
    """Route the pair's largest request that fits its shortest chain of lightpaths."""
    nodes = len(work.degree)
    source, target = pair // nodes, pair % nodes
    if not work.tree_valid[source]:
        _breadth_first(work, source)
    node, residual = target, inputs.capacity * (work.parent[source, target] >= 0)
    while residual and node != source:
        residual = min(residual, work.residual[work.emptiest[work.parent[source, node] * nodes + node]])
        node = work.parent[source, node]
    demand = inputs.first[pair]
    while demand < inputs.first[pair + 1] and (not work.left[demand] or inputs.size[demand] > residual):
        demand += 1
    if demand == inputs.first[pair + 1]:
        return _BLOCKED
    work.left[demand] -= 1
    work.waiting[pair] -= inputs.size[demand]
    node, outcome = target, _ROUTED
    while node != source:
        before = work.parent[source, node]
        _carry(inputs, work, demand, work.emptiest[before * nodes + node])
        _find_emptiest(work, before * nodes + node)
        if work.emptiest[before * nodes + node] < 0:
            outcome = _FILLED
            for other in range(nodes):
                work.tree_valid[other] &= work.parent[other, node] != before
        node = before
    return outcome


@inline
def _route_multi_hop(inputs: Inputs, work: Workspace) -> None:
    """Step 4. A pair that failed can only succeed once its chain has changed, so only then does the list restart."""
    for pair in range(len(work.newest)):
        _find_emptiest(work, pair)
    pairs = _queue_by_volume(work, work.waiting)
    for place in range(pairs):
        work.order[place] = pop(work.heap_costs, work.heap_items, pairs - place)[2]
    place = unserved = 0
    while place < pairs:
        outcome = _route_one(inputs, work, work.order[place]) if work.waiting[work.order[place]] else _BLOCKED
        while unserved < pairs and not work.waiting[work.order[unserved]]:
            unserved += 1
        place = unserved if outcome == _FILLED else place + (outcome == _BLOCKED)


@hot_loop
def evaluate(inputs: Inputs, fibres: Ints, work: Workspace) -> None:
    """Run the heuristic, and leave its lightpaths and its blocked volume in the workspace."""
    work.lightpaths[0] = work.logged[0] = 0
    for node in range(len(work.degree)):
        work.degree[node] = work.tree_valid[node] = 0
    for pair in range(len(work.newest)):
        work.newest[pair], work.waiting[pair] = -1, inputs.volume[pair]
    copy_into(inputs.connections, work.left)
    if inputs.by_volume:
        _lightpaths_by_volume(inputs, fibres, work)
    else:
        _lightpaths_by_fibre(inputs, fibres, work)
    _route_single_hop(inputs, work)
    _route_multi_hop(inputs, work)

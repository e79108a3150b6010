"""Steps 2 to 4 of H1 and H2: lightpaths and traffic on a given topology.

The paper does not name its lengths. Here a lightpath takes the route of the fewest km and the first free
wavelength, and a connection takes the fewest lightpaths. Neither tries a second route, as in the paper.
"""

import numpy as np

from wavecol.models.gwndp.paper.desk import LIGHTS, LOGGED, Desk, Given, make_desk
from wavecol.models.gwndp.plan import Chain, Light, Plan
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.dijkstra import grow_tree
from wavecol.pricing.heap import pop, push


def plan_on(design: Gwndp, given: Given, fibres: Ints) -> Plan:
    """The heuristic's plan. As in the paper it keeps every fibre and lightpath, used or not."""
    desk, nodes, tail = make_desk(design, logged=True), design.sites.nodes, design.sites.arcs.tail
    evaluate(given, fibres, desk)
    lights = []
    for pair, wavelength, arc in np.column_stack((desk.pair, desk.wavelength, desk.arc))[
        : desk.counts[LIGHTS]
    ].tolist():
        arcs = [arc if not given.by_volume else desk.trees.arc[divmod(pair, nodes)]]
        while tail[arcs[-1]] != pair // nodes:
            arcs.append(desk.trees.arc[pair // nodes, tail[arcs[-1]]])
        lights.append(Light(arcs[::-1], wavelength))
    chains, hops = [], []
    for demand, light in desk.log[: desk.counts[LOGGED]].tolist():
        hops.append(light)
        if desk.pair[light] // nodes == design.traffic.source[demand]:
            chains.append(Chain(demand, hops[::-1]))
            hops = []
    return Plan(fibres.copy(), lights, chains)


@inline
def _set_up(given: Given, desk: Desk, source: int, target: int, wavelength: int, arc: int) -> None:
    light, pair = desk.counts[LIGHTS], source * len(desk.degree) + target
    desk.counts[LIGHTS] += 1
    if desk.newest[pair] < 0:
        desk.neighbours[source, desk.degree[source]] = target
        desk.degree[source] += 1
    desk.pair[light], desk.wavelength[light], desk.arc[light] = pair, wavelength, arc
    desk.room[light], desk.sibling[light], desk.newest[pair] = given.capacity, desk.newest[pair], light


@inline
def _light_route(given: Given, fibres: Ints, desk: Desk, source: int, target: int) -> bool:
    """Set up a lightpath on the pair's shortest route, if some wavelength is free all along it."""
    for wavelength in range(given.wavelengths if desk.trees.cost[source, target] < np.inf else 0):
        node = target
        while (
            node != source and desk.lit[desk.trees.arc[source, node], wavelength] < fibres[desk.trees.arc[source, node]]
        ):
            node = given.arcs.tail[desk.trees.arc[source, node]]
        if node == source:
            node = target
            while node != source:
                desk.lit[desk.trees.arc[source, node], wavelength] += 1
                node = given.arcs.tail[desk.trees.arc[source, node]]
            _set_up(given, desk, source, target, wavelength, -1)
            return True
    return False


@inline
def _queue_by_volume(desk: Desk, volume: Ints) -> int:
    size = 0
    for pair in range(len(volume)):
        if volume[pair] > 0:
            push(desk.heap_costs, desk.heap_items, size, -float(volume[pair]), 0, pair)
            size += 1
    return size


@inline
def _lightpaths_by_volume(given: Given, fibres: Ints, desk: Desk) -> None:
    """Step 2. A pair that finds no wavelength never will, so a heap stands for the paper's repeated sorting."""
    nodes = len(desk.degree)
    for arc in range(len(fibres)):
        desk.length[arc] = given.km[arc] if fibres[arc] else np.inf
        for wavelength in range(given.wavelengths):
            desk.lit[arc, wavelength] = 0
    for source in range(nodes):
        for node in range(nodes):
            desk.trees.cost[source, node], desk.trees.hops[source, node] = np.inf, 0
        grow_tree(given.arcs, desk.length, source, desk.trees, source, desk.heap_costs, desk.heap_items)
    size = _queue_by_volume(desk, given.volume)
    while size:
        lack, _, pair = pop(desk.heap_costs, desk.heap_items, size)
        size -= 1
        if _light_route(given, fibres, desk, pair // nodes, pair % nodes) and -lack > given.capacity:
            push(desk.heap_costs, desk.heap_items, size, lack + given.capacity, 0, pair)
            size += 1


@inline
def _lightpaths_by_fibre(given: Given, fibres: Ints, desk: Desk) -> None:
    """Step 2'."""
    for arc in range(len(fibres)):
        for _ in range(fibres[arc]):
            for wavelength in range(given.wavelengths):
                _set_up(given, desk, given.arcs.tail[arc], given.arcs.head[arc], wavelength, arc)


@inline
def _carry(given: Given, desk: Desk, demand: int, light: int) -> None:
    desk.room[light] -= given.size[demand]
    if len(desk.log):
        desk.log[desk.counts[LOGGED], 0], desk.log[desk.counts[LOGGED], 1] = demand, light
        desk.counts[LOGGED] += 1


@inline
def _find_roomiest(desk: Desk, pair: int) -> None:
    light, most, desk.roomiest[pair] = desk.newest[pair], 0, -1
    while light >= 0:
        if desk.room[light] > most:
            most, desk.roomiest[pair] = desk.room[light], light
        light = desk.sibling[light]


@inline
def _route_single_hop(given: Given, desk: Desk) -> None:
    """Step 3."""
    for light in range(desk.counts[LIGHTS]):
        pair = desk.pair[light]
        for demand in range(given.first[pair], given.first[pair + 1]):
            while desk.left[demand] and given.size[demand] <= desk.room[light]:
                _carry(given, desk, demand, light)
                desk.left[demand] -= 1
                desk.waiting[pair] -= given.size[demand]


@inline
def _explore(desk: Desk, source: int) -> None:
    nodes = len(desk.degree)
    for node in range(nodes):
        desk.parent[source, node] = -1
    desk.parent[source, source], desk.queue[0], desk.fresh[source] = source, source, 1
    done, size = 0, 1
    while done < size < nodes:
        node = desk.queue[done]
        done += 1
        for index in range(desk.degree[node]):
            other = desk.neighbours[node, index]
            if desk.parent[source, other] < 0 and desk.roomiest[node * nodes + other] >= 0:
                desk.parent[source, other], desk.queue[size] = node, other
                size += 1


@inline
def _route_one(given: Given, desk: Desk, pair: int) -> int:
    """Route the pair's largest request that fits its shortest chain: 0 if none does, 2 if that fills a pair, else 1."""
    nodes = len(desk.degree)
    source, target = pair // nodes, pair % nodes
    if not desk.fresh[source]:
        _explore(desk, source)
    node, room = target, given.capacity * (desk.parent[source, target] >= 0)
    while room and node != source:
        room = min(room, desk.room[desk.roomiest[desk.parent[source, node] * nodes + node]])
        node = desk.parent[source, node]
    demand = given.first[pair]
    while demand < given.first[pair + 1] and (not desk.left[demand] or given.size[demand] > room):
        demand += 1
    if demand == given.first[pair + 1]:
        return 0
    desk.left[demand] -= 1
    desk.waiting[pair] -= given.size[demand]
    node, outcome = target, 1
    while node != source:
        before = desk.parent[source, node]
        _carry(given, desk, demand, desk.roomiest[before * nodes + node])
        _find_roomiest(desk, before * nodes + node)
        if desk.roomiest[before * nodes + node] < 0:
            outcome = 2
            for other in range(nodes):
                desk.fresh[other] &= desk.parent[other, node] != before
        node = before
    return outcome


@inline
def _route_multi_hop(given: Given, desk: Desk) -> None:
    """Step 4. A pair that failed can only succeed once its chain has changed, so only then does the list restart."""
    for pair in range(len(desk.newest)):
        _find_roomiest(desk, pair)
    pairs = _queue_by_volume(desk, desk.waiting)
    for place in range(pairs):
        desk.order[place] = pop(desk.heap_costs, desk.heap_items, pairs - place)[2]
    place = unserved = 0
    while place < pairs:
        outcome = _route_one(given, desk, desk.order[place]) if desk.waiting[desk.order[place]] else 0
        while unserved < pairs and not desk.waiting[desk.order[unserved]]:
            unserved += 1
        place = unserved if outcome == 2 else place + (outcome == 0)


@hot_loop
def evaluate(given: Given, fibres: Ints, desk: Desk) -> None:
    """Run the heuristic, and leave its lightpaths and its blocked volume on the desk."""
    desk.counts[LIGHTS] = desk.counts[LOGGED] = 0
    for node in range(len(desk.degree)):
        desk.degree[node] = desk.fresh[node] = 0
    for pair in range(len(desk.newest)):
        desk.newest[pair], desk.waiting[pair] = -1, given.volume[pair]
    for demand in range(len(desk.left)):
        desk.left[demand] = given.asked[demand]
    if given.by_volume:
        _lightpaths_by_volume(given, fibres, desk)
    else:
        _lightpaths_by_fibre(given, fibres, desk)
    _route_single_hop(given, desk)
    _route_multi_hop(given, desk)

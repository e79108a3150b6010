"""The arrays that H1 and H2 read, and those that they work in."""

from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.statement import Gwndp
from wavecol.models.gwndp.survivability import Reachability, make_reachability
from wavecol.pricing import Graph
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import Trees, empty_trees
from wavecol.pricing.graph import offsets


class Inputs(NamedTuple):
    """The pair (m, n) is ``m * nodes + n``. Its demands are ``first[pair]:first[pair + 1]``, largest first."""

    arcs: Graph
    km: Floats
    wavelengths: int
    capacity: int
    volume: Ints
    first: Ints
    size: Ints
    connections: Ints
    by_volume: bool  # H1 if so, else H2


class Workspace(NamedTuple):
    """What one evaluation works in.

    Attributes:
        lightpaths, logged: The number of lightpaths so far, and of hops in the log.
        usage: By arc and wavelength, the lightpaths on it.
        pair, wavelength, arc, residual, sibling: By lightpath. ``arc`` is for H2; ``sibling`` links a pair's.
        newest, emptiest: By pair, its last lightpath and the one with the most residual capacity, or -1.
        left: By demand, the connections still to route. ``waiting`` is their volume by pair.
        neighbours, degree: By node, the ends of its lightpaths.
        parent, tree_valid: By source, its breadth-first tree over the lightpaths that are not full.
        log: For each hop of a connection, from its last to its first: the demand and the lightpath.
    """

    lightpaths: Ints
    logged: Ints
    length: Floats
    trees: Trees
    heap_costs: Floats
    heap_items: Ints
    usage: Ints
    pair: Ints
    wavelength: Ints
    arc: Ints
    residual: Ints
    sibling: Ints
    newest: Ints
    emptiest: Ints
    left: Ints
    waiting: Ints
    order: Ints
    neighbours: Ints
    degree: Ints
    parent: Ints
    tree_valid: Ints
    queue: Ints
    log: Ints
    reach: Reachability


def make_inputs(design: Gwndp, by_volume: bool) -> Inputs:
    network, traffic = design.network, design.traffic
    first = offsets(np.bincount(traffic.source * network.nodes + traffic.target, minlength=network.nodes**2))
    demands = traffic.volume.ravel(), first, traffic.size, traffic.count
    return Inputs(network.arcs, network.km, design.wavelengths, traffic.capacity, *demands, by_volume)


def make_workspace(design: Gwndp, logged: bool) -> Workspace:
    nodes, arcs = design.network.nodes, len(design.network.km)
    lightpaths, heap = int(design.network.most.sum()) * design.wavelengths, max(arcs, nodes**2) + 1

    by_lightpath = {name: ints(lightpaths) for name in ("pair", "wavelength", "arc", "residual", "sibling")}
    by_pair = {name: ints(nodes**2) for name in ("newest", "emptiest", "waiting", "order")}
    by_node = {name: ints(nodes) for name in ("degree", "tree_valid", "queue")}
    return Workspace(
        lightpaths=ints(1),
        logged=ints(1),
        reach=make_reachability(nodes),
        length=np.zeros(arcs),
        trees=empty_trees(nodes, nodes),
        heap_costs=np.zeros(heap),
        heap_items=ints(heap),
        usage=ints(arcs, design.wavelengths),
        left=ints(len(design.traffic.count)),
        neighbours=ints(nodes, nodes),
        parent=ints(nodes, nodes),
        log=ints(logged * design.instance.requests * nodes, 2),
        **by_lightpath | by_pair | by_node,
    )

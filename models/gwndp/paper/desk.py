"""The arrays that H1 and H2 read, and those that they work in."""

from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import Trees, empty_trees
from wavecol.pricing.graph import offsets

LIGHTS, LOGGED = 0, 1  # places in Desk.counts


class Given(NamedTuple):
    """The pair (m, n) is ``m * nodes + n``. Its demands are ``first[pair]:first[pair + 1]``, largest first."""

    arcs: Graph
    km: Floats
    wavelengths: int
    capacity: int
    volume: Ints
    first: Ints
    size: Ints
    asked: Ints
    by_volume: bool  # H1 if so, else H2


class Desk(NamedTuple):
    """What one evaluation works in.

    Attributes:
        counts: The lightpaths so far, and the hops in the log.
        lit: By arc and wavelength, the lightpaths on it.
        pair, wavelength, arc, room, sibling: By lightpath. ``arc`` is for H2, and ``sibling`` links those of a pair.
        newest, roomiest: By pair, its last lightpath and the one with the most room; -1 if there is none with room.
        left: By demand, the connections still to route. ``waiting`` is their volume by pair.
        neighbours, degree: By node, the ends of its lightpaths.
        parent, fresh: By source, its breadth-first tree over the lightpaths with room, and if that is up to date.
        log: For each hop of a connection, from its last to its first: the demand and the lightpath.
    """

    counts: Ints
    length: Floats
    trees: Trees
    heap_costs: Floats
    heap_items: Ints
    lit: Ints
    pair: Ints
    wavelength: Ints
    arc: Ints
    room: Ints
    sibling: Ints
    newest: Ints
    roomiest: Ints
    left: Ints
    waiting: Ints
    order: Ints
    neighbours: Ints
    degree: Ints
    parent: Ints
    fresh: Ints
    queue: Ints
    log: Ints


def make_given(design: Gwndp, by_volume: bool) -> Given:
    sites, traffic = design.sites, design.traffic
    first = offsets(np.bincount(traffic.source * sites.nodes + traffic.target, minlength=sites.nodes**2))
    limits = design.wavelengths, traffic.capacity
    return Given(sites.arcs, sites.km, *limits, traffic.volume.ravel(), first, traffic.size, traffic.count, by_volume)


def make_desk(design: Gwndp, logged: bool) -> Desk:
    nodes, arcs = design.sites.nodes, len(design.sites.km)
    lights, heap = int(design.sites.most.sum()) * design.wavelengths, max(arcs, nodes**2) + 1

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    by_light = {name: ints(lights) for name in ("pair", "wavelength", "arc", "room", "sibling")}
    by_pair = {name: ints(nodes**2) for name in ("newest", "roomiest", "waiting", "order")}
    by_node = {name: ints(nodes) for name in ("degree", "fresh", "queue")}
    return Desk(
        counts=ints(2),
        length=np.zeros(arcs),
        trees=empty_trees(nodes, nodes),
        heap_costs=np.zeros(heap),
        heap_items=ints(heap),
        lit=ints(arcs, design.wavelengths),
        left=ints(len(design.traffic.count)),
        neighbours=ints(nodes, nodes),
        parent=ints(nodes, nodes),
        log=ints(logged * design.instance.requests * nodes, 2),
        **by_light | by_pair | by_node,
    )

"""The arrays of the annealer. It buys whole units on the arcs of a layer, and routes connections over them.

On the fibre layer a unit is a fibre, with a lightpath of one hop on each wavelength. On the lightpath layer an arc
is a node pair, and a unit is a lightpath. Arcs may be overloaded, at a penalty.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.gwndp.survival import Scout, make_scout
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.random import RandomState

Small = NDArray[np.int32]

BUILT, TOLLS, OVERLOAD = 0, 1, 2  # places in `Draft.sums`
TEMPERATURE, PENALTY, REACH, LEEWAY = range(4)  # places in `Work.heat`
HOT, TOUCHED, PENDING, CHANGES, EPOCH, VISIT = range(6)  # places in `Work.counts`
MOST_CHANGES = 4


class Layer(NamedTuple):
    """What stays fixed.

    Attributes:
        cost, unit_cost: n units on an arc cost ``cost[arc, n] + n * unit_cost[arc]``. The table's last column repeats.
        unit: The volume that a unit carries, in whole lightpaths of ``capacity``.
        toll: By arc, a cost for each unit of volume, which keeps routes short. ``ahead[target, node]`` is the least
            toll from a node to a target.
        appeal: By arc, the chance that a move which opens it is tried.
        between, near: The arc from one node to another, or -1; and by node, the others from the nearest on.
        source, target, kind: By connection.
        volume: From each node to each other. ``sent`` and ``received`` are its sums by node.
    """

    graph: Graph
    least: Ints
    most: Ints
    cost: Floats
    unit_cost: Floats
    unit: int
    toll: Floats
    ahead: Floats
    appeal: Floats
    between: Ints
    near: Ints
    source: Ints
    target: Ints
    kind: Ints
    sizes: Ints
    capacity: int
    nested: bool
    volume: Ints
    sent: Ints
    received: Ints
    survivable: bool
    optical: bool


class Draft(NamedTuple):
    """A solution. Connection c takes the arcs ``route[c, :hops[c]]``.

    Its sums are the cost of what is built, the tolls, and the volume beyond the capacities.
    """

    units: Ints
    route: Small
    hops: Ints
    sums: Floats


class Work(NamedTuple):
    """What follows from a draft, and the journal of the move in progress.

    Attributes:
        load, held: By arc, its volume with the waste of packing it, and its connections by size.
        first, after, before: By arc, a doubly linked list of the hops on it. A hop is ``c * route.shape[1] + h``.
        members: By arc, the length of that list.
        built, degree: By node, the arcs with units that leave it.
        out_units, in_units: By node, the units that leave it and that enter it.
        hot, hot_place: The overloaded arcs, and by arc its place among them or -1.
        touched, stamp, old_route, old_hops: The connections that this move has rerouted, and their routes before.
        pending: The connections that wait for a route.
        changed, step: The arcs whose units this move changes, and by how many.
        heat: The temperature; the penalty for a unit of overload; what one repair may be hoped to gain; and what
            new units may be hoped to save in tolls.
    """

    counts: Ints
    load: Ints
    held: Ints
    unpacked: Ints
    first: Small
    after: Small
    before: Small
    members: Ints
    built: Ints
    degree: Ints
    out_units: Ints
    in_units: Ints
    hot: Ints
    hot_place: Ints
    touched: Ints
    stamp: Ints
    old_route: Small
    old_hops: Ints
    pending: Ints
    changed: Ints
    step: Ints
    distance: Floats
    entry: Ints
    visited: Ints
    heap_costs: Floats
    heap_items: Ints
    scout: Scout
    heat: Floats
    random: RandomState


def make_draft(layer: Layer, units: Ints) -> Draft:
    connections = len(layer.kind)
    route = np.zeros((connections, max(1, layer.graph.nodes - 1)), dtype=np.int32)
    return Draft(units.copy(), route, np.zeros(connections, dtype=np.int64), np.zeros(3))


def make_work(layer: Layer, draft: Draft, random: RandomState) -> Work:
    """The work arrays of an empty layer."""
    nodes, arcs, connections = layer.graph.nodes, len(layer.toll), len(layer.kind)

    def ints(*shape: int, fill: int = 0) -> Ints:
        return np.full(shape, fill, dtype=np.int64)

    return Work(
        counts=ints(6),
        load=ints(arcs),
        held=ints(arcs, len(layer.sizes)),
        unpacked=ints(len(layer.sizes)),
        first=np.full(arcs, -1, dtype=np.int32),
        after=np.zeros(draft.route.size, dtype=np.int32),
        before=np.zeros(draft.route.size, dtype=np.int32),
        members=ints(arcs),
        built=ints(nodes, int(np.diff(layer.graph.first).max())),
        degree=ints(nodes),
        out_units=ints(nodes),
        in_units=ints(nodes),
        hot=ints(arcs),
        hot_place=ints(arcs, fill=-1),
        touched=ints(connections),
        stamp=ints(connections, fill=-1),
        old_route=np.zeros_like(draft.route),
        old_hops=ints(connections),
        pending=ints(connections),
        changed=ints(MOST_CHANGES),
        step=ints(MOST_CHANGES),
        distance=np.zeros(nodes),
        entry=ints(nodes),
        visited=ints(nodes, fill=-1),
        heap_costs=np.zeros(arcs + 1),
        heap_items=ints(arcs + 1),
        scout=make_scout(nodes),
        heat=np.zeros(4),
        random=random,
    )

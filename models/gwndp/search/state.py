"""The arrays of the annealer. It buys whole units u_a on the arcs of a layer, and routes connections over them, to

    min  sum_a cost_a(u_a) + sum_a flow_cost_a load_a + penalty * sum_a max(0, load_a - unit * u_a)

The terms are the build cost, the routing cost (which only keeps routes short) and the overload. On the fibre layer a
unit is a fibre, with a one-hop lightpath on each wavelength. On the lightpath layer an arc is a node pair, and a unit
is a lightpath.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.gwndp.survivability import Reachability, make_reachability
from wavecol.pricing import Graph
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.random import RandomState

Int32s = NDArray[np.int32]
MOST_CHANGES = 4


class Layer(NamedTuple):
    """What stays fixed.

    Attributes:
        cost, unit_cost: n units on an arc cost ``cost[arc, n] + n * unit_cost[arc]``. The table's last column repeats.
        unit: The volume that a unit carries, in whole lightpaths of ``capacity``.
        flow_cost: By arc, for each unit of volume. ``to_target[target, node]`` is its least sum, the estimate of A*.
        open_chance: By arc, the chance that a move which opens it is tried.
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
    flow_cost: Floats
    to_target: Floats
    open_chance: Floats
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


class Lightpaths(NamedTuple):
    """Lightpath i takes the arcs ``route[i, :hops[i]]``, from its last to its first. An unused one has no hops."""

    route: Int32s
    hops: Ints
    wavelength: Ints
    fibres: Ints


class Solution(NamedTuple):
    """Connection c takes the arcs ``route[c, :hops[c]]``.

    The fibre layer has no ``lightpaths``. The three terms of the objective are arrays of one number.
    """

    units: Ints
    route: Int32s
    hops: Ints
    lightpaths: Lightpaths
    build_cost: Floats
    routing_cost: Floats
    overload: Floats


class Schedule(NamedTuple):
    """The annealing's parameters for one batch of moves."""

    temperature: float = 0.0
    penalty: float = 0.0  # for each unit of overload
    repair_gain: float = 0.0  # the most that one reroute is expected to save
    routing_gain: float = 0.0  # the most that new units are expected to save in routing cost


class Workspace(NamedTuple):
    """What follows from a solution, and the undo log of the move in progress.

    Attributes:
        load, by_size: By arc, its volume with the waste of packing it, and its connections by size.
        first, after, before: By arc, a doubly linked list of the hops on it. A hop is ``c * route.shape[1] + h``.
        members: By arc, the length of that list.
        built, degree: By node, the arcs with units that leave it.
        out_units, in_units: By node, the units that leave it and that enter it.
        overloaded, overloaded_place: The overloaded arcs, and by arc its place among them. ``overloads`` counts them.
        touched, stamp, old_route, old_hops: The connections that this move has rerouted, and their routes before.
        pending: The connections that wait for a route.
        changed, step: The arcs whose units this move changes, and by how many. ``changes`` counts them.
        move, visit: The numbers of this move and this route search, which mark ``stamp`` and ``visited``.
    """

    move: Ints
    visit: Ints
    overloads: Ints
    touched_count: Ints
    pending_count: Ints
    changes: Ints
    load: Ints
    by_size: Ints
    unpacked: Ints
    first: Int32s
    after: Int32s
    before: Int32s
    members: Ints
    built: Ints
    degree: Ints
    out_units: Ints
    in_units: Ints
    overloaded: Ints
    overloaded_place: Ints
    touched: Ints
    stamp: Ints
    old_route: Int32s
    old_hops: Ints
    pending: Ints
    changed: Ints
    step: Ints
    distance: Floats
    entry: Ints
    visited: Ints
    heap_costs: Floats
    heap_items: Ints
    reach: Reachability
    schedule: Schedule
    random: RandomState


def make_solution(layer: Layer, units: Ints, lightpaths: Lightpaths) -> Solution:
    route = np.zeros((len(layer.kind), max(1, layer.graph.nodes - 1)), dtype=np.int32)
    return Solution(units.copy(), route, ints(len(route)), lightpaths, *np.zeros((3, 1)))


def make_workspace(layer: Layer, solution: Solution, random: RandomState) -> Workspace:
    """The work arrays of an empty layer."""
    nodes, arcs, connections = layer.graph.nodes, len(layer.flow_cost), len(layer.kind)
    return Workspace(
        load=ints(arcs),
        by_size=ints(arcs, len(layer.sizes)),
        unpacked=ints(len(layer.sizes)),
        first=np.full(arcs, -1, dtype=np.int32),
        after=np.zeros(solution.route.size, dtype=np.int32),
        before=np.zeros(solution.route.size, dtype=np.int32),
        built=ints(nodes, int(np.diff(layer.graph.first).max())),
        old_route=np.zeros_like(solution.route),
        overloaded_place=ints(arcs, fill=-1),
        stamp=ints(connections, fill=-1),
        visited=ints(nodes, fill=-1),
        distance=np.zeros(nodes),
        heap_costs=np.zeros(arcs + 1),
        heap_items=ints(arcs + 1),
        reach=make_reachability(nodes),
        schedule=Schedule(),
        random=random,
        **{name: ints(1) for name in ("move", "visit", "overloads", "touched_count", "pending_count", "changes")},
        **{name: ints(arcs) for name in ("members", "overloaded")},
        **{name: ints(nodes) for name in ("degree", "out_units", "in_units", "entry")},
        **{name: ints(connections) for name in ("touched", "old_hops", "pending")},
        **{name: ints(MOST_CHANGES) for name in ("changed", "step")},
    )

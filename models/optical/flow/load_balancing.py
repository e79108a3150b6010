"""Whole routes that load the links evenly, for min-RWA on a network too large for the LP.

A subgradient step moves all the requests at once, and on a large network they swing from one bottleneck to the next.
Here one bundle of a source's requests moves at a time, to the shortest paths under a price that rises steeply with
the load of the others. The steeper it is, the nearer the prices come to those of the flow bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.cuts import tightest_cut
from wavecol.models.optical.flow.relaxed_routing import RelaxedRouting
from wavecol.pricing import Graph, Paths
from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline
from wavecol.pricing.dijkstra import Trees, empty_trees, grow_tree
from wavecol.pricing.graph import offsets
from wavecol.pricing.random import random_state

_SWEEPS = 40
_STEEPNESS = 2.0, 40.0  # the power of the load, in the first sweep and the last
_MOST_CELLS = 100_000_000


class _Bundles(NamedTuple):
    """Bundle b has the requests ``first[b]:first[b + 1]``, of one source. They follow ``tree[b]``, once ``routed``."""

    graph: Graph
    span: Ints
    fibres: Ints
    first: Ints
    source: Ints
    target: Ints
    tree: NDArray[np.int32]
    routed: NDArray[np.bool_]
    load: Ints
    length: Floats
    scratch: Trees
    heap_costs: Floats
    heap_items: Ints


def balance(flow: FlowBound, clock: Clock) -> RelaxedRouting | None:
    """None where it does not apply: under limits on a route, or with no time for a first sweep."""
    problem, run, network = flow.problem, flow.run, flow.problem.network
    nodes, arcs, pair = network.graph.nodes, len(network.span), problem.pair_by_request
    # A bundle should be a small part of what a link carries.
    parts = int(np.clip(50 * problem.requests / nodes / run.cost + 1, 1, 8))
    if network.resources is not None or parts * nodes**2 > _MOST_CELLS:
        return None
    run.enter("balancing")
    bundle = problem.source[pair] * parts + run.rng.integers(parts, size=len(pair))
    pair, sizes = pair[np.argsort(bundle, kind="stable")], np.unique(bundle, return_counts=True)[1]
    bundles = _Bundles(
        graph=network.graph,
        span=network.span,
        fibres=network.fibres,
        first=offsets(sizes),
        source=problem.source[pair],
        target=problem.target[pair],
        tree=np.zeros((len(sizes), nodes), np.int32),
        routed=np.zeros(len(sizes), np.bool_),
        load=np.zeros(network.spans, np.int64),
        length=np.zeros(arcs),
        scratch=empty_trees(1, nodes),
        heap_costs=np.zeros(arcs + 1),
        heap_items=np.zeros(arcs + 1, np.int64),
    )
    peak, prices, began = run.cost, np.zeros(network.spans), clock.remaining
    for sweep in run.loop(_SWEEPS, clock):
        timed = 1 - clock.remaining / began if run.limits.iterations is None and np.isfinite(began) else 0
        power = _STEEPNESS[0] * (_STEEPNESS[1] / _STEEPNESS[0]) ** max(sweep / (_SWEEPS - 1), timed)
        for chosen in np.array_split(run.rng.permutation(len(sizes)), 1 + len(sizes) * arcs // 2_000_000):
            if not run.clock.expired:
                _reroute(bundles, chosen, peak, power)
        peak = float((bundles.load / network.fibres).max()) or 1.0
        prices += 0.3 * ((bundles.load / network.fibres / peak) ** power / network.fibres - prices)
    if not bundles.routed.all() or run.done:
        return None
    flow.evaluate(prices)
    flow.evaluate(tightest_cut(flow.rows, prices, random_state(run.rng)))
    paths = Paths(np.zeros(len(pair)), np.zeros(len(pair) + 1, np.int64), np.empty(bundles.load.sum(), np.int64))
    _write(bundles, paths)
    return RelaxedRouting(prices + 1 / nodes / network.fibres.mean(), pair, paths)


@inline
def _carry(bundles: _Bundles, bundle: int, step: int) -> None:
    for request in range(bundles.first[bundle], bundles.first[bundle + 1]):
        node = bundles.target[request]
        while node != bundles.source[request]:
            arc = bundles.tree[bundle, node]
            bundles.load[bundles.span[arc]] += step
            node = bundles.graph.tail[arc]


@hot_loop
def _reroute(bundles: _Bundles, chosen: Ints, peak: float, power: float) -> None:
    scratch, nodes = bundles.scratch, bundles.tree.shape[1]
    for bundle in chosen:
        if bundles.routed[bundle]:
            _carry(bundles, bundle, -1)
        for arc in range(len(bundles.span)):
            fibres = bundles.fibres[bundles.span[arc]]
            bundles.length[arc] = ((bundles.load[bundles.span[arc]] / fibres / peak) ** power + 1 / nodes) / fibres
        for node in range(nodes):
            scratch.cost[0, node], scratch.hops[0, node] = np.inf, 0
        source = bundles.source[bundles.first[bundle]]
        grow_tree(bundles.graph, bundles.length, source, scratch, 0, bundles.heap_costs, bundles.heap_items)
        for node in range(nodes):
            bundles.tree[bundle, node] = scratch.arc[0, node]
        bundles.routed[bundle] = True
        _carry(bundles, bundle, 1)


@hot_loop
def _write(bundles: _Bundles, paths: Paths) -> None:
    place = len(paths.arcs)
    for bundle in range(len(bundles.routed) - 1, -1, -1):
        for request in range(bundles.first[bundle + 1] - 1, bundles.first[bundle] - 1, -1):
            paths.start[request + 1], node = place, bundles.target[request]
            while node != bundles.source[request]:
                place -= 1
                paths.arcs[place] = bundles.tree[bundle, node]
                node = bundles.graph.tail[paths.arcs[place]]

"""What the flow bound relaxes to: rows of capacity, and for each request the cheapest way through them.

There is a row for each span. Under protection, on a live network or on a flexible grid, symmetric traffic also has one
for each node whose links have an odd number d of fibres: a route that passes through takes two of them on one
wavelength, so a wavelength has (d - 1) / 2 such routes at the most. A converter has no such row.

An unprotected request loads the rows of its route, and a dedicated one those of both its routes. A shared one loads
those of the route that it is on during one chosen failure. A route loads each of its rows with its width.
"""

from typing import NamedTuple

import numpy as np

from wavecol.models.optical.routing import DEDICATED, SHARED, RoutingProblem
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import concatenated, offsets, repeated, replaced, sum_along


class Routing(NamedTuple):
    """By pair, ``paths`` has the arcs that it loads, then the nodes as arcs past the last; and a ``least`` price.

    An arc is there once for each slot that is taken on it.
    """

    least: Floats
    paths: Paths


class Relaxation:
    """Rows are the spans, and then the nodes of ``transit``.

    Attributes:
        row: By arc, and then by node of ``transit``, its row.
        fibres: By row, what one free wavelength adds to its capacity.
        effort: For each pair of disjoint routes that needs a tree, its nodes.
    """

    def __init__(self, problem: RoutingProblem, failure: int | None = None) -> None:
        self.problem, self.failure, self.effort = problem, failure, 1
        network, graph = problem.network, problem.network.graph
        degree = np.bincount(graph.tail, network.fibres[network.span], graph.nodes).astype(np.int64)
        wanted = problem.instance.symmetric and (problem.protected or problem.spectrum.live or problem.flexible)
        self.transit = np.flatnonzero(wanted & (degree % 2 == 1) & (degree > 1) & ~network.converter)
        self.row = np.append(network.span, network.spans + np.arange(len(self.transit)))
        self.fibres = np.append(network.fibres, degree[self.transit] // 2)
        self._node_arc = np.full(graph.nodes, -1)
        self._node_arc[self.transit] = len(network.span) + np.arange(len(self.transit))

    def __len__(self) -> int:
        return len(self.fibres)

    @property
    def loads_routes_alone(self) -> bool:
        """Whether a request loads just the spans of one route, each once."""
        return not (self.problem.protected or len(self.transit) or self.problem.flexible)

    def lost(self, wavelengths: int) -> Ints:
        """By row, what the lightpaths in service and the unusable ranges take from so many wavelengths."""
        return np.pad(self.problem.spectrum.lost(wavelengths, self.failure), (0, len(self.transit)))

    def load(self, paths: Paths, flow: Floats) -> Floats:
        """By row, the total flow when each path carries the flow given for it."""
        by_arc = np.bincount(paths.arcs, np.repeat(flow, paths.hops), len(self.row))
        return np.bincount(self.row, by_arc, len(self)).astype(np.float64)

    def route(self, prices: Floats) -> Routing:
        problem = self.problem
        if self.loads_routes_alone:
            paths = problem.route(prices) if prices.any() else problem.shortest._replace(cost=np.zeros(problem.pairs))
            return Routing(paths.cost, paths)
        cost, by_node = self.by_arc(prices), self._by_node(prices)  # the target's price is given back
        paths = self._loaded(np.arange(problem.pairs), self._single(cost, by_node))
        least, dedicated = paths.cost.copy(), problem.protection == DEDICATED
        if dedicated.any():
            pairs = problem.route_pairs(cost, self.effort, by_node)
            both = concatenated(*(self._loaded(problem.guarded, part) for part in pairs[1:]))
            theirs = np.flatnonzero(dedicated[problem.guarded])
            paths = replaced(paths, problem.guarded[theirs], both.take(theirs))
            least[dedicated] = pairs.least[theirs]
        paid = sum_along(paths, prices[self.row])
        return Routing(np.clip(least, 0, paid), paths._replace(cost=paid))

    def by_arc(self, prices: Floats) -> Floats:
        """The price of each arc's span, and of the node that it enters."""
        return prices[self.problem.network.span] + self._by_node(prices)[self.problem.network.graph.head]

    def _by_node(self, prices: Floats) -> Floats:
        return np.where(self._node_arc < 0, 0.0, prices[self.row[self._node_arc]])

    def _single(self, cost: Floats, rebate: Floats) -> Paths:
        """Each pair's cheapest route; for one with shared protection, clear of the failure."""
        problem = self.problem
        paths = problem.router.route(cost, rebate)
        if self.failure is None:
            return paths
        around = problem.router.route(np.where(problem.failures.closed([self.failure]), np.inf, cost), rebate)
        spared = problem.source != problem.failures.node(self.failure)
        moving = np.flatnonzero((problem.protection == SHARED) & spared)
        return replaced(paths, moving, around.take(moving))

    def _loaded(self, pair: Ints, paths: Paths) -> Paths:
        passed = self._node_arc[self.problem.network.graph.tail[paths.arcs]]
        passed[paths.start[:-1]] = -1
        start = offsets(passed >= 0)[paths.start]
        rows = concatenated(paths, Paths(np.zeros(len(paths.cost)), start, passed[passed >= 0]))
        return repeated(rows, self.problem.router.slots(pair, paths)) if self.problem.flexible else rows

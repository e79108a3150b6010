"""A network with its requests, by node pair, and their shortest paths under any link prices."""

from collections import Counter
from functools import cached_property

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.models.optical.arc_index import ArcIndex
from wavecol.models.optical.network import build_network
from wavecol.models.optical.options import RouteRules
from wavecol.pricing import Paths, Router
from wavecol.pricing.compiler import Floats


class RoutingProblem:
    """The network, and the node pairs that have both requests and a route.

    Attributes:
        source, target, count: By pair, its nodes and its requests. Symmetric pairs have ``source < target``.
        shortest: By pair, a route of the fewest hops.
    """

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None = 1) -> None:
        if instance.design is not None and not instance.links:
            raise InputError("the instance is a design with no links yet: solve it as gwndp")
        self.instance, self.rules = instance, rules
        self.network = network = build_network(instance, rules)
        counts: Counter[tuple[int, int]] = Counter()
        for index, demand in enumerate(instance.demands):
            if demand.size is not None:
                raise InputError(f"demands[{index}] has a size, but in RWA each request fills a wavelength")
            counts[self.ends(demand.source, demand.target)] += demand.count
        pairs = np.array([(*ends, n) for ends, n in sorted(counts.items()) if n], dtype=np.int64).reshape(-1, 3)

        router = Router(network.graph, pairs[:, 0], pairs[:, 1], network.resources, jobs)
        shortest = router.route(np.ones(len(network.span)))
        routable = np.flatnonzero(np.isfinite(shortest.cost))
        self.source, self.target, self.count = pairs[routable].T.copy()
        self.shortest = shortest.take(routable)
        self.requests = int(self.count.sum())
        if len(routable) < len(pairs):
            router = Router(network.graph, self.source, self.target, network.resources, jobs)
        self._router = router
        self.arc_index = ArcIndex(instance, network.graph, network.link)

    @property
    def pairs(self) -> int:
        return len(self.count)

    def ends(self, source: str, target: str) -> tuple[int, int]:
        """The nodes of the pair that a demand belongs to."""
        u, v = self.instance.node_index[source], self.instance.node_index[target]
        return (v, u) if self.instance.symmetric and v < u else (u, v)

    def pair_between(self, source: str, target: str) -> int:
        """The index of a demand's pair, or -1 if it has no route."""
        return self._pair_of.get(self.ends(source, target), -1)

    @cached_property
    def _pair_of(self) -> dict[tuple[int, int], int]:
        return {ends: k for k, ends in enumerate(zip(self.source.tolist(), self.target.tolist(), strict=True))}

    def route(self, link_prices: Floats) -> Paths:
        """Each pair's cheapest route within the limits, under a price for each span."""
        return self._router.route(link_prices[self.network.span])

    def load(self, paths: Paths, flow: Floats) -> Floats:
        """By span, the total flow when each path carries the flow given for it."""
        by_arc = np.bincount(paths.arcs, np.repeat(flow, paths.hops), len(self.network.span))
        return np.bincount(self.network.span, by_arc, self.network.spans).astype(np.float64)

    @cached_property
    def lengths(self) -> Floats:
        """By span, its km if every link has a length, and otherwise 1."""
        km = np.array([self.instance.km(link) for link in self.instance.links], dtype=np.float64)
        by_span = np.ones(self.network.spans)
        by_span[self.network.span] = 1.0 if np.isnan(km).any() else km[self.network.link]
        return by_span

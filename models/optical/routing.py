"""A network with its requests, by node pair, and their shortest paths under any link prices."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.instances.validation import PROTECTIONS
from wavecol.models.optical.arc_index import ArcIndex
from wavecol.models.optical.disjoint_routes import DisjointRoutes, RoutePairs
from wavecol.models.optical.failures import Failures
from wavecol.models.optical.network import build_network
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.spectrum import Spectrum
from wavecol.pricing import Paths, Router
from wavecol.pricing.compiler import Floats, Ints

UNPROTECTED, DEDICATED, SHARED = map(PROTECTIONS.index, ("none", "dedicated", "shared"))


class RoutingProblem:
    """The network, and the node pairs whose requests can be served. Two nodes make a pair for each kind of protection.

    Attributes:
        source, target, count: By pair, its nodes and its requests. Symmetric pairs have ``source < target``.
        protection: By pair, its place in `PROTECTIONS`. ``guarded`` lists the pairs that have any.
        shortest: By pair, a route of the fewest hops.
        obstacles: By the source, target and protection of requests that have a route but no backup, the cause.
    """

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None = 1) -> None:
        if instance.design is not None and not instance.links:
            raise InputError("the instance is a design with no links yet: solve it as gwndp")
        self.instance, self.rules = instance, rules
        self.network = network = build_network(instance, rules)
        self.arc_index = ArcIndex(instance, network.graph, network.link)
        self.failures = Failures(instance, network, rules.disjoint == "node")
        self.spectrum = Spectrum(instance, network, self.arc_index, self.failures)
        counts: Counter[tuple[int, int, int]] = Counter()
        for index, demand in enumerate(instance.demands):
            if demand.size is not None:
                raise InputError(f"demands[{index}] has a size, but in RWA each request fills a wavelength")
            counts[self.key(demand.source, demand.target, rules.protection_of(demand))] += demand.count
        pairs = np.array([(*key, n) for key, n in sorted(counts.items()) if n], dtype=np.int64).reshape(-1, 4)

        router = Router(network.graph, pairs[:, 0], pairs[:, 1], network.resources, jobs)
        shortest = router.route(np.ones(len(network.span)))
        self.obstacles: dict[tuple[int, ...], str] = {}
        served = self._with_backups(pairs, np.flatnonzero(np.isfinite(shortest.cost)))
        self.source, self.target, self.protection, self.count = pairs[served].T.copy()
        self.shortest, self.guarded = shortest.take(served), np.flatnonzero(self.protection)
        self.requests = int(self.count.sum())
        if len(served) < len(pairs):
            router = Router(network.graph, self.source, self.target, network.resources, jobs)
        self._router = router

    def _with_backups(self, pairs: Ints, routable: Ints) -> Ints:
        """Those of the routable pairs that need no backup or have one."""
        guarded = routable[pairs[routable, 2] != UNPROTECTED]
        if not len(guarded):
            return routable
        disjoint = DisjointRoutes(self.network, self.failures, pairs[guarded, 0], pairs[guarded, 1])
        found = disjoint.cheapest(np.ones(len(self.network.span)), math.inf)
        kept, lost = np.flatnonzero(found.working.hops), np.flatnonzero(found.working.hops == 0)
        self.obstacles = {tuple(pairs[guarded[k], :3].tolist()): disjoint.obstacle(k) for k in lost.tolist()}
        self._known = RoutePairs(found.least[kept], found.working.take(kept), found.backup.take(kept))
        return np.setdiff1d(routable, guarded[lost])

    @property
    def pairs(self) -> int:
        return len(self.count)

    @property
    def protected(self) -> bool:
        return len(self.guarded) > 0

    def ends(self, source: str, target: str) -> tuple[int, int]:
        """The nodes of the pair that a demand belongs to."""
        u, v = self.instance.node_index[source], self.instance.node_index[target]
        return (v, u) if self.instance.symmetric and v < u else (u, v)

    def key(self, source: str, target: str, protection: str) -> tuple[int, int, int]:
        return *self.ends(source, target), PROTECTIONS.index(protection)

    def pair_between(self, source: str, target: str, protection: str = "none") -> int:
        """The index of a demand's pair, or -1 if it cannot be served."""
        return self._pair_of.get(self.key(source, target, protection), -1)

    @cached_property
    def _pair_of(self) -> dict[tuple[int, int, int], int]:
        keys = zip(self.source.tolist(), self.target.tolist(), self.protection.tolist(), strict=True)
        return {key: k for k, key in enumerate(keys)}

    def route(self, link_prices: Floats) -> Paths:
        """Each pair's cheapest route within the limits, under a price for each span."""
        return self.route_by_arc(link_prices[self.network.span])

    def route_by_arc(self, arc_cost: Floats) -> Paths:
        return self._router.route(arc_cost)

    @cached_property
    def disjoint(self) -> DisjointRoutes:
        """For the ``guarded`` pairs, in that order."""
        return DisjointRoutes(self.network, self.failures, self.source[self.guarded], self.target[self.guarded])

    def route_pairs(self, arc_cost: Floats, effort: int) -> RoutePairs:
        """A valid working route and backup for each of the ``guarded`` pairs."""
        return self.disjoint.cheapest(arc_cost, effort, self._known)

    @cached_property
    def lengths(self) -> Floats:
        """By span, its km if every link has a length, and otherwise 1."""
        km = np.array([self.instance.km(link) for link in self.instance.links], dtype=np.float64)
        by_span = np.ones(self.network.spans)
        by_span[self.network.span] = 1.0 if np.isnan(km).any() else km[self.network.link]
        return by_span

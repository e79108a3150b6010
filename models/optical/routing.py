"""A network with its requests, by node pair, and their shortest paths under any link prices."""

import math
from collections import Counter
from functools import cached_property

import numpy as np

from wavecol.instances import Demand, InputError, Instance
from wavecol.instances.validation import PROTECTIONS
from wavecol.models.optical.arc_index import ArcIndex
from wavecol.models.optical.disjoint_routes import DisjointRoutes, RoutePairs
from wavecol.models.optical.failures import Failures
from wavecol.models.optical.network import build_network
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.spectrum import Spectrum
from wavecol.models.optical.widths import BlockRouter, Size, size_of, widths_of
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats, Ints

UNPROTECTED, DEDICATED, SHARED = map(PROTECTIONS.index, ("none", "dedicated", "shared"))
Key = tuple[int, int, int, int]  # of a pair: its source, target, protection and size


class RoutingProblem:
    """The network, and the node pairs whose requests can be served. Two nodes make a pair for each kind of protection.

    On a flexible grid they also make one for each size of request. A route's price is then paid for each of its slots.

    Attributes:
        source, target, count: By pair, its nodes and its requests. Symmetric pairs have ``source < target``.
        protection: By pair, its place in `PROTECTIONS`. ``guarded`` lists the pairs that have any.
        size, value: By pair, its place in ``sizes``, and what one of its requests adds to a maximum.
        shortest: By pair, a route of the fewest hops, or of the fewest slots on all its hops together.
        obstacles: By the `key` of requests that have a route but no backup, the cause.
    """

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None = 1) -> None:
        if instance.design is not None and not instance.links:
            raise InputError("the instance is a design with no links yet: solve it as gwndp")
        self.instance, self.rules = instance, rules
        self.network = network = build_network(instance, rules)
        self.arc_index = ArcIndex(instance, network.graph, network.link)
        self.failures = Failures(instance, network, rules.disjoint == "node")
        self.spectrum = Spectrum(instance, network, self.arc_index, self.failures)
        self.flexible = instance.spectrum is not None
        self._sizes: dict[Size, int] = {} if self.flexible else {Size(): 0}
        self._size_of: dict[object, int] = {}
        counts: Counter[Key] = Counter()
        for index, demand in enumerate(instance.demands):
            if demand.size is not None:
                raise InputError(f"demands[{index}] has a size, but in RWA each request fills a wavelength")
            if self.flexible and demand.gbps is None and demand.slots is None:
                raise InputError(f"demands[{index}]: on a flexible grid it needs gbps or slots")
            counts[self.key(demand)] += demand.count
        pairs = np.array([(*key, n) for key, n in sorted(counts.items()) if n], dtype=np.int64).reshape(-1, 5)
        self.sizes = list(self._sizes)

        router = BlockRouter(network, pairs[:, 0], pairs[:, 1], widths_of(self.sizes).take(pairs[:, 3]), jobs)
        shortest = router.route(np.ones(len(network.span)))
        self.obstacles: dict[tuple[int, ...], str] = {}
        served = self._with_backups(pairs, router, np.flatnonzero(np.isfinite(shortest.cost)))
        self.source, self.target, self.protection, self.size, self.count = pairs[served].T.copy()
        self.shortest, self.guarded = shortest.take(served), np.flatnonzero(self.protection)
        self.requests = int(self.count.sum())
        self.value = np.array([size.worth / 1000 for size in self.sizes])[self.size]
        self.router = router.take(served) if len(served) < len(pairs) else router

    def _with_backups(self, pairs: Ints, router: BlockRouter, routable: Ints) -> Ints:
        """Those of the routable pairs that need no backup or have one."""
        guarded = routable[pairs[routable, 2] != UNPROTECTED]
        if not len(guarded):
            return routable
        disjoint = DisjointRoutes(self.network, self.failures, router.take(guarded).unweighted())
        found = disjoint.cheapest(np.ones(len(self.network.span)), math.inf)
        kept, lost = np.flatnonzero(found.working.hops), np.flatnonzero(found.working.hops == 0)
        self.obstacles = {tuple(pairs[guarded[k], :4].tolist()): disjoint.obstacle(k) for k in lost.tolist()}
        self._known = RoutePairs(found.least[kept], found.working.take(kept), found.backup.take(kept))
        return np.setdiff1d(routable, guarded[lost])

    @property
    def pairs(self) -> int:
        return len(self.count)

    @property
    def pair_by_request(self) -> Ints:
        return np.repeat(np.arange(self.pairs), self.count)

    @property
    def protected(self) -> bool:
        return len(self.guarded) > 0

    @cached_property
    def shortest_slots(self) -> Ints:
        """By pair, the width of its ``shortest`` route."""
        return self.router.slots(np.arange(self.pairs), self.shortest)

    def ends(self, source: str, target: str) -> tuple[int, int]:
        """The nodes of the pair that a demand belongs to."""
        u, v = self.instance.node_index[source], self.instance.node_index[target]
        return (v, u) if self.instance.symmetric and v < u else (u, v)

    def key(self, demand: Demand) -> Key:
        kind = PROTECTIONS.index(self.rules.protection_of(demand))
        return *self.ends(demand.source, demand.target), kind, self._size_number(demand) if self.flexible else 0

    def _size_number(self, demand: Demand) -> int:
        if (stated := (demand.gbps, demand.slots, demand.reach)) not in self._size_of:
            self._size_of[stated] = self._sizes.setdefault(size_of(demand, self.instance.spectrum), len(self._sizes))
        return self._size_of[stated]

    def pair_of(self, demand: Demand) -> int:
        """The index of a demand's pair, or -1 if it cannot be served."""
        return self.pair_by_key.get(self.key(demand), -1)

    def pair_between(self, source: str, target: str, protection: str = "none") -> int:
        """The same on a fixed grid, where requests have one size."""
        return self.pair_by_key.get((*self.ends(source, target), PROTECTIONS.index(protection), 0), -1)

    @cached_property
    def pair_by_key(self) -> dict[Key, int]:
        keys = zip(
            self.source.tolist(), self.target.tolist(), self.protection.tolist(), self.size.tolist(), strict=True
        )
        return {key: k for k, key in enumerate(keys)}

    def route(self, link_prices: Floats) -> Paths:
        """Each pair's cheapest route within the limits, under a price for each span."""
        return self.router.route(link_prices[self.network.span])

    @cached_property
    def disjoint(self) -> DisjointRoutes:
        """For the ``guarded`` pairs, in that order."""
        return DisjointRoutes(self.network, self.failures, self.router.take(self.guarded))

    def route_pairs(self, arc_cost: Floats, effort: int, rebate: Floats | None = None) -> RoutePairs:
        """A valid working route and backup for each of the ``guarded`` pairs."""
        return self.disjoint.cheapest(arc_cost, effort, self._known, rebate)

    def shortest_pairs(self, length: Floats, effort: int) -> RoutePairs:
        """The same, where a route costs its length whatever its width."""
        disjoint = DisjointRoutes(self.network, self.failures, self.router.take(self.guarded).unweighted())
        return disjoint.cheapest(length, effort, self._known)

    @cached_property
    def lengths(self) -> Floats:
        """By span, its km if every link has a length, and otherwise 1."""
        km = np.array([self.instance.km(link) for link in self.instance.links], dtype=np.float64)
        by_span = np.ones(self.network.spans)
        by_span[self.network.span] = 1.0 if np.isnan(km).any() else km[self.network.link]
        return by_span

"""Certificates for small cases, worked out from every route and every pair of routes."""

import math
import random
from dataclasses import replace
from fractions import Fraction

from wavecol import Failure, LinkPrice, NodePrice

from support import greedy_protection as plain


class Prices:
    """Random prices, and what they prove by the definitions."""

    def __init__(self, seed, case, with_nodes, scale=1 / 16):
        self.instance, self.options, self.result = instance, options, _ = case
        rng = random.Random(seed)
        ways = [(k, link.source, link.target) for k, link in enumerate(instance.links)]
        ways += [(k, v, u) for k, u, v in ways if not instance.symmetric and not instance.links[k].one_way]
        self.links = tuple(LinkPrice(*way, rng.choice([0, 0, 0, 1, 2, 5]) * scale) for way in ways)
        priced = instance.node_index if instance.symmetric and with_nodes else ()
        self.nodes = {node: rng.choice([0, 0, 2]) * scale for node in priced}
        self.failure = rng.choice([None, rng.choice(plain.all_failures(instance, options))]) if with_nodes else None
        self.toll = {(e.link, None if instance.symmetric else e.source): Fraction(e.price) for e in self.links}
        failures = [self.failure] if self.failure else plain.all_failures(instance, options)
        self.uses = [plain.use(instance, options, instance.in_service, failure) for failure in failures]

    def of(self, demand, route):
        nodes, links = route
        ways = zip(links, [None] * len(links) if self.instance.symmetric else nodes, strict=False)
        tolls = sum(self.toll[way] for way in ways) + sum(Fraction(self.nodes.get(n, 0)) for n in nodes[1:-1])
        return tolls * min(plain.modes(self.instance, demand, links).values())

    def rent(self, wavelengths):
        fibres = {n: sum(e.fibres for e in self.instance.links if n in (e.source, e.target)) for n in self.nodes}
        return sum(
            toll * max(0, plain.free(self.instance, way[0], w) - max(use[*way, w] for use in self.uses))
            for way, toll in self.toll.items()
            for w in range(wavelengths)
        ) + wavelengths * sum(Fraction(price) * (fibres[n] // 2) for n, price in self.nodes.items())

    def requests(self):
        """Each demand, with what it pays or None."""
        case = self.instance, self.options
        for demand in self.instance.demands:
            alone, both = (plain.choices(*case, demand, protected) for protected in (False, True))
            spared = [each for each in alone if both and self.failure not in plain.hits(*case, *each[0])]
            ways = {"none": alone, "dedicated": both, "shared": spared}[plain.kind_of(demand, self.options)]
            yield demand, min((sum(self.of(demand, route) for route in each) for each in ways), default=None)

    def fewest(self):
        """The least spectrum whose rent covers what all pay."""
        paid = sum(demand.count * price for demand, price in self.requests())
        return next(w for w in range(plain.top(self.instance.in_service), 999) if self.rent(w) >= paid)

    def length(self, wavelengths, tolled):
        """The length bound, in which only the ``tolled`` kinds of protection pay prices."""
        instance, least = self.instance, -self.rent(wavelengths)
        for path in self.result.lightpaths[len(instance.existing) :]:
            demand, pays = instance.demands[path.demand], path.protection in tolled
            ways = plain.choices(instance, self.options, demand, path.backup)
            least += min(sum(plain.km(instance, r[1]) + pays * self.of(demand, r) for r in each) for each in ways)
        return max(0, math.ceil(least) if all(link.km % 1 == 0 for link in instance.links) else float(least))

    def claiming(self, bound, **fields):
        return replace(
            self.result,
            bound=bound,
            bound_source="flow",
            link_prices=self.links,
            node_prices=tuple(NodePrice(*each) for each in self.nodes.items()),
            priced_failure=self.failure and Failure(**dict([self.failure])),
            **fields,
        )

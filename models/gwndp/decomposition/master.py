"""The master of a design.

    min  sum(a_a(n) z_an) + sum(b_e w_e)
    sum_n z_an <= 1                                      arc a gets one number of fibres
    sum(lightpaths on a, wavelength l) <= sum_n n z_an
    sum(lightpaths of pair e) = w_e
    sum(size * routes over e) <= capacity * w_e
    sum(routes of demand k) = its count

Where the sizes do not divide one another, the pooled capacity of a pair is only a relaxation. Then each of its
lightpaths is given a pattern, and the routes of each size must fit the places that the patterns have for it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from wavecol.cg import Column, Master, Priced, Prices, Row, Solution
from wavecol.cg.rounding import fractional
from wavecol.models.core.flow_paths import routes_within
from wavecol.models.core.result import StoredColumn, StoredRoute
from wavecol.models.gwndp.decomposition.routes import Routes
from wavecol.models.gwndp.decomposition.tallies import Family, Meaning, Tally, Weighted, totals
from wavecol.models.gwndp.plan import Chain, Light, Plan, by_pair, coloured, groom
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing import Router
from wavecol.pricing.compiler import Floats, Ints

MOST_PATTERN_COLUMNS = 50_000


class DesignMaster:
    """With ``pooled`` the wavelengths of an arc share one row, which keeps the LP's value. Costs are the sites'."""

    def __init__(self, design: Gwndp, pooled: bool) -> None:
        self.design, self._pooled = design, pooled
        sites, traffic = design.sites, design.traffic
        arcs, pairs, layers = len(sites.km), len(sites.pairs.head), 1 if pooled else design.wavelengths
        self.patterns = None if traffic.nested else traffic.patterns(MOST_PATTERN_COLUMNS // pairs)
        self.relaxed = pooled or (self.patterns is None and not traffic.nested)
        self._rows: list[Row] = []
        self._per_fibre = design.wavelengths // layers
        self._choice = self._add_rows([Row(upper=1)] * arcs)
        self._lit = self._add_rows([Row(upper=self._per_fibre * n) for n in sites.least.tolist()] * layers, layers)
        self._ends = self._add_rows([Row(0, 0)] * pairs)
        kinds = len(traffic.sizes)
        if self.patterns is None:
            room, weight = (
                self._add_rows([Row(upper=0)] * pairs).repeat(kinds, axis=0),
                traffic.sizes / traffic.capacity,
            )
        else:
            room, weight = self._add_rows([Row(upper=0)] * pairs * kinds, kinds), np.ones(kinds)
        self._room = room
        served = self._add_rows([Row(count, count) for count in traffic.count.tolist()])[0]
        ends = traffic.source, traffic.target
        self.traffic = Routes(sites.pairs, *ends, served, traffic.count, traffic.kind, weight, room, Family.TRAFFIC)

        pair, layer = np.divmod(np.arange(pairs * layers), layers)
        most = self._per_fibre * np.bincount(sites.arcs.tail, sites.most, sites.nodes).astype(np.int64)
        ends = sites.pairs.tail[pair], sites.pairs.head[pair]
        demand = self._ends[0, pair], most[ends[0]]
        self.light = Routes(sites.arcs, *ends, *demand, layer, np.ones(layers), self._lit, Family.LIGHT, Family.COLOUR)
        fibres, lightpaths = list(self._fibre_columns()), list(self._lightpath_columns())
        self.master = Master(self._rows, [*fibres, *lightpaths])
        self._most = np.append(np.ones(len(fibres)), np.full(len(lightpaths), layers * most.max()))
        self.master.add(self._first_routes())

    def _add_rows(self, rows: list[Row], groups: int = 1) -> Ints:
        self._rows += rows
        return np.arange(len(self._rows) - len(rows), len(self._rows)).reshape(groups, -1)

    def _fibre_columns(self) -> Iterator[Column]:
        sites = self.design.sites
        for arc, (least, most) in enumerate(zip(sites.least.tolist(), sites.most.tolist(), strict=True)):
            for n in range(least + 1, most + 1):
                entries = dict.fromkeys(self._lit[:, arc].tolist(), float(self._per_fibre * (least - n)))
                tallies = tuple((Family.FIBRE, arc, each) for each in range(least + 1, n + 1))
                yield Column(float(sites.cost[arc, n]), entries | {int(self._choice[0, arc]): 1.0}, Meaning(tallies))

    def _lightpath_columns(self) -> Iterator[Column]:
        for pair, cost in enumerate(self.design.sites.lightpath_cost.tolist()):
            tallies, room = ((Family.ALL_LIGHTPATHS,), (Family.LIGHTPATHS, pair)), self._room[:, pair].tolist()
            entries = {int(self._ends[0, pair]): -1.0}
            if self.patterns is None:
                yield Column(cost, entries | {room[0]: -1.0}, Meaning(tallies))
            for index, pattern in enumerate(() if self.patterns is None else self.patterns.tolist()):
                places = {row: -float(count) for row, count in zip(room, pattern, strict=True) if count}
                yield Column(cost, entries | places, Meaning((*tallies, (Family.PATTERN, pair, index))))

    def _first_routes(self) -> Iterator[Column]:
        """Lightpaths of one hop, and over them the shortest route of each demand."""
        sites, layers = self.design.sites, len(self._lit)
        pair = sites.pair[sites.arcs.tail, sites.arcs.head]
        for arc in np.flatnonzero(sites.most).tolist():
            yield from (self.light.column(int(pair[arc]) * layers + layer, [arc]) for layer in range(layers))
        router = Router(sites.arcs, self.traffic.source, self.traffic.target)
        paths = router.route(np.where(sites.most > 0, sites.km, np.inf))
        yield from (self.traffic.column(k, pair[paths.path(k)].tolist()) for k in np.flatnonzero(paths.hops).tolist())

    def price(self, prices: Prices) -> Priced:
        """The master's own columns count in the bound too: within the LP's tolerance, they may price out."""
        earned: defaultdict[Tally, float] = defaultdict(float)
        for cut, price in prices.cuts:
            if price and isinstance(cut.coefficient, Weighted):
                for tally, weight in cut.coefficient.weights.items():
                    earned[tally] += price * weight
        threshold = self.master.threshold(prices)
        (lights, first), (routes, second) = (
            each.price(prices, earned, threshold) for each in (self.light, self.traffic)
        )
        own = np.minimum(self.master.pool.reduced_costs(prices)[: len(self._most)], 0.0) @ self._most
        return Priced([*lights, *routes], exact=True, bound=prices.value + first + second + float(own))

    def store(self, column: Column) -> StoredColumn | None:
        """A route, which has an entry beyond those of its arcs. A reserve belongs to one branch, and is not kept."""
        tallies, arc_index = column.data.tallies, self.design.arc_index
        arcs = [tally[2] for tally in tallies if tally[0] in (Family.LIGHT, Family.TRAFFIC)]
        if not arcs or len(column.entries) == len(arcs):
            return None
        if tallies[0][0] == Family.LIGHT:
            return StoredColumn("lightpath", (arc_index.route(arcs),))
        nodes = self.traffic.graph.tail[arcs[0]], *self.traffic.graph.head[arcs]
        return StoredColumn("traffic", (StoredRoute(tuple(self.design.instance.nodes[node].id for node in nodes)),))

    def restore(self, stored: StoredColumn) -> Iterator[Column]:
        """The route, for each wavelength or size that goes between its ends."""
        layer = self.light if stored.kind == "lightpath" else self.traffic
        for route in stored.routes:
            nodes = [self.design.instance.node_index[node] for node in route.nodes]
            arcs = (
                self.design.arc_index.arcs(route)
                if route.links
                else self.design.sites.pair[nodes[:-1], nodes[1:]].tolist()
            )
            between = np.flatnonzero((layer.source == nodes[0]) & (layer.target == nodes[-1]))
            yield from (layer.column(k, arcs) for k in between.tolist())

    def choice(self, tallies: Mapping[Tally, float]) -> Floats:
        """By arc and number of fibres, its weight."""
        sites = self.design.sites
        at_least = (np.arange(sites.cost.shape[1] + 1) <= sites.least[:, None]).astype(np.float64)
        for tally, value in tallies.items():
            if tally[0] == Family.FIBRE:
                at_least[tally[1:]] = value
        return -np.diff(at_least, axis=1)

    def plan(self, solution: Solution) -> Plan | None:
        """The design of a solution whose tallies are all whole. Its columns need not be."""
        design, tallies = self.design, totals(solution)
        if any(map(fractional, tallies.values())):
            return None
        whole: defaultdict[Tally, dict[int, int]] = defaultdict(dict)
        for tally, value in tallies.items():
            if round(value):
                whole[tally[:-1]][tally[-1]] = round(value)

        def routes(layer: Routes, k: int, count: int) -> Iterator[list[int]]:
            return routes_within(layer.graph, whole[layer.on_arc, k], int(layer.source[k]), int(layer.target[k]), count)

        fibres = self.choice(tallies).argmax(axis=1)
        counts = whole[Family.COLOUR,].items()
        lights = [Light(arcs, int(self.light.tariff[k])) for k, n in counts for arcs in routes(self.light, k, n)]
        if self._pooled:
            lights = coloured([light.arcs for light in lights], fibres, design.wavelengths)
        counts = dict(enumerate(design.traffic.count.tolist())).items()
        chains = [Chain(k, hops) for k, count in counts for hops in routes(self.traffic, k, count)]
        bundles, filled = by_pair(design.sites, lights), None
        if (patterns := self.patterns) is not None:
            filled = {e: [patterns[p] for p, n in whole[Family.PATTERN, e].items() for _ in range(n)] for e in bundles}
        plan = groom(design.traffic, fibres, bundles, chains, filled)
        return plan if len(plan.chains) == len(chains) else None

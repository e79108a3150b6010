"""The master of a design.

    min  sum(cost_a(n) z_an) + sum(b_e w_e)
    sum_n z_an <= 1                                      arc a gets one number of fibres
    sum(lightpaths on a, wavelength l) <= sum_n n z_an
    sum(lightpaths of pair e) = w_e
    sum(size * routes over e) <= capacity * w_e
    sum(routes of demand k) = its count

z_an = 1 builds n fibres on arc a, w_e counts the lightpaths of node pair e, and b_e is their transponders' cost.
Where the sizes do not divide one another, the capacity row is only a relaxation. Then w_e is split by bin-packing
pattern, and there is a row for each size:  sum(routes of that size over e) <= sum_p (its count in pattern p) w_ep.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from wavecol.cg import Column, Master, Priced, Prices, Row, Solution
from wavecol.cg.rounding import fractional
from wavecol.models.core.flow_paths import routes_within
from wavecol.models.core.result import StoredColumn, StoredRoute
from wavecol.models.gwndp.column_generation.original_variables import Family, LinearForm, Variable, project
from wavecol.models.gwndp.column_generation.routes import Routes
from wavecol.models.gwndp.plan import Chain, Lightpath, Plan, by_pair, first_fit, groom
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing import Router
from wavecol.pricing.compiler import Floats, Ints

MOST_PATTERN_COLUMNS = 50_000


class DesignMaster:
    """With ``pooled`` the wavelengths of an arc share one row, which keeps the LP's value. Costs are scaled."""

    def __init__(self, design: Gwndp, pooled: bool) -> None:
        self.design, self._pooled = design, pooled
        network, traffic = design.network, design.traffic
        arcs, pairs, layers = len(network.km), len(network.pairs.head), 1 if pooled else design.wavelengths
        self.patterns = None if traffic.nested else traffic.patterns(MOST_PATTERN_COLUMNS // pairs)
        self.relaxed = pooled or (self.patterns is None and not traffic.nested)
        self._rows: list[Row] = []
        self._per_fibre = design.wavelengths // layers
        self._choice_rows = self._add_rows([Row(upper=1)] * arcs)
        existing = [Row(upper=self._per_fibre * n) for n in network.least.tolist()]
        self._channel_rows = self._add_rows(existing * layers, layers)
        self._pair_rows = self._add_rows([Row(0, 0)] * pairs)
        kinds = len(traffic.sizes)
        if self.patterns is None:
            capacity_rows = self._add_rows([Row(upper=0)] * pairs).repeat(kinds, axis=0)
            weight = traffic.sizes / traffic.capacity
        else:
            capacity_rows, weight = self._add_rows([Row(upper=0)] * pairs * kinds, kinds), np.ones(kinds)
        self._capacity_rows = capacity_rows
        served = self._add_rows([Row(count, count) for count in traffic.count.tolist()])[0]
        commodities = traffic.source, traffic.target, served, traffic.count
        self.traffic = Routes(network.pairs, *commodities, traffic.kind, weight, capacity_rows, Family.TRAFFIC)

        pair, layer = np.divmod(np.arange(pairs * layers), layers)
        most = self._per_fibre * np.bincount(network.arcs.tail, network.most, network.nodes).astype(np.int64)
        source = network.pairs.tail[pair]
        commodities = source, network.pairs.head[pair], self._pair_rows[0, pair], most[source]
        families = Family.LIGHTPATH_ARC, Family.WAVELENGTH
        self.optical = Routes(network.arcs, *commodities, layer, np.ones(layers), self._channel_rows, *families)
        fibres, lightpaths = list(self._fibre_columns()), list(self._lightpath_columns())
        self.master = Master(self._rows, [*fibres, *lightpaths])
        self._most = np.append(np.ones(len(fibres)), np.full(len(lightpaths), layers * most.max()))
        self.master.add(self._first_routes())

    def _add_rows(self, rows: list[Row], groups: int = 1) -> Ints:
        self._rows += rows
        return np.arange(len(self._rows) - len(rows), len(self._rows)).reshape(groups, -1)

    def _fibre_columns(self) -> Iterator[Column]:
        network = self.design.network
        for arc, (least, most) in enumerate(zip(network.least.tolist(), network.most.tolist(), strict=True)):
            for n in range(least + 1, most + 1):
                entries = dict.fromkeys(self._channel_rows[:, arc].tolist(), float(self._per_fibre * (least - n)))
                variables = tuple((Family.FIBRE, arc, each) for each in range(least + 1, n + 1))
                yield Column(float(network.cost[arc, n]), entries | {int(self._choice_rows[0, arc]): 1.0}, variables)

    def _lightpath_columns(self) -> Iterator[Column]:
        for pair, cost in enumerate(self.design.network.lightpath_cost.tolist()):
            variables = (Family.ALL_LIGHTPATHS,), (Family.LIGHTPATHS, pair)
            capacity_rows = self._capacity_rows[:, pair].tolist()
            entries = {int(self._pair_rows[0, pair]): -1.0}
            if self.patterns is None:
                yield Column(cost, entries | {capacity_rows[0]: -1.0}, variables)
            for index, pattern in enumerate(() if self.patterns is None else self.patterns.tolist()):
                places = {row: -float(count) for row, count in zip(capacity_rows, pattern, strict=True) if count}
                yield Column(cost, entries | places, (*variables, (Family.PATTERN, pair, index)))

    def _first_routes(self) -> Iterator[Column]:
        """Lightpaths of one hop, and over them the shortest route of each demand."""
        network, layers = self.design.network, len(self._channel_rows)
        pair = network.pair[network.arcs.tail, network.arcs.head]
        for arc in np.flatnonzero(network.most).tolist():
            yield from (self.optical.column(int(pair[arc]) * layers + layer, [arc]) for layer in range(layers))
        router = Router(network.arcs, self.traffic.source, self.traffic.target)
        paths = router.route(np.where(network.most > 0, network.km, np.inf))
        yield from (self.traffic.column(k, pair[paths.path(k)].tolist()) for k in np.flatnonzero(paths.hops).tolist())

    def price(self, prices: Prices) -> Priced:
        """The master's own columns count in the bound too: within the LP's tolerance, they may price out."""
        cut_duals: defaultdict[Variable, float] = defaultdict(float)
        for cut, price in prices.cuts:
            if price and isinstance(cut.coefficient, LinearForm):
                for variable, weight in cut.coefficient.weights.items():
                    cut_duals[variable] += price * weight
        threshold = self.master.threshold(prices)
        lightpaths, optical_term = self.optical.price(prices, cut_duals, threshold)
        routes, traffic_term = self.traffic.price(prices, cut_duals, threshold)
        own = np.minimum(self.master.pool.reduced_costs(prices)[: len(self._most)], 0.0) @ self._most
        return Priced([*lightpaths, *routes], exact=True, bound=prices.value + optical_term + traffic_term + float(own))

    def store(self, column: Column) -> StoredColumn | None:
        """Only routes are stored. A slack column, which has no demand row, belongs to one branch."""
        variables, arc_index = column.data, self.design.arc_index
        arcs = [variable[2] for variable in variables if variable[0] in (Family.LIGHTPATH_ARC, Family.TRAFFIC)]
        if not arcs or len(column.entries) == len(arcs):
            return None
        if variables[0][0] == Family.LIGHTPATH_ARC:
            return StoredColumn("lightpath", (arc_index.route(arcs),))
        nodes = self.traffic.graph.tail[arcs[0]], *self.traffic.graph.head[arcs]
        return StoredColumn("traffic", (StoredRoute(tuple(self.design.instance.nodes[node].id for node in nodes)),))

    def restore(self, stored: StoredColumn) -> Iterator[Column]:
        """The route, for each wavelength or size that goes between its ends."""
        layer = self.optical if stored.kind == "lightpath" else self.traffic
        for route in stored.routes:
            nodes = [self.design.instance.node_index[node] for node in route.nodes]
            pairs = self.design.network.pair[nodes[:-1], nodes[1:]].tolist()
            arcs = self.design.arc_index.arcs(route) if route.links else pairs
            between = np.flatnonzero((layer.source == nodes[0]) & (layer.target == nodes[-1]))
            yield from (layer.column(k, arcs) for k in between.tolist())

    def choice(self, variables: Mapping[Variable, float]) -> Floats:
        """The values z_an, by arc and number of fibres."""
        network = self.design.network
        at_least = (np.arange(network.cost.shape[1] + 1) <= network.least[:, None]).astype(np.float64)
        for variable, value in variables.items():
            if variable[0] == Family.FIBRE:
                at_least[variable[1:]] = value
        return -np.diff(at_least, axis=1)

    def plan(self, solution: Solution) -> Plan | None:
        """The design of a solution whose original variables are all whole. Its columns need not be."""
        design, variables = self.design, project(solution)
        if any(map(fractional, variables.values())):
            return None
        whole: defaultdict[Variable, dict[int, int]] = defaultdict(dict)
        for variable, value in variables.items():
            if round(value):
                whole[variable[:-1]][variable[-1]] = round(value)

        def routes(layer: Routes, k: int, count: int) -> Iterator[list[int]]:
            return routes_within(layer.graph, whole[layer.on_arc, k], int(layer.source[k]), int(layer.target[k]), count)

        fibres = self.choice(variables).argmax(axis=1)
        counts, wavelength = whole[Family.WAVELENGTH,].items(), self.optical.row_class
        lightpaths = [Lightpath(arcs, int(wavelength[k])) for k, n in counts for arcs in routes(self.optical, k, n)]
        if self._pooled:
            lightpaths = first_fit([lightpath.arcs for lightpath in lightpaths], fibres, design.wavelengths)
        demands = enumerate(design.traffic.count.tolist())
        chains = [Chain(k, hops) for k, count in demands for hops in routes(self.traffic, k, count)]
        bundles, filled = by_pair(design.network, lightpaths), None
        if (patterns := self.patterns) is not None:
            filled = {e: [patterns[p] for p, n in whole[Family.PATTERN, e].items() for _ in range(n)] for e in bundles}
        plan = groom(design.traffic, fibres, bundles, chains, filled)
        return plan if len(plan.chains) == len(chains) else None

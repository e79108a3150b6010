"""Pricing configurations by packing shortest paths."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from wavecol.cg import Column, Priced, Prices
from wavecol.models.rwa.configurations.master import ConfigurationMaster, Routed, is_configuration
from wavecol.models.rwa.search.fibre_graph import useful_fibres
from wavecol.pricing import Paths, Router
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import paths_of
from wavecol.pricing.packing import Candidates, pack

_FIRST_DRAWS = 8
_CHAINS = 16
_SMOOTHING = 0.7  # the weight of the earlier duals


class PathPacker:
    """Keeps a growing list of routes: shortest paths under random costs, and all that the master's columns use.

    Annealing then packs them into one wavelength, from the columns that price best so far.
    """

    def __init__(
        self, model: ConfigurationMaster, flow_prices: Floats, rng: np.random.Generator, jobs: int | None
    ) -> None:
        self._model, self._rng, self._jobs = model, rng, jobs
        network = model.rwa.network
        ends = np.array(sorted({(segment.source, segment.target) for segment in model.segments}))
        self._router = Router(network.graph, ends[:, 0], ends[:, 1], network.resources, jobs)
        slots = useful_fibres(model.rwa)
        self._capacity = np.append(slots, np.minimum([segment.most for segment in model.segments], slots.sum()))
        self._number: dict[Routed, int] = {}
        self._rows: list[list[int]] = []
        self._tried: set[tuple[int, ...]] = set()
        self._columns_read = 0
        for _ in range(_FIRST_DRAWS):
            self._draw(np.ones(network.spans))
            if flow_prices.any():
                self._draw(flow_prices + 0.1 * flow_prices.mean())
        self._centre = self._flow_duals(flow_prices, ends) if flow_prices.any() else None
        self._list: tuple[list[Routed], Paths] = [], paths_of([])

    def _flow_duals(self, flow_prices: Floats, ends: Ints) -> Floats:
        """By kind, the price of its cheapest route: the flow LP's dual solution, in this master's terms."""
        rwa = self._model.rwa
        cost = self._router.route(flow_prices[rwa.network.span]).cost
        between = dict(zip(map(tuple, ends.tolist()), cost.tolist(), strict=True))
        duals: Floats = np.array([between[segment.source, segment.target] for segment in self._model.segments])
        worth = 1.0 if rwa.maximise else float(flow_prices @ rwa.network.fibres)  # in min-RWA a wavelength costs 1
        return (duals / worth).clip(max=1)

    def smoothed(self, prices: Prices) -> Priced:
        """Price between the duals and a running mean of the earlier ones, which begins as the flow LP's."""
        if self._centre is None or not prices.cost_weight:
            return Priced([])
        kinds = len(self._centre)
        self._centre += (1 - _SMOOTHING) * (prices.rows[:kinds] - self._centre)
        return self.quick(replace(prices, rows=np.append(self._centre, prices.rows[kinds:])))

    def quick(self, prices: Prices) -> Priced:
        return self._price(prices, moves_per_route=10)

    def thorough(self, prices: Prices) -> Priced:
        """New routes first, around the links that the dearest one-hop segments want for themselves."""
        network = self._model.rwa.network
        wanted = np.zeros(network.spans)
        for kind, arcs in self._number:
            if len(arcs) == 1:
                wanted[network.span[arcs[0]]] = max(wanted[network.span[arcs[0]]], prices.rows[kind])
        self._draw(wanted + 0.1 * (wanted.max() or 1))
        return self._price(prices, moves_per_route=100)

    def _draw(self, costs: Floats) -> None:
        network = self._model.rwa.network
        paths = self._router.route((costs * self._rng.uniform(0.3, 1.7, len(costs)))[network.span])
        routes = {tuple(paths.path(k).tolist()): None for k in np.flatnonzero(paths.hops).tolist()}
        self._learn(routed for arcs in routes if arcs not in self._tried for routed in self._model.kinds(arcs))
        self._tried.update(routes)

    def _learn(self, segments: Iterable[Routed]) -> None:
        network = self._model.rwa.network
        for kind, arcs in segments:
            if self._number.setdefault((kind, arcs), len(self._rows)) == len(self._rows):
                self._rows.append([network.spans + kind, *network.span[list(arcs)].tolist()])

    def _price(self, prices: Prices, moves_per_route: int) -> Priced:
        pool = self._model.master.pool
        for column in filter(is_configuration, pool.columns[self._columns_read :]):
            self._learn(column.data.segments)
        self._columns_read = len(pool)
        if len(self._list[0]) < len(self._rows):
            self._list = list(self._number), paths_of(self._rows)
        routes, rows = self._list

        value = prices.rows[rows.arcs[rows.start[:-1]] - self._model.rwa.network.spans]
        worthy = np.flatnonzero(value > 1e-9)
        if not len(worthy):
            return Priced([])
        place = np.full(len(value), -1)
        place[worthy] = np.arange(len(worthy))
        starts = [place[[self._number[routed] for routed in segments]] for segments in self._starts(prices)]
        candidates = Candidates(value[worthy], *rows.take(worthy)[1:])
        moves = moves_per_route * len(worthy)
        packings = pack(candidates, self._capacity, [s[s >= 0] for s in starts], moves, self._rng, self._jobs)
        return Priced([self._model.column(routes[route] for route in worthy[packing]) for packing in packings])

    def _starts(self, prices: Prices) -> list[tuple[Routed, ...]]:
        pool = self._model.master.pool
        reduced = pool.reduced_costs(prices) + 1e-7 * self._rng.random(len(pool))
        best: Iterable[Column] = filter(is_configuration, map(pool.columns.__getitem__, np.argsort(reduced)))
        return [(), *(column.data.segments for column in islice(best, _CHAINS - 1))]

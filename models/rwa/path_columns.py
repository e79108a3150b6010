"""The master of path/wavelength columns, with its pricing and its branching."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from wavecol.cg import Column, Master, Priced, Prices, Restriction, Row, Solution
from wavecol.cg.branching import Children
from wavecol.instances import InputError
from wavecol.models.optical.flow_walks import without_loops
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.rwa.lp_repair import Rounded
from wavecol.models.rwa.search.fibre_graph import useful_fibres
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing import Resources, Router, make_graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import join, offsets, positions, ranks, sum_along

MOST_ROWS = 50_000
_NOISE = 1e-4  # on the price of a cell, where a request is worth 1


class _Lightpath(NamedTuple):
    request: int
    hops: tuple[tuple[int, int], ...]  # (arc, wavelength)


@dataclass(frozen=True)
class CellBranch:
    """A branch: no request but this one may use a cell or, if not ``granted``, this one may not."""

    request: int
    cell: int
    granted: bool

    def allows(self, column: Column) -> bool:
        return self.cell not in column.entries or (column.data.request == self.request) == self.granted


class PathWavelengthMaster:
    """A column x_p for each lightpath p of each request. Rows are the cells (fibre, wavelength), then the requests.

    max sum(x_p)  subject to  sum(x_p : p uses c) <= 1  and  sum(x_p : p serves r) <= 1

    Pricing is a shortest path in the layered graph, which has a copy of the network for each wavelength. Each
    node also has an entrance to its copies, an exit from them, and at a converter a passage between them.
    """

    def __init__(
        self, rwa: Rwa, wavelengths: int, flow_prices: Floats, rng: np.random.Generator, jobs: int | None
    ) -> None:
        self._rwa, self._width, self._rng = rwa, wavelengths, rng
        self._first_fibre = offsets(useful_fibres(rwa))
        self._cells = int(self._first_fibre[-1]) * wavelengths
        if (rows := self.rows(rwa, wavelengths)) > MOST_ROWS:
            raise InputError(f"path/wavelength columns need {rows:,} rows here, and the limit is {MOST_ROWS:,}")
        self._pair = rwa.pair_by_request
        self.master = Master([Row(upper=1)] * rows)
        fibres = np.diff(self._first_fibre)
        span = np.repeat(np.arange(len(fibres)), fibres)
        self._taken = ranks(span)[:, None] >= rwa.spectrum.free(wavelengths)[span]
        # In min-RWA every request is to fit, and the flow prices only choose among paths that are nearly as cheap.
        scale = 1.0 if rwa.maximise else _NOISE / (flow_prices.mean() or 1.0)
        self._centre = np.where(self._taken, 0.0, scale * flow_prices[span, None]).ravel()
        self._build_graph(jobs)

    @staticmethod
    def rows(rwa: Rwa, wavelengths: int) -> int:
        return int(useful_fibres(rwa).sum()) * wavelengths + rwa.requests

    def _build_graph(self, jobs: int | None) -> None:
        rwa, network, width, nodes = self._rwa, self._rwa.network, self._width, self._rwa.network.graph.nodes
        arc = np.repeat(np.arange(len(network.span)), np.diff(self._first_fibre)[network.span] * width)
        w = np.arange(len(arc)) % width
        self._arc, self._cell = arc, np.repeat(positions(self._first_fibre, network.span), width) * width + w
        copy = np.arange(nodes * width)  # node v on wavelength w is v * width + w
        entrance, exit_, passage = ((width + k) * nodes + copy // width for k in range(3))
        converts = network.converter[copy // width]
        tails = network.graph.tail[arc] * width + w, copy[converts], passage[converts], entrance, copy
        heads = network.graph.head[arc] * width + w, passage[converts], copy[converts], copy, exit_
        graph = make_graph((width + 3) * nodes, np.concatenate(tails), np.concatenate(heads))

        usage, limit = np.zeros((len(graph.head), len(network.limits.limit)), np.int64), network.limits.limit
        usage[: len(arc)] = network.limits.usage[arc]
        if network.max_conversions:
            conversion = np.zeros(len(graph.head), np.int64)
            conversion[len(arc) : len(arc) + converts.sum()] = 1
            usage, limit = np.column_stack((usage, conversion)), np.append(limit, network.max_conversions)
        resources = Resources(usage, limit) if len(limit) else None
        sources, targets = width * nodes + rwa.source, (width + 1) * nodes + rwa.target
        self._arcs = len(graph.head)
        self._router = Router(graph, sources, targets, resources, jobs)
        self._router_of = cache(lambda pair: Router(graph, sources[[pair]], targets[[pair]], resources))

    def near_the_flow_lp(self, prices: Prices) -> Priced:
        """Price midway between the duals and the flow LP's, which solve the root's dual on an empty network.

        Many paths are equally cheap under the duals of so degenerate an LP. A little noise spreads the columns over
        the wavelengths, and prefers the short.
        """
        duals = np.abs(prices.rows[: self._cells])
        noise = _NOISE * self._rng.uniform(0.5, 1, self._cells)
        return replace(self._cheapest(prices, (duals + self._centre) / 2 + noise), exact=False)

    def price(self, prices: Prices) -> Priced:
        return self._cheapest(prices, np.abs(prices.rows[: self._cells]))

    def _cheapest(self, prices: Prices, cell_prices: Floats) -> Priced:
        """Both branches only close cells to a request, so its best column stays a shortest path."""
        cell_duals, request_duals = np.split(np.abs(prices.rows), [self._cells])
        common = np.where(self._taken.ravel(), np.inf, cell_prices)
        decided: defaultdict[int, set[tuple[int, bool]]] = defaultdict(set)
        for branch in self._branches(prices.restrictions):
            decided[branch.request].add((branch.cell, branch.granted))
            if branch.granted:
                common[branch.cell] = np.inf

        def by_arc(by_cell: Floats) -> Floats:
            return np.append(by_cell[self._cell], np.zeros(self._arcs - len(self._cell)))

        # The requests of a pair for which the same is decided share one search.
        searches: dict[tuple[int, frozenset[tuple[int, bool]]], int] = {}
        place, found = self._pair.copy(), [self._router.route(by_arc(common))]
        for request, cells in decided.items():
            place[request] = self._rwa.pairs + searches.setdefault(
                (self._pair[request], frozenset(cells)), len(searches)
            )
        for pair, own in searches:
            costs = common.copy()
            for cell, granted in sorted(own, reverse=True):
                costs[cell] = cell_prices[cell] if granted else np.inf
            found.append(self._router_of(pair).route(by_arc(costs)))
        paths = join(found).take(place)
        improving = (paths.hops > 0) & (sum_along(paths, by_arc(cell_duals)) + request_duals < 1 - 1e-10)
        columns = [self._column(request, paths.path(request)) for request in np.flatnonzero(improving).tolist()]
        return Priced(columns, exact=True, bound=-float(cell_prices.sum() + np.maximum(0, 1 - paths.cost).sum()))

    def _column(self, request: int, path: Ints) -> Column:
        path = path[path < len(self._cell)]
        cells = self._cell[path]
        hops = tuple(zip(self._arc[path].tolist(), (cells % self._width).tolist(), strict=True))
        return Column(-1.0, dict.fromkeys([*cells.tolist(), self._cells + request], 1.0), _Lightpath(request, hops))

    def columns(self, plan: Plan) -> list[Column]:
        """The columns of those lightpaths of a plan that fit in the wavelengths."""
        request, taken = offsets(self._rwa.count).tolist(), Counter[tuple[int, int]]()
        first_arc = np.searchsorted(self._arc, np.arange(len(self._rwa.network.span)))
        columns = []
        for pair, arcs, wavelengths in plan.routes():
            if max(wavelengths) < self._width:
                path = []
                for arc, w in zip(arcs, wavelengths, strict=True):
                    cell = self._rwa.network.span[arc], w
                    path.append(first_arc[arc] + taken[cell] * self._width + w)
                    taken[cell] += 1
                columns.append(self._column(request[pair], np.array(path)))
                request[pair] += 1
        return columns

    def branch(self, solution: Solution) -> Children | None:
        """Branch on a cell that is evenly shared and has a high price in the flow LP: only there will the bound fall.

        Once no two requests share one, each can take any of its lightpaths, and `plan` is as good as the LP.
        """
        shares: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for column, value in solution.items():
            for cell in list(column.entries)[:-1]:
                shares[cell][column.data.request] += value  # type: ignore[assignment]
        shared = {cell: users.most_common(2) for cell, users in shares.items() if len(users) > 1}
        if not shared:
            return None
        weight = self._centre + 0.1 * (self._centre.mean() or 1.0)
        cell = max(shared, key=lambda cell: weight[cell] * shared[cell][0][1] * shared[cell][1][1])
        request = shared[cell][0][0]
        return [[CellBranch(request, cell, True)], [CellBranch(r, c, False) for r, c in self._orbit(request, cell)]]

    def _orbit(self, request: int, cell: int) -> Iterable[tuple[int, int]]:
        """The (request, cell) pairs that nothing tells apart from this one yet (Ostrowski et al. 2011).

        Wavelengths are alike while the same cells are taken and branched on, and so are the requests of one pair.
        A plan that uses any of these can be renumbered to use this one, so the other branch may rule them all out.
        """
        on_wavelength, on_request = defaultdict(set), defaultdict(set)
        for branch in self._branches(self.master.restrictions):
            fibre, w = divmod(branch.cell, self._width)
            on_wavelength[w].add((branch.request, fibre, branch.granted))
            on_request[branch.request].add((branch.cell, branch.granted))
        fibre, w = divmod(cell, self._width)
        twins = np.flatnonzero(self._pair == self._pair[request]).tolist()
        return product(
            [twin for twin in twins if on_request[twin] == on_request[request]],
            [
                fibre * self._width + v
                for v in range(self._width)
                if on_wavelength[v] == on_wavelength[w] and (self._taken[:, v] == self._taken[:, w]).all()
            ],
        )

    @staticmethod
    def _branches(restrictions: Iterable[Restriction]) -> list[CellBranch]:
        return [branch for branch in restrictions if isinstance(branch, CellBranch)]

    def plan(self, solution: Solution) -> Plan:
        """Take each lightpath that still fits, those of the largest value first."""
        used: set[int] = set()
        routes: list[Route] = []
        for column in sorted(solution, key=solution.__getitem__, reverse=True):
            if used.isdisjoint(column.entries):
                used.update(column.entries)
                routes.append(without_loops(self._rwa.network, self._pair[column.data.request], column.data.hops))
        return plan_of(routes)

    def rounded(self, solution: Solution) -> Rounded:
        pairs = self._pair[[column.data.request for column in solution]]
        accepted = np.bincount(pairs, list(solution.values()), self._rwa.pairs)
        return Rounded(self.plan(solution), accepted.astype(np.float64))

"""The flow bound's master for the least spectrum."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from wavecol.cg import Clock, Column, Master, Priced, Prices, Row, Solution
from wavecol.models.optical.flow.bound import Evaluation, FlowBound
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import join


@dataclass(frozen=True)
class _Tree:
    source: int
    paths: Paths = field(compare=False)


class TreeMaster:
    """A column y_t for each tree t, which routes all the requests of one source. Rows are spans, then sources.

    min W  subject to  sum(load_t(e) y_t) <= W f_e - lost_e  and  sum(y_t : t starts at s) >= 1

    That leaves a row for each source, where route columns would need one for each pair. ``lost`` is what is taken
    of the wavelengths below the bound so far, which is taken of any more wavelengths too.
    """

    smoothing = 0.8

    def __init__(self, flow: FlowBound) -> None:
        self._flow, self._problem = flow, flow.problem
        rows = flow.rows
        sources, self._source_of = np.unique(self._problem.source, return_inverse=True)
        self._sources = len(sources)
        self._lost = rows.lost(int(flow.run.bound or 0))
        wavelengths = Column(1.0, dict(enumerate((-1.0 * rows.fibres).tolist())))
        capacities = [Row(upper=-lost) for lost in self._lost.tolist()]
        self.master = Master(capacities + [Row(lower=1)] * len(sources), [wavelengths])

    def columns(self, paths: Paths) -> list[Column]:
        rows = self._flow.rows
        cell = np.repeat(self._source_of, paths.hops) * len(rows) + rows.row[paths.arcs]
        loads = np.bincount(cell, np.repeat(self._problem.count, paths.hops), self._sources * len(rows))
        columns = []
        for source, load in enumerate(loads.reshape(self._sources, -1)):
            used = np.flatnonzero(load)
            entries = dict(zip(used.tolist(), load[used].tolist(), strict=True))
            columns.append(Column(0.0, entries | {len(rows) + source: 1.0}, _Tree(source, paths), integer=False))
        return columns

    def duals(self, evaluation: Evaluation) -> Floats:
        """The row prices that go with link prices: scaled so that a wavelength on every link is worth its cost of 1."""
        worth = (evaluation.prices * self._flow.rows.fibres).sum() or 1.0
        tree_costs = np.bincount(self._source_of, self._problem.count * evaluation.paths.cost)
        return np.concatenate((-evaluation.prices / worth, tree_costs / worth), dtype=np.float64)

    def price(self, prices: Prices) -> Priced:
        _, row_prices, paths, least = self._flow.evaluate(np.abs(prices.rows[: len(self._flow.rows)]))
        worth = float((row_prices * self._flow.rows.fibres).sum())
        bound = float((self._problem.count * least).sum() + row_prices @ self._lost) / worth if worth else 0.0
        return Priced(self.columns(paths), bool(np.allclose(least, paths.cost, rtol=1e-9, atol=1e-12)), bound)

    def routes(self, solution: Solution, clock: Clock | None) -> tuple[Ints, Paths]:
        """Randomised rounding: each request follows one of its source's trees, drawn by their values."""
        trees = defaultdict(list)
        for column, value in solution.items():
            if column.data is not None:
                trees[column.data.source].append((column.data.paths, value))
        pairs, paths = [], []
        for source, choices in trees.items():
            mine = np.flatnonzero(self._source_of == source)
            values = np.array([value for _, value in choices])
            counts = self._flow.run.rng.multinomial(self._problem.count[mine], values / values.sum())
            for (tree, _), count in zip(choices, counts.T, strict=True):
                pairs.append(np.repeat(mine, count))
                paths.append(tree.take(pairs[-1]))
        return np.concatenate(pairs), join(paths)

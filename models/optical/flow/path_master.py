"""The flow bound's master for the most traffic."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from wavecol.cg import Clock, Column, Master, Priced, Prices, Row, Solution, solve_integer
from wavecol.cg.rounding import fractional
from wavecol.models.core.result import StoredColumn
from wavecol.models.optical.flow.bound import Evaluation, FlowBound
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import paths_of

_NODES = 50


class PathMaster:
    """A column x_p for each route p. Its data is the pair and the arcs. Rows are the relaxation's, then the pairs.

    max sum(v_p x_p)  subject to  sum(w_p x_p : p crosses e) <= cap_e(W)  and  sum(x_p : p joins k) <= T_k

    On a fixed grid the value v and the width w are 1. This is the path/wavelength master summed over wavelengths, which
    keeps its LP value (Jaumard, Meyer and Thiongane 2004, theorem 5) and makes it W times smaller.
    """

    smoothing = 0.0

    def __init__(self, flow: FlowBound) -> None:
        self._flow, self._problem = flow, flow.problem
        problem, rows = flow.problem, flow.rows
        capacities = problem.wavelengths * rows.fibres - rows.lost(problem.wavelengths)
        self.master = Master([Row(upper=float(most)) for most in (*capacities, *problem.count)])
        if rows.loads_routes_alone:  # other columns are more than a route
            flow.run.share_columns(self.master, self._store, self._restore)

    def _store(self, column: Column) -> StoredColumn:
        return StoredColumn("route", (self._problem.arc_index.route(column.data[1]),))

    def _restore(self, stored: StoredColumn) -> Iterator[Column]:
        for route in stored.routes if stored.kind == "route" else ():
            yield self.column(
                self._problem.pair_between(route.nodes[0], route.nodes[-1]), self._problem.arc_index.arcs(route)
            )

    def column(self, pair: int, arcs: Sequence[int]) -> Column:
        rows = self._flow.rows
        entries = Counter([*rows.row[list(arcs)].tolist(), len(rows) + pair])
        return Column(
            -float(self._problem.value[pair]), {row: float(n) for row, n in entries.items()}, (pair, tuple(arcs))
        )

    def columns(self, paths: Paths, dearest: Floats | None = None) -> list[Column]:
        """The routes that cost less than ``dearest``; by default, those that nearly pay their way."""
        dearest = 1.05 * self._problem.value if dearest is None else dearest
        return [self.column(k, paths.path(k).tolist()) for k in np.flatnonzero(paths.cost < dearest).tolist()]

    def duals(self, evaluation: Evaluation) -> Floats:
        """The row prices that go with link prices."""
        return -np.concatenate((evaluation.prices, np.maximum(0, self._problem.value - evaluation.paths.cost)))

    def price(self, prices: Prices) -> Priced:
        row_prices, pair_prices = np.split(np.abs(prices.rows), [len(self._flow.rows)])
        bound, _, paths, least = self._flow.evaluate(row_prices)
        exact = bool(np.allclose(least, paths.cost, rtol=1e-9, atol=1e-12))
        return Priced(self.columns(paths, self._problem.value * (1 - 1e-10) - pair_prices), exact=exact, bound=-bound)

    def routes(self, solution: Solution, clock: Clock | None) -> tuple[Ints, Paths]:
        """Whole routes from the LP rounded or, given a clock, from the integer master if that has as many.

        Among equal solutions, one with few hops leaves the most room for the wavelengths to fit.
        """
        options = [self._rounded(solution)]
        if clock is not None:
            channels = self._problem.wavelengths * self._problem.network.fibres.sum()
            hop = 0.4 / channels  # all hops together cost less than one request earns
            floor = 0.5 - (self._flow.run.bound or 0)
            whole = solve_integer(
                self.master, clock=clock, nodes=_NODES, floor=floor, cost=lambda c: hop * len(c.data[1]) - 1
            )
            options.insert(0, self._rounded(whole or {}))
        chosen = max(options, key=len)
        return np.array([pair for pair, _ in chosen], dtype=np.int64), paths_of([arcs for _, arcs in chosen])

    def _rounded(self, solution: Solution) -> list[tuple[int, Sequence[int]]]:
        """Each value rounded down, and then up where the rows have room, the largest fraction first."""
        room, chosen = [row.upper for row in self.master.rows], []
        wholes = [column for column, x in solution.items() for _ in range(int(x + 1e-6))]
        parts = [column for column, x in solution.items() if fractional(x)]
        for column in (*wholes, *sorted(parts, key=lambda column: -(solution[column] % 1))):
            if all(room[row] >= n for row, n in column.entries.items()):
                chosen.append(column.data)
                for row, n in column.entries.items():
                    room[row] -= n
        return chosen

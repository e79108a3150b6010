"""The least length of a plan that serves given requests within a given spectrum, by column generation.

    min sum(length_p x_p)  subject to  sum(width_p x_p : p crosses e) <= cap_e  and  sum(x_p : p serves k) >= T_k

Any prices u >= 0 of the spans prove  length >= sum(T dist) - sum(u cap),  with dist under length + width u.
A request with shared protection, or with any on a flexible grid, is charged its shortest two routes, and no price.
"""

import math

import numpy as np

from wavecol.cg import Clock, Column, Master, Priced, Prices, Row, Settings, generate
from wavecol.models.optical.disjoint_routes import QUICK, THOROUGH
from wavecol.models.optical.placement.candidates import Ways, joined, unprotected, way_costs, way_lengths, ways_of
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.routing import DEDICATED, SHARED, UNPROTECTED, RoutingProblem
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import concatenated, repeated

_MOST_ROWS = 3_000  # beyond them the LP takes longer than shortening may


def priced_lengths(problem: RoutingProblem, ways: Ways, prices: Floats) -> Floats:
    span = problem.network.span
    return way_lengths(ways, problem.lengths[span]) + way_costs(problem, ways, prices[span])


class LeastLength:
    """``prices`` prove the best bound so far: at first, that of every request on its shortest way."""

    def __init__(self, problem: RoutingProblem, plan: Plan, capacity: Ints) -> None:
        self._problem, self._plan, self._capacity = problem, plan, capacity
        self._served = np.bincount(plan.pair, minlength=problem.pairs)
        self._length = problem.lengths[problem.network.span]
        self._fixed = 0.0
        self._priced = problem.protection < (DEDICATED if problem.flexible else SHARED)
        if (unpriced := ~self._priced[problem.guarded]).any():
            least = problem.shortest_pairs(self._length, THOROUGH).least
            self._fixed = float(self._served[problem.guarded[unpriced]] @ least[unpriced])
        self._best, self.prices = 0.0, np.zeros(problem.network.spans)
        self._evaluate(self.prices, THOROUGH)

    @property
    def bound(self) -> float:
        return math.ceil(self._best) if (self._problem.lengths % 1 == 0).all() else self._best

    def solve(self, clock: Clock, rounds: int | None) -> list[Ways]:
        """Raise the bound to the LP's value, if that is small enough to solve. Return the ways that it generated."""
        problem, spans = self._problem, self._problem.network.spans
        counted = (self._served > 0) & self._priced
        if not 0 < counted.sum() <= _MOST_ROWS - spans:
            return []
        row, unit = spans + np.cumsum(counted) - 1, float(problem.lengths.mean()) or 1.0
        capacities = [Row(upper=most) for most in self._capacity.tolist()]
        master, generated = Master(capacities + [Row(lower=n) for n in self._served[counted].tolist()]), []

        def columns(ways: Ways) -> list[Column]:
            generated.append(ways := ways.take(np.flatnonzero(counted[ways.pair])))
            both = concatenated(*(repeated(paths, problem.router.slots(ways.pair, paths)) for paths in ways[1:]))
            lengths = (way_lengths(ways, self._length) / unit).tolist()
            entries = (np.unique(problem.network.span[both.path(i)], return_counts=True) for i in range(len(lengths)))
            return [
                Column(length, dict(zip(used.tolist(), times.tolist(), strict=True)) | {int(row[k]): 1}, integer=False)
                for length, k, (used, times) in zip(lengths, ways.pair, entries, strict=True)
            ]

        def price(prices: Prices) -> Priced:
            link_prices = np.abs(prices.rows[:spans]) * unit
            ways = self._evaluate(link_prices, QUICK)
            cost = priced_lengths(problem, ways, link_prices) / unit
            return Priced(columns(ways.take(np.flatnonzero(cost < prices.rows[row[ways.pair]] - 1e-9))))

        master.add([*columns(ways_of(self._plan)), *columns(self._evaluate(self.prices, QUICK))])
        generate(master, [price], Settings(rounds=rounds), clock=clock)
        return generated

    def _evaluate(self, prices: Floats, effort: int) -> Ways:
        problem, by_arc = self._problem, prices[self._problem.network.span]
        plain = np.flatnonzero(problem.protection == UNPROTECTED)
        ways = [unprotected(plain, problem.router.shortest(self._length, by_arc).take(plain))]
        total = self._fixed + self._served[plain] @ ways[0].working.cost
        if (dedicated := self._priced[problem.guarded]).any():
            least, *routes = problem.route_pairs(self._length + by_arc, effort)
            ways.append(Ways(problem.guarded, *routes).take(np.flatnonzero(dedicated)))
            total += self._served[problem.guarded[dedicated]] @ least[dedicated]
        if (bound := float(total - prices @ self._capacity - 1e-9 * total)) > self._best:
            self._best, self.prices = bound, prices
        return joined(ways)

"""Pricing all the subproblems at once, with the Lagrangean bound and its subgradient."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from wavecol.cg.blocks import Blocks, Terms
from wavecol.cg.clock import Clock
from wavecol.cg.master import Master
from wavecol.cg.pricer import Priced, Prices
from wavecol.cg.program import cost_of
from wavecol.cg.scaling import Vector
from wavecol.cg.subproblem import Costs, Oracle, Point, points

_ROUNDING = 2e-15  # of the size of a bound's terms: what floating point may have added to it


class Lagrangean:
    """Relaxes every row and cut of a master but its convexity rows, so that it falls apart into the subproblems."""

    def __init__(self, master: Master, blocks: Blocks, jobs: int) -> None:
        self._master, self._blocks, self._jobs = master, blocks, jobs
        self._convexity = slice(blocks.rows, len(master.rows))
        self._fixed_costs = np.array([each.cost for each in blocks.subproblems], dtype=np.float64)
        self._permanent = master.permanent
        self._costs_add_up = bool((blocks.costs >= 0).all()) and all(each.cost >= 0 for each in self._permanent)
        self._relieved = [row for each in self._permanent for row, entry in each.entries.items() if entry < 0]

    def price(self, prices: Prices, exactly: bool = True) -> Priced:
        """Call each subproblem's pricer, or else its heuristic if it has one."""
        blocks, first, (lower, upper) = self._blocks, self._blocks.first, self._master.open_sides
        terms = blocks.terms(self._master.cuts)
        reduced = self._penalised(blocks.reduced_costs(prices, terms), terms, upper)
        calls = {
            k: (oracle, Costs(reduced[first[k] : first[k + 1] - 1].copy(), prices.restrictions, prices.clock))
            for k, each in enumerate(blocks.subproblems)
            if upper[blocks.rows + k] > 0 and (oracle := each.price if exactly else each.heuristic) is not None
        }
        answers = zip(calls, self._call(list(calls.values()), prices.clock), strict=False)
        found = {k: points(k, blocks.subproblems[k], answer) for k, answer in answers}
        columns = [blocks.column(point) for each in found.values() for point in each]
        if not exactly or prices.clock.expired:
            return Priced(columns)
        if not prices.cost_weight or self._permanent_column_improves(prices):
            return Priced(columns, exact=True)

        costs = reduced.tolist()

        def cost(point: Point) -> float:
            own, use = first[point.subproblem], first[point.subproblem + 1] - 1
            return math.fsum([costs[use], *(costs[own + index] * amount for index, amount in point.amounts)])

        best = [min(each, key=cost) for each in found.values() if each]
        least = np.zeros(len(blocks.subproblems))
        least[[point.subproblem for point in best]] = list(map(cost, best))
        bound, copies = self._bound(prices, least, lower[self._convexity], upper[self._convexity])
        if not math.isfinite(bound):
            return Priced(columns, exact=True)
        subgradient, size = self._subgradient(prices, terms, best, copies)
        return Priced(columns, True, bound - _ROUNDING * size, subgradient=subgradient)

    def _call(self, calls: Sequence[tuple[Oracle, Costs]], clock: Clock) -> list[Any]:
        """The answers in order. Some are missing if the clock expires."""
        if self._jobs == 1 or len(calls) < 2:
            return [_answer(*call) for call in calls if not clock.expired]
        import joblib

        try:
            parallel = joblib.Parallel(self._jobs, prefer="threads")
            return list(parallel(joblib.delayed(_answer)(*call) for call in calls))
        except KeyboardInterrupt:  # a terminal sends Ctrl-C to worker processes too
            if not clock.interrupted:
                raise
            return []

    def _penalised(self, reduced: Vector, terms: Terms, upper: Vector) -> Vector:
        """Make dear the variables that a full row or cut holds at 0, so that pricers do not offer useless columns.

        No solution of this node has such a variable, so the bound holds whatever it costs.
        """
        if not (full := upper <= 0).any():
            return reduced
        full[terms.rows[terms.values < 0]] = full[self._relieved] = False
        reduced[terms.variables[full[terms.rows] & (terms.values > 0)]] += 2 * np.abs(reduced).sum()
        return reduced

    def _permanent_column_improves(self, prices: Prices) -> bool:
        """Such a column has no upper bound, so these prices prove nothing. The LP's own duals have none."""
        if not self._permanent:
            return False
        pool, count = self._master.pool, len(self._permanent)
        reduced = pool.reduced_costs(prices)[:count][pool.allowed(self._master.restrictions)[:count]]
        return bool((reduced < self._master.threshold(prices)).any())

    def _bound(self, prices: Prices, least: Vector, fewest: Vector, most: Vector) -> tuple[float, Vector]:
        """The bound, given each subproblem's least cost, and the number of copies of each that attains it.

            z >= prices . sides + sum(copies_k * least_k)

        If no cost is negative, also sum(copies_k * fixed_k) <= z. That gives Farley's bound, which needs no limit
        on the copies.
        """
        own, gaining = prices.rows[self._convexity], least < 0
        value = prices.value - float(own[own > 0] @ fewest[own > 0] + own[own < 0] @ most[own < 0])
        copies = np.where(gaining, most, np.maximum(fewest, 0.0))
        bound = value + float(copies @ least)
        if self._costs_add_up and gaining.any() and self._fixed_costs[gaining].all():
            returns = np.divide(-least, self._fixed_costs, out=np.zeros_like(least), where=gaining)
            held, copies_needed = cost_of(self._master.floors), np.where(gaining, 0.0, copies)
            rest = (value - held + float(copies_needed @ least)) / (1 + float(returns.max()))
            if held + rest > bound:
                copies_needed[returns.argmax()] = max(0.0, rest) / self._fixed_costs[returns.argmax()]
                return held + rest, copies_needed
        return bound, copies

    def _subgradient(self, prices: Prices, terms: Terms, best: Sequence[Point], copies: Vector) -> tuple[Vector, float]:
        """The sides less the activities, and the total size of the priced terms, which largely cancel in the bound."""
        first, price, (lower, upper) = self._blocks.first, prices.vector, self._master.open_sides
        totals = np.zeros(first[-1])
        for k, amounts in best:
            totals[first[k] : first[k + 1]][[*(index for index, _ in amounts), -1]] = [*(x for _, x in amounts), 1]
        totals *= np.repeat(copies, np.diff(first))
        activity = np.bincount(terms.rows, terms.values * totals[terms.variables], len(price))
        side = np.where(price > 0, lower, np.where(price < 0, upper, activity.clip(lower, upper)))
        subgradient: Vector = side - activity
        subgradient[self._convexity] = 0.0
        earned = np.abs(price[terms.rows] * terms.values) @ totals[terms.variables]
        return subgradient, float(earned + np.abs(price * side).sum())


def _answer(oracle: Oracle, costs: Costs) -> Any:
    """A pricer that yields its solutions must do its work in the worker."""
    answer = oracle(costs)
    return list(answer) if isinstance(answer, Iterator) else answer

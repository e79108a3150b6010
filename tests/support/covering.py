"""Random covering programs with every column listed, to try the engine on."""

import math
from functools import cache

import numpy as np
from scipy.optimize import LinearConstraint, milp

from wavecol.cg import Column, Master, Priced, Row


class Covering:
    def __init__(self, seed, rows=8, columns=60, scale=1.0):
        rng = np.random.default_rng(seed)
        self.matrix = rng.integers(1, 4, size=(rows, columns)) * (rng.random((rows, columns)) < 0.35)
        self.matrix[:, :rows] = np.eye(rows)
        self.costs = scale * rng.integers(3, 12, size=columns)
        self.demand, self.scale = rng.integers(1, 6, size=rows), scale
        self.columns = [
            Column(cost, {int(row): float(entries[row]) for row in entries.nonzero()[0]}, index)
            for index, (cost, entries) in enumerate(zip(self.costs, self.matrix.T, strict=True))
        ]
        self._optima = {}
        self._coefficients = cache(lambda cut: np.array(cut.coefficients(self.columns)))

    def master(self):
        return Master([Row(lower=float(amount)) for amount in self.demand])

    def price(self, prices):
        """Exact, with Farley's bound: prices scaled down until no column earns more than it costs."""
        earned = prices.rows @ self.matrix + sum(price * self._coefficients(cut) for cut, price in prices.cuts if price)
        relative = prices.cost_weight - earned / self.costs
        allowed = [c for c in self.columns if all(rule.allows(c) for rule in prices.restrictions)]
        best = min(allowed, key=lambda column: relative[column.data])
        return Priced([best], True, prices.value / (1 - min(0, relative[best.data])))

    def optimum(self, integer=False):
        if integer not in self._optima:
            cover = LinearConstraint(self.matrix, self.demand, math.inf)
            self._optima[integer] = milp(self.costs / self.scale, constraints=cover, integrality=int(integer)).fun
        return self.scale * self._optima[integer]

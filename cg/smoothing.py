"""Dual smoothing (Wentges 1997), made automatic as by Pessoa, Sadykov, Uchoa and Vanderbeck (2018)."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from wavecol.cg.pricer import Priced, Prices

_RAY_STEPS = 0.1, 1.0  # how far to follow a Farkas ray from the centre, relative to its largest price


class Smoothing:
    """Keeps the best Lagrangean bound and its prices, the centre, and leans pricing towards them."""

    def __init__(self, weight: float | Literal["auto"]) -> None:
        self._automatic = weight == "auto"
        self.weight = 0.5 if weight == "auto" else weight
        self.bound = -math.inf
        self.centre: Prices | None = None

    def trials(self, duals: Prices) -> Iterator[Prices]:
        """Prices to try until one yields a column. Each is twice as far from the centre, up to the duals.

        A Farkas ray alone knows nothing of costs, so automatic smoothing first follows it from the centre.
        """
        if self._automatic and self.centre is not None and not duals.cost_weight:
            size, length = np.abs(self.centre.vector).max(initial=0.0), np.abs(duals.vector).max(initial=0.0)
            for step in _RAY_STEPS if length else ():
                yield self.centre.plus(duals, float(step * size / length))
        weight = self.weight if duals.cost_weight else 0.0
        while self.centre is not None and weight > 0:
            yield duals.towards(self.centre, weight)
            weight = 2 * weight - 1
        yield duals

    def adapt(self, duals: Prices, priced: Priced) -> None:
        """Lean less on the centre if the bound still rises towards the duals, and otherwise more."""
        if self._automatic and self.centre is not None and duals.cost_weight and priced.subgradient is not None:
            if priced.subgradient @ (duals.vector - self.centre.vector) > 0:
                self.weight = max(0.0, self.weight - 0.1)
            else:
                self.weight = min(0.99, self.weight + 0.1 * (1 - self.weight))

    def record(self, prices: Prices, bound: float | None) -> None:
        """Note the bound that a pricer proved at some prices. A Farkas ray proves none."""
        if bound is not None and prices.cost_weight and bound > self.bound:
            self.bound, self.centre = bound, prices

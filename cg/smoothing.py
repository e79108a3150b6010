"""Dual smoothing (Wentges 1997), with the answer to mis-pricing of Pessoa, Sadykov, Uchoa and Vanderbeck (2018)."""

import math
from collections.abc import Iterator

from wavecol.cg.pricer import Prices


class Smoothing:
    """Keeps the best Lagrangean bound and its prices, the centre, and leans pricing towards them."""

    def __init__(self, weight: float) -> None:
        self.weight = weight
        self.bound = -math.inf
        self.centre: Prices | None = None

    def trials(self, duals: Prices) -> Iterator[Prices]:
        """Prices to try until one yields a column. Each is twice as far from the centre, up to the duals."""
        weight = self.weight if duals.cost_weight else 0.0
        while self.centre is not None and weight > 0:
            yield duals.towards(self.centre, weight)
            weight = 2 * weight - 1
        yield duals

    def record(self, prices: Prices, bound: float | None) -> None:
        """Note the bound that a pricer proved at some prices. A Farkas ray proves none."""
        if bound is not None and prices.cost_weight and bound > self.bound:
            self.bound, self.centre = bound, prices

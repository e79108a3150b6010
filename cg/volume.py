"""The volume algorithm (Barahona and Anbil 2000): Lagrangean ascent that also estimates the LP's solution."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg.scaling import Vector

_PATIENCE = 40  # steps that gain nothing before the next ones are shorter


class Evaluation(NamedTuple):
    """The relaxed problem at some prices: its bound, its subgradient b - Ax, and its solution."""

    bound: float
    subgradient: Vector
    solution: Vector


class Volume:
    """Steps from the best prices so far, along a running mean of the subgradients.

    Attributes:
        prices, bound: The best prices, and their bound. The first ``free`` may have any sign, the rest are >= 0.
        solution: The running mean of the relaxed solutions, which tends to one of the LP.
    """

    def __init__(self, oracle: Callable[[Vector], Evaluation], prices: Vector, free: int = 0) -> None:
        self._oracle, self._free, self.prices = oracle, free, prices
        self.bound, self._direction, self.solution = oracle(prices)
        self._step, self._failures, self._weight = 0.1, 0, 0.1

    @property
    def converged(self) -> bool:
        return self._step < 1e-4

    def step(self, target: float) -> None:
        """Try one step. Its length is in proportion to how far the bound is below ``target``, a guess."""
        direction = self._direction.copy()
        signed = direction[self._free :]
        signed[(signed < 0) & (self.prices[self._free :] == 0)] = 0.0
        norm = float(np.einsum("i,i", direction, direction))
        if norm < 1e-18:
            self._step = 0.0
            return
        prices = self.prices + self._step * (target - self.bound) / norm * direction
        np.maximum(prices[self._free :], 0.0, out=prices[self._free :])
        evaluation = self._oracle(prices)
        self._direction += self._weight * (evaluation.subgradient - self._direction)
        self.solution += self._weight * (evaluation.solution - self.solution)
        if evaluation.bound > self.bound:
            self._failures = 0
            if np.einsum("i,i", evaluation.subgradient, direction) > 0:
                self._step = min(2.0, 1.1 * self._step)
            self.prices, self.bound = prices, evaluation.bound
        elif (failures := self._failures + 1) < _PATIENCE:
            self._failures = failures
        else:
            self._failures, self._step, self._weight = 0, 0.66 * self._step, max(0.002, 0.8 * self._weight)

    def revise_rows(self, kept: NDArray[np.bool_], subgradient: Vector) -> None:
        """Drop rows whose price is 0, and add rows at that price, given the mean solution's b - Ax in them."""
        self.prices = np.append(self.prices[kept], np.zeros(len(subgradient)))
        self._direction = np.append(self._direction[kept], subgradient)

"""Good prices and columns for the root before its first LP, by subgradient ascent on the Lagrangean bound.

An empty master's duals swing wildly for hundreds of rounds. These steps need no LP, and the columns that they find
near the best prices are most of those that the LP's optimum uses.
"""

import math
from typing import NamedTuple

import numpy as np

from wavecol.cg.master import Master
from wavecol.cg.pricer import Pricer, Prices
from wavecol.cg.pricer_calls import call_pricer
from wavecol.cg.program import Column
from wavecol.cg.scaling import Vector

_PATIENCE = 8  # steps that gain nothing before the next ones are halved
_MEMORY = 0.7  # the weight of the earlier subgradients in the direction
_COLUMNS_A_ROW = 5  # that the master keeps, the latest first


class Trial(NamedTuple):
    """Some prices, and their bound. If the pricer gave none it is minus infinity, and the subgradient is 0."""

    prices: Prices
    bound: float
    subgradient: Vector


def ascend(master: Master, pricer: Pricer, start: Prices, steps: int, integral: bool) -> Trial:
    """The best prices that some ``steps`` find. The master gets the last of their columns."""
    columns: dict[Column, None] = {}  # in the order in which they were last found

    def move(origin: Prices, direction: Vector, length: float) -> Trial:
        """A step whose ``length`` is the root mean square of the changes in the prices."""
        size = math.sqrt(direction @ direction / max(1, len(direction)))
        prices = master.prices(origin.vector + direction * (length / size if size else 0.0), start.clock)
        priced = call_pricer(master, pricer, prices, integral)
        for column in priced.columns:
            columns[column] = columns.pop(column, None)
        if priced.bound is None or priced.subgradient is None:
            return Trial(prices, -math.inf, np.zeros_like(direction))
        return Trial(prices, priced.bound, np.asarray(priced.subgradient, dtype=np.float64))

    def first_step(origin: Trial) -> tuple[Trial, float]:
        """The size of the prices is unknown: try lengths 4 times as long while that gains, or else as short."""
        length = master.typical_cost or 1.0
        trial = move(origin.prices, origin.subgradient, length)
        factor = 4.0 if trial.bound > origin.bound else 0.25
        for _ in range(20):
            other = move(origin.prices, origin.subgradient, factor * length)
            if start.clock.expired or (trial.bound > origin.bound and trial.bound >= other.bound):
                break
            trial, length = other, factor * length
        return (trial, length) if trial.bound > origin.bound else (origin, 0.0)

    best = move(start, np.zeros_like(start.vector), 0.0)
    best, scale = first_step(best) if best.subgradient.any() else (best, 0.0)
    trial, direction, length, stalled = best, best.subgradient, 0.2 * scale, 0
    for _ in range(steps):
        if length <= 2e-4 * scale or not direction.any() or start.clock.expired:
            break
        if (trial := move(trial.prices, direction, length)).bound > best.bound:
            best, length, stalled = trial, min(1.1 * length, scale), 0
        elif trial.bound == -math.inf:
            trial, length = best, length / 2
        elif (stalled := stalled + 1) >= _PATIENCE:
            length, stalled = length / 2, 0
        direction = _MEMORY * direction + (1 - _MEMORY) * trial.subgradient
    master.add(list(columns)[-_COLUMNS_A_ROW * len(master.rows) :])
    return best

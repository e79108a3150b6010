"""Lagrangean ascent on positive prices, with no master and no LP solver."""

from collections.abc import Callable, Iterator

import numpy as np

from wavecol.cg.scaling import Vector


def ascend(
    oracle: Callable[[Vector], tuple[float, Vector]], start: Vector, patience: int = 15
) -> Iterator[tuple[float, Vector]]:
    """Raise a Lagrangean bound over positive prices, and yield each bound with its prices.

    The oracle returns the bound at some prices, and by what fraction the relaxed solution overshoots each
    dualised row. A step multiplies each price by ``exp(step * overshoot)``, so prices stay positive and need
    no common scale. As in the volume algorithm (Barahona and Anbil 2000) the overshoot is averaged over recent
    steps, which damps the zigzag. The step shrinks after ``patience`` steps with no better bound, and starts
    afresh once it is too small to matter. The ascent ends when such a cycle has gained nothing.
    """
    prices, direction = start, np.zeros_like(start)
    best, before, first_step = -np.inf, np.nan, 0.5
    while not best <= before + 1e-6 * abs(best):
        before, step, stalled = best, first_step, 0
        while step > 1e-4:
            bound, overshoot = oracle(prices)
            yield bound, prices
            stalled = 0 if bound > best + 1e-7 * abs(bound) else stalled + 1
            best = max(best, bound)
            if stalled >= patience:
                step, stalled = step * 0.7, 0
            direction += 0.25 * (overshoot - direction)
            prices = prices * np.exp(np.clip(step * direction, -0.5, 0.5))
            prices = np.maximum(prices, 1e-7 * prices.max(initial=0.0))  # near enough to 0, yet able to return
        first_step = 0.05

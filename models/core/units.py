"""Numbers without their units. A solver that is given these sees the same problem at every scale."""

from fractions import Fraction
from typing import TypeVar

import numpy as np

from wavecol.pricing.compiler import Floats

NumberT = TypeVar("NumberT", float, Floats)


def in_units(values: NumberT, unit: float) -> NumberT:
    """The values over a unit, to 12 digits, which drops the rounding errors of a change of scale.

    >>> 0.3 / 0.1, in_units(0.3, 0.1)
    (2.9999999999999996, 3.0)
    """
    if not isinstance(values, np.ndarray):
        return float(f"{values / unit:.11e}")
    distinct, places = np.unique(values.ravel(), return_inverse=True)
    rounded = np.array([float(f"{value / unit:.11e}") for value in distinct.tolist()], dtype=np.float64)
    return rounded[places].reshape(values.shape)


def over_mean(values: Floats) -> Floats:
    """The values scaled to a mean of 1; all 1 if they are all 0."""
    return values / values.mean() if values.mean() > 0 else np.ones_like(values)


def as_number(exact: Fraction) -> float:
    """An int if it is whole, and else the nearest float."""
    return int(exact) if exact.denominator == 1 else float(exact)


def decade(size: float) -> float:
    """The greatest power of 10 that is not above a size; 1 for 0. In such a unit, decimals that tie still do.

    >>> decade(4200), decade(0.09999999999999999)
    (1000.0, 0.1)
    """
    return float("1e" + f"{size:.11e}".partition("e")[2])

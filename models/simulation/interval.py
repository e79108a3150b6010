"""A confidence interval for blocking that holds when blockings are rare.

Blockings come in bursts, because a full link stays full for a while. A count of few bursts is skewed, and the spread of
the replications says little about it. So the count is taken to have a gamma distribution with the measured mean and
variance, and the upper end allows for one more burst than was seen (Fay and Feuer 1997). With many blockings that is
Student's interval.
"""

import math
from functools import cache

import numpy as np

from wavecol.pricing.compiler import Floats

_ENOUGH_BURSTS = 25


def estimate(offered: Floats, lost: Floats, channels: float) -> tuple[tuple[float, float], int | None]:
    """The 95% interval from each replication's counts and, if they are too few, the arrivals that would do.

    A burst on a link of n channels is taken to be at least sqrt(n) long, as it is where the link is nearly critical.
    """
    arrivals, blocked, replications = float(offered.sum()), float(lost.sum()), len(offered)
    if replications < 2:
        return (0.0, 1.0), None
    share, quantile = blocked / arrivals, student_quantile(replications - 1)
    variance = float(((lost - share * offered) ** 2).sum()) * replications / (replications - 1)
    burst = max(variance / max(blocked, 1), math.sqrt(channels))
    too_few = blocked < _ENOUGH_BURSTS * burst
    if too_few:
        variance = max(variance, blocked * (1 - share) * math.sqrt(channels) / 2)
    low = _gamma_quantile(blocked, variance, -quantile)
    high = _gamma_quantile(blocked + burst, variance + burst**2, quantile)
    needed = None
    if too_few:
        wanted = 2 * _ENOUGH_BURSTS * burst * arrivals / max(low, blocked / 3, 1)
        digit = 10 ** math.floor(math.log10(wanted))
        needed = math.ceil(wanted / digit) * digit
    return (low / arrivals, min(1.0, high / arrivals)), needed


def _gamma_quantile(mean: float, variance: float, deviate: float) -> float:
    """By Wilson and Hilferty's cube of a normal variable."""
    spread = math.sqrt(variance) / (3 * mean) if mean else 0.0
    return mean * max(0.0, 1 - spread**2 + deviate * spread) ** 3


@cache
def student_quantile(freedom: int) -> float:
    """The 97.5% point of Student's t. With t = sqrt(freedom) tan(a), the density of a goes as cos(a)^(freedom - 1).

    >>> round(student_quantile(9), 3)
    2.262
    """
    edges = np.linspace(0, math.pi / 2, 20_001)
    mass = np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (freedom - 1))
    return math.sqrt(freedom) * math.tan(np.interp(0.95 * mass[-1], mass, edges[1:]))

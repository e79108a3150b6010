"""The tolerances of the engine, and the one place where a bound is rounded."""

import math

INTEGRALITY = 1e-6
FEASIBILITY = 1e-8  # a branch that moves a sum by less may leave the LP as it was
REDUCED_COST = 1e-9  # in the LP's unit of cost


def resolution(size: float) -> float:
    """The least difference that counts between costs of a size. It stays far below 1 for as long as floats allow.

    >>> resolution(1), resolution(1e7), resolution(1e9)
    (1e-09, 0.0001, 0.001)
    """
    return max(1e-12 * abs(size), min(REDUCED_COST * abs(size), 1e-4))


def tolerance(value: float) -> float:
    """How far floating-point error is taken to have moved a bound."""
    return 1e-6 + resolution(value)


def round_up(bound: float) -> float:
    """The lower bound on an integer that a computed lower bound proves.

    >>> round_up(21.2), round_up(21.0000001)
    (22, 21)
    """
    return math.ceil(bound - tolerance(bound)) if math.isfinite(bound) else bound


def fractional(value: float) -> bool:
    """Whether a value is further from every integer than the LP's error explains."""
    return abs(value - round(value)) > INTEGRALITY

"""The units in which a solver sees a master. Its tolerances are absolute, so what it sees must be of a usual size."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg.program import Cut, Row
from wavecol.cg.rounding import REDUCED_COST, resolution

Vector = NDArray[np.float64]

_USUAL = 1e4  # a row whose entries come within this factor of 1 is left as it is
_DUAL_NOISE = 1e-14  # of the largest dual: floating point cannot tell a smaller reduced cost from 0


class Extent(NamedTuple):
    """By row, the least and the greatest size of its entries other than 0. With none they are infinity and 0."""

    least: Vector
    greatest: Vector


def extent_of(rows: list[Vector]) -> Extent:
    sizes = [np.abs(row[row != 0]) for row in rows]
    return Extent(np.array([s.min(initial=np.inf) for s in sizes]), np.array([s.max(initial=0.0) for s in sizes]))


def sides_of(rows: Sequence[Row | Cut]) -> tuple[Vector, Vector]:
    return np.array([row.lower for row in rows], float), np.array([row.upper for row in rows], float)


def side_sizes(lower: Vector, upper: Vector) -> Vector:
    """By row, the size of its larger finite side, or 0."""
    sides = np.abs([lower, upper])
    sizes: Vector = sides.max(axis=0, initial=0.0, where=np.isfinite(sides))
    return sizes


def row_units(extent: Extent, sides: Vector) -> Vector:
    """What to divide each row by: its greatest entry if all are tiny, its least if all are huge, and otherwise 1."""
    greatest = np.where(extent.greatest > 0, extent.greatest, np.where(sides > 0, sides, 1.0))
    least = np.where(extent.greatest > 0, np.minimum(extent.least, np.where(sides > 0, sides, np.inf)), 1.0)
    return np.where(greatest < 1 / _USUAL, greatest, np.where(least > _USUAL, least, 1.0))


def amount_unit(sides: Vector) -> float:
    """What to divide the columns' values by, given the sides of the rows in their own units."""
    if not len(sides := sides[sides > 0]):
        return 1.0
    return float(sides.max() if sides.max() < 1 / _USUAL else max(1.0, sides.min() / _USUAL))


def cost_unit(typical: float, largest_dual: float = 0.0) -> float:
    """What to divide the costs by, so that the LP tells apart all that can be told apart near a typical cost."""
    return max(resolution(typical), _DUAL_NOISE * largest_dual) / REDUCED_COST


def typical_cost(costs: Vector, values: Vector) -> float:
    """The mean size of the costs that a solution pays; if it pays none, the least that there is; or 0."""
    sizes, paid = np.abs(costs[costs != 0]), values[costs != 0]
    if paid.any():
        return float((sizes * paid).sum() / paid.sum())
    return float(sizes.min()) if len(sizes) else 0.0

"""The integer variables of the compact formulation, on which all cuts and branches are written.

A column's ``data`` is the tuple of those that it adds 1 to, so each is a sum of the master's columns.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum, auto

from wavecol.cg import Column, Solution


class Family(IntEnum):
    """In the order of branching, where fibres cost more than lightpaths."""

    FIBRE = auto()  # (arc, n): whether the arc has n fibres or more
    ALL_LIGHTPATHS = auto()
    LIGHTPATHS = auto()  # (pair,)
    PATTERN = auto()  # (pair, pattern): its lightpaths that are filled in that way
    TRAFFIC = auto()  # (demand, pair): the connections that use the pair's lightpaths
    WAVELENGTH = auto()  # (commodity,): the lightpaths of a pair on a wavelength
    LIGHTPATH_ARC = auto()  # (commodity, arc): those of them that cross an arc


Variable = tuple[int, ...]  # a family, and then its indices


@dataclass(frozen=True, eq=False)
class LinearForm:
    """The coefficient of a column in a weighted sum of original variables."""

    weights: Mapping[Variable, float]

    def __call__(self, column: Column) -> float:
        return sum([self.weights.get(variable, 0.0) for variable in column.data])


def project(solution: Solution) -> dict[Variable, float]:
    """The value of each original variable in a solution of the master."""
    found: defaultdict[Variable, float] = defaultdict(float)
    for column, value in solution.items():
        for variable in column.data:
            found[variable] += value
    return found

"""Cuts and branches are all written on tallies: the quantities that are whole in every design."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from wavecol.cg import Column, Solution


class Family(IntEnum):
    """In the order of branching."""

    FIBRE = auto()  # (arc, n): whether the arc has n fibres or more
    ALL_LIGHTPATHS = auto()
    LIGHTPATHS = auto()  # (pair,)
    PATTERN = auto()  # (pair, pattern): its lightpaths that are filled in that way
    TRAFFIC = auto()  # (demand, pair): the connections that ride on the pair's lightpaths
    COLOUR = auto()  # (commodity,): the lightpaths of a pair on a wavelength
    LIGHT = auto()  # (commodity, arc): those of them that cross an arc


Tally = tuple[int, ...]  # a family, and then its indices


class Meaning(NamedTuple):
    """A column's data: the tallies that it adds 1 to."""

    tallies: tuple[Tally, ...]


@dataclass(frozen=True, eq=False)
class Weighted:
    """The coefficient of a column in a weighted sum of tallies."""

    weights: Mapping[Tally, float]

    def __call__(self, column: Column) -> float:
        return sum([self.weights.get(tally, 0.0) for tally in column.data.tallies])


def totals(solution: Solution) -> dict[Tally, float]:
    found: defaultdict[Tally, float] = defaultdict(float)
    for column, value in solution.items():
        for tally in column.data.tallies:
            found[tally] += value
    return found

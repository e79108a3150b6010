"""The parts of a master program: minimise the columns' cost, subject to the rows, with no column below 0."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol


@dataclass(frozen=True, slots=True)
class Row:
    """``lower <= activity <= upper``."""

    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True, slots=True)
class Column:
    """A variable, with its coefficient in each row that it touches. It has no upper bound: use a row.

    ``data`` is whatever hashable thing the column stands for, such as a path. Columns that agree in cost,
    entries and data are duplicates.
    """

    cost: float
    entries: Mapping[int, float]
    data: Any = None
    integer: bool = True
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        key: Hashable = (self.cost, frozenset(self.entries.items()), self.data)
        object.__setattr__(self, "_hash", hash(key))

    def __hash__(self) -> int:
        return self._hash


Solution = Mapping[Column, float]
"""The value of each column that is above 0."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A row that joins a running master. It computes its own coefficient for any column, old or new."""

    coefficient: Callable[[Column], float]
    lower: float = -math.inf
    upper: float = math.inf

    def activity(self, solution: Solution) -> float:
        return sum(self.coefficient(column) * value for column, value in solution.items())

    def broken(self, solution: Solution) -> bool:
        return not self.lower - 1e-6 <= self.activity(solution) <= self.upper + 1e-6


class Restriction(Protocol):
    """A branching decision that rules columns out. It must be hashable."""

    def allows(self, column: Column) -> bool: ...


Decision = Cut | Restriction


def cost_of(solution: Solution) -> float:
    """The objective value of a solution."""
    return math.fsum(column.cost * value for column, value in solution.items())

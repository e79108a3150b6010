"""The parts of a master program: minimise the columns' cost, subject to the rows, with no column below 0."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral
from operator import mul
from typing import Any, Protocol

from wavecol.cg.errors import listed, require_function, require_number


@dataclass(frozen=True, slots=True)
class Row:
    """``lower <= activity <= upper``."""

    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        _require_sides(self.lower, self.upper, "a row")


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
        try:
            rows, values = self.entries.keys(), self.entries.values()
            whole, size = isinstance(sum(rows), int | Integral), math.fabs(self.cost) + sum(map(math.fabs, values))
        except (AttributeError, TypeError):
            whole = False
        if not whole:
            raise TypeError(f"a column needs a number as its cost, and a dict from row numbers to numbers: {self}")
        if math.isnan(size):
            raise ValueError(f"a column's cost and entries must be finite, not NaN: {self}")
        if isinstance(self.entries, dict):  # its owner may fill it anew for the next column
            object.__setattr__(self, "entries", self.entries.copy())
        try:
            key: Hashable = (self.cost, frozenset(self.entries.items()), self.data)
            object.__setattr__(self, "_hash", hash(key))
        except TypeError as error:
            raise TypeError(f"a column's data must be hashable, as a tuple is ({error}): {self}") from None

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        """A hash holds in one process only, so it is computed again."""
        state = {each.name: getattr(self, each.name) for each in fields(self)} | getattr(self, "__dict__", {})
        entries = self.entries if isinstance(self.entries, dict) else dict(self.entries)
        return _unpickled, (type(self), state | {"entries": entries})


def _unpickled(kind: type[Column], state: dict[str, Any]) -> Column:
    column = object.__new__(kind)
    for name, value in state.items():
        object.__setattr__(column, name, value)
    Column.__post_init__(column)
    return column


Solution = Mapping[Column, float]
"""The value of each column that is above 0."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A row that joins a running master. It computes its own coefficient for any column, old or new."""

    coefficient: Callable[[Column], float]
    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        require_function(self.coefficient, "a cut's coefficient")
        _require_sides(self.lower, self.upper, "a cut")

    def activity(self, solution: Solution) -> float:
        return self._measure(solution)[0]

    def broken(self, solution: Solution) -> bool:
        activity, largest = self._measure(solution)
        slack = 1e-6 * min(1.0, largest) + 1e-9 * abs(activity)
        return not self.lower - slack <= activity <= self.upper + slack

    def _measure(self, solution: Solution) -> tuple[float, float]:
        """The activity, and the size of the largest coefficient in it."""
        coefficients = self.coefficients(solution)
        return sum(map(mul, coefficients, solution.values())), max(map(abs, coefficients), default=0.0)

    def coefficients(self, columns: Iterable[Column]) -> list[float]:
        found = list(map(self.coefficient, columns))
        try:
            if all(map(math.isfinite, found)):
                return list(map(float, found))
        except TypeError:
            odd = next(each for each in found if not hasattr(each, "__float__"))
            raise TypeError(f"the coefficient {self.coefficient!r} must return a number, not {odd!r}") from None
        raise ValueError(f"the coefficient {self.coefficient!r} must return a finite number, not NaN or infinity")


class Restriction(Protocol):
    """A branching decision that rules columns out. It must be hashable."""

    def allows(self, column: Column) -> bool: ...


Decision = Cut | Restriction


def require_decisions(decisions: Iterable[Decision], name: str) -> list[Decision]:
    found = listed(decisions, name)
    for decision in found:
        if not isinstance(decision, Cut) and not (hasattr(decision, "allows") and isinstance(decision, Hashable)):
            raise TypeError(f"each of {name} must be a Cut, or be hashable and have `allows`, not {decision!r}")
    return found


def _require_sides(lower: float, upper: float, name: str) -> None:
    require_number(lower, f"the lower side of {name}")
    require_number(upper, f"the upper side of {name}")
    if lower > upper or lower == math.inf or upper == -math.inf:
        raise ValueError(f"no number lies between the sides of {name}: lower={lower}, upper={upper}")


def cost_of(solution: Solution) -> float:
    """The objective value of a solution."""
    return math.fsum(column.cost * value for column, value in solution.items())

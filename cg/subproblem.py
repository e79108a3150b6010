"""A subproblem in variables of its own: what a user declares, and what its pricer is given."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from wavecol.cg.clock import Clock
from wavecol.cg.errors import count_of, listed, require_function, require_kind, require_number
from wavecol.cg.program import Restriction
from wavecol.cg.scaling import Vector


@dataclass(frozen=True)
class Variable:
    """A subproblem's variable, which is at least 0: its cost, and its coefficient in each row that it touches."""

    cost: float = 0.0
    entries: Mapping[int, float] = field(default_factory=dict)
    integer: bool = True

    def __post_init__(self) -> None:
        require_number(self.cost, "a variable's cost")
        require_kind(self.entries, "a variable's entries", Mapping)
        for row, entry in self.entries.items():
            require_kind(row, "the number of a row", Integral)
            require_number(entry, "a variable's entry")
        object.__setattr__(self, "entries", dict(self.entries))


@dataclass(frozen=True, eq=False)
class Costs:
    """What a subproblem's pricer is given. It returns the solution x that minimises ``variables @ x``.

    Attributes:
        variables: The reduced cost of each variable. It allows for the rows' prices, for branches and cuts on the
            variables, and for the Farkas phase, in which the true costs count for nothing.
        restrictions: The restrictions in force, such as each `Pair`. There are none unless a rule of yours makes them.
        clock: The time that is left. What a pricer returns after it has expired proves nothing.
    """

    variables: Vector
    restrictions: Sequence[Restriction]
    clock: Clock

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.variables, self.restrictions, self.clock.remaining)


def _unpickled(variables: Vector, restrictions: Sequence[Restriction], seconds: float) -> Costs:
    return Costs(variables, restrictions, Clock(seconds))


Amounts = Mapping[int, float] | Iterable[int]
"""A subproblem's solution: the amount of each variable by its position, or the positions of those that are 1."""

Oracle = Callable[[Costs], Amounts | Iterable[Amounts] | None]
"""A function from the costs of a subproblem's variables to a solution of it, several, or None if it has none."""


@dataclass(frozen=True)
class Subproblem:
    """A block of a problem, or several identical ones. Each of its solutions is a column of the master.

    Attributes:
        price: Returns a solution of the least cost, or a list of solutions that has one, or None if there is none.
        cost: What each solution costs besides its variables, such as 1 for a bin.
        copies, least: The most and the fewest of its solutions that are used. ``copies`` may be infinite.
        heuristic: A quicker pricer that may miss the best solution. ``price`` runs only when it finds nothing.
        splits: Whether whole totals of the variables always split into solutions, as a whole flow does into paths.
            The tree then needs no whole columns. With one copy and binary variables this goes without saying.
    """

    variables: Sequence[Variable]
    price: Oracle
    cost: float = 0.0
    copies: float = 1
    least: int = 0
    heuristic: Oracle | None = None
    splits: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", tuple(listed(self.variables, "a subproblem's variables", Variable)))
        require_function(self.price, "a subproblem's pricer")
        require_function(self.heuristic, "a subproblem's heuristic", optional=True)
        require_number(self.cost, "a subproblem's cost")
        require_number(self.copies, "a subproblem's copies")
        require_number(self.least, "a subproblem's least number of copies", 0, min(self.copies, 2**53))
        count_of(self.copies, "a subproblem's copies", 0)
        count_of(self.least, "a subproblem's least number of copies", 0)
        if self.splits not in (True, False):
            raise TypeError(f"splits must be True or False, not {self.splits!r}")


class Point(NamedTuple):
    """The ``data`` of a subproblem's column: the subproblem's position, and each variable above 0 with its amount."""

    subproblem: int
    amounts: tuple[tuple[int, float], ...]


def points(number: int, subproblem: Subproblem, answer: Any) -> list[Point]:
    """The solutions in a pricer's answer."""
    if answer is None:
        return []
    if not isinstance(answer, Mapping):
        answer = listed(answer.tolist() if isinstance(answer, np.ndarray) else answer, f"subproblem {number}'s answer")
        if answer and isinstance(answer[0], Iterable):
            return [point(number, subproblem, each) for each in answer]
    return [point(number, subproblem, answer)]


def point(number: int, subproblem: Subproblem, solution: Amounts) -> Point:
    """A solution in its one form. Raises if it names no variables of the subproblem, or has impossible amounts."""
    variables, name = subproblem.variables, f"a solution of subproblem {number}"
    chosen = listed(solution, name)
    for index in chosen:
        if type(index) is not int and (isinstance(index, bool) or not isinstance(index, Integral)):
            raise TypeError(f"{name} must list the positions of its variables, or map them to amounts, not {index!r}")
    if chosen and not 0 <= min(chosen) <= max(chosen) < len(variables):
        raise ValueError(f"variables are numbered from 0 to {len(variables) - 1}, but {name} has {chosen}")
    if not isinstance(solution, Mapping):
        if len(set(chosen)) < len(chosen):
            raise ValueError(f"{name} repeats a position in {chosen}; for amounts, return a dict {{position: amount}}")
        return Point(number, tuple((int(index), 1) for index in sorted(chosen)))
    amounts: list[tuple[int, float]] = []
    for index, given in sorted(solution.items()):
        if not -1e-6 <= (amount := float(given) if isinstance(given, Real) else math.nan) < math.inf:
            raise ValueError(f"{name} gives variable {index} the amount {given!r}, which is no number from 0 up")
        if variables[index].integer and abs(amount - round(amount)) > 1e-6:
            raise ValueError(f"{name} gives the integer variable {index} the amount {amount}")
        if (exact := round(amount) if variables[index].integer else amount) > 0:
            amounts.append((int(index), exact))
    return Point(number, tuple(amounts))

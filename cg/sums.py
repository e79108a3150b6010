"""The user's own variables, each a sum over the columns, and the rule that branches on them."""

import heapq
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from wavecol.cg.branching import MOST_CANDIDATES, BranchingRule, Candidate
from wavecol.cg.errors import require_function
from wavecol.cg.program import Column, Cut, Solution
from wavecol.cg.rounding import INTEGRALITY

Family = Callable[[Column], Mapping[Any, float] | Iterable[Hashable] | None]
"""What a column adds to each of a family of sums: a dict from keys to amounts, or the keys to which it adds 1."""

_REMEMBERED = 2**16  # columns


class Sums:
    """A family that remembers its answers, since each new cut asks about every column.

    ``indivisible`` names further columns that must be whole themselves, though they add to the sums.
    """

    def __init__(self, family: Family, indivisible: Callable[[Column], bool] | None = None) -> None:
        require_function(family, "a family of sums")
        self._family, self._indivisible = family, indivisible
        self._known: dict[Column, Mapping[Any, float] | None] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Sums, (self._family, self._indivisible)

    def must_be_whole(self, column: Column) -> bool:
        """Whether whole sums do not make up for a fractional value of this column."""
        indivisible = self._indivisible is not None and self._indivisible(column)
        return column.integer and (indivisible or self.amounts(column) is None)

    def amounts(self, column: Column) -> Mapping[Any, float] | None:
        try:
            return self._known[column]
        except KeyError:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            return self._known.setdefault(column, self._ask(column))

    __call__ = amounts

    def _ask(self, column: Column) -> Mapping[Any, float] | None:
        if (answer := self._family(column)) is None:
            return None
        if isinstance(answer, Mapping):
            return dict(answer)
        if isinstance(answer, str) or not isinstance(answer, Iterable):
            raise TypeError(f"the family {self._family!r} must return a dict of amounts or some keys, not {answer!r}")
        amounts: dict[Any, float] = {}
        for key in answer:
            amounts[key] = amounts.get(key, 0) + 1
        return amounts

    def values(self, solution: Solution) -> dict[Any, float]:
        """The value of each sum that the solution's columns add to."""
        values: dict[Any, float] = {}
        for column, value in solution.items():
            for key, amount in (self.amounts(column) or {}).items():
                values[key] = values.get(key, 0.0) + amount * value
        return values

    def rule(self, tolerance: float = INTEGRALITY) -> BranchingRule:
        """Offer the sums that are further than ``tolerance`` from a whole number, the most fractional first."""

        @lru_cache(4 * MOST_CANDIDATES)  # the same cuts again, whose coefficients the pool still knows
        def children(key: Hashable, floor: int) -> tuple[list[Cut], list[Cut]]:
            return [Cut(Sum(self, key), upper=floor)], [Cut(Sum(self, key), lower=floor + 1)]

        def rule(solution: Solution) -> list[Candidate]:
            values = self.values(solution)
            keys = (key for key, value in values.items() if abs(value - round(value)) > tolerance)
            return [
                Candidate(key, children(key, math.floor(values[key])), (values[key] % 1, -values[key] % 1))
                for key in heapq.nsmallest(MOST_CANDIDATES, keys, key=lambda key: abs(values[key] % 1 - 0.5))
            ]

        return rule


@dataclass(frozen=True)
class Sum:
    """The coefficient of a cut on one sum of a family. A pricer reads the sum's ``key`` from it."""

    family: Sums = field(repr=False)
    key: Any

    def __call__(self, column: Column) -> float:
        amounts = self.family.amounts(column)
        return amounts.get(self.key, 0) if amounts else 0


def on_sums(family: Family) -> BranchingRule:
    """Branch on the most fractional of a family of sums that must be whole, or on the best by strong branching.

    Each branch is a cut whose coefficient is a `Sum`. A column earns that cut's price for each unit that it adds
    to the sum, so the pricer finds the key in ``cut.coefficient.key`` and adjusts one of its costs.

    >>> rule = on_sums(lambda column: column.data)
    >>> [each.key for each in rule({Column(1, {}, ("a", "b")): 0.25, Column(1, {}, ("b", "c")): 0.25})]
    ['b', 'a', 'c']
    """
    return Sums(family).rule()

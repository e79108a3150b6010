"""Every column that a master has seen."""

import math
from array import array
from collections.abc import Callable, Iterable
from functools import partial
from itertools import compress
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from wavecol.cg.pricer import Prices
from wavecol.cg.program import Column, Cut, Restriction
from wavecol.cg.scaling import Extent


class Pool:
    """Columns by number, each stored once, with their matrix as triples to price them all in one step."""

    def __init__(self, rows: int) -> None:
        self.columns: list[Column] = []
        self._rows = rows
        self._number: dict[Column, int] = {}
        self._costs = array("d")
        self._entry_column, self._entry_row, self._entry_value = array("q"), array("q"), array("d")
        self._coefficients: WeakKeyDictionary[Cut, array[float]] = WeakKeyDictionary()
        self._allowed: dict[Restriction, array[float]] = {}
        self._extent, self._measured = Extent(np.full(rows, np.inf), np.zeros(rows)), 0

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def costs(self) -> NDArray[np.float64]:
        return np.array(self._costs)

    @property
    def dearest(self) -> float:
        """The greatest size of a cost."""
        return float(np.abs(self.costs).max(initial=0.0))

    @property
    def extent(self) -> Extent:
        """How small and how large the entries of each row are."""
        rows, sizes = np.array(self._entry_row[self._measured :]), np.abs(self._entry_value[self._measured :])
        np.minimum.at(self._extent.least, rows, np.where(sizes > 0, sizes, np.inf))
        np.maximum.at(self._extent.greatest, rows, sizes)
        self._measured += len(rows)
        return self._extent

    def require_sound(self, column: Column) -> None:
        entries = column.entries
        if entries and not 0 <= min(entries) <= max(entries) < self._rows:
            raise ValueError(f"rows are numbered from 0 to {self._rows - 1}, but a column has {list(entries)}")
        if not math.isfinite(column.cost + sum(entries.values())):
            raise ValueError(f"a column's cost and entries must be finite: {column}")

    def store(self, column: Column) -> int:
        """The column's number, which is that of its twin if it is a duplicate."""
        if (number := self._number.get(column)) is not None:
            return number
        self.require_sound(column)
        entries = column.entries
        number = self._number[column] = len(self.columns)
        self.columns.append(column)
        self._costs.append(column.cost)
        self._entry_column.extend([number] * len(entries))
        self._entry_row.extend(entries)
        self._entry_value.extend(entries.values())
        return number

    def keep(self, kept: NDArray[np.bool_]) -> NDArray[np.int64]:
        """Drop the other columns, and return the new number of each that is kept, by its old one."""
        numbers, owners = np.cumsum(kept) - 1, np.array(self._entry_column)
        self._measured = int(kept[owners[: self._measured]].sum())
        self._entry_column = array("q", numbers[owners].tobytes())
        self.columns = list(compress(self.columns, kept))
        self._number = {column: number for number, column in enumerate(self.columns)}
        for by_entry in (self._entry_column, self._entry_row, self._entry_value):
            _thin(by_entry, kept[owners])
        for by_column in (self._costs, *self._coefficients.values(), *self._allowed.values()):
            _thin(by_column, kept[: len(by_column)])
        return numbers

    def coefficients(self, cut: Cut) -> NDArray[np.float64]:
        """Each column's coefficient in a cut."""
        return self._extend(self._coefficients.setdefault(cut, array("d")), cut.coefficients)

    def allowed(self, restrictions: tuple[Restriction, ...]) -> NDArray[np.bool_]:
        """Which columns obey all the restrictions. Answers are remembered while a restriction is in force."""
        self._allowed = {rule: self._allowed.get(rule, array("d")) for rule in restrictions}
        allowed = np.ones(len(self), dtype=np.bool_)
        for rule, known in self._allowed.items():
            allowed &= self._extend(known, partial(_allowed_by, rule)) != 0
        return allowed

    def reduced_costs(self, prices: Prices) -> NDArray[np.float64]:
        dual_activity = prices.rows[np.array(self._entry_row)] * np.array(self._entry_value)
        reduced: NDArray[np.float64] = prices.cost_weight * np.array(self._costs)
        reduced -= np.bincount(np.array(self._entry_column), dual_activity, len(self))
        for cut, price in prices.cuts:
            if price:
                reduced -= price * self.coefficients(cut)
        return reduced

    def _extend(self, known: "array[float]", find: Callable[[list[Column]], list[float]]) -> NDArray[np.float64]:
        if len(known) < len(self.columns):
            known.extend(find(self.columns[len(known) :]))
        return np.array(known)


def _thin(values: "array[Any]", kept: NDArray[np.bool_]) -> None:
    values[:] = array(values.typecode, np.array(values)[kept].tobytes())


def _allowed_by(rule: Restriction, columns: Iterable[Column]) -> list[float]:
    answers = list(map(rule.allows, columns))
    try:
        return list(map(float, answers))
    except (TypeError, ValueError):
        raise TypeError(f"`allows` of the restriction {rule!r} must return True or False") from None

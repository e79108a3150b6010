"""The interface of a pricer: the `Prices` that it is given, and the `Priced` columns that it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavecol.cg.clock import Clock
from wavecol.cg.errors import listed, require_number
from wavecol.cg.pickling import portable
from wavecol.cg.program import Column, Cut, Restriction


@dataclass(frozen=True, eq=False)
class Prices:
    """A price for each row and cut, and the branching decisions that new columns must obey.

    While the master is infeasible the prices are a Farkas ray, and ``cost_weight`` is 0 instead of 1: a column
    that prices out then helps towards feasibility, whatever it costs. So there is no penalty to choose.

    Attributes:
        rows: The price of each row: at least 0 where a lower side binds, at most 0 where an upper one does.
        cuts: Each cut in force, with its price.
        value: The prices times the sides of the rows and cuts.
        restrictions: The restrictions in force.
        clock: The time that is left, for a slow pricer to mind. A pickled copy has a clock of its own.
    """

    rows: NDArray[np.float64]
    cuts: Sequence[tuple[Cut, float]]
    value: float
    cost_weight: float
    restrictions: Sequence[Restriction]
    clock: Clock

    def reduced_cost(self, column: Column) -> float:
        """``cost_weight * cost``, less the prices of all that the column touches."""
        entries = column.entries
        try:
            earned = self.rows[list(entries)] @ np.fromiter(entries.values(), np.float64, len(entries))
        except IndexError:
            last = len(self.rows) - 1
            raise ValueError(f"rows are numbered from 0 to {last}, but a column has {list(entries)}") from None
        earned += sum(price * cut.coefficient(column) for cut, price in self.cuts if price)
        return self.cost_weight * column.cost - float(earned)

    def towards(self, centre: "Prices", weight: float) -> "Prices":
        """``weight * centre + (1 - weight) * self``. For a two-sided row, ``value`` errs on the safe side."""
        cuts = zip(self.cuts, centre.cuts, strict=True)
        return replace(
            self,
            rows=self.rows + weight * (centre.rows - self.rows),
            cuts=[(cut, price + weight * (other - price)) for (cut, price), (_, other) in cuts],
            value=self.value + weight * (centre.value - self.value),
        )

    @property
    def vector(self) -> NDArray[np.float64]:
        """The price of each row, and then of each cut."""
        return np.append(self.rows, [price for _, price in self.cuts])

    def plus(self, other: "Prices", factor: float) -> "Prices":
        """``self + factor * other``, for a factor of at least 0. As in `towards`, ``value`` errs on the safe side."""
        cuts = zip(self.cuts, other.cuts, strict=True)
        return replace(
            self,
            rows=self.rows + factor * other.rows,
            cuts=[(cut, price + factor * more) for (cut, price), (_, more) in cuts],
            value=self.value + factor * other.value,
        )

    def __eq__(self, other: object) -> bool:
        """Whether the numbers agree. Functions cannot be compared, so a cut counts by its sides."""
        return isinstance(other, Prices) and self._numbers() == other._numbers()

    def _numbers(self) -> tuple[object, ...]:
        cuts = [(cut.lower, cut.upper, price) for cut, price in self.cuts]
        return self.rows.tolist(), cuts, self.value, self.cost_weight, len(self.restrictions)

    def __copy__(self) -> "Prices":
        return replace(self)

    def __reduce__(self) -> tuple[Any, ...]:
        cuts = [(portable(cut), cut.lower, cut.upper, price) for cut, price in self.cuts]
        restrictions = tuple(map(portable, self.restrictions))
        return _unpickled, (self.rows, cuts, self.value, self.cost_weight, restrictions, self.clock.remaining)


def _unpickled(
    rows: NDArray[np.float64],
    cuts: Sequence[tuple[Any, float, float, float]],
    value: float,
    cost_weight: float,
    restrictions: Sequence[Restriction],
    seconds: float,
) -> Prices:
    """A cut that could not be pickled keeps its sides and its price."""
    priced = [(cut if isinstance(cut, Cut) else Cut(cut, low, high), price) for cut, low, high, price in cuts]
    return Prices(rows, priced, value, cost_weight, restrictions, Clock(seconds))


@dataclass(frozen=True)
class Priced:
    """A pricer's answer.

    Attributes:
        columns: Candidates. The engine keeps those that are new and have a negative reduced cost.
        exact: Whether ``columns`` is sure to hold a column of least reduced cost, if that is negative.
        bound: A proven lower bound on the master over all columns, if the pricer has one. The usual one is
            ``prices.value + K * min(0, least reduced cost)``, where no solution's columns sum to more than K.
            It is not read while ``cost_weight`` is 0.
        precision: By how much an exact pricer may miss the least reduced cost, as one that calls a solver does.
            Bounds and proofs of infeasibility allow for it. A pricer that gives one must mind ``cost_weight``:
            it is not asked again with a magnified ray.
        subgradient: That of ``bound``, with a number for each row and then each cut: its side, less its activity in
            the solution that attains the bound. Automatic smoothing and ``Settings.ascent`` read it.
    """

    columns: Sequence[Column]
    exact: bool = False
    bound: float | None = None
    precision: float = 0.0
    subgradient: NDArray[np.float64] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        columns = listed(self.columns, "a pricer's columns", Column)
        if not isinstance(self.columns, Sequence):
            object.__setattr__(self, "columns", columns)
        if self.exact not in (True, False, None):
            raise TypeError(f"exact must be True or False, not {self.exact!r}")
        require_number(self.precision, "precision", 0)


Pricer = Callable[[Prices], Priced]
"""A function from the master's prices to new columns, and to what it has proven about those it left out."""

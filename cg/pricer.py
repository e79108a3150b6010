"""What a pricer is asked, and what it answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wavecol.cg.clock import Clock
from wavecol.cg.program import Column, Cut, Restriction


@dataclass(frozen=True)
class Prices:
    """A price for each row and cut, and the branching decisions that new columns must obey.

    While the master is infeasible the prices are a Farkas ray, and ``cost_weight`` is 0 instead of 1: a column
    that prices out then helps towards feasibility, whatever it costs. So there is no penalty to choose.

    Attributes:
        rows: The price of each row: at least 0 where a lower side binds, at most 0 where an upper one does.
        cuts: Each cut in force, with its price.
        value: The prices times the sides of the rows and cuts.
        restrictions: The restrictions in force.
        clock: The time that is left, for a slow pricer to mind.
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
        earned = self.rows[list(entries)] @ np.fromiter(entries.values(), np.float64, len(entries))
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


@dataclass(frozen=True)
class Priced:
    """A pricer's answer.

    Attributes:
        columns: Candidates. The engine keeps those that are new and have a negative reduced cost.
        exact: Whether ``columns`` is sure to hold a column of least reduced cost, if that is negative.
        bound: A proven lower bound on the master over all columns, if the pricer has one. The usual one is
            ``prices.value + K * min(0, least reduced cost)``, where no solution's columns sum to more than K.
            It is not read while ``cost_weight`` is 0.
    """

    columns: Sequence[Column]
    exact: bool = False
    bound: float | None = None


Pricer = Callable[[Prices], Priced]

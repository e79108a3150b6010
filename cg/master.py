"""The restricted master: an LP over the columns generated so far."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from wavecol.cg.clock import Clock
from wavecol.cg.errors import listed
from wavecol.cg.pool import Pool
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Column, Cut, Decision, Restriction, Row, Solution, cost_of, require_decisions
from wavecol.cg.rounding import REDUCED_COST
from wavecol.cg.scaled_lp import Basis, ScaledLp
from wavecol.cg.scaling import Vector, side_sizes, sides_of


class Master:
    """Minimises the columns' cost subject to ``rows``, restarting each solve from the last basis.

    The ``columns`` given here stay for good, so no pricer needs to know them. The others leave the LP when
    they have been idle for long, and wait in the pool. The master need not be feasible to begin with.
    """

    def __init__(self, rows: Sequence[Row], columns: Iterable[Column] = ()) -> None:
        self.rows = tuple(listed(rows, "the rows", Row))
        self.pool = Pool(len(self.rows))
        self.restrictions: tuple[Restriction, ...] = ()
        self.solves = self._forgotten = 0
        self._lp = ScaledLp(self.rows, self.pool)
        self._idle = np.empty(0, dtype=np.int64)  # by position in the LP, the solves since the column was basic
        self._sides = sides_of(self.rows)
        self._held = np.zeros(len(self.rows))  # by row and cut, the activity of the floors
        self._permanent = self.add(columns)

    def __len__(self) -> int:
        """The number of columns in the LP."""
        return len(self._lp.members)

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return self._lp.cuts

    @property
    def decisions(self) -> list[Decision]:
        """The cuts and the restrictions in force."""
        return [*self.cuts, *self.restrictions]

    @property
    def floors(self) -> Mapping[Column, float]:
        """The least values that a dive holds some columns to."""
        return self._lp.floors

    @property
    def typical_cost(self) -> float:
        """The size of the costs that the last solution pays."""
        return self._lp.typical_cost

    @property
    def generated(self) -> int:
        """The number of distinct columns added since the start."""
        return len(self.pool) + self._forgotten - self._permanent

    @property
    def permanent(self) -> list[Column]:
        """The columns that were given at the start."""
        return self.pool.columns[: self._permanent]

    def is_generated(self, column: Column) -> bool:
        return self.pool.store(column) >= self._permanent

    def add(self, columns: Iterable[Column]) -> int:
        """Put columns in the LP, and count those that were not there already."""
        stored = map(self.pool.store, listed(columns, "the columns", Column))
        numbers = np.array(list(dict.fromkeys(stored)), dtype=np.int64)
        numbers = numbers[~np.isin(numbers, self._lp.members)]
        self._lp.add(numbers)
        self._idle = np.append(self._idle, np.zeros_like(numbers))
        self._enforce_restrictions()
        return len(numbers)

    def impose(self, decisions: Iterable[Decision], clock: Clock | None = None) -> bool:
        """Make these the cuts and restrictions in force.

        A new cut asks for the coefficient of every column. If a ``clock`` expires before all the cuts have asked,
        the master stays as it was, and the answer is False.
        """
        wanted = dict.fromkeys(require_decisions(decisions, "the decisions"))
        if not self._lp.set_cuts([each for each in wanted if isinstance(each, Cut)], clock):
            return False
        self.restrictions = tuple(each for each in wanted if not isinstance(each, Cut))
        self._sides = sides_of([*self.rows, *self.cuts])
        self._measure_floors()
        self._enforce_restrictions()
        return True

    def recover(self, decisions: Iterable[Decision]) -> None:
        """Impose decisions on a new LP, after an exception that may have struck in the middle of a change."""
        self.restrictions, self._idle = (), np.zeros_like(self._lp.members)
        self._lp.reset()
        self.impose(decisions)

    def hold(self, floors: Mapping[Column, float]) -> None:
        """Keep some allowed columns at or above a value each, and free those that were held before."""
        self.add(column for column in floors if column not in self.floors)
        self._lp.hold(floors)
        self._measure_floors()

    @property
    def open_sides(self) -> tuple[Vector, Vector]:
        """The lower and the upper side of each row and cut, less what the columns that are held put in it."""
        return self._sides[0] - self._held, self._sides[1] - self._held

    def basis(self) -> Basis | None:
        """That of the last solve, if the LP solver has a whole one."""
        return self._lp.basis()

    def restart_from(self, basis: Basis | None) -> None:
        """Start the next solve from an earlier basis, whose cuts must all be in force."""
        if basis is not None:
            self.add(basis.columns)
            self._lp.set_basis(basis)

    def solve(self, clock: Clock) -> tuple[Prices, Solution | None] | None:
        """The duals and the solution; a Farkas ray and None if infeasible; or None if the time ran out."""
        self.solves += 1
        if (solved := self._lp.solve(clock)) is None:
            return None
        duals, solution = solved
        if solution is None:
            return self.prices(duals, clock, cost_weight=0.0), None
        self._idle = np.where(self._lp.basic(), 0, self._idle + 1)
        return self.prices(duals, clock), solution

    def prices(self, duals: ArrayLike, clock: Clock, cost_weight: float = 1.0) -> Prices:
        """Prices from one number for each row and cut. One of a sign that its row forbids becomes 0."""
        lower, upper = self._sides
        price = np.array(duals, dtype=np.float64)
        if price.shape != lower.shape or not np.isfinite(price).all():
            raise ValueError(f"prices must be {len(lower)} finite numbers, one for each row and cut, not {duals!r}")
        side = np.where(price > 0, lower, upper)
        usable = np.isfinite(side)
        price[~usable] = 0.0
        rows, cuts = price[: len(self.rows)], price[len(self.rows) :].tolist()
        value = float(price[usable] @ side[usable])
        if self.floors:
            value += cost_weight * cost_of(self.floors) - float(price @ self._held)
        return Prices(rows, list(zip(self.cuts, cuts, strict=True)), value, cost_weight, self.restrictions, clock)

    def guess(self, earlier: Prices | None) -> Vector | None:
        """The prices of another node, as a number for each row and cut of this one."""
        if earlier is None or not earlier.cost_weight:
            return None
        known = dict(earlier.cuts)
        return np.append(earlier.rows, [known.get(cut, 0.0) for cut in self.cuts])

    def threshold(self, prices: Prices) -> float:
        """The reduced cost below which a column improves the LP."""
        return -REDUCED_COST * (self._lp.scale if prices.cost_weight else 1.0)

    def least_reduced_cost(self, prices: Prices) -> float:
        """That of the pool's allowed columns, or 0. Below the threshold, it shows that the LP's duals are off."""
        return float(self.pool.reduced_costs(prices).min(initial=0.0, where=self.pool.allowed(self.restrictions)))

    def refutes(self, ray: Prices, precision: float) -> bool:
        """Whether a Farkas ray is a proof, given that no column's reduced cost is below ``-precision``."""
        rounding = 1e-13 * float(np.abs(ray.vector) @ side_sizes(*self._sides))
        return ray.value > 1e-9 * self._lp.value_unit + rounding + precision * self.greatest_sum

    @property
    def greatest_sum(self) -> float:
        """The assumed upper bound on the sum of a solution's values: the sum of the sizes of all the sides."""
        return max(self._lp.value_unit, float((side_sizes(*self._sides) / self._lp.units).sum()))

    def admits(self, solution: Solution) -> bool:
        """Whether a solution obeys the rows: up to the LP's tolerance only in those with a continuous column."""
        activity, slack = [0.0] * len(self.rows), [0.0] * len(self.rows)
        for column, value in solution.items():
            error = 1e-9 * value + (0.0 if column.integer else 1e-6 * max(value, self._lp.value_unit))
            for row, entry in column.entries.items():
                activity[row] += entry * value
                slack[row] += abs(entry) * error
        return all(r.lower - s <= a <= r.upper + s for r, a, s in zip(self.rows, activity, slack, strict=True))

    def row_units(self) -> Vector:
        """What a solver should divide each row by."""
        return self._lp.row_units()

    def revive(self, prices: Prices) -> int:
        """Bring back the pool's most improving columns, at most one a row, and count them."""
        if len(self.pool) == len(self):
            return 0
        reduced = np.where(self.pool.allowed(self.restrictions), self.pool.reduced_costs(prices), 0.0)
        reduced[self._lp.members] = 0.0
        improving = np.flatnonzero(reduced < self.threshold(prices))
        best = improving[np.argsort(reduced[improving], kind="stable")[: len(self.rows)]]
        return self.add(self.pool.columns[number] for number in best) if len(best) else 0

    def retire(self, age: int) -> None:
        """Move the columns that have been out of the basis for ``age`` solves to the pool."""
        old = (self._idle >= age) & (self._lp.members >= self._permanent)
        if self.floors:
            old &= ~np.isin(self._lp.members, list(map(self.pool.store, self.floors)))
        if old.sum() > max(len(self.rows), len(self) // 4):  # deleting costs a factorisation: do it in bulk
            self._lp.remove(old)
            self._idle = self._idle[~old]

    def forget(self, most: int) -> None:
        """If more than ``most`` columns wait in the pool, drop all but the newest half of that many."""
        if len(self.pool) - len(self) > most:
            kept = np.zeros(len(self.pool), dtype=np.bool_)
            kept[self._lp.members] = True
            kept[np.flatnonzero(~kept)[::-1][: most // 2]] = True
            self._forgotten += int((~kept).sum())
            self._lp.members = self.pool.keep(kept)[self._lp.members]

    def _measure_floors(self) -> None:
        self._held = np.zeros(len(self.rows) + len(self.cuts))
        for column, floor in self.floors.items():
            for row, entry in column.entries.items():
                self._held[row] += entry * floor
        if self.floors:
            self._held[len(self.rows) :] = [cut.activity(self.floors) for cut in self.cuts]

    def _enforce_restrictions(self) -> None:
        self._lp.open_only(self.pool.allowed(self.restrictions)[self._lp.members])

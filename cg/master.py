"""The restricted master: an LP over the columns generated so far."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from wavecol.cg.clock import Clock
from wavecol.cg.pool import Pool
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Column, Cut, Decision, Restriction, Row, Solution
from wavecol.cg.rounding import REDUCED_COST
from wavecol.cg.simplex import Entries, Outcome, Simplex


class Master:
    """Minimises the columns' cost subject to ``rows``, restarting each solve from the last basis.

    The ``columns`` given here stay for good, so no pricer needs to know them. The others leave the LP when
    they have been idle for long, and wait in the pool. The master need not be feasible to begin with.
    """

    def __init__(self, rows: Sequence[Row], columns: Iterable[Column] = ()) -> None:
        self.rows = tuple(rows)
        self.pool = Pool(len(self.rows))
        self.cuts: tuple[Cut, ...] = ()
        self.restrictions: tuple[Restriction, ...] = ()
        self._lp = Simplex()
        self._scale = 0.0  # the LP sees costs divided by this typical one, so that its tolerances are relative
        # By position in the LP: the column's number in the pool, its idle solves, and whether it is allowed.
        self._members = np.empty(0, dtype=np.int64)
        self._idle = np.empty(0, dtype=np.int64)
        self._open = np.empty(0, dtype=np.bool_)
        for row in self.rows:
            self._lp.add_row([], row.lower, row.upper)
        self._sides = _sides(self.rows)
        self._permanent = self.add(columns)

    def __len__(self) -> int:
        """The number of columns in the LP."""
        return len(self._members)

    @property
    def generated(self) -> int:
        """The number of distinct columns added since the start."""
        return len(self.pool) - self._permanent

    def is_generated(self, column: Column) -> bool:
        return self.pool.store(column) >= self._permanent

    def add(self, columns: Iterable[Column]) -> int:
        """Put columns in the LP, and count those that were not there already."""
        numbers = np.array(list(dict.fromkeys(map(self.pool.store, columns))), dtype=np.int64)
        numbers = numbers[~np.isin(numbers, self._members)]
        fresh = [self.pool.columns[number] for number in numbers]
        entries: list[Entries] = [[entry for entry in column.entries.items() if entry[1]] for column in fresh]
        for row, cut in enumerate(self.cuts, start=len(self.rows)):
            coefficients = self.pool.coefficients(cut)[numbers]
            for index in np.flatnonzero(coefficients):
                entries[index].append((row, coefficients[index]))
        self._scale = self._scale or float(np.median([abs(column.cost) for column in fresh if column.cost] or 0.0))
        self._lp.add_columns(entries, [column.cost / (self._scale or 1.0) for column in fresh])
        self._members = np.append(self._members, numbers)
        self._idle = np.append(self._idle, np.zeros_like(numbers))
        self._open = np.append(self._open, np.ones(len(numbers), dtype=np.bool_))
        self._enforce_restrictions()
        return len(numbers)

    def impose(self, decisions: Iterable[Decision]) -> None:
        """Make these the cuts and restrictions in force."""
        wanted = dict.fromkeys(decisions)
        self._lp.delete_rows([row for row, cut in enumerate(self.cuts, len(self.rows)) if cut not in wanted])
        kept = dict.fromkeys(cut for cut in self.cuts if cut in wanted)
        new = [cut for cut in wanted if isinstance(cut, Cut) and cut not in kept]
        for cut in new:
            coefficients = self.pool.coefficients(cut)[self._members]
            self._lp.add_row([(j, coefficients[j]) for j in coefficients.nonzero()[0].tolist()], cut.lower, cut.upper)
        self.cuts = (*kept, *new)
        self.restrictions = tuple(decision for decision in wanted if not isinstance(decision, Cut))
        self._sides = _sides([*self.rows, *self.cuts])
        self._enforce_restrictions()

    def solve(self, clock: Clock) -> tuple[Prices, Solution | None] | None:
        """The duals and the solution; a Farkas ray and None if infeasible; or None if the time ran out."""
        outcome = self._lp.solve(clock)
        if outcome is Outcome.STOPPED:
            return None
        if outcome is Outcome.INFEASIBLE:
            ray = self._lp.ray()
            return self.prices(ray / np.abs(ray).max(), clock, cost_weight=0.0), None
        values = self._lp.primal()
        self._idle = np.where(self._lp.basic(), 0, self._idle + 1)
        solution = {self.pool.columns[self._members[j]]: float(values[j]) for j in np.flatnonzero(values > 1e-9)}
        return self.prices(self._lp.duals() * (self._scale or 1.0), clock), solution

    def prices(self, duals: ArrayLike, clock: Clock, cost_weight: float = 1.0) -> Prices:
        """Prices from one number for each row and cut. One of a sign that its row forbids becomes 0."""
        lower, upper = self._sides
        price = np.array(duals, dtype=np.float64)
        side = np.where(price > 0, lower, upper)
        usable = np.isfinite(side)
        price[~usable] = 0.0
        rows, cuts = price[: len(self.rows)], price[len(self.rows) :].tolist()
        value = float(price[usable] @ side[usable])
        return Prices(rows, list(zip(self.cuts, cuts, strict=True)), value, cost_weight, self.restrictions, clock)

    def threshold(self, prices: Prices) -> float:
        """The reduced cost below which a column improves the LP."""
        return -REDUCED_COST * (prices.cost_weight * self._scale or 1.0)

    def revive(self, prices: Prices) -> int:
        """Bring back the pool's most improving columns, at most one a row, and count them."""
        if len(self.pool) == len(self):
            return 0
        reduced = np.where(self.pool.allowed(self.restrictions), self.pool.reduced_costs(prices), 0.0)
        reduced[self._members] = 0.0
        improving = np.flatnonzero(reduced < self.threshold(prices))
        best = improving[np.argsort(reduced[improving], kind="stable")[: len(self.rows)]]
        return self.add(self.pool.columns[number] for number in best) if len(best) else 0

    def retire(self, age: int) -> None:
        """Move the columns that have been out of the basis for ``age`` solves to the pool."""
        old = (self._idle >= age) & (self._members >= self._permanent)
        if old.sum() > max(len(self.rows), len(self) // 4):  # deleting costs a factorisation: do it in bulk
            self._lp.delete_columns(np.flatnonzero(old).tolist())
            self._members, self._idle, self._open = self._members[~old], self._idle[~old], self._open[~old]

    def _enforce_restrictions(self) -> None:
        allowed = self.pool.allowed(self.restrictions)[self._members]
        for position in np.flatnonzero(allowed != self._open):
            self._lp.set_open(int(position), bool(allowed[position]))
        self._open = allowed


def _sides(rows: Sequence[Row | Cut]) -> tuple[np.ndarray, np.ndarray]:
    return np.array([row.lower for row in rows], float), np.array([row.upper for row in rows], float)

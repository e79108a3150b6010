"""The restricted master: an LP over the columns generated so far."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wavecol.cg.clock import Clock
from wavecol.cg.errors import SolverError, listed
from wavecol.cg.pool import Pool
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Column, Cut, Decision, Restriction, Row, Solution, cost_of, require_decisions
from wavecol.cg.rounding import REDUCED_COST
from wavecol.cg.scaling import Vector, amount_unit, cost_unit, extent_of, row_units, side_sizes, typical_cost
from wavecol.cg.simplex import BASIC, Entries, Outcome, Simplex

# The first solve and each restart after a failure: how much coarser its costs are, and its feasibility tolerance.
_ATTEMPTS = (1.0, 1e-9), (1.0, 1e-9), (1e2, 1e-8), (1e4, 1e-7), (1e6, 1e-6)
_DRIFT = 8  # the factor by which a unit may be off before the LP is rescaled


class Basis(NamedTuple):
    """The basic columns, and the status of each row and cut. It stays meaningful while others come and go."""

    columns: list[Column]
    rows: bytes
    cuts: Mapping[Cut, int]


class Master:
    """Minimises the columns' cost subject to ``rows``, restarting each solve from the last basis.

    The ``columns`` given here stay for good, so no pricer needs to know them. The others leave the LP when
    they have been idle for long, and wait in the pool. The master need not be feasible to begin with.
    """

    def __init__(self, rows: Sequence[Row], columns: Iterable[Column] = ()) -> None:
        self.rows = tuple(listed(rows, "the rows", Row))
        self.pool = Pool(len(self.rows))
        self.cuts: tuple[Cut, ...] = ()
        self.restrictions: tuple[Restriction, ...] = ()
        self.floors: Mapping[Column, float] = {}  # the least values that a dive holds some columns to
        self.solves = 0
        self._forgotten = 0
        self.typical_cost = 0.0  # of the columns in the last solution
        self._scale = 0.0  # the unit of cost that suits that solution; 0 while every cost is 0
        self._cost_unit = 1.0  # the one that the LP has, which is coarser after a failure
        # By position in the LP: the column's number in the pool, its idle solves, and whether it is allowed.
        self._members = np.empty(0, dtype=np.int64)
        self._idle = np.empty(0, dtype=np.int64)
        self._open = np.empty(0, dtype=np.bool_)
        self._sides = _sides(self.rows)
        self._held = np.zeros(len(self.rows))  # by row and cut, the activity of the floors
        self._row_sides = side_sizes(*self._sides)
        self._units = np.ones(len(self.rows))  # the LP has each row and cut divided by its unit,
        self._value_unit = 1.0  # and each column's value by this
        self._rebuild_lp()
        self._permanent = self.add(columns)

    def __len__(self) -> int:
        """The number of columns in the LP."""
        return len(self._members)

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
        numbers = numbers[~np.isin(numbers, self._members)]
        if not self._scale and (costs := self.pool.costs[numbers]).any():
            self.typical_cost = float(np.median(np.abs(costs[costs != 0])))
            self._scale = self._cost_unit = cost_unit(self.typical_cost)
        self._add_to_lp(numbers)
        self._members = np.append(self._members, numbers)
        self._idle = np.append(self._idle, np.zeros_like(numbers))
        self._open = np.append(self._open, np.ones(len(numbers), dtype=np.bool_))
        self._enforce_restrictions()
        return len(numbers)

    def impose(self, decisions: Iterable[Decision]) -> None:
        """Make these the cuts and restrictions in force."""
        wanted = dict.fromkeys(require_decisions(decisions, "the decisions"))
        kept = {cut: row for row, cut in enumerate(self.cuts, len(self.rows)) if cut in wanted}
        new = [cut for cut in wanted if isinstance(cut, Cut) and cut not in kept]
        units = self._units_of(new)  # calls the user's functions, which may raise, before anything has changed
        self._lp.delete_rows([row for row, cut in enumerate(self.cuts, len(self.rows)) if cut not in wanted])
        for cut, unit in zip(new, units.tolist(), strict=True):
            coefficients = self.pool.coefficients(cut)[self._members] / unit
            self._add_row([(j, coefficients[j]) for j in coefficients.nonzero()[0].tolist()], cut, unit)
        self._units = np.concatenate((self._units[: len(self.rows)], self._units[list(kept.values())], units))
        self.cuts = (*kept, *new)
        self.restrictions = tuple(decision for decision in wanted if not isinstance(decision, Cut))
        self._sides = _sides([*self.rows, *self.cuts])
        self._measure_floors()
        self._enforce_restrictions()

    def recover(self, decisions: Iterable[Decision]) -> None:
        """Impose decisions on a new LP, after an exception that may have struck in the middle of a change."""
        self.cuts, self.restrictions, self.floors = (), (), {}
        self._idle, self._open = np.zeros_like(self._members), np.ones(len(self), dtype=np.bool_)
        self._rebuild_lp()
        self.impose(decisions)

    def hold(self, floors: Mapping[Column, float]) -> None:
        """Keep some allowed columns at or above a value each, and free those that were held before."""
        changed = {c: floors.get(c, 0.0) for c in {**self.floors, **floors} if floors.get(c) != self.floors.get(c)}
        self.add(changed)
        self.floors = dict(floors)
        self._set_floors(changed)
        self._measure_floors()

    @property
    def open_sides(self) -> tuple[Vector, Vector]:
        """The lower and the upper side of each row and cut, less what the columns that are held put in it."""
        return self._sides[0] - self._held, self._sides[1] - self._held

    def basis(self) -> Basis | None:
        """That of the last solve, if the LP solver has a whole one."""
        (basic, statuses), count = self._lp.basis(), len(self.rows)
        columns = [self.pool.columns[number] for number in self._members[basic]]
        if len(columns) + statuses.count(BASIC) != len(statuses):
            return None
        return Basis(columns, bytes(statuses[:count]), dict(zip(self.cuts, statuses[count:], strict=True)))

    def restart_from(self, basis: Basis | None) -> None:
        """Start the next solve from an earlier basis, whose cuts must all be in force."""
        if basis is not None:
            self.add(basis.columns)
            basic = np.isin(self._members, list(map(self.pool.store, basis.columns)))
            self._lp.set_basis(basic, [*basis.rows, *(basis.cuts.get(cut, BASIC) for cut in self.cuts)])

    def solve(self, clock: Clock) -> tuple[Prices, Solution | None] | None:
        """The duals and the solution; a Farkas ray and None if infeasible; or None if the time ran out."""
        self.solves += 1
        if self._needs_rescaling():
            self._rebuild_lp()
        for coarseness, feasibility in _ATTEMPTS:
            try:
                return self._solve(clock, coarseness, feasibility)
            except SolverError as error:
                failure = error
                # With the greatest cost as the unit none is large, and the solution then shows a better one.
                self._scale = max(self._scale, self.pool.dearest)
                self._rebuild_lp()
        raise SolverError(f"the master could not be solved, even rescaled and from scratch: {failure}") from failure

    def _solve(self, clock: Clock, coarseness: float, feasibility: float) -> tuple[Prices, Solution | None] | None:
        """Solve, and again in a better unit of cost if the solution shows that this one does not suit it."""
        costs = self.pool.costs[self._members]
        for _ in range(4):
            if (unit := coarseness * self._scale or 1.0) != self._cost_unit:
                self._cost_unit = unit
                self._lp.set_costs((costs / unit).tolist())
            outcome = self._lp.solve(clock, feasibility)
            if outcome is Outcome.STOPPED:
                return None
            if outcome is Outcome.UNBOUNDED:
                if (costs < 0).any():
                    raise ValueError("the master is unbounded: a column of negative cost is limited by no row")
                raise SolverError("the LP solver took it to be unbounded, though no cost is negative")
            if outcome is Outcome.INFEASIBLE:
                if not (length := np.abs(ray := self._lp.ray()).max()) > 0:
                    raise SolverError("the LP solver took it to be infeasible, but has no proof")
                return self.prices(ray / length / self._units, clock, cost_weight=0.0), None
            values, duals = self._lp.primal(), self._lp.duals() * unit
            values[values <= 1e-9] = 0.0
            self.typical_cost = typical_cost(costs, values)
            suited = cost_unit(self.typical_cost, float(np.abs(duals).max(initial=0.0)))
            if not suited or self._scale / _DRIFT <= suited <= self._scale * _DRIFT:
                break
            self._scale = suited
        self._idle = np.where(self._lp.basic(), 0, self._idle + 1)
        used = {
            self.pool.columns[self._members[j]]: float(values[j]) * self._value_unit for j in np.flatnonzero(values)
        }
        return self.prices(duals / self._units, clock), used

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
        return -REDUCED_COST * (self._scale if prices.cost_weight else 1.0)

    def least_reduced_cost(self, prices: Prices) -> float:
        """That of the pool's allowed columns, or 0. Below the threshold, it shows that the LP's duals are off."""
        return float(self.pool.reduced_costs(prices).min(initial=0.0, where=self.pool.allowed(self.restrictions)))

    def refutes(self, ray: Prices, precision: float) -> bool:
        """Whether a Farkas ray is a proof, given that no column's reduced cost is below ``-precision``."""
        rounding = 1e-13 * float(np.abs(ray.vector) @ side_sizes(*self._sides))
        return ray.value > 1e-9 * self._value_unit + rounding + precision * self.reach

    @property
    def reach(self) -> float:
        """The assumed upper bound on the sum of a solution's values: the sum of the sizes of all the sides."""
        return max(self._value_unit, float((side_sizes(*self._sides) / self._units).sum()))

    def admits(self, solution: Solution) -> bool:
        """Whether a solution obeys the rows: up to the LP's tolerance only in those with a continuous column."""
        activity, slack = [0.0] * len(self.rows), [0.0] * len(self.rows)
        for column, value in solution.items():
            error = 1e-9 * value + (0.0 if column.integer else 1e-6 * max(value, self._value_unit))
            for row, entry in column.entries.items():
                activity[row] += entry * value
                slack[row] += abs(entry) * error
        return all(r.lower - s <= a <= r.upper + s for r, a, s in zip(self.rows, activity, slack, strict=True))

    def row_units(self) -> Vector:
        """What a solver should divide each row by."""
        return row_units(self.pool.extent, self._row_sides)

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
        if self.floors:
            old &= ~np.isin(self._members, list(map(self.pool.store, self.floors)))
        if old.sum() > max(len(self.rows), len(self) // 4):  # deleting costs a factorisation: do it in bulk
            self._lp.delete_columns(np.flatnonzero(old).tolist())
            self._members, self._idle, self._open = self._members[~old], self._idle[~old], self._open[~old]

    def forget(self, most: int) -> None:
        """If more than ``most`` columns wait in the pool, drop all but the newest half of that many."""
        if len(self.pool) - len(self) > most:
            kept = np.zeros(len(self.pool), dtype=np.bool_)
            kept[self._members] = True
            kept[np.flatnonzero(~kept)[::-1][: most // 2]] = True
            self._forgotten += int((~kept).sum())
            self._members = self.pool.keep(kept)[self._members]

    def _measure_floors(self) -> None:
        self._held = np.zeros(len(self.rows) + len(self.cuts))
        for column, floor in self.floors.items():
            for row, entry in column.entries.items():
                self._held[row] += entry * floor
        if self.floors:
            self._held[len(self.rows) :] = [cut.activity(self.floors) for cut in self.cuts]

    def _set_floors(self, floors: Mapping[Column, float]) -> None:
        for column, floor in floors.items():
            position = int((self._members == self.pool.store(column)).argmax())
            if self._open[position]:
                self._lp.set_floor(position, floor / self._value_unit)

    def _units_of(self, cuts: Sequence[Cut]) -> Vector:
        return row_units(extent_of(list(map(self.pool.coefficients, cuts))), side_sizes(*_sides(cuts)))

    def _needs_rescaling(self) -> bool:
        """Whether new columns have shown that a row needs another unit. A cut's is looked at only if it is unusual."""
        units = self.row_units()
        if (self._units[len(self.rows) :] != 1).any():
            units = np.append(units, self._units_of(self.cuts))
        ratio = units / self._units[: len(units)]
        return bool(((ratio > _DRIFT) | (ratio < 1 / _DRIFT)).any())

    def _rebuild_lp(self) -> None:
        """Start a new LP with the present rows, cuts and columns, in the units that suit them."""
        self._lp, self._units = Simplex(), np.append(self.row_units(), self._units_of(self.cuts))
        self._value_unit = amount_unit(self._row_sides / self._units[: len(self.rows)])
        rows: list[Row | Cut] = [*self.rows, *self.cuts]
        for row, unit in zip(rows, self._units.tolist(), strict=True):
            self._add_row([], row, unit)
        self._add_to_lp(self._members)
        self._open[:] = True
        self._enforce_restrictions()
        self._set_floors(self.floors)

    def _add_row(self, entries: Entries, row: Row | Cut, unit: float) -> None:
        self._lp.add_row(entries, row.lower / unit / self._value_unit, row.upper / unit / self._value_unit)

    def _add_to_lp(self, numbers: NDArray[np.int64]) -> None:
        """Give the LP some of the pool's columns."""
        fresh = [self.pool.columns[number] for number in numbers]
        entries: list[Entries] = [[entry for entry in column.entries.items() if entry[1]] for column in fresh]
        for row, cut in enumerate(self.cuts, start=len(self.rows)):
            coefficients = self.pool.coefficients(cut)[numbers]
            for index in np.flatnonzero(coefficients):
                entries[index].append((row, coefficients[index]))
        if (self._units != 1).any():
            entries = [[(row, value / self._units[row]) for row, value in each] for each in entries]
        self._lp.add_columns(entries, [column.cost / self._cost_unit for column in fresh])

    def _enforce_restrictions(self) -> None:
        allowed = self.pool.allowed(self.restrictions)[self._members]
        for position in np.flatnonzero(allowed != self._open):
            self._lp.set_open(int(position), bool(allowed[position]))
        self._open = allowed


def _sides(rows: Sequence[Row | Cut]) -> tuple[np.ndarray, np.ndarray]:
    return np.array([row.lower for row in rows], float), np.array([row.upper for row in rows], float)

"""A master's LP as the solver holds it: in the units of `scaling`, and rebuilt when they go stale or a solve fails."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg.clock import Clock
from wavecol.cg.errors import SolverError
from wavecol.cg.pool import Pool
from wavecol.cg.program import Column, Cut, Row, Solution
from wavecol.cg.scaling import Vector, amount_unit, cost_unit, extent_of, row_units, side_sizes, sides_of, typical_cost
from wavecol.cg.simplex import BASIC, Entries, Simplex, Status

# The first solve and each restart after a failure: how much coarser its costs are, and its feasibility tolerance.
_ATTEMPTS = (1.0, 1e-9), (1.0, 1e-9), (1e2, 1e-8), (1e4, 1e-7), (1e6, 1e-6)
_DRIFT = 8  # the factor by which a unit may be off before the LP is rescaled


class Basis(NamedTuple):
    """The basic columns, and the status of each row and cut. It stays meaningful while others come and go."""

    columns: list[Column]
    rows: bytes
    cuts: Mapping[Cut, int]


class ScaledLp:
    """Some of a pool's columns, under the rows and some cuts. What goes in and comes out is in the user's units.

    Attributes:
        members: By position in the LP, the column's number in the pool.
        floors: The least values that some columns are held to.
        typical_cost: That of the columns in the last solution.
        scale: The unit of cost that suits that solution; 0 while every cost is 0.
        units, value_unit: The solver has each row and cut divided by its unit, and each column's value by the other.
    """

    def __init__(self, rows: Sequence[Row], pool: Pool) -> None:
        self._rows, self._pool, self._row_sides = rows, pool, side_sizes(*sides_of(rows))
        self.members = np.empty(0, dtype=np.int64)
        self.typical_cost = self.scale = 0.0
        self._cost_unit = 1.0  # the one that the solver has, which is coarser than `scale` after a failure
        self.reset()

    def reset(self) -> None:
        """Start again with the same members, none of them held or closed, and with no cuts."""
        self.cuts: tuple[Cut, ...] = ()
        self.floors: Mapping[Column, float] = {}
        self._open = np.ones(len(self.members), dtype=np.bool_)
        self._rebuild()

    def add(self, numbers: NDArray[np.int64]) -> None:
        if not self.scale and (costs := self._pool.costs[numbers]).any():
            self.typical_cost = float(np.median(np.abs(costs[costs != 0])))
            self.scale = self._cost_unit = cost_unit(self.typical_cost)
        self._add_columns(numbers)
        self.members = np.append(self.members, numbers)
        self._open = np.append(self._open, np.ones(len(numbers), dtype=np.bool_))

    def remove(self, gone: NDArray[np.bool_]) -> None:
        self._simplex.delete_columns(np.flatnonzero(gone).tolist())
        self.members, self._open = self.members[~gone], self._open[~gone]

    def open_only(self, allowed: NDArray[np.bool_]) -> None:
        """Free these members, and fix the others at 0."""
        for position in np.flatnonzero(allowed != self._open):
            self._simplex.set_open(int(position), bool(allowed[position]))
        self._open = allowed

    def hold(self, floors: Mapping[Column, float]) -> None:
        changed = {c: floors.get(c, 0.0) for c in {**self.floors, **floors} if floors.get(c) != self.floors.get(c)}
        self.floors = dict(floors)
        self._set_floors(changed)

    def set_cuts(self, cuts: Sequence[Cut], clock: Clock | None) -> bool:
        """False, with nothing changed, if the clock expires while the new cuts' coefficients are worked out."""
        wanted, first = set(cuts), len(self._rows)
        kept = {cut: row for row, cut in enumerate(self.cuts, first) if cut in wanted}
        new = [cut for cut in cuts if cut not in kept]
        for cut in new:  # calls the user's functions, which may be slow or raise; the pool remembers their answers
            if clock is not None and clock.expired:
                return False
            self._pool.coefficients(cut)
        units = self._units_of(new)
        self._simplex.delete_rows([row for row, cut in enumerate(self.cuts, first) if cut not in wanted])
        for cut, unit in zip(new, units.tolist(), strict=True):
            coefficients = self._pool.coefficients(cut)[self.members] / unit
            self._add_row([(j, coefficients[j]) for j in coefficients.nonzero()[0].tolist()], cut, unit)
        self.units: Vector = np.concatenate((self.units[:first], self.units[list(kept.values())], units))
        self.cuts = (*kept, *new)
        return True

    def solve(self, clock: Clock) -> tuple[Vector, Solution | None] | None:
        """The duals and the solution; a Farkas ray and None if infeasible; or None if the time ran out."""
        if self._needs_rescaling():
            self._rebuild()
        for coarseness, feasibility in _ATTEMPTS:
            try:
                return self._attempt(clock, coarseness, feasibility)
            except SolverError as error:
                failure = error
                # With the greatest cost as the unit none is large, and the solution then shows a better one.
                self.scale = max(self.scale, self._pool.dearest)
                self._rebuild()
        raise SolverError(f"the master could not be solved, even rescaled and from scratch: {failure}") from failure

    def basic(self) -> NDArray[np.bool_]:
        """Which members are in the basis."""
        return self._simplex.basic()

    def basis(self) -> Basis | None:
        (basic, statuses), count = self._simplex.basis(), len(self._rows)
        columns = [self._pool.columns[number] for number in self.members[basic]]
        if len(columns) + statuses.count(BASIC) != len(statuses):
            return None
        return Basis(columns, bytes(statuses[:count]), dict(zip(self.cuts, statuses[count:], strict=True)))

    def set_basis(self, basis: Basis) -> None:
        basic = np.isin(self.members, list(map(self._pool.store, basis.columns)))
        self._simplex.set_basis(basic, [*basis.rows, *(basis.cuts.get(cut, BASIC) for cut in self.cuts)])

    def row_units(self) -> Vector:
        """The units that suit the rows now."""
        return row_units(self._pool.extent, self._row_sides)

    def _attempt(self, clock: Clock, coarseness: float, feasibility: float) -> tuple[Vector, Solution | None] | None:
        """Solve, and again in a better unit of cost if the solution shows that this one does not suit it."""
        simplex, costs = self._simplex, self._pool.costs[self.members]
        for _ in range(4):
            if (unit := coarseness * self.scale or 1.0) != self._cost_unit:
                self._cost_unit = unit
                simplex.set_costs((costs / unit).tolist())
            status = simplex.solve(clock, feasibility)
            if status is Status.STOPPED:
                return None
            if status is Status.UNBOUNDED:
                if (costs < 0).any():
                    raise ValueError("the master is unbounded: a column of negative cost is limited by no row")
                raise SolverError("the LP solver took it to be unbounded, though no cost is negative")
            if status is Status.INFEASIBLE:
                if not (length := np.abs(ray := simplex.ray()).max()) > 0:
                    raise SolverError("the LP solver took it to be infeasible, but has no proof")
                return ray / length / self.units, None
            values, duals = simplex.primal(), simplex.duals() * unit
            values[values <= 1e-9] = 0.0
            self.typical_cost = typical_cost(costs, values)
            suited = cost_unit(self.typical_cost, float(np.abs(duals).max(initial=0.0)))
            if not suited or self.scale / _DRIFT <= suited <= self.scale * _DRIFT:
                break
            self.scale = suited
        used = {self._pool.columns[self.members[j]]: float(values[j]) * self.value_unit for j in np.flatnonzero(values)}
        return duals / self.units, used

    def _needs_rescaling(self) -> bool:
        """Whether new columns have shown that a row needs another unit. A cut's is looked at only if it is unusual."""
        units = self.row_units()
        if (self.units[len(self._rows) :] != 1).any():
            units = np.append(units, self._units_of(self.cuts))
        ratio = units / self.units[: len(units)]
        return bool(((ratio > _DRIFT) | (ratio < 1 / _DRIFT)).any())

    def _rebuild(self) -> None:
        """Give a new solver the present rows, cuts and columns, in the units that suit them."""
        self._simplex, self.units = Simplex(), np.append(self.row_units(), self._units_of(self.cuts))
        self.value_unit = amount_unit(self._row_sides / self.units[: len(self._rows)])
        rows: list[Row | Cut] = [*self._rows, *self.cuts]
        for row, unit in zip(rows, self.units.tolist(), strict=True):
            self._add_row([], row, unit)
        self._add_columns(self.members)
        for position in np.flatnonzero(~self._open).tolist():
            self._simplex.set_open(position, False)
        self._set_floors(self.floors)

    def _units_of(self, cuts: Sequence[Cut]) -> Vector:
        return row_units(extent_of(list(map(self._pool.coefficients, cuts))), side_sizes(*sides_of(cuts)))

    def _add_row(self, entries: Entries, row: Row | Cut, unit: float) -> None:
        self._simplex.add_row(entries, row.lower / unit / self.value_unit, row.upper / unit / self.value_unit)

    def _add_columns(self, numbers: NDArray[np.int64]) -> None:
        columns = [self._pool.columns[number] for number in numbers]
        entries: list[Entries] = [[entry for entry in column.entries.items() if entry[1]] for column in columns]
        for row, cut in enumerate(self.cuts, start=len(self._rows)):
            coefficients = self._pool.coefficients(cut)[numbers]
            for index in np.flatnonzero(coefficients):
                entries[index].append((row, coefficients[index]))
        if (self.units != 1).any():
            entries = [[(row, value / self.units[row]) for row, value in each] for each in entries]
        self._simplex.add_columns(entries, [column.cost / self._cost_unit for column in columns])

    def _set_floors(self, floors: Mapping[Column, float]) -> None:
        for column, floor in floors.items():
            position = int((self.members == self._pool.store(column)).argmax())
            if self._open[position]:
                self._simplex.set_floor(position, floor / self.value_unit)

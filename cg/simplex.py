"""SCIP's LP interface, made to mind a clock."""

from collections.abc import Iterable, Sequence
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray
from pyscipopt import LP, SCIP_LPPARAM

from wavecol.cg.clock import Clock
from wavecol.cg.errors import SolverError

Entries = list[tuple[int, float]]

# The LP solver holds the GIL, so it runs in slices, between which Ctrl-C is heard. They are counted in pivots
# and not in seconds, so that a run repeats.
_ROW_PIVOTS_PER_SLICE = 8_000_000

_AT_LOWER, BASIC = 0, 1  # as SCIP numbers the statuses in a basis


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    STOPPED = auto()


class Simplex:
    """An LP that keeps its basis as rows and columns come and go."""

    def __init__(self) -> None:
        self._lp = LP()
        # Presolve would turn single-entry rows into bounds, and hide their duals.
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self._lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, 1e-10)
        self._lp.addCol([], ub=0.0)  # the solver refuses an LP with no columns, so ours start at 1
        self._infinity = float(self._lp.infinity())
        self._rows_changed = True

    def add_row(self, entries: Entries, lower: float, upper: float) -> None:
        shifted = [(column + 1, value) for column, value in entries]
        self._lp.addRow(shifted, max(lower, -self._infinity), min(upper, self._infinity))
        self._rows_changed = True

    def delete_rows(self, rows: Sequence[int]) -> None:
        for first, last in _runs_from_the_end(rows):
            self._lp.delRows(first, last)

    def add_columns(self, entries: list[Entries], costs: list[float]) -> None:
        if entries:
            self._lp.addCols(entries, costs)

    def delete_columns(self, columns: Sequence[int]) -> None:
        for first, last in _runs_from_the_end(columns):
            self._lp.delCols(first + 1, last + 1)

    def set_costs(self, costs: Sequence[float]) -> None:
        for column, cost in enumerate(costs, start=1):
            self._lp.chgObj(column, cost)

    def set_open(self, column: int, is_open: bool) -> None:
        """Free a column, or fix it at 0."""
        self._lp.chgBound(column + 1, 0.0, self._infinity if is_open else 0.0)
        self._rows_changed |= not is_open

    def set_floor(self, column: int, floor: float) -> None:
        self._lp.chgBound(column + 1, floor, self._infinity)
        self._rows_changed |= floor > 0

    def solve(self, clock: Clock, feasibility: float) -> Status:
        """Restart from the last basis: by the dual method after new rows, by the primal after new columns."""
        lp, dual, retried = self._lp, self._rows_changed, False
        self._rows_changed = False
        lp.setRealParam(SCIP_LPPARAM.FEASTOL, feasibility)
        pivots = max(200, _ROW_PIVOTS_PER_SLICE // max(1, lp.nrows()))
        while not clock.expired:
            lp.setIntParam(SCIP_LPPARAM.LPITLIM, pivots)
            lp.setRealParam(SCIP_LPPARAM.LPTILIM, min(clock.remaining + 0.01, 1e9))
            try:
                lp.solve(dual=dual)
            except MemoryError:
                raise
            except Exception as error:  # PySCIPOpt has no narrower class
                raise SolverError(f"the LP solver failed ({error})") from error
            lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 0)
            if lp.isOptimal():
                return Status.OPTIMAL
            if lp.getDualRay() is not None:
                return Status.INFEASIBLE
            if lp.getPrimalRay() is not None:
                return Status.UNBOUNDED
            if lp.getNIterations() >= pivots:
                pivots += pivots // 8  # a restart forgets its perturbation, so equal slices could cycle
            elif not clock.expired:
                if retried:
                    raise SolverError("the LP solver gave up, even from a fresh basis")
                lp.setIntParam(SCIP_LPPARAM.FROMSCRATCH, 1)
                dual = retried = True
        return Status.STOPPED

    def primal(self) -> NDArray[np.float64]:
        return np.array(self._lp.getPrimal()[1:], dtype=np.float64)

    def duals(self) -> NDArray[np.float64]:
        return np.array(self._lp.getDual(), dtype=np.float64)

    def ray(self) -> NDArray[np.float64]:
        return np.array(self._lp.getDualRay(), dtype=np.float64)

    def basic(self) -> NDArray[np.bool_]:
        """Which columns are in the basis."""
        indices = np.array(self._lp.getBasisInds(), dtype=np.int64)
        basic = np.zeros(self._lp.ncols(), dtype=np.bool_)
        basic[indices[indices >= 0]] = True
        return basic[1:]

    def basis(self) -> tuple[NDArray[np.bool_], list[int]]:
        """Which columns are basic; and for each row, whether it is `BASIC` or at which side it is."""
        columns, rows = self._lp.getBase()
        return np.equal(columns[1:], BASIC), rows

    def set_basis(self, basic: NDArray[np.bool_], row_statuses: list[int]) -> None:
        self._lp.setBase([_AT_LOWER, *np.where(basic, BASIC, _AT_LOWER).tolist()], row_statuses)
        self._rows_changed = True


def _runs_from_the_end(indices: Sequence[int]) -> Iterable[list[int]]:
    """Ascending indices as ranges, last first, so that deleting one does not renumber the next."""
    runs: list[list[int]] = []
    for index in indices:
        if runs and runs[-1][1] == index - 1:
            runs[-1][1] = index
        else:
            runs.append([index, index])
    return reversed(runs)

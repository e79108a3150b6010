"""The integer master over the columns generated so far."""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from operator import attrgetter

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, ExprCons, quicksum

from wavecol.cg.clock import Clock
from wavecol.cg.errors import SolverError, count_of, require_function, require_kind, require_number
from wavecol.cg.master import Master
from wavecol.cg.program import Column, Solution
from wavecol.cg.scip import optimise, quiet_model


def solve_integer(
    master: Master,
    *,
    clock: Clock | None = None,
    nodes: int | None = None,
    floor: float = -math.inf,
    cost: Callable[[Column], float] = attrgetter("cost"),
) -> Solution | None:
    """The best integer solution that SCIP finds among the pool's columns, or None.

    This is a heuristic: a column that was never generated may do better, so it proves nothing. It stops after
    ``nodes`` nodes, or at a solution that costs no more than ``floor``, a bound known from elsewhere.
    ``cost`` replaces the columns' own costs, to break ties between solutions.
    """
    require_kind(master, "master", Master)
    require_kind(clock, "clock", Clock, optional=True)
    require_number(floor, "floor")
    require_function(cost, "cost")
    clock, nodes = clock or Clock(), count_of(nodes, "nodes", 0)
    costs = list(map(cost, master.pool.columns))
    for each in costs:
        require_number(each, "a column's cost", -sys.float_info.max, sys.float_info.max)
    unit = _cost_unit(costs)
    costs, floor = [each / unit for each in costs], floor / unit
    with suppress(SolverError):
        if (solution := _solve(master, costs, clock, nodes, floor, careful=False)) is None or master.admits(solution):
            return solution
    solution = _solve(master, costs, clock, nodes, floor, careful=True)
    return solution if solution is not None and master.admits(solution) else None


def _cost_unit(costs: list[float]) -> float:
    """The divisor of whole costs. Else a power of 2 that brings the small ones to 1, as far as the large allow."""
    if not len(sizes := np.abs(np.array([cost for cost in costs if cost], dtype=np.float64))):
        return 1.0
    if sizes.max() <= 2**53 and not (sizes % 1).any():
        return float(np.gcd.reduce(sizes.astype(np.int64)))
    small = max(sizes.min(), 1e-6 * np.median(sizes))
    return float(2.0 ** math.ceil(math.log2(max(min(1.0, small), min(small, sizes.max() / 1e7), sizes.max() / 1e15))))


def _solve(
    master: Master, costs: list[float], clock: Clock, nodes: int | None, floor: float, careful: bool
) -> Solution | None:
    if clock.expired:
        return None
    model = quiet_model("integer master", seed=careful)
    if careful:
        model.setParam("numerics/feastol", 1e-9)
    columns, units = master.pool.columns, master.row_units().tolist()
    variables = [model.addVar(vtype="I" if c.integer else "C", obj=x) for c, x in zip(columns, costs, strict=True)]
    terms: list[list[object]] = [[] for _ in master.rows]
    for column, variable in zip(columns, variables, strict=True):
        for row, coefficient in column.entries.items():
            terms[row].append(coefficient / units[row] * variable)
        if clock.expired:
            return None
    for sides, row_terms, unit in zip(master.rows, terms, units, strict=True):
        lower, upper = max(sides.lower / unit, -model.infinity()), min(sides.upper / unit, model.infinity())
        model.addCons(ExprCons(quicksum(row_terms), lower, upper))
    # Cuts and strong branching serve a proof, and none is to be had here.
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("branching/pscost/priority", 1_000_000)
    if nodes is not None:
        model.setParam("limits/totalnodes", nodes)
    if math.isfinite(floor):
        model.setParam("limits/primal", min(max(floor, -model.infinity()), model.infinity()))
    if optimise(model, clock) is None or not model.getNSols():
        return None
    best = model.getBestSol()
    values = (best[x] if x.vtype() == "CONTINUOUS" else round(best[x]) for x in variables)
    return {column: value for column, value in zip(columns, values, strict=True) if value > 1e-9}

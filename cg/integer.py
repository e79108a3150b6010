"""The integer master over the columns generated so far."""

import math
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from operator import attrgetter

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, ExprCons, quicksum

from wavecol.cg.clock import Clock
from wavecol.cg.errors import SolverError, count_of, require_function, require_kind, require_number
from wavecol.cg.master import Master
from wavecol.cg.program import Column, Cut, Row, Solution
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
    return solve_over(master, master.pool.columns, (), clock or Clock(), count_of(nodes, "nodes", 0), floor, cost=cost)


def solve_over(
    master: Master,
    columns: Sequence[Column],
    cuts: Sequence[Cut],
    clock: Clock,
    nodes: int | None,
    floor: float,
    cutoff: float = math.inf,
    cost: Callable[[Column], float] = attrgetter("cost"),
) -> Solution | None:
    """The same over some columns and under some cuts, for solutions that cost less than ``cutoff``."""
    costs = list(map(cost, columns))
    for each in costs:
        require_number(each, "a column's cost", -sys.float_info.max, sys.float_info.max)
    unit = _cost_unit(costs)
    costs = [each / unit for each in costs]
    solve = partial(_solve, master, columns, cuts, costs, clock, nodes, (floor / unit, cutoff / unit))
    with suppress(SolverError):
        if (solution := solve(careful=False)) is None or master.admits(solution):
            return solution
    solution = solve(careful=True)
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
    master: Master,
    columns: Sequence[Column],
    cuts: Sequence[Cut],
    costs: list[float],
    clock: Clock,
    nodes: int | None,
    wanted: tuple[float, float],
    careful: bool,
) -> Solution | None:
    if clock.expired:
        return None
    model = quiet_model("integer master", seed=careful)
    if careful:
        model.setParam("numerics/feastol", 1e-9)
    (floor, cutoff), units = wanted, master.row_units().tolist()
    variables = [model.addVar(vtype="I" if c.integer else "C", obj=x) for c, x in zip(columns, costs, strict=True)]
    terms: list[list[object]] = [[] for _ in master.rows]
    for column, variable in zip(columns, variables, strict=True):
        for row, coefficient in column.entries.items():
            terms[row].append(coefficient / units[row] * variable)
        if clock.expired:
            return None
    for cut in cuts:
        coefficients = cut.coefficients(columns)
        units.append(unit := max(map(abs, coefficients), default=0.0) or 1.0)
        terms.append([each / unit * x for each, x in zip(coefficients, variables, strict=True) if each])
    rows: list[Row | Cut] = [*master.rows, *cuts]
    for sides, row_terms, unit in zip(rows, terms, units, strict=True):
        lower, upper = max(sides.lower / unit, -model.infinity()), min(sides.upper / unit, model.infinity())
        model.addCons(ExprCons(quicksum(row_terms), lower, upper))
    # Cuts and strong branching serve a proof, and none is to be had here.
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("branching/pscost/priority", 1_000_000)
    if nodes is not None:
        model.setParam("limits/totalnodes", nodes)
    if math.isfinite(floor):
        model.setParam("limits/primal", min(max(floor, -model.infinity()), model.infinity()))
    if abs(cutoff) < model.infinity():
        model.setObjlimit(cutoff)
    if optimise(model, clock) is None or not model.getNSols():
        return None
    best = model.getBestSol()
    values = (best[x] if x.vtype() == "CONTINUOUS" else round(best[x]) for x in variables)
    return {column: value for column, value in zip(columns, values, strict=True) if value > 1e-9}

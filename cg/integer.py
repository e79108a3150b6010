"""The integer master over the columns generated so far."""

import math
from collections.abc import Callable
from operator import attrgetter

from pyscipopt import SCIP_PARAMSETTING, ExprCons, quicksum

from wavecol.cg.clock import Clock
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
    clock = clock or Clock()
    if clock.expired:
        return None
    model = quiet_model("integer master")
    columns = master.pool.columns
    variables = [model.addVar(vtype="I" if column.integer else "C", obj=cost(column)) for column in columns]
    terms: list[list[object]] = [[] for _ in master.rows]
    for column, variable in zip(columns, variables, strict=True):
        for row, coefficient in column.entries.items():
            terms[row].append(coefficient * variable)
        if clock.expired:
            return None
    for sides, row_terms in zip(master.rows, terms, strict=True):
        lower, upper = max(sides.lower, -model.infinity()), min(sides.upper, model.infinity())
        model.addCons(ExprCons(quicksum(row_terms), lower, upper))
    # Cuts and strong branching serve a proof, and none is to be had here.
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("branching/pscost/priority", 1_000_000)
    if nodes is not None:
        model.setParam("limits/totalnodes", nodes)
    if math.isfinite(floor):
        model.setParam("limits/primal", floor)
    if optimise(model, clock) is None or not model.getNSols():
        return None
    best = model.getBestSol()
    values = (best[x] if x.vtype() == "CONTINUOUS" else round(best[x]) for x in variables)
    return {column: value for column, value in zip(columns, values, strict=True) if value > 1e-9}

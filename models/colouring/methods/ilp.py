"""The colouring ILP, with as many colours as DSATUR needs."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from pyscipopt import quicksum

from wavecol.models.colouring import greedy
from wavecol.models.colouring.statement import Colouring, ColouringRun, Colours, packed
from wavecol.models.core.model_builder import Builder, Compact, Values


def _write(graph: Colouring, run: ColouringRun) -> tuple[Builder, Callable[[Values], Colours]]:
    """min sum(y_c)  subject to  sum(x_vc : v in g) = 1,  x_uc + x_vc <= y_c on each edge,  y_c >= y_c+1

    A vertex with no edge needs x_vc <= y_c of its own.
    """
    model, first = Builder("colouring", run), greedy.dsatur(graph)
    if not model.relax:
        run.offer(first)
    colours = range(int(min(run.cost, graph.objective(first))))
    model.reserve(len(colours) * (len(graph.group) + int(graph.adjacent.sum()) // 2), counted="variables and rows")
    y = [model.variable(f"y_{c}", 1) for c in colours]
    x = [[model.variable(f"x_{v}_{c}", 1) for c in colours] for v in range(len(graph.group))]
    for group in range(graph.groups):
        model.require(quicksum(each for v in np.flatnonzero(graph.group == group) for each in x[v]) == 1)
    alone = np.flatnonzero(~graph.adjacent.any(axis=1))[:, None]
    for vertices in (*np.argwhere(np.triu(graph.adjacent)).tolist(), *alone.tolist()):
        for c in colours:
            model.require(quicksum(x[v][c] for v in vertices) <= y[c])
    for earlier, later in pairwise(y):
        model.require(later <= earlier)
    model.scip.setObjective(quicksum(y))
    return model, partial(_read, x)


def _read(x: list[list[object]], values: Values) -> Colours:
    return packed(np.array([next((c for c, each in enumerate(row) if values(each)), -1) for row in x]))


ILP = Compact("colouring-ilp", _write)

"""min-RWA in two steps: an ILP for each pair's shortest path, and then the colouring ILP.

The routes are fixed before the wavelengths are chosen, so the second step's bound is none for min-RWA.
"""

import numpy as np
from pyscipopt import quicksum

from wavecol.cg.scip import optimise
from wavecol.models.builder import Builder, OutOfTimeError
from wavecol.models.colouring.ilp import ILP
from wavecol.models.colouring.routes import conflicts, lengths, require_single_fibres
from wavecol.models.colouring.statement import Colouring, ColouringRun, no_edges
from wavecol.models.flows import peel
from wavecol.models.rwa.plan import Route, plan_of
from wavecol.models.rwa.statement import Rwa, RwaRun


def solve(rwa: Rwa, run: RwaRun) -> None:
    require_single_fibres(rwa)
    no_edges(rwa.requests)
    run.enter("shortest paths")
    length = lengths(rwa)[rwa.network.span].tolist()
    try:
        shortest = [_shortest_path(rwa, run, length, pair) for pair in range(rwa.pairs)]
    except OutOfTimeError:
        return
    pairs = np.repeat(np.arange(rwa.pairs), rwa.count).tolist()
    graph = Colouring(conflicts(rwa, [shortest[pair] for pair in pairs])[0], np.arange(len(pairs)))

    def pass_on(part: ColouringRun) -> None:
        if part.plan is not None and part.cost < run.cost:
            coloured = zip(pairs, part.plan.tolist(), strict=True)
            run.offer(plan_of(Route(pair, shortest[pair], [w] * len(shortest[pair])) for pair, w in coloured))

    with run.part(graph, 1, watch=pass_on) as part:
        ILP(graph, part)
    run.statistics = part.statistics
    if part.status == "optimal":
        run.notes.append("no plan on these routes needs fewer wavelengths")


def _shortest_path(rwa: Rwa, run: RwaRun, length: list[float], pair: int) -> list[int]:
    """min sum(d_a x_a)  subject to a flow of 1 from the source to the target"""
    model, source, target = Builder("path", run.options, run.clock), int(rwa.source[pair]), int(rwa.target[pair])
    x = {arc: model.variable(f"x_{arc}", 1) for arc in range(len(length))}
    model.conserve(rwa.network.graph, x, {source: -1, target: 1})
    model.scip.setObjective(quicksum(d * x[arc] for arc, d in enumerate(length)))
    if optimise(model.scip, run.clock) != "optimal":
        raise OutOfTimeError
    return next(peel(rwa.network.graph, {arc: round(model.scip.getVal(x[arc])) for arc in x}, source, [target]))

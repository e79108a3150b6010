"""min-RWA in two steps: an ILP for each pair's shortest path, and then the colouring ILP.

The routes are fixed before the wavelengths are chosen, so the second step's bound is none for min-RWA.
"""

import math
from dataclasses import replace

import numpy as np
from pyscipopt import quicksum

from wavecol.cg.scip import optimise
from wavecol.instances import Demand, InputError
from wavecol.models.builder import Builder, OutOfTimeError
from wavecol.models.colouring.ilp import ILP
from wavecol.models.colouring.routes import OfRoutes, lengths
from wavecol.models.colouring.statement import ColouringRun, no_edges
from wavecol.models.flows import peel
from wavecol.models.rwa.statement import Rwa, RwaRun
from wavecol.models.rwa.stored import read_plan


def solve(rwa: Rwa, run: RwaRun) -> None:
    if rwa.network.converts:
        raise InputError("a conflict graph cannot express converters; min-rwa by auto can")
    no_edges(rwa.requests)
    run.enter("shortest paths")
    length = lengths(rwa)[rwa.network.span]
    if not 1 <= length.max() < 1e6:  # SCIP's tolerances are absolute
        length = np.ldexp(length, 10 - math.frexp(length.max())[1])
    try:
        routes = [rwa.atlas.route(_shortest_path(rwa, run, length.tolist(), pair)).nodes for pair in range(rwa.pairs)]
    except OutOfTimeError:
        return
    demands = [
        Demand(nodes[0], nodes[-1], count, route=nodes) for nodes, count in zip(routes, rwa.count.tolist(), strict=True)
    ]
    graph = OfRoutes(replace(rwa.instance, demands=demands), run.options)

    def pass_on(part: ColouringRun) -> None:
        if part.plan is not None and part.cost < run.cost:
            run.offer(read_plan(rwa, graph.report(part)["lightpaths"]))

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

"""min-RWA in two steps: an ILP for each pair's shortest path, and then the colouring ILP.

The routes are fixed before the wavelengths are chosen, so the second step's bound is none for min-RWA.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import quicksum

from wavecol.cg.scip import optimise
from wavecol.instances import Demand
from wavecol.models.colouring import WAVELENGTH_ASSIGNMENT, require_colourable
from wavecol.models.core.flow_paths import decompose
from wavecol.models.core.model_builder import Builder, OutOfTimeError
from wavecol.models.core.run import Run
from wavecol.models.optical.reporting import read_plan
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.statement import Rwa


def solve(rwa: Rwa, run: LightpathRun) -> None:
    require_colourable(rwa.instance)
    run.enter("shortest paths")
    length = rwa.lengths[rwa.network.span]
    if not 1 <= length.max() < 1e6:  # SCIP's tolerances are absolute
        length = np.ldexp(length, 10 - math.frexp(length.max())[1])
    try:
        routes = [
            rwa.arc_index.route(_shortest_path(rwa, run, length.tolist(), pair)).nodes for pair in range(rwa.pairs)
        ]
    except OutOfTimeError:
        return
    demands = [
        Demand(nodes[0], nodes[-1], count, route=nodes) for nodes, count in zip(routes, rwa.count.tolist(), strict=True)
    ]
    graph = WAVELENGTH_ASSIGNMENT.state(replace(rwa.instance, demands=demands), WAVELENGTH_ASSIGNMENT.rules(), 1)

    def pass_on(part: Run[Any]) -> None:
        if part.plan is not None and part.cost < run.cost:
            run.offer(read_plan(rwa, graph.report(part)["lightpaths"]))

    with run.part(graph, 1, watch=pass_on) as part:
        WAVELENGTH_ASSIGNMENT.methods["colouring-ilp"].solve(graph, part)
    run.statistics = part.statistics
    if part.status == "optimal":
        run.notes.append("no plan on these routes needs fewer wavelengths")


def _shortest_path(rwa: Rwa, run: LightpathRun, length: list[float], pair: int) -> list[int]:
    """min sum(d_a x_a)  subject to a flow of 1 from the source to the target"""
    model, source, target = Builder("path", run), int(rwa.source[pair]), int(rwa.target[pair])
    x = {arc: model.variable(f"x_{arc}", 1) for arc in range(len(length))}
    model.conserve(rwa.network.graph, x, {source: -1, target: 1})
    model.scip.setObjective(quicksum(d * x[arc] for arc, d in enumerate(length)))
    if optimise(model.scip, run.clock) != "optimal":
        raise OutOfTimeError
    return next(decompose(rwa.network.graph, {arc: round(model.scip.getVal(x[arc])) for arc in x}, source, [target]))

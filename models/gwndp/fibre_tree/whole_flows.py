"""A proof that some fibres cannot carry whole connections, though they could carry them split.

In any design, the lightpaths of a connection join up to a walk on the arcs, and an arc's n fibres hold no more than
n * W * capacity in all. So there is a whole flow for each origin and size that fits those limits. The model asks only
for that. Branch-and-price would find the same out, but again for each choice of lightpaths.
"""

from collections import defaultdict

import numpy as np
from pyscipopt import quicksum

from wavecol.cg import Clock, SolverError
from wavecol.cg.scip import optimise
from wavecol.models.core.model_builder import Builder, OutOfTimeError
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Ints

_MOST_VARIABLES = 5_000
_MOST_UNITS = 100_000  # on an arc; beyond that SCIP's tolerance is near a unit
_NODES = 1_000


def no_whole_flow(design: Gwndp, run: DesignRun, fibres: Ints, clock: Clock) -> bool:
    """False proves nothing: the model may be too large, or SCIP may give up."""
    traffic, built = design.traffic, np.flatnonzero(fibres).tolist()
    room, wanted = fibres * design.wavelengths * traffic.capacity, defaultdict[tuple[int, int], dict[int, int]](dict)
    demands = np.column_stack((traffic.source, traffic.target, traffic.size, traffic.count))
    for origin, target, size, count in demands.tolist():
        wanted[origin, size][target] = count
    if len(wanted) * len(built) > _MOST_VARIABLES or room.max() > _MOST_UNITS:
        return False
    model, loads = Builder("whole flows", run), defaultdict(list)
    model.scip.setParam("limits/totalnodes", _NODES)
    try:
        for (origin, size), counts in wanted.items():
            flow = {arc: model.variable(f"y_{origin}_{size}_{arc}", sum(counts.values())) for arc in built}
            model.conserve(design.network.arcs, flow, counts | {origin: -sum(counts.values())})
            for arc, variable in flow.items():
                loads[arc].append(size * variable)
        for arc, terms in loads.items():
            model.require(quicksum(terms) <= int(room[arc]))
        return optimise(model.scip, clock) == "infeasible"
    except (OutOfTimeError, SolverError):
        return False

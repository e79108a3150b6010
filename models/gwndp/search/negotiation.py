"""Routing on given fibres that are nearly full, by negotiated congestion.

The annealer reroutes one connection at a time, which on such fibres only moves an overload about. Here an arc's toll
rises while it is overloaded and falls while it has room, so that in time the routes avoid the true bottlenecks.
"""

import numpy as np

from wavecol.cg import Clock
from wavecol.models.gwndp.plan import Plan
from wavecol.models.gwndp.search.layers import Stage, no_lightpaths
from wavecol.models.gwndp.search.moves import anneal, install
from wavecol.models.gwndp.search.state import Schedule, make_solution, make_workspace
from wavecol.pricing.compiler import Ints
from wavecol.pricing.random import RandomState

_ROUNDS = 1000
_PENALTY = 3.0  # for overload, against the least toll of 1
_STEP = 0.4  # the most that a toll changes in a round


def negotiate(stage: Stage, fibres: Ints, moves: int, clock: Clock, random: RandomState) -> Plan | None:
    """A plan that carries everything on these fibres, if one is found. A round has so many ``moves``."""
    toll = np.ones(len(fibres))
    layer = stage.layer._replace(
        least=fibres, most=fibres, flow_cost=toll, to_target=np.zeros_like(stage.layer.to_target)
    )
    physical = stage.physical(no_lightpaths(stage.design))
    solution, best = (make_solution(layer, 0 * fibres, no_lightpaths(stage.design)) for _ in range(2))
    best.build_cost[0] = best.overload[0] = np.inf
    work = make_workspace(layer, solution, random)._replace(schedule=Schedule(penalty=_PENALTY))
    install(layer, solution, work, physical, fibres)
    for _ in range(_ROUNDS if solution.hops.all() else 0):
        anneal(layer, solution, work, physical, best, moves)
        if not best.overload[0]:
            plan = stage.plan(best)
            return plan if len(plan.chains) == stage.design.instance.requests else None
        if clock.expired:
            break
        excess = (work.load - fibres * layer.unit) / (2 * layer.sizes[-1])
        toll[:] = np.maximum(1.0, toll + _STEP * excess.clip(-1, 1))
    return None

"""From a simulation's arcs and sizes to the nodes, widths and modes that people read."""

from collections.abc import Sequence

from wavecol.instances import Demand
from wavecol.models.optical.routing import RoutingProblem
from wavecol.models.optical.widths import mode_for, size_of
from wavecol.models.simulation.request import CandidateRoute


def runs_backwards(problem: RoutingProblem, request: Demand, arcs: Sequence[int]) -> bool:
    """Under symmetric traffic, a pair's routes may start at a request's target."""
    return bool(problem.network.graph.tail[arcs[0]] != problem.instance.node_index[request.source])


def describe(problem: RoutingProblem, request: Demand, arcs: Sequence[int]) -> CandidateRoute | None:
    """A request's route from its source to its target, or None if that is beyond its reach."""
    stored, metres = problem.arc_index.route(arcs), int(problem.network.metres[list(arcs)].sum())
    step = -1 if runs_backwards(problem, request, arcs) else 1
    nodes, links = stored.nodes[::step], (stored.links or ())[::step]
    grid = problem.instance.spectrum
    for tier in size_of(request, grid).tiers:
        if metres <= tier.reach:
            mode = None if grid is None else mode_for(request, grid, metres)
            return CandidateRoute(nodes, links, metres / 1000, tier.slots, None if mode is None else mode.name)
    return None

"""From a simulation's arcs and sizes to the nodes, widths and modes that people read."""

from collections.abc import Sequence

from wavecol.instances import Demand
from wavecol.models.optical.routing import RoutingProblem
from wavecol.models.optical.widths import size_of
from wavecol.models.simulation.request import CandidateRoute


def runs_backwards(problem: RoutingProblem, request: Demand, arcs: Sequence[int]) -> bool:
    """Under symmetric traffic, a pair's routes may start at a request's target."""
    return bool(problem.network.graph.tail[arcs[0]] != problem.instance.node_index[request.source])


def describe(problem: RoutingProblem, request: Demand, arcs: Sequence[int]) -> CandidateRoute | None:
    """A request's route from its source to its target, or None if that is beyond its reach."""
    stored, metres = problem.arc_index.route(arcs), int(problem.network.metres[list(arcs)].sum())
    step = -1 if runs_backwards(problem, request, arcs) else 1
    nodes, links = stored.nodes[::step], (stored.links or ())[::step]
    for tier in size_of(request, problem.instance.spectrum).tiers:
        if metres <= tier.reach:
            return CandidateRoute(nodes, links, metres / 1000, tier.slots, tier.mode)
    return None

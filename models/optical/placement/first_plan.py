"""A first plan under protection, on a live network or on a flexible grid: each request in turn takes what is free."""

import math

import numpy as np

from wavecol.models.optical.placement.candidates import Ways, cheapest_ways, drawn_ways, joined, way_costs
from wavecol.models.optical.placement.partial_plan import PartialPlan
from wavecol.models.optical.placement.schedule import WAVELENGTHS
from wavecol.models.optical.placement.state import HEAVIEST
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathProblem, LightpathRun


def first_plan(problem: LightpathProblem, run: LightpathRun, listed: Ways | None = None) -> Plan | None:
    """Shortest routes on the lowest wavelengths: the short first if requests may be refused, and else the long.

    Given some ways, each request takes the lowest block on any of them, and the widest go first.
    """
    hop = np.ones(len(problem.network.span))
    ways = joined(list(cheapest_ways(problem, hop)))
    slots = problem.count[ways.pair] * problem.router.slots(ways.pair, ways.working)
    load = np.bincount(problem.network.span[ways.working.arcs], np.repeat(slots, ways.working.hops))
    width = problem.useful_wavelengths or problem.spectrum.top + int(2 * load.max()) + 8
    widest = PartialPlan.widest_shared(problem) if (problem.protection == SHARED).any() else math.inf
    if not problem.maximise and problem.spectrum.top + load.max() < widest < width:
        width = int(widest)
    while True:
        partial = PartialPlan(problem, listed or ways, None, problem.count, width, WAVELENGTHS.tuning, run.rng)
        least = partial.charge(way_costs(problem, partial.ways, hop))
        urgency = run.sign * least / (problem.value if problem.maximise else 1)
        if listed is not None:
            partial.way_cost[:] /= 1 + partial.way_cost.max()  # they only break ties
            partial.tune(height=min(1.0, HEAVIEST / (4 * width)))
            urgency = problem.shortest_slots + least / (1 + least.max())
        partial.fill(urgency[partial.requests.pair], run.clock)
        if problem.maximise or not partial.waiting:
            if width > widest:
                run.notes.append(f"on so large a network, backups share only in plans of up to {widest} wavelengths")
            return problem.packed(partial.plan())
        if run.clock.expired:
            return None
        width *= 2
        if problem.spectrum.live:  # a shortest route may have nothing free for a long way up
            ways = joined([ways, drawn_ways(problem, hop, width, 1, run.rng, run.clock)])

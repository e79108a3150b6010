"""The topology first, without the fibres, and then max-RWA for its lightpaths."""

from dataclasses import replace

from wavecol.instances import Demand
from wavecol.models.ltd.bounds import prove_by_counting
from wavecol.models.ltd.methods import auto
from wavecol.models.ltd.search import with_opposites
from wavecol.models.ltd.statement import Lightpath, Ltd, LtdRun
from wavecol.models.ltd.traffic_routing import route
from wavecol.models.optical.options import RouteRules
from wavecol.models.rwa import MAX_RWA


def solve(ltd: Ltd, run: LtdRun) -> None:
    """LTD leaves the fibres out, so its bound on the congestion holds here too."""
    prove_by_counting(ltd, run)
    if run.done:
        return
    free = Ltd(ltd.instance, replace(ltd.rules, wavelengths=None, objective=None, km_delay=None), 0)
    with run.part(free, 0.7) as first:
        auto.solve(free, first)
    if first.infeasible or (first.bound is not None and ltd.delay is None):
        run.prove(float("inf") if first.bound is None else first.bound, "ltd")
    if first.plan is None:
        return
    ids, pairs = list(ltd.instance.node_index), ltd.pairs
    demands = [Demand(ids[pairs.tail[pair]], ids[pairs.head[pair]]) for pair in first.plan.topology]
    requests = replace(ltd.fibre_plant, demands=demands)
    rwa = MAX_RWA.state(requests, RouteRules(wavelengths=ltd.wavelengths), run.limits.jobs)
    with run.part(rwa, 0.7) as second:
        if not second.solved:
            MAX_RWA.methods["auto"].solve(rwa, second)
    routes = second.plan.routes() if second.plan is not None else ()
    topology = {int(ltd.pair[rwa.source[k], rwa.target[k]]): Lightpath(arcs, colours[0]) for k, arcs, colours in routes}
    if len(topology) < len(demands):
        run.notes.append(f"{len(demands) - len(topology)} lightpath(s) of the first step do not fit on the fibres")
    ltd.offer(run, route(ltd, with_opposites(ltd, topology), run.clock).plan)

"""The methods of the table in `wavecol.models.ltd.table`, but for the model."""

from dataclasses import replace

from wavecol.instances import Demand, InputError
from wavecol.models.core.model_solving import fall_short
from wavecol.models.ltd.bounds import prove_by_counting
from wavecol.models.ltd.model import BY_SOURCE
from wavecol.models.ltd.routing import route
from wavecol.models.ltd.search import search, with_opposites
from wavecol.models.ltd.statement import Light, Ltd, LtdRun
from wavecol.models.optical.options import RouteRules
from wavecol.models.rwa import MAX_RWA

_MODEL_NODES = 8  # on larger networks the search makes better use of the time than SCIP does


def heuristic(ltd: Ltd, run: LtdRun) -> None:
    prove_by_counting(ltd, run)
    search(ltd, run, ltd.pairs.nodes**3, run.clock)


def auto(ltd: Ltd, run: LtdRun) -> None:
    prove_by_counting(ltd, run)
    small = ltd.pairs.nodes <= _MODEL_NODES
    search(ltd, run, ltd.pairs.nodes ** (1 if small else 3), run.share(0.2 if small else 0.7))
    try:
        if not run.done:
            BY_SOURCE(ltd, run, cut_off=True)
    except InputError as error:
        run.notes.append(f"no model could close the gap: {error}")
        search(ltd, run, ltd.pairs.nodes**3, run.clock)
        fall_short(run, relaxed=True)


def two_step(ltd: Ltd, run: LtdRun) -> None:
    """LTD leaves the fibres out, so its bound on the congestion holds here too."""
    prove_by_counting(ltd, run)
    if run.done:
        return
    free = Ltd(ltd.instance, replace(ltd.rules, wavelengths=None, objective=None, km_delay=None), 0)
    with run.part(free, 0.7) as first:
        auto(free, first)
    if first.infeasible or (first.bound is not None and ltd.delay is None):
        run.prove(float("inf") if first.bound is None else first.bound, "ltd")
    if first.plan is None:
        return
    ids, pairs = list(ltd.instance.node_index), ltd.pairs
    demands = [Demand(ids[pairs.tail[pair]], ids[pairs.head[pair]]) for pair in first.plan.topology]
    rwa = MAX_RWA.state(replace(ltd.fibres, demands=demands), RouteRules(wavelengths=ltd.wavelengths), run.limits.jobs)
    with run.part(rwa, 0.7) as second:
        if not second.solved:
            MAX_RWA.methods["auto"].solve(rwa, second)
    routes = second.plan.routes() if second.plan is not None else ()
    topology = {int(ltd.pair[rwa.source[k], rwa.target[k]]): Light(arcs, colours[0]) for k, arcs, colours in routes}
    if len(topology) < len(demands):
        run.notes.append(f"{len(demands) - len(topology)} lightpath(s) of the first step do not fit on the fibres")
    ltd.offer(run, route(ltd, with_opposites(ltd, topology), run.clock).plan)

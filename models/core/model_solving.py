"""Solving a SCIP model on behalf of a run, which hears of each plan and bound as SCIP finds it."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model

from wavecol.cg.scip import optimise
from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.run import PlanT, Run
from wavecol.models.core.units import in_units


def solve_model(
    model: Model,
    run: Run[PlanT],
    source: str | None,
    read: Callable[[Callable[[Any], int]], PlanT | None],
    cut_off: bool = False,
    *,
    unit: float = 1.0,
    excluded: float = math.inf,
    spent: int = 0,
) -> bool:
    """Solve a model whose objective is the run's, in multiples of ``unit``. Did SCIP get to the end?

    ``source`` names the model as a proof; it is None if the model leaves plans out, and so proves nothing.
    ``read`` makes a plan, if it can, from a function that gives each variable's value, rounded.
    With ``cut_off``, SCIP looks only for what beats the run's plan.
    ``excluded`` is a bound on the cost of the plans that were taken out of the model, and ``spent`` counts the
    nodes of its earlier solves.
    """
    relax, most, statistics = run.settings(ModelSettings).relax, run.limits.most_nodes, run.statistics
    statistics.variables, statistics.rows = model.getNVars(), model.getNConss()
    model.setParam("limits/totalnodes", -1 if most is None else max(0, most - spent))
    limit = run.objective if cut_off and not relax else None
    if limit is not None:
        model.setObjlimit(in_units(limit, unit))
    run.enter("SCIP")
    variables = model.getVars()
    # A plan with a real objective may be better than SCIP thinks. Each is read, or timing would choose among ties.
    solutions: deque[dict[int, int]] = deque(maxlen=None if run.statement.precision else 1)
    bounds = [-run.sign * math.inf]

    # SCIP's thread only takes notes. This one passes them on, so that a callback's exception stays what it is.
    def note(_: Model, event: Any) -> None:
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            best = model.getBestSol()
            solutions.append({x.ptr(): round(model.getSolVal(best, x)) for x in variables})
        elif not model.isInfinity(abs(bound := model.getDualbound())):
            bounds[0] = bound

    def pass_on() -> None:
        while solutions:
            values = solutions.pop() if run.clock.expired else solutions.popleft()
            if run.clock.expired and run.statement.precision:
                solutions.clear()
            if (plan := read(lambda variable, values=values: values[variable.ptr()])) is not None:  # type: ignore[misc]
                run.offer(plan)
        if source is not None:
            least = min(run.sign * bounds[0] * unit, excluded, math.inf if limit is None else run.cost)
            run.prove(run.sign * least, source)
        if run.solved:
            clock.expire()

    def poll() -> None:
        if run.meanwhile is not None:
            run.meanwhile()
        pass_on()

    if not relax:
        model.attachEventHandlerCallback(note, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED])
    clock = run.clock.share(1)
    status = optimise(model, clock, poll)
    if status in ("infeasible", "inforunbd"):
        bounds[0] = run.sign * math.inf
    elif status in ("optimal", "gaplimit") or (status is not None and not relax):
        if not model.isInfinity(abs(model.getDualbound())):
            bounds[0] = model.getDualbound()
        if relax and source is not None:
            statistics.lp_bound = bounds[0] * unit
        elif relax:
            run.notes.append(f"the model's LP has the value {bounds[0] * unit:,.10g}, which bounds only its own plans")
    pass_on()
    if status is not None and not relax:
        statistics.count(nodes=model.getNTotalNodes())
    if status == "totalnodelimit":
        run.stopped = run.limits.on_nodes
    return status in ("optimal", "gaplimit", "infeasible", "inforunbd")


def fall_short(run: Run[PlanT], relaxed: bool) -> None:
    """Name what kept an exact method from its proof, when it ran to its end. A relaxation has its own note."""
    if run.done:
        return
    run.stopped = "size limit" if relaxed else "precision limit"
    if not relaxed:
        run.notes.append("the solver finished, but its tolerances are too coarse for a proof with these numbers")

"""Solving a SCIP model on behalf of a run, which hears of each plan and bound as SCIP finds it."""

import math
from collections import deque
from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model

from wavecol.cg.scip import optimise
from wavecol.models.run import PlanT, Run


def solve_model(
    model: Model,
    run: Run[PlanT],
    source: str | None,
    read: Callable[[Callable[[Any], int]], PlanT | None],
    cut_off: bool = False,
) -> None:
    """Solve a model whose objective is the run's.

    ``source`` names the model as a proof; it is None if the model leaves plans out, and so proves nothing.
    ``read`` makes a plan, if it can, from a function that gives each variable's value, rounded.
    With ``cut_off``, SCIP looks only for what beats the run's plan.
    """
    options, statistics = run.options, run.statistics
    statistics.variables, statistics.rows = model.getNVars(), model.getNConss()
    limits = [limit for limit in (options.node_limit, options.iterations) if limit is not None]
    model.setParam("limits/totalnodes", min(limits, default=-1))
    limit = run.objective if cut_off and not options.relax else None
    if limit is not None:
        model.setObjlimit(limit)
    run.enter("SCIP")
    variables = model.getVars()
    solutions: deque[dict[int, int]] = deque(maxlen=1)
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
            values = solutions.pop()
            if (plan := read(lambda variable, values=values: values[variable.ptr()])) is not None:  # type: ignore[misc]
                run.offer(plan)
        if source is not None:
            run.prove(bounds[0] if limit is None else run.sign * min(run.sign * bounds[0], run.cost), source)
        if run.solved:
            clock.expire()

    if not options.relax:
        model.attachEventHandlerCallback(note, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED])
    clock = run.clock.share(1)
    status = optimise(model, clock, pass_on)
    if status in ("infeasible", "inforunbd"):
        bounds[0] = run.sign * math.inf
    elif status == "optimal" or (status is not None and not options.relax):
        if not model.isInfinity(abs(model.getDualbound())):
            bounds[0] = model.getDualbound()
        if options.relax and source is not None:
            statistics.lp_bound = model.getObjVal()
    pass_on()
    if status is not None and not options.relax:
        statistics.count(nodes=model.getNTotalNodes())
    if status == "totalnodelimit":
        run.stopped = "node limit" if min(limits) == options.node_limit else "iteration limit"

"""The steps of auto on a network that is live or protected, where wavelengths or routes are tied to one another.

The flow bound and the placement search come first. On a small network, the pooled model over all routes then nearly
always proves the bound, and its solution shows the search where the optimum lies. The full model settles the rest.
"""

import sys
from contextlib import suppress

from pyscipopt import SCIP_PARAMSETTING

from wavecol.cg import Clock
from wavecol.instances import InputError
from wavecol.models.core.model_builder import OutOfTimeError, Values
from wavecol.models.core.model_solving import solve_model
from wavecol.models.optical.flow.scenarios import Scenarios
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.placement.search import Search, first_plan
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.methods.compact.protected import PROTECTED
from wavecol.models.rwa.route_model import RouteModel, Way, all_ways
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.workers import worker_count

_FEW_REQUESTS, _FEW_NODES = 60, 12  # the most for which a model is tried


def _bounded_search(rwa: Rwa, run: LightpathRun, lps: bool, to_the_end: bool = False) -> Search | None:
    """A first plan, the flow bound by subgradient steps and then by ``lps``, and a search under its prices."""
    run.enter("first-fit")
    if (plan := first_plan(rwa, run)) is not None:
        run.offer(plan)
    scenarios = Scenarios(rwa, run)
    scenarios.ascend(min(150, 10 * rwa.network.graph.nodes) * (1 if lps else 4), run.share(0.25))
    if lps:
        scenarios.solve_lps(run.share(0.25), early_stop=not to_the_end)
    return None if run.plan is None else Search(rwa, run, scenarios.prices)


def repair(rwa: Rwa, run: LightpathRun, lps: bool, to_the_end: bool = False) -> None:
    """The flow bound, and a search of a fixed effort."""
    if (search := _bounded_search(rwa, run, lps, to_the_end)) is not None:
        search.advance(max(20, search.batches(200)), run.clock)


def optimise(rwa: Rwa, run: LightpathRun) -> None:
    if (search := _bounded_search(rwa, run, lps=True)) is None:
        return
    if rwa.requests <= _FEW_REQUESTS and rwa.network.graph.nodes <= _FEW_NODES:
        search.advance(max(20, search.batches(500)), run.share(0.1))
        _prove(rwa, run, search)
    search.advance(None, run.clock)


def _prove(rwa: Rwa, run: LightpathRun, search: Search) -> None:
    """The search goes on beside SCIP if it has a core, and the run need not repeat."""

    def meanwhile() -> None:
        clock = run.clock.share(1)
        clock.allow(0.2, within=run.clock)
        search.advance(None, clock)

    if run.limits.iterations is None and worker_count(run.limits.jobs, sys.maxsize) > 1:
        run.meanwhile = meanwhile
    if not run.done and (simple := all_ways(rwa, converting=False)) is not None:
        for ways in solve_over(rwa, run, simple, run.share(0.3), pooled=True)[-1:]:
            search.realise(ways, 60, run.share(0.1))
    search.advance(100 if run.meanwhile else 400, run.share(0.1))
    with suppress(InputError):  # a model that is too large leaves the time to the search
        if not run.done:
            close_the_gap(rwa, run, run.share(0.8))
    run.meanwhile = None


def close_the_gap(rwa: Rwa, run: LightpathRun, clock: Clock) -> None:
    """By the model over all routes or, if those are too many, by the compact one."""
    if (ways := all_ways(rwa, rwa.network.converts)) is not None:
        solve_over(rwa, run, ways, clock, pooled=False)
    else:
        with run.on(clock):
            PROTECTED(rwa, run, cut_off=True)


def solve_over(rwa: Rwa, run: LightpathRun, ways: list[Way], clock: Clock, pooled: bool) -> list[Ways]:
    """Look for what beats the run's plan. A pooled model gives no plan, but the ways of its solutions."""
    found: list[Ways] = []

    def note(values: Values) -> None:
        found.append(model.ways(values))

    with run.on(clock), suppress(OutOfTimeError):
        model = RouteModel(rwa, run, ways, pooled)
        for emphasis in (model.scip.setPresolve, model.scip.setSeparating, model.scip.setHeuristics):
            emphasis(SCIP_PARAMSETTING.FAST)
        if run.meanwhile is not None and not pooled:  # the search beside it is the better heuristic
            model.scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        solve_model(model.scip, run, "all routes", note if pooled else model.plan, cut_off=True)
    return found

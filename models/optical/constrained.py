"""The steps of auto where wavelengths or routes are tied to one another: live, protected, or on a flexible grid.

The flow bound and the placement search come first. On a small network, the pooled model over all routes then nearly
always proves the bound, and its solution shows the search where the optimum lies. A full model settles the rest:
an ILP on a fixed grid, and one of intervals on a flexible grid.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from pyscipopt import SCIP_PARAMSETTING

from wavecol.cg import Clock
from wavecol.instances import InputError
from wavecol.models.core.model_builder import Compact, OutOfTimeError, Values
from wavecol.models.core.model_solving import solve_model
from wavecol.models.optical.flow.scenarios import Scenarios
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.placement.search import Search
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.route_model import RouteModel, Way, all_routes, all_ways
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.workers import worker_count

_FEW_REQUESTS, _FEW_NODES = 60, 12  # the most for which a model is tried
_POOLED_REQUESTS, _POOLED_NODES = 200, 18  # and the pooled one alone, where blocks may not add up to the flow bound

Formulation = Compact[Any, Plan]


def _bounded_search(problem: LightpathProblem, run: LightpathRun, lps: bool, to_the_end: bool = False) -> Search | None:
    """A first plan, the flow bound by subgradient steps and then by ``lps``, and a search under its prices."""
    run.enter("first-fit")
    if (plan := first_plan(problem, run)) is not None:
        run.offer(plan)
    scenarios = Scenarios(problem, run)
    scenarios.ascend(min(150, 10 * problem.network.graph.nodes) * (1 if lps else 4), run.share(0.25))
    if lps:
        scenarios.solve_lps(run.share(0.25), early_stop=not to_the_end)
    return None if run.plan is None else Search(problem, run, scenarios)


def repair(problem: LightpathProblem, run: LightpathRun, lps: bool, to_the_end: bool = False) -> None:
    """The flow bound, and a search of a fixed effort."""
    if (search := _bounded_search(problem, run, lps, to_the_end)) is not None:
        search.advance(max(20, search.batches(200)), run.clock)


def optimise(problem: LightpathProblem, run: LightpathRun, compact: Formulation | None = None) -> None:
    """``compact`` is a model to fall back on, where there are too many routes to list."""
    if (search := _bounded_search(problem, run, lps=True)) is None:
        return
    requests, nodes = problem.requests, problem.network.graph.nodes
    small = requests <= _FEW_REQUESTS and nodes <= _FEW_NODES
    if small or (problem.flexible and requests <= _POOLED_REQUESTS and nodes <= _POOLED_NODES):
        search.advance(max(20, search.batches(500)), run.share(0.1))
        with _searching_meanwhile(run, search):
            _tighten(problem, run, search)
            search.advance(20 if problem.flexible else 100 if run.meanwhile else 400, run.share(0.1))
            with suppress(InputError):  # a model that is too large leaves the time to the search
                if small and not run.done:
                    close_the_gap(problem, run, run.share(0.8), compact)
    search.advance(None, run.clock)


@contextmanager
def _searching_meanwhile(run: LightpathRun, search: Search) -> Iterator[None]:
    """The search goes on beside a model's solver if it has a core, and the run need not repeat."""

    def meanwhile() -> None:
        clock = run.clock.share(1)
        clock.allow(0.2, within=run.clock)
        search.advance(None, clock)

    if run.limits.iterations is None and worker_count(run.limits.jobs, sys.maxsize) > 1:
        run.meanwhile = meanwhile
    try:
        yield
    finally:
        run.meanwhile = None


def _tighten(problem: LightpathProblem, run: LightpathRun, search: Search) -> None:
    """The bound of the pooled model, and a search for a plan on its routes."""
    if not run.done and (simple := all_ways(problem, converting=False)) is not None:
        for ways in solve_over(problem, run, simple, run.share(0.3), pooled=True)[-1:]:
            search.realise(ways, 60, run.share(0.1))


def close_the_gap(problem: LightpathProblem, run: LightpathRun, clock: Clock, compact: Formulation | None) -> None:
    """By a model over all routes or, if those are too many, by the compact one."""
    if problem.flexible:
        if (routes := all_routes(problem, converting=False)) is not None:
            from wavecol.models.optical.interval_model import solve_intervals  # CP-SAT is slow to load

            with suppress(OutOfTimeError):
                solve_intervals(problem, run, routes, clock)
    elif (ways := all_ways(problem, problem.network.converts)) is not None:
        solve_over(problem, run, ways, clock, pooled=False)
    elif compact is not None:
        with run.on(clock):
            compact(problem, run, cut_off=True)


def solve_over(problem: LightpathProblem, run: LightpathRun, ways: list[Way], clock: Clock, pooled: bool) -> list[Ways]:
    """Look for what beats the run's plan. A pooled model gives no plan, but the ways of its solutions."""
    found: list[Ways] = []

    def note(values: Values) -> None:
        found.append(model.ways(values))

    with run.on(clock), suppress(OutOfTimeError):
        model = RouteModel(problem, run, ways, pooled)
        for emphasis in (model.scip.setPresolve, model.scip.setSeparating, model.scip.setHeuristics):
            emphasis(SCIP_PARAMSETTING.FAST)
        if run.meanwhile is not None and not pooled:  # the search beside it is the better heuristic
            model.scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        solve_model(model.scip, run, "all routes", note if pooled else model.plan, cut_off=True)
    return found

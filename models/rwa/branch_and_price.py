"""Branch-and-price for RWA, on either kind of column."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from wavecol.cg import (
    Incumbent,
    Outcome,
    Priced,
    Prices,
    Solution,
    Visit,
    branch_and_price,
    dive,
    generate,
    solve_integer,
)
from wavecol.cg.rounding import round_up
from wavecol.instances import InputError
from wavecol.models.core.trees import BestPlan, Turn, record_tree, tree_settings
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.configurations.exact_pricing import price_exactly, slack_for_rounding
from wavecol.models.rwa.configurations.heuristic_pricing import PathPacker
from wavecol.models.rwa.configurations.master import ConfigurationMaster
from wavecol.models.rwa.path_columns import MOST_ROWS, PathWavelengthMaster
from wavecol.models.rwa.statement import Rwa

SOURCE = "branch-and-price"
_PATIENCE = 2.0  # seconds with no better plan or bound, in a first turn


def search(rwa: Rwa, run: LightpathRun, columns: str | None, meanwhile: Callable[[], None] | None = None) -> None:
    """Branch and price on the chosen kind of column: by default configurations, wherever they can be built."""
    if (model := _configurations(rwa, run, columns)) is None:
        on_paths(rwa, run, Turn(run, meanwhile))
    else:
        on_configurations(model, run, Turn(run, meanwhile))


def alternate(rwa: Rwa, run: LightpathRun, meanwhile: Callable[[], None]) -> None:
    """Give each kind of column a turn, until it stalls, and then each a more patient one.

    Configurations have the stronger bound, and path columns the quicker nodes. Neither is always the better.
    """
    trees: list[tuple[float, Callable[[LightpathRun, Turn], None]]] = []
    if (model := _configurations(rwa, run, None)) is not None:
        trees.append((1.0, partial(on_configurations, model)))
    if PathWavelengthMaster.rows(rwa, int(rwa.wavelengths or run.objective or rwa.requests)) <= MOST_ROWS:
        trees.append((0.5, partial(on_paths, rwa)))
    patience = _PATIENCE
    while trees:
        for weight, tree in trees[:]:
            tree(run, turn := Turn(run, meanwhile, weight * patience if len(trees) > 1 else math.inf))
            if run.done or (not turn.clock.expired and (run.limits.iterations or run.stopped)):
                return
            if not turn.clock.expired:  # it ended by itself, so another turn would end the same way
                trees.remove((weight, tree))
        patience *= 3


def _configurations(rwa: Rwa, run: LightpathRun, columns: str | None) -> ConfigurationMaster | None:
    try:
        model = None if columns == "path" else ConfigurationMaster(rwa)
    except InputError as error:
        if columns is not None:
            raise InputError(f"{error}; choose path columns") from None
        return None
    if model is not None:
        run.share_columns(model.master, model.store, model.restore)
    return model


def on_configurations(model: ConfigurationMaster, run: LightpathRun, turn: Turn) -> None:
    """Search the tree of configuration columns, with a dive and the integer master now and then."""
    run.enter("configurations")
    master, best, settings, clock = model.master, BestPlan(run, model.plan), tree_settings(run), turn.clock
    packer = PathPacker(model, run.rng, run.limits.jobs)
    if run.plan is not None:
        master.add(model.columns(run.plan))

    def exact(prices: Prices) -> Priced:
        """Proving just the rounded bound is quicker, but a comparison wants the root's true value."""
        in_full = turn.meanwhile is None and not master.cuts
        return price_exactly(model, prices, 0.0 if in_full else slack_for_rounding(model, prices))

    def improve(solution: Solution | None, value: float) -> None:
        if solution is not None and not run.done and not settings.meets(value, run.cost):
            dive(master, [packer.quick], solution, settings, best, clock)
        if run.done or settings.meets(value, run.cost):
            return
        if found := solve_integer(
            master, clock=run.share(0.1), nodes=min(200, run.limits.iterations or 200), floor=round_up(value)
        ):
            run.offer(model.plan(found))

    def on_node(visit: Visit) -> None:
        run.prove(run.sign * visit.bound, SOURCE)
        if visit.number > 1 and visit.number.bit_count() == 1:
            improve(visit.relaxation.solution, visit.relaxation.value)

    # A plan before the first exact pricing: that may take long, and is needless if the plan meets the flow bound.
    rough = generate(master, [packer.quick, packer.thorough], settings, clock=clock, on_round=turn.hear)
    improve(rough.solution, rough.value)
    pricers = [packer.quick, packer.thorough, exact]
    outcome = branch_and_price(
        master,
        pricers,
        model.rules,
        settings,
        incumbent=best,
        bound=run.least_cost,
        clock=clock,
        on_round=turn.hear,
        on_node=on_node,
    )
    run.prove(run.sign * outcome.bound, SOURCE)
    record_tree(run, master, outcome)
    if outcome.root is not None and outcome.root.bound > run.sign * (run.statistics.lagrangean_bound or 0):
        run.statistics.lagrangean_bound = run.sign * outcome.root.bound
        run.statistics.lp_bound = run.sign * outcome.root.value if outcome.root.status == "optimal" else None


def on_paths(rwa: Rwa, run: LightpathRun, turn: Turn) -> None:
    """Search the tree of path/wavelength columns. min-RWA asks for each W from the bound up if all requests fit."""
    run.enter("branch-and-price")
    run.prove(rwa.requests if rwa.maximise else max(1, rwa.spectrum.top), SOURCE)
    while not run.done and not turn.clock.expired:
        wavelengths = int(rwa.wavelengths or run.bound or 1)
        outcome = _accept_most(rwa, run, PathWavelengthMaster(rwa, wavelengths, run.limits.jobs), turn)
        if rwa.maximise or outcome.bound <= -rwa.requests:
            return
        run.prove(wavelengths + 1, SOURCE)


def _accept_most(rwa: Rwa, run: LightpathRun, model: PathWavelengthMaster, turn: Turn) -> Outcome:
    best = Incumbent(run.cost if rwa.maximise else 1 - rwa.requests)
    if run.plan is not None:
        model.master.add(model.columns(run.plan))

    def on_node(visit: Visit) -> None:
        plan = model.plan(visit.relaxation.solution or {})
        if rwa.maximise or len(plan.pair) == rwa.requests:
            run.offer(rwa.packed(plan))
        best.offer(run.cost if rwa.maximise else -len(plan.pair), {})
        if rwa.maximise:
            run.prove(-visit.bound, SOURCE)

    outcome = branch_and_price(
        model.master,
        [model.price],
        [model.branch],
        replace(tree_settings(run), smoothing=0.5, gap=run.limits.gap * rwa.maximise),
        incumbent=best,
        bound=run.least_cost if rwa.maximise else -rwa.requests,
        clock=turn.clock,
        on_round=turn.hear,
        on_node=on_node,
    )
    if rwa.maximise:
        run.prove(-outcome.bound, SOURCE)
    record_tree(run, model.master, outcome)
    return outcome

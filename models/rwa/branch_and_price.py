"""Branch-and-price for RWA, on either kind of column."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from wavecol.cg import (
    Clock,
    Incumbent,
    Outcome,
    Priced,
    Pricer,
    Prices,
    Relaxation,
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
from wavecol.models.rwa.configurations.plans import rounded_plan, whole_plan
from wavecol.models.rwa.lp_repair import LpRepair, flow_prices
from wavecol.models.rwa.path_columns import MOST_ROWS, PathWavelengthMaster
from wavecol.models.rwa.statement import Rwa

SOURCE = "branch-and-price"
_PATIENCE = 2.0  # seconds with no better plan or bound, in a first turn
_FEW_ROWS = 1_000  # in the path master of a small instance
_LARGE = 5  # how much more patience configurations get on any other, whose root takes longer
_ROOT_SHARE = 0.15  # of the time, for exact pricing before the first dive


def search(
    rwa: Rwa,
    run: LightpathRun,
    columns: str | None,
    meanwhile: Callable[[], None] | None = None,
    whole_root: bool = False,
) -> None:
    """Branch and price on the chosen kind of column: by default configurations, wherever they can be built.

    ``meanwhile`` is called after each pricing round. Proving just the rounded bound is quicker, but a comparison
    wants the root's true value, and asks for it with ``whole_root``.
    """
    if (model := _configurations(rwa, run, columns)) is None:
        on_paths(rwa, run, Turn(run, meanwhile))
    else:
        ConfigurationTree(model, run, whole_root)(Turn(run, meanwhile))


def alternate(rwa: Rwa, run: LightpathRun, meanwhile: Callable[[], None]) -> None:
    """Give each kind of column a turn, until it stalls, and then each a more patient one.

    Configurations have the stronger bound, and path columns the quicker nodes. Once configurations have beaten the
    flow bound, only a small tree of path columns could catch up, so a large one gets no more turns.
    """
    model, paths = _configurations(rwa, run, None), partial(on_paths, rwa, run)
    rows = PathWavelengthMaster.rows(rwa, int(rwa.wavelengths or run.objective or rwa.requests))
    small = rows <= _FEW_ROWS
    trees: dict[Callable[[Turn], None], float] = {}  # each with its patience
    if model is not None:
        trees[ConfigurationTree(model, run, whole_root=False)] = _PATIENCE * (1 if small else _LARGE)
    if rows <= MOST_ROWS:
        trees[paths] = _PATIENCE
    while trees:
        tree = next(iter(trees))
        patience = trees.pop(tree)
        tree(turn := Turn(run, meanwhile, patience if trees else math.inf))
        if run.done or (not turn.clock.expired and (run.limits.iterations or run.stopped)):
            return
        if turn.clock.expired:  # otherwise it ended by itself, and another turn would end the same way
            trees[tree] = 3 * patience
            if tree is not paths and run.bound_source == SOURCE and not small:
                trees.pop(paths, None)


def require_possible(rwa: Rwa, run: LightpathRun, columns: str | None) -> None:
    """Refuse configurations on a live network, even where the root would settle it without any columns."""
    if rwa.spectrum.live:
        _configurations(rwa, run, columns)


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


def _until_settled(pricer: Pricer, least: Callable[[], float]) -> Pricer:
    """Price only while the LP falls short of the bound. Once it is there, more columns cannot close the node."""
    return lambda prices: Priced([]) if prices.cost_weight and round_up(prices.value) <= least() else pricer(prices)


class ConfigurationTree:
    """The tree of configuration columns. A later turn has the columns and the routes of the earlier ones."""

    def __init__(self, model: ConfigurationMaster, run: LightpathRun, whole_root: bool) -> None:
        self._model, self._run, self._whole_root = model, run, whole_root
        self._best, self._repair = BestPlan(run, partial(whole_plan, model)), LpRepair(model.rwa, run)
        packer = PathPacker(model, flow_prices(model.rwa, run), run.rng, run.limits.jobs)
        stages = packer.smoothed, packer.quick, packer.thorough, self._price_exactly
        self._pricers = [_until_settled(stage, lambda: run.least_cost) for stage in stages]
        self._quick = self._pricers[1]
        self._columns_tried = 0  # by the last integer master

    def __call__(self, turn: Turn) -> None:
        model, run, clock = self._model, self._run, turn.clock
        run.enter("configurations")
        if run.plan is not None:
            model.master.add(model.columns(run.plan))
        self._solve_root(turn)

        def on_node(visit: Visit) -> None:
            run.prove(run.sign * visit.bound, SOURCE)
            self._improve(visit.relaxation, clock, thoroughly=visit.number.bit_count() == 1)

        outcome = branch_and_price(
            model.master,
            self._pricers,
            model.rules,
            tree_settings(run),
            incumbent=self._best,
            bound=run.least_cost,
            clock=clock,
            on_round=turn.hear,
            on_node=on_node,
        )
        run.prove(run.sign * outcome.bound, SOURCE)
        record_tree(run, model.master, replace(outcome, nodes=outcome.nodes or int(run.solved)))  # closed at the root
        if outcome.root is not None:
            self._record_root(outcome.root)

    def _solve_root(self, turn: Turn) -> None:
        """Exact pricing may take long. So a repair comes before it, and a dive too if it does not end soon."""
        run = self._run
        solve = partial(generate, self._model.master, settings=replace(tree_settings(run), gap=0), on_round=turn.hear)
        self._improve(solve(self._pricers[:-1], clock=turn.clock), turn.clock, thoroughly=False)
        if run.limits.iterations is None and not run.done:
            soon = turn.clock.share(1)
            soon.allow(_ROOT_SHARE * run.clock.remaining, within=turn.clock)
            self._record_root(root := solve(self._pricers, clock=soon, incumbent=self._best))
            if root.status == "time":
                self._improve(root, turn.clock, thoroughly=True)

    def _record_root(self, root: Relaxation) -> None:
        run, statistics = self._run, self._run.statistics
        run.prove(run.sign * root.bound, SOURCE)
        if root.bound > run.sign * (statistics.lagrangean_bound or 0):
            statistics.lagrangean_bound = run.sign * root.bound
            statistics.lp_bound = run.sign * root.value if root.status == "optimal" else None

    def _price_exactly(self, prices: Prices) -> Priced:
        in_full = self._whole_root and not self._model.master.cuts
        return price_exactly(self._model, prices, 0.0 if in_full else slack_for_rounding(self._model, prices))

    def _improve(self, relaxation: Relaxation, clock: Clock, thoroughly: bool) -> None:
        """Repair an LP solution; ``thoroughly``, dive too, and solve the integer master if its columns have doubled."""
        model, run, settings = self._model, self._run, tree_settings(self._run)

        def hopeful() -> bool:
            return not (run.done or clock.expired or settings.meets(relaxation.value, run.cost))

        if relaxation.solution is None or not hopeful():
            return
        self._repair(partial(rounded_plan, model, relaxation.solution))
        if thoroughly and hopeful():  # half a dive is worth nothing, so the end of a turn does not cut it short
            dive(model.master, [self._quick], relaxation.solution, settings, self._best, run.share(0.5))
        if thoroughly and hopeful() and model.master.generated >= 2 * self._columns_tried:
            self._columns_tried = model.master.generated
            nodes, floor = min(200, run.limits.iterations or 200), round_up(relaxation.value)
            if found := solve_integer(model.master, clock=run.share(0.1), nodes=nodes, floor=floor):
                run.offer(whole_plan(model, found))


def on_paths(rwa: Rwa, run: LightpathRun, turn: Turn) -> None:
    """Search the tree of path/wavelength columns. min-RWA asks for each W from the bound up if all requests fit."""
    run.enter("branch-and-price")
    run.prove(rwa.requests if rwa.maximise else max(1, rwa.spectrum.top), SOURCE)
    while not run.done and not turn.clock.expired:
        wavelengths = int(rwa.wavelengths or run.bound or 1)
        model = PathWavelengthMaster(rwa, wavelengths, flow_prices(rwa, run), run.rng, run.limits.jobs)
        outcome = _accept_most(rwa, run, model, turn)
        if rwa.maximise or outcome.bound <= -rwa.requests:
            return
        run.prove(wavelengths + 1, SOURCE)


def _accept_most(rwa: Rwa, run: LightpathRun, model: PathWavelengthMaster, turn: Turn) -> Outcome:
    best, repair = Incumbent(run.cost if rwa.maximise else 1 - rwa.requests), LpRepair(rwa, run)
    if run.plan is not None:
        model.master.add(model.columns(run.plan))

    def bound() -> float:
        return run.least_cost if rwa.maximise else -rwa.requests

    def on_node(visit: Visit) -> None:
        plan = model.plan(visit.relaxation.solution or {})
        if rwa.maximise or len(plan.pair) == rwa.requests:
            run.offer(rwa.packed(plan))
        if rwa.maximise:
            run.prove(-visit.bound, SOURCE)
        to_beat = run.cost if rwa.maximise else best.cost
        if (solution := visit.relaxation.solution) and round_up(visit.relaxation.value) < to_beat:
            repair(partial(model.rounded, solution))
        best.offer(run.cost if rwa.maximise else -rwa.requests * run.solved, {})

    outcome = branch_and_price(
        model.master,
        [_until_settled(stage, bound) for stage in (model.near_the_flow_lp, model.price)],
        [model.branch],
        replace(tree_settings(run), gap=run.limits.gap * rwa.maximise),
        incumbent=best,
        bound=bound(),
        clock=turn.clock,
        on_round=turn.hear,
        on_node=on_node,
    )
    if rwa.maximise:
        run.prove(-outcome.bound, SOURCE)
    record_tree(run, model.master, outcome)
    return outcome

"""Branch-and-price for a design."""

import math
from dataclasses import replace
from functools import cache

from wavecol.cg import Clock, Cut, Incumbent, Round, Solution, Visit, branch_and_price
from wavecol.cg.branching import Children
from wavecol.cg.rounding import fractional
from wavecol.instances import InputError
from wavecol.models.core.trees import record_tree, tree_settings
from wavecol.models.gwndp.column_generation.cuts import CutSets
from wavecol.models.gwndp.column_generation.master import DesignMaster
from wavecol.models.gwndp.column_generation.original_variables import Family, LinearForm, Variable, project
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Floats

SOURCE = "branch-and-price"
MOST_ROWS = 50_000
_MOST_CELLS = 10_000  # (arc, wavelength) rows


class Branching:
    """Branch in the first family that has a fractional variable, on the greatest weight times fractionality."""

    def __init__(self, design: Gwndp) -> None:
        self._design = design
        # The same branch at another node is the same row, which the master may still have.
        self._cut = cache(lambda variable, lower, upper: Cut(LinearForm({variable: 1.0}), lower, upper))

    def __call__(self, solution: Solution) -> Children | None:
        candidates = [(variable, value) for variable, value in project(solution).items() if fractional(value)]
        if not candidates:
            return None
        variable, value = min(candidates, key=lambda c: (c[0][0], -self._weight(c[0]) * min(c[1] % 1, -c[1] % 1)))
        down = [self._cut(variable, -math.inf, math.floor(value))]
        up = [self._cut(variable, math.ceil(value), math.inf)]
        return [up, down] if value % 1 >= 0.3 else [down, up]

    def _weight(self, variable: Variable) -> float:
        network, traffic = self._design.network, self._design.traffic
        if variable[0] == Family.FIBRE:
            return float(network.cost[variable[1], variable[2]] - network.cost[variable[1], variable[2] - 1]) + 1e-9
        return float(traffic.sizes[traffic.kind[variable[1]]]) if variable[0] == Family.TRAFFIC else 1.0


class _BestDesign(Incumbent):
    """A run's plan as the tree's incumbent, at its cost in the master's units."""

    def __init__(self, model: DesignMaster, run: DesignRun) -> None:
        super().__init__()
        self._model, self._run = model, run

    @property
    def cost(self) -> float:
        return self._model.design.network.user_costs.scaled(self._run.cost)

    def offer(self, cost: float, solution: Solution) -> None:
        if cost < self.cost:
            self._model.design.offer(self._run, self._model.plan(solution))


def build_master(design: Gwndp, run: DesignRun, root_only: bool) -> DesignMaster:
    """Beyond a size, wavelengths and packing are pooled. The bounds hold, but a tree may end without a proof."""
    network = design.network
    if (rows := 2 * len(network.km) + 2 * len(network.pairs.head) + len(design.traffic.count)) > MOST_ROWS:
        raise InputError(f"the master needs {rows:,} rows here, and the limit is {MOST_ROWS:,}; use auto or lagrangean")
    pooled = root_only or len(network.km) * design.wavelengths > _MOST_CELLS
    model = DesignMaster(design, pooled)
    run.share_columns(model.master, model.store, model.restore)
    if not root_only and model.relaxed:
        cause = "wavelengths" if pooled else "ways to fill a lightpath"
        run.notes.append(f"there are too many {cause} to tell apart, so the tree works on a relaxation")
    return model


def search_tree(model: DesignMaster, run: DesignRun, clock: Clock, root_only: bool = False) -> Floats | None:
    """Search the tree or solve its root, and return the root's choice of fibres."""
    run.enter("column generation" if root_only else "branch-and-price")
    source, at_root = "LP with cut-sets" if root_only else SOURCE, True
    design, best, user_costs = model.design, _BestDesign(model, run), model.design.network.user_costs

    def on_round(statistics: Round) -> None:
        bound = statistics.bound * user_costs.unit
        run.hear(replace(statistics, value=statistics.value * user_costs.unit, bound=bound))
        if at_root and math.isfinite(bound):
            run.statistics.lagrangean_bound = max(run.statistics.lagrangean_bound or 0, bound)
            design.prove(run, min(statistics.bound, best.cost), source)

    def on_node(visit: Visit) -> None:
        nonlocal at_root
        at_root = False
        if visit.relaxation.status == "rounds":
            run.stopped = run.stopped or "iteration limit"
        design.prove(run, min(visit.bound, best.cost), source)

    outcome = branch_and_price(
        model.master,
        [model.price],
        [] if root_only else [Branching(model.design)],
        replace(tree_settings(run), age=100),
        separators=[CutSets(model, run.rng)],
        incumbent=best,
        bound=user_costs.scaled(run.least_cost),
        clock=clock,
        on_round=on_round,
        on_node=on_node,
    )
    design.prove(run, outcome.bound, source)
    record_tree(run, model.master, outcome)
    if outcome.root is None or outcome.root.solution is None:
        return None
    run.statistics.lp_bound = outcome.root.value * user_costs.unit if outcome.root.status == "optimal" else None
    return model.choice(project(outcome.root.solution))

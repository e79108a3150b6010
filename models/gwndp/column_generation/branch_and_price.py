"""Branch-and-price for a design."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock, Cut, Incumbent, Outcome, Round, Solution, Visit, branch_and_price
from wavecol.cg.branching import Candidate
from wavecol.cg.rounding import fractional
from wavecol.instances import InputError
from wavecol.models.core.trees import record_tree, tree_settings
from wavecol.models.gwndp.column_generation.cuts import CutSets
from wavecol.models.gwndp.column_generation.master import DesignMaster
from wavecol.models.gwndp.column_generation.original_variables import Family, LinearForm, Variable, project
from wavecol.models.gwndp.column_generation.residual_capacity import ResidualCapacity
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Floats, Ints

SOURCE = "branch-and-price"
MOST_ROWS = 50_000
_CANDIDATES = 12
_MOST_CELLS = 10_000  # (arc, wavelength) rows


class Branching:
    """Offers the fractional variables of the first family that has any, by falling weight times fractionality."""

    def __init__(self, design: Gwndp) -> None:
        self._design, self._order = design, list(Family)
        if design.network.lightpath_cost.mean() > design.network.first_fibre.mean():  # the dearer layer comes first
            self._order.insert(self._order.index(Family.LIGHTPATHS), self._order.pop(0))
        # The same branch at another node is the same row, which the master may still have.
        self._cut = cache(lambda variable, lower, upper: Cut(LinearForm({variable: 1.0}), lower, upper))

    def __call__(self, solution: Solution) -> list[Candidate]:
        values = {variable: value for variable, value in project(solution).items() if fractional(value)}
        family = min({Family(variable[0]) for variable in values}, key=self._order.index, default=None)
        ranked = sorted(
            (variable for variable in values if variable[0] == family),
            key=lambda variable: -self._weight(variable) * min(values[variable] % 1, -values[variable] % 1),
        )
        return [self._candidate(variable, values[variable]) for variable in ranked[:_CANDIDATES]]

    def _candidate(self, variable: Variable, value: float) -> Candidate:
        down, up = self._cut(variable, -math.inf, math.floor(value)), self._cut(variable, math.ceil(value), math.inf)
        return Candidate(variable, [[down], [up]], [value % 1, -value % 1])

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


def master_rows(design: Gwndp) -> int:
    """With the wavelengths and the packing pooled."""
    return 2 * len(design.network.km) + 2 * len(design.network.pairs.head) + len(design.traffic.count)


def time_for_master(design: Gwndp, clock: Clock) -> bool:
    """Whether to build a master, which cannot be interrupted. One that is too large is left to be refused."""
    rows = master_rows(design)
    return rows > MOST_ROWS or clock.remaining > 4e-5 * rows


def build_master(design: Gwndp, run: DesignRun, root_only: bool) -> DesignMaster:
    """Beyond a size, wavelengths and packing are pooled. The bounds hold, but a tree may end without a proof."""
    if (rows := master_rows(design)) > MOST_ROWS:
        raise InputError(f"the master needs {rows:,} rows here, and the limit is {MOST_ROWS:,}; use auto or lagrangean")
    pooled = root_only or len(design.network.km) * design.wavelengths > _MOST_CELLS
    model = DesignMaster(design, pooled)
    run.share_columns(model.master, model.store, model.restore)
    if not root_only and model.relaxed:
        cause = "wavelengths" if pooled else "ways to fill a lightpath"
        run.notes.append(f"there are too many {cause} to tell apart, so the tree works on a relaxation")
    return model


def search_tree(model: DesignMaster, run: DesignRun, clock: Clock, root_only: bool = False) -> Floats | None:
    """Search the tree or solve its root, and return the root's choice of fibres."""
    root = _search(model, run, clock, root_only=root_only).root
    if root is None or root.solution is None:
        return None
    run.statistics.lp_bound = root.value * model.design.network.user_costs.unit if root.status == "optimal" else None
    return model.choice(project(root.solution))


def search_fibres(
    model: DesignMaster, run: DesignRun, clock: Clock, least: Ints, most: Ints, elsewhere: float
) -> float:
    """Search the designs whose arcs have from ``least`` to ``most`` fibres, and return a bound on those.

    ``elsewhere`` is a bound on all the others.
    """
    network = model.design.network

    def arcs_with(fibres: Ints, arcs: NDArray[np.bool_]) -> LinearForm:
        return LinearForm({(Family.FIBRE, arc, int(fibres[arc])): 1 for arc in np.flatnonzero(arcs).tolist()})

    built, barred = arcs_with(least, least > network.least), arcs_with(most + 1, most < network.most)
    ranges = Cut(built, lower=len(built.weights)), Cut(barred, upper=0)
    model.master.impose([*ranges, *_affordable_lightpaths(model.design, run, least, most)])
    return _search(model, run, clock, elsewhere).bound


def _affordable_lightpaths(design: Gwndp, run: DesignRun, least: Ints, most: Ints) -> list[Cut]:
    """A row that every design in a range of fibres obeys if it is cheaper than the run's plan.

    If the fibres cost F or more and a lightpath b or more, such a design has fewer than (cost - F) / b lightpaths.
    """
    network, counts = design.network, np.arange(design.network.cost.shape[1])
    in_range = (least[:, None] <= counts) & (counts <= most[:, None])
    left = network.user_costs.scaled(run.cost) - network.cost.min(axis=1, initial=np.inf, where=in_range).sum()
    if not abs(left) < 1e6 * (cheapest := network.lightpath_cost.min()):
        return []
    return [Cut(LinearForm({(Family.ALL_LIGHTPATHS,): 1}), upper=math.ceil(left / cheapest - 1e-9) - 1)]


def _search(
    model: DesignMaster, run: DesignRun, clock: Clock, elsewhere: float = math.inf, root_only: bool = False
) -> Outcome:
    run.enter("column generation" if root_only else "branch-and-price")
    source, at_root = "LP with cut-sets" if root_only else SOURCE, True
    design, best, user_costs = model.design, _BestDesign(model, run), model.design.network.user_costs

    def prove(bound: float) -> None:
        design.prove(run, min(bound, best.cost, elsewhere), source)

    def on_round(statistics: Round) -> None:
        bound = min(statistics.bound, elsewhere) * user_costs.unit
        run.hear(replace(statistics, value=statistics.value * user_costs.unit, bound=bound))
        if at_root and math.isfinite(statistics.bound):
            run.statistics.lagrangean_bound = max(run.statistics.lagrangean_bound or 0, bound)
            prove(statistics.bound)

    def on_node(visit: Visit) -> None:
        nonlocal at_root
        at_root = False
        if visit.relaxation.status == "rounds":
            run.stopped = run.stopped or "iteration limit"
        prove(visit.bound)

    outcome = branch_and_price(
        model.master,
        [model.price],
        [] if root_only else [Branching(model.design)],
        replace(tree_settings(run), age=100, probes=0),
        separators=[CutSets(model, run.rng), *([] if root_only else [ResidualCapacity(model)])],
        incumbent=best,
        bound=user_costs.scaled(run.least_cost),
        clock=clock,
        on_round=on_round,
        on_node=on_node,
    )
    prove(outcome.bound)
    record_tree(run, model.master, outcome)
    run.statistics.columns = model.master.generated  # every search of a run is on this master, so they do not add up
    return outcome

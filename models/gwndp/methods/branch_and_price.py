"""Branch-and-price from the plan of one cycle of the search, below the fibre tree if the network is small enough."""

from wavecol.models.core.model_solving import fall_short
from wavecol.models.gwndp.column_generation.branch_and_price import build_master, search_tree, time_for_master
from wavecol.models.gwndp.fibre_tree.tree import FibreTree, suits_fibre_tree
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.lagrangean_bound import LagrangeanBound
from wavecol.models.gwndp.search.driver import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp


@unless_infeasible
def solve(design: Gwndp, run: DesignRun) -> None:
    model = build_master(design, run, root_only=False) if time_for_master(design, run.clock) else None
    relaxation = LagrangeanBound(design, run)
    relaxation.ascend(20, run.share(0.1))
    if run.infeasible and not design.fixed:
        return
    search = Search(design, run, relaxation.choice)
    search.advance(1, run.share(0.2))
    if model is None:
        search.advance(0 if run.done else None, run.clock)
        return
    if suits_fibre_tree(design, run):
        search_tree(model, run, run.share(0.2), root_only=True)
        FibreTree(design, run, search, model).grow(run.clock)
    elif not run.done:
        search_tree(model, run, run.clock)
    if run.stopped is None:
        fall_short(run, model.relaxed)

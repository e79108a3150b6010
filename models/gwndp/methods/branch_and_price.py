"""Branch-and-price on its own, from the plan of one cycle of the search."""

from wavecol.models.core.model_solving import fall_short
from wavecol.models.gwndp.column_generation.branch_and_price import build_master, search_tree
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.lagrangean_bound import LagrangeanBound
from wavecol.models.gwndp.search.driver import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp


@unless_infeasible
def solve(design: Gwndp, run: DesignRun) -> None:
    model = build_master(design, run, root_only=False)
    relaxation = LagrangeanBound(design, run)
    relaxation.ascend(20, run.share(0.1))
    if design.fixed or not run.infeasible:
        Search(design, run, relaxation.choice).advance(1, run.share(0.2))
    if not run.done:
        search_tree(model, run, run.clock)
    if run.stopped is None:
        fall_short(run, model.relaxed)

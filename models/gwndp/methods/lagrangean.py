"""The Lagrangean bound with no LP solver, and a plan from a short search that starts at its estimate of the LP."""

from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.lagrangean_bound import LagrangeanBound
from wavecol.models.gwndp.search.driver import SHORT_CYCLES, Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp


@unless_infeasible
def solve(design: Gwndp, run: DesignRun) -> None:
    relaxation = LagrangeanBound(design, run)
    relaxation.ascend(1000, run.share(0.7))
    if design.fixed or not run.infeasible:
        Search(design, run, relaxation.choice).advance(SHORT_CYCLES, run.clock)

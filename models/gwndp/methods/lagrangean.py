"""The Lagrangean bound with no LP solver, and a plan from a short search that starts at its estimate of the LP."""

from wavecol.models.gwndp.causes import diagnosed
from wavecol.models.gwndp.relaxation import Relaxation
from wavecol.models.gwndp.search import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp

CYCLES = 3  # of a short search


@diagnosed
def solve(design: Gwndp, run: DesignRun) -> None:
    relaxation = Relaxation(design, run)
    relaxation.climb(1000, run.share(0.7))
    if design.fixed or not run.infeasible:
        Search(design, run, relaxation.choice).advance(CYCLES, run.clock)

"""Branch-and-price on its own, from the plan of one cycle of the search."""

from wavecol.models.core.model_solving import fall_short
from wavecol.models.gwndp.causes import diagnosed
from wavecol.models.gwndp.decomposition import tree
from wavecol.models.gwndp.relaxation import Relaxation
from wavecol.models.gwndp.search import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp


@diagnosed
def solve(design: Gwndp, run: DesignRun) -> None:
    model = tree.build(design, run, root_only=False)
    relaxation = Relaxation(design, run)
    relaxation.climb(20, run.share(0.1))
    if design.fixed or not run.infeasible:
        Search(design, run, relaxation.choice).advance(1, run.share(0.2))
    if not run.done:
        tree.search(model, run, run.clock)
    if run.stopped is None:
        fall_short(run, model.relaxed)

"""The root LP, solved to the end by column generation, and then a plan from it."""

from wavecol.models.rwa.flow.ascent import Ascent
from wavecol.models.rwa.flow.bound import FlowBound
from wavecol.models.rwa.flow.lp import FlowLp
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search import repair
from wavecol.models.rwa.statement import Rwa, RwaRun


def solve(rwa: Rwa, run: RwaRun) -> None:
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if not rwa.pairs or run.clock.expired:
        return
    ascent = Ascent(flow)
    ascent.climb(4 * rwa.network.graph.nodes, run.share(0.2))
    lp = FlowLp(ascent, run.share(0.7), early_stop=False)
    if not run.done:
        repair(rwa, run, lp.guide(run.share(0.3)))

"""The root LP, solved to the end by column generation, and then a plan from it."""

from wavecol.models.rwa.conversions import sparing_conversions
from wavecol.models.rwa.flow.ascent import Ascent
from wavecol.models.rwa.flow.bound import FlowBound
from wavecol.models.rwa.flow.lp import FlowLp
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search import repair
from wavecol.models.rwa.statement import Rwa, RwaRun


@sparing_conversions
def solve(rwa: Rwa, run: RwaRun) -> None:
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.clock.expired:
        return
    ascent = Ascent(flow)
    if run.callbacks.pricer is None:  # a warm start would leave a user's pricer nothing to do
        ascent.climb(4 * rwa.network.graph.nodes, run.share(0.2))
    lp = FlowLp(ascent, run.share(0.7), early_stop=False)
    if not run.done:
        repair(rwa, run, lp.guide(run.share(0.3)))

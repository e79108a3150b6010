"""The root LP, solved to the end by column generation, and then a plan from it."""

from wavecol.models.optical import constrained
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.lp import FlowLp
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search.ejection import repair
from wavecol.models.rwa.statement import Rwa


@with_fewer_conversions
def solve(rwa: Rwa, run: LightpathRun) -> None:
    if not rwa.plain:
        constrained.repair(rwa, run, lps=True, to_the_end=True)
        return
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.clock.expired:
        return
    ascent = SubgradientAscent(flow)
    if run.callbacks.pricer is None:  # a warm start would leave a user's pricer nothing to do
        ascent.ascend(4 * rwa.network.graph.nodes, run.share(0.2))
    lp = FlowLp(ascent, run.share(0.7), early_stop=False)
    if not run.done:
        repair(rwa, run, lp.guide(run.share(0.3)))

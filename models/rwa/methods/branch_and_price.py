"""Branch-and-price on its own, from a first-fit plan and the flow bound."""

from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.lp import FlowLp
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa import branch_and_price
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.options import TreeSettings
from wavecol.models.rwa.statement import Rwa


@with_fewer_conversions
def solve(rwa: Rwa, run: LightpathRun) -> None:
    """The flow bound is the LP value of path/wavelength columns, and a first bound for configurations."""
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.done:
        return
    ascent = SubgradientAscent(flow)
    ascent.ascend(rwa.network.graph.nodes, run.share(0.1))
    FlowLp(ascent, run.share(0.3), early_stop=False)
    if not run.done:
        branch_and_price.search(rwa, run, run.settings(TreeSettings).columns)

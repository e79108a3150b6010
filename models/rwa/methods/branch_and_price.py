"""Branch-and-price on its own, from a first-fit plan and the flow bound."""

from wavecol.models.rwa import trees
from wavecol.models.rwa.conversions import sparing_conversions
from wavecol.models.rwa.flow.ascent import Ascent
from wavecol.models.rwa.flow.bound import FlowBound
from wavecol.models.rwa.flow.lp import FlowLp
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.statement import Rwa, RwaRun


@sparing_conversions
def solve(rwa: Rwa, run: RwaRun) -> None:
    """The flow bound is the LP value of path/wavelength columns, and a first bound for configurations."""
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.done:
        return
    ascent = Ascent(flow)
    ascent.climb(rwa.network.graph.nodes, run.share(0.1))
    FlowLp(ascent, run.share(0.3), early_stop=False)
    if not run.done:
        trees.search(rwa, run, run.options.columns)

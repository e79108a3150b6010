"""The flow bound by subgradient steps alone, and a plan repaired from the relaxed solutions."""

from wavecol.models.rwa.conversions import sparing_conversions
from wavecol.models.rwa.flow.ascent import Ascent
from wavecol.models.rwa.flow.bound import FlowBound
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search import repair
from wavecol.models.rwa.statement import Rwa, RwaRun


@sparing_conversions
def solve(rwa: Rwa, run: RwaRun) -> None:
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.done:
        return
    ascent = Ascent(flow)
    ascent.climb(None, run.share(0.5))
    repair(rwa, run, ascent.guide())

"""The flow bound by subgradient steps alone, and a plan repaired from the relaxed solutions."""

from wavecol.models.optical import constrained
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search.ejection import repair
from wavecol.models.rwa.statement import Rwa


@with_fewer_conversions
def solve(rwa: Rwa, run: LightpathRun) -> None:
    if not rwa.plain:
        constrained.repair(rwa, run, lps=False)
        return
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.done:
        return
    ascent = SubgradientAscent(flow)
    ascent.ascend(None, run.share(0.5))
    repair(rwa, run, ascent.guide())

"""Removing the conversions that a plan can do without."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from wavecol.models.optical.first_fit import recoloured
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.options import PathListSettings
from wavecol.models.rwa.search.partial_plan import PartialPlan
from wavecol.models.rwa.statement import Rwa

_MOVES = 2_000  # to place one lightpath again

Method = Callable[[Rwa, LightpathRun], None]


def with_fewer_conversions(method: Method) -> Method:
    """Follow a method with a pass that keeps its plan's objective and lowers its conversions.

    The pass may find new routes too, unless those could raise the congestion or be longer than the listed ones.
    """

    @wraps(method)
    def solve(rwa: Rwa, run: LightpathRun) -> None:
        method(rwa, run)
        if run.plan is not None and not rwa.protected and run.plan.conversions.any():
            plan = recoloured(rwa, run.plan)
            if (
                rwa.goal != "congestion"
                and rwa.plain
                and run.settings(PathListSettings).path_hops is None
                and PartialPlan.fits(rwa, plan)
            ):
                plan = recoloured(rwa, _unconverted(rwa, plan, run))
            run.offer(rwa.packed(plan), ties=True)

    return solve


def _unconverted(rwa: Rwa, plan: Plan, run: LightpathRun) -> Plan:
    """Free the lightpaths that convert, all at once and then one by one, for the search to place unconverted."""
    if run.clock.expired or not plan.conversions.any():
        return plan
    clock = run.share(0.2)
    partial_plan = PartialPlan(
        rwa, np.ones(rwa.network.spans), plan, np.bincount(plan.pair, minlength=rwa.pairs), run.rng
    )
    converting = np.flatnonzero(partial_plan.converting())
    if not partial_plan.place_unconverted(converting, _MOVES * 20):
        for request in converting[:, None]:
            if not clock.expired and partial_plan.converting()[request]:
                partial_plan.place_unconverted(request, _MOVES)
    return partial_plan.plan()

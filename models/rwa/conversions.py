"""Removing the conversions that a plan can do without."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from wavecol.models.rwa.assignment import recoloured
from wavecol.models.rwa.plan import Plan
from wavecol.models.rwa.search.walk import Walk
from wavecol.models.rwa.statement import Rwa, RwaRun

_MOVES = 2_000  # to place one lightpath again

Method = Callable[[Rwa, RwaRun], None]


def sparing_conversions(method: Method) -> Method:
    """Follow a method with a pass that keeps its plan's objective and lowers its conversions.

    The pass may find new routes too, unless those could raise the congestion or be longer than the listed ones.
    """

    @wraps(method)
    def solve(rwa: Rwa, run: RwaRun) -> None:
        method(rwa, run)
        if run.plan is not None and run.plan.conversions.any():
            plan = recoloured(rwa, run.plan)
            if rwa.goal != "congestion" and run.options.path_hops is None and Walk.fits(rwa, plan):
                plan = recoloured(rwa, _straightened(rwa, plan, run))
            run.offer(plan.packed(), ties=True)

    return solve


def _straightened(rwa: Rwa, plan: Plan, run: RwaRun) -> Plan:
    """Lift the lightpaths that convert, all at once and then one by one, for the search to place unconverted."""
    if run.clock.expired or not plan.conversions.any():
        return plan
    clock = run.share(0.2)
    walk = Walk(rwa, np.ones(rwa.network.spans), plan, np.bincount(plan.pair, minlength=rwa.pairs), run.rng)
    converting = np.flatnonzero(walk.converting())
    if not walk.straighten(converting, _MOVES * 20):
        for request in converting[:, None]:
            if not clock.expired and walk.converting()[request]:
                walk.straighten(request, _MOVES)
    return walk.plan()

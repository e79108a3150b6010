"""The baseline: shortest paths with first-fit wavelengths. It proves no bound."""

import numpy as np

from wavecol.models.optical.first_fit import first_fit
from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.statement import Rwa


def solve(rwa: Rwa, run: LightpathRun) -> None:
    if (found := plan(rwa, run)) is not None:
        run.offer(found)


def plan(rwa: Rwa, run: LightpathRun) -> Plan | None:
    """Short routes go first when requests may be refused, and long ones when all must be carried."""
    run.enter("first-fit")
    if rwa.protected:
        return first_plan(rwa, run)
    order = np.argsort(rwa.shortest.hops * (1 if rwa.maximise else -1), kind="stable")
    requests = np.repeat(order, rwa.count[order])
    return first_fit(rwa, requests, rwa.shortest.take(requests), run.clock)

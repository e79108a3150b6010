"""The baseline: shortest paths with first-fit wavelengths. It proves no bound."""

import numpy as np

from wavecol.models.rwa.assignment import first_fit
from wavecol.models.rwa.plan import Plan
from wavecol.models.rwa.statement import Rwa, RwaRun


def solve(rwa: Rwa, run: RwaRun) -> None:
    if (found := plan(rwa, run)) is not None:
        run.offer(found)


def plan(rwa: Rwa, run: RwaRun) -> Plan | None:
    """Short routes go first when requests may be refused, and long ones when all must be carried."""
    run.enter("first-fit")
    order = np.argsort(rwa.shortest.hops * (1 if rwa.maximise else -1), kind="stable")
    requests = np.repeat(order, rwa.count[order])
    return first_fit(rwa, requests, rwa.shortest.take(requests), run.clock)

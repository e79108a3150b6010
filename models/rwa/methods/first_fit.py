"""The baseline: shortest paths with first-fit wavelengths. It proves no bound."""

import numpy as np

from wavecol.models.rwa.assignment import first_fit
from wavecol.models.rwa.statement import Rwa, RwaRun


def solve(rwa: Rwa, run: RwaRun) -> None:
    """Short routes go first when requests may be refused, and long ones when all must be carried."""
    run.enter("first-fit")
    order = np.argsort(rwa.shortest.hops * (1 if rwa.maximise else -1), kind="stable")
    requests = np.repeat(order, rwa.count[order])
    if (plan := first_fit(rwa, requests, rwa.shortest.take(requests), run.clock)) is not None:
        run.offer(plan)

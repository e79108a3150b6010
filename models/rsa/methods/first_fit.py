"""The planner's baseline: each request in turn takes the lowest block that is free on one of its shortest routes."""

from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.route_model import as_arrays
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.shortest_ways import shortest_ways
from wavecol.models.rsa.statement import Rsa


def solve(rsa: Rsa, run: LightpathRun) -> None:
    ways, _ = shortest_ways(rsa, run)
    run.enter("first-fit")
    if (plan := first_plan(rsa, run, as_arrays(ways))) is not None:
        run.offer(plan)

"""The path-slot ILP: a variable for each listed route at each first slot. See `RouteModel` for its rows."""

from collections.abc import Callable

from wavecol.models.core.model_builder import Builder, Compact, Values
from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.route_model import RouteModel, as_arrays
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.shortest_ways import shortest_ways
from wavecol.models.rsa.statement import Rsa


def _write(rsa: Rsa, run: LightpathRun) -> tuple[Builder, Callable[[Values], Plan]]:
    """In min-RSA it has the slots of the best plan, which is at first first-fit's."""
    ways, complete = shortest_ways(rsa, run)
    plan = run.plan or (None if rsa.maximise else first_plan(rsa, run, as_arrays(ways)))
    enough = rsa.spectrum.end + rsa.slots_side_by_side if plan is None else int(rsa.objective(plan))
    model = RouteModel(rsa, run, ways, pooled=False, width=None if rsa.maximise else enough)
    if not complete:
        model.restricted = "routes"
        run.notes.append("the model leaves out longer routes, so it proves no bound; raise routes for one")
    if plan is not None and not model.relax:
        run.offer(plan)
    return model, model.plan


PATH_SLOT = Compact[Rsa, Plan]("path-slot", _write)

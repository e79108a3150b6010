"""The path-slot ILP: a variable for each listed route at each first slot. See `RouteModel` for its rows."""

from collections.abc import Callable

from wavecol.models.core.model_builder import Builder, Compact, Values
from wavecol.models.optical.channel_model import wide_enough
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.route_model import RouteModel, as_arrays
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.shortest_ways import shortest_ways
from wavecol.models.rsa.statement import Rsa


def _write(rsa: Rsa, run: LightpathRun) -> tuple[Builder, Callable[[Values], Plan]]:
    ways, complete = shortest_ways(rsa, run)
    model = wide_enough(rsa, run, lambda slots: RouteModel(rsa, run, ways, pooled=False, width=slots), as_arrays(ways))
    if not complete:
        model.restricted = "routes"
        run.notes.append("the model leaves out longer routes, so it proves no bound; raise routes for one")
    return model, model.plan


PATH_SLOT = Compact[Rsa, Plan]("path-slot", _write)

"""PATH, and its relaxation without wavelengths: a variable for each listed route."""

from collections.abc import Iterator

from wavecol.instances import InputError
from wavecol.models.core.model_builder import MOST_VARIABLES, Values
from wavecol.models.optical.plan import Route
from wavecol.models.optical.simple_routes import simple_routes
from wavecol.models.rwa.methods.compact.formulation import Formulation, Reader
from wavecol.models.rwa.methods.compact.model import RwaModel

_ADVICE = "list shorter routes with path_hops, or "


def _write(model: RwaModel) -> Reader:
    """(48) to (50), or (51) to (53) when the wavelengths are pooled."""
    variables = [
        (Route(pair, arcs, [w] * len(arcs)), model.flow(f"x_{p}_{w}", arcs, w, model.rwa.count[pair]))
        for p, (pair, arcs) in enumerate(_routes(model))
        for w in model.layers
    ]
    for route, variable in variables:
        model.carries(route.pair, variable, [{route.arcs[0]: variable}] if len(route.arcs) == 1 else [])

    def read(values: Values) -> Iterator[Route]:
        return (route for route, variable in variables for _ in range(values(variable)))

    return read


def _routes(model: RwaModel) -> list[tuple[int, tuple[int, ...]]]:
    """Every pair's routes, up to the length cap. One hop further shows whether the cap cuts any short."""
    rwa, cap = model.rwa, model.path_hops
    pair_of = {ends: k for k, ends in enumerate(zip(rwa.source.tolist(), rwa.target.tolist(), strict=True))}
    routes, tried = [], 0
    for source in dict.fromkeys(rwa.source.tolist()):
        for node, arcs, _ in simple_routes(rwa.network, source, cap and cap + 1):
            model.mind_the_clock()
            if (tried := tried + 1) > MOST_VARIABLES:
                raise InputError(f"there are over {MOST_VARIABLES:,} routes to list; {_ADVICE}use another method")
            if cap is not None and len(arcs) > cap:
                model.restricted = "path_hops"
            elif (source, node) in pair_of:
                routes.append((pair_of[source, node], arcs))
                model.reserve(len(routes) * len(model.layers), _ADVICE)
    return routes


PATH = Formulation("path", _write)
RELAXED_PATH = Formulation("relaxed-path", _write, pooled=True)

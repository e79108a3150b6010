"""PATH, and its relaxation without wavelengths: a variable for each listed route."""

from collections.abc import Iterator

from wavecol.instances import InputError
from wavecol.models.builder import MOST_VARIABLES, Values
from wavecol.models.rwa.compact.formulation import Formulation, Reader
from wavecol.models.rwa.compact.frame import Frame
from wavecol.models.rwa.enumeration import simple_routes
from wavecol.models.rwa.plan import Route

_ADVICE = "list shorter routes with path_hops, or "


def _write(frame: Frame) -> Reader:
    """(48) to (50), or (51) to (53) when the wavelengths are pooled."""
    variables = [
        (Route(pair, arcs, [w] * len(arcs)), frame.flow(f"x_{p}_{w}", arcs, w, frame.rwa.count[pair]))
        for p, (pair, arcs) in enumerate(_routes(frame))
        for w in frame.layers
    ]
    for route, variable in variables:
        frame.carries(route.pair, variable, [{route.arcs[0]: variable}] if len(route.arcs) == 1 else [])

    def read(values: Values) -> Iterator[Route]:
        return (route for route, variable in variables for _ in range(values(variable)))

    return read


def _routes(frame: Frame) -> list[tuple[int, tuple[int, ...]]]:
    """Every pair's routes, up to the length cap. One hop further shows whether the cap cuts any short."""
    rwa, cap = frame.rwa, frame.options.path_hops
    pair_of = {ends: k for k, ends in enumerate(zip(rwa.source.tolist(), rwa.target.tolist(), strict=True))}
    routes, tried = [], 0
    for source in dict.fromkeys(rwa.source.tolist()):
        for node, arcs, _ in simple_routes(rwa.network, source, cap and cap + 1):
            frame.mind_the_clock()
            if (tried := tried + 1) > MOST_VARIABLES:
                raise InputError(f"there are over {MOST_VARIABLES:,} routes to list; {_ADVICE}use another method")
            if cap is not None and len(arcs) > cap:
                frame.exhaustive = False
            elif (source, node) in pair_of:
                routes.append((pair_of[source, node], arcs))
                frame.reserve(len(routes) * len(frame.layers), _ADVICE)
    return routes


PATH = Formulation("path", _write)
RELAXED_PATH = Formulation("relaxed-path", _write, pooled=True)

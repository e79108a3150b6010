"""Small solves that call every kernel of this folder, and of ``optical``. ``wavecol compile`` runs them."""

from collections.abc import Iterator
from typing import Any

from wavecol.instances import Instance, generate, read


def cases() -> Iterator[tuple[Instance, dict[str, Any]]]:
    nsf = read("nsf-sym")
    yield nsf, {"iterations": 5}
    yield nsf, {"wavelengths": 2, "max_hops": 3, "iterations": 5}  # limits on a route need the labelling algorithm
    yield nsf, {"wavelengths": 2, "method": "branch-and-price", "columns": "configuration", "iterations": 5}
    yield nsf, {"wavelengths": 2, "method": "gpcp-tabu", "iterations": 2}
    yield nsf, {"wavelengths": 2, "method": "init-gpcp", "converters": "all"}
    yield nsf, {"protection": "shared", "iterations": 2}
    yield generate("torus", nodes=196, pattern="random", requests=600), {"iterations": 2}  # too large for the LP
    yield generate("torus", nodes=49, pattern="random", requests=400), {"wavelengths": 1, "iterations": 2}  # it anneals

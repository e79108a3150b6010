"""Small simulations that between them call every kernel of this folder. ``wavecol compile`` runs them."""

from collections.abc import Iterator
from typing import Any

from wavecol.instances import Instance, read
from wavecol.models.simulation.request import CandidateRoute, FreeSpectrum, Request


def cases() -> Iterator[tuple[Instance, dict[str, Any]]]:
    brief = {"load": 10, "wavelengths": 2, "arrivals": 100}
    yield read("nsf-sym"), brief
    yield read("nsf-sym"), brief | {"policy": _first_fit}


def _first_fit(request: Request, spectrum: FreeSpectrum) -> tuple[CandidateRoute, int] | None:
    return next(((route, start) for route in request.routes for start in spectrum.starts(route)), None)

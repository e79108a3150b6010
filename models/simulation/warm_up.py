"""Small simulations that between them call every kernel of this folder. ``wavecol compile`` runs them."""

from collections.abc import Iterator
from typing import Any

from wavecol.instances import Instance, read


def cases() -> Iterator[tuple[Instance, dict[str, Any]]]:
    yield read("nsf-sym"), {"load": 10, "wavelengths": 2, "arrivals": 100}

"""Small solves that between them call every kernel of this folder. ``wavecol compile`` runs them."""

from collections.abc import Iterator
from typing import Any

from wavecol.instances import Instance, read


def cases() -> Iterator[tuple[Instance, dict[str, Any]]]:
    sites = read("five-sites")
    yield sites, {"method": "lagrangean", "survivable": True, "iterations": 3}
    yield sites, {"iterations": 1}
    yield sites, {"method": "ts-h2", "iterations": 2}

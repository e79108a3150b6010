"""A small solve that calls the kernels which only a flexible grid needs. ``wavecol compile`` runs it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from wavecol.instances import FlexGrid, Instance, read


def cases() -> Iterator[tuple[Instance, dict[str, Any]]]:
    nsf = read("nsf-sym")
    demands = [replace(demand, slots=2 + index % 3) for index, demand in enumerate(nsf.demands)]
    yield replace(nsf, wavelengths=None, spectrum=FlexGrid(), demands=demands), {"method": "cg", "iterations": 2}

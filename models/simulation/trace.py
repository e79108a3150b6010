"""A JSON line for each arrival, from which anyone can replay a run."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from wavecol.instances import InputError
from wavecol.instances.files import PathLike
from wavecol.models.simulation.lightpaths import describe, runs_backwards
from wavecol.models.simulation.state import Decisions
from wavecol.models.simulation.traffic import Arrivals, OfferedTraffic


@contextmanager
def open_trace(path: PathLike) -> Iterator[TextIO]:
    """A trace may not fit in memory, so it is written as it comes."""
    with _writing(path):
        file = Path(path).open("w", encoding="utf-8")  # noqa: SIM115
    try:
        yield file
    finally:
        with _writing(path):
            file.close()


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def write_arrivals(file: TextIO, offered: OfferedTraffic, arrivals: Arrivals, decisions: Decisions) -> None:
    arcs, starts = decisions.channels[: decisions.hops.sum()].T.tolist()
    columns = arrivals.time, arrivals.departure, arrivals.demand, arrivals.size, decisions.hops
    lines, end = [], 0
    for arrival, departure, demand, size, hops in zip(*(column.tolist() for column in columns), strict=True):
        mine, end = slice(end, end + hops), end + hops
        outcome = _outcome(offered, demand, size, arcs[mine], starts[mine])
        lines.append(json.dumps({"arrival": arrival, "departure": departure, **outcome}) + "\n")
    with _writing(file.name):
        file.writelines(lines)


def _outcome(offered: OfferedTraffic, demand: int, size: int, arcs: list[int], starts: list[int]) -> dict[str, Any]:
    request = offered.request(demand, size)
    line: dict[str, Any] = {"demand": demand, "source": request.source, "target": request.target}
    line |= {} if request.gbps is None else {"gbps": request.gbps}
    if not arcs or (route := describe(offered.problem, request, arcs)) is None:
        by_mode = request.gbps is not None and request.slots is None  # then the width depends on the route
        slots = None if by_mode else offered.sizes[size].tiers[0].slots
        return line | {"nodes": None, "wavelengths": None, "slots": slots}
    wavelengths = starts[::-1] if runs_backwards(offered.problem, request, arcs) else starts
    line |= {"nodes": route.nodes, "wavelengths": wavelengths, "slots": route.slots, "links": route.links}
    return line | ({} if route.mode is None else {"mode": route.mode})

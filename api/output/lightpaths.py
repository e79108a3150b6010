"""A plan's lightpaths as a table."""

from wavecol.instances import Backup, FlexGrid, InputError, Lightpath
from wavecol.instances.files import PathLike
from wavecol.instances.in_service import signal_slots
from wavecol.models.core.result import Result
from wavecol.output.tables import Cell, Table, plain_number, write_table

_ROUTE = "nodes", "wavelengths", "links"
_BLOCK = "slots", "mode"
_SIGNAL = "carriers", "centre_thz", "n", "m"


def write_lightpaths(result: Result, path: PathLike) -> None:
    """Write a row for each lightpath, atomically, in the format of the path's ending: .csv, .xlsx, .md or .tex.

    A flexible grid, lightpaths in service and backups add columns on the right. The frequencies are those of the
    grid in ``result.reading``. `read` takes the table back as ``existing``.
    """
    if result.colours is not None:
        raise InputError("the result colours a graph, and has no lightpaths")
    grid = None if result.reading is None else result.reading.grid
    flexible = grid is not None or any(each.slots for each in result.lightpaths)
    existing = any(each.existing for each in result.lightpaths)
    protected = any(each.backup for each in result.lightpaths)
    parts = _ROUTE + _BLOCK * flexible + _SIGNAL * (grid is not None)
    headings = ["lightpath", "source", "target", "hops", *parts, *["gbps"] * flexible]
    headings += ["existing"] * existing + ["protection", *(f"backup_{part}" for part in parts)] * protected
    rows: list[list[Cell]] = []
    for index, each in enumerate(result.lightpaths):
        cells = _cells(each, each, grid)
        cells.update(lightpath=index, source=each.source, target=each.target, hops=len(each.wavelengths))
        cells.update(gbps=plain_number(each.gbps), existing="yes" if each.existing else "no")
        cells["protection"] = "none" if each.backup is None else each.protection or ""
        if each.backup is not None:
            cells |= {f"backup_{part}": cell for part, cell in _cells(each, each.backup, grid).items()}
        rows.append([cells.get(heading) for heading in headings])
    write_table(Table(headings, rows), path)


def _cells(path: Lightpath, route: Lightpath | Backup, grid: FlexGrid | None) -> dict[str, Cell]:
    """The frequencies are those of the carriers, without the guard. A block that moves on its way has none."""
    texts = " > ".join(route.nodes), " ".join(map(str, route.wavelengths)), " ".join(map(str, route.links or ()))
    cells: dict[str, Cell] = {**dict(zip(_ROUTE, texts, strict=True)), "slots": route.slots, "mode": route.mode}
    if grid is not None and len(set(route.wavelengths)) == 1:
        slot = grid.frequency_slot(route.wavelengths[0], signal_slots(path, route, grid))
        carriers = next((slot.m // mode.slots for mode in grid.modes if mode.name == route.mode), None)
        cells |= zip(_SIGNAL, (carriers, slot.centre_thz, slot.n, slot.m), strict=True)
    return cells

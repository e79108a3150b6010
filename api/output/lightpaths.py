"""A plan's lightpaths as a table."""

from wavecol.instances import Backup, InputError, Lightpath
from wavecol.instances.files import PathLike
from wavecol.models.core.result import Result
from wavecol.output.tables import Cell, Table, write_table

_ROUTE = "nodes", "wavelengths", "links"


def write_lightpaths(result: Result, path: PathLike) -> None:
    """Write a row for each lightpath, atomically, in the format of the path's ending: .csv, .xlsx, .md or .tex.

    Lightpaths in service and backups add columns on the right. `read` takes the table back as ``existing``.
    """
    if result.colours is not None:
        raise InputError("the result colours a graph, and has no lightpaths")
    existing = any(each.existing for each in result.lightpaths)
    protected = any(each.backup for each in result.lightpaths)
    headings = ["lightpath", "source", "target", "hops", *_ROUTE]
    headings += ["existing"] * existing + ["protection", *(f"backup_{part}" for part in _ROUTE)] * protected
    rows: list[list[Cell]] = []
    for index, each in enumerate(result.lightpaths):
        rows.append([index, each.source, each.target, len(each.wavelengths), *_cells(each)])
        if existing:
            rows[-1].append("yes" if each.existing else "no")
        if protected:
            rows[-1] += [each.protection or "", *_cells(each.backup)] if each.backup else ["none", "", "", ""]
    write_table(Table(headings, rows), path)


def _cells(route: Lightpath | Backup) -> list[str]:
    return [" > ".join(route.nodes), " ".join(map(str, route.wavelengths)), " ".join(map(str, route.links or ()))]

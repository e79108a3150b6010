"""A plan's lightpaths as a table."""

from wavecol.instances import InputError
from wavecol.instances.files import PathLike
from wavecol.models.core.result import Result
from wavecol.output.tables import Cell, Table, write_table


def write_lightpaths(result: Result, path: PathLike) -> None:
    """Write a row for each lightpath, atomically, in the format of the path's ending: .csv, .xlsx, .md or .tex."""
    if result.colours is not None:
        raise InputError("the result colours a graph, and has no lightpaths")
    rows: list[list[Cell]] = []
    for index, each in enumerate(result.lightpaths):
        wavelengths, links = (" ".join(map(str, numbers)) for numbers in (each.wavelengths, each.links or ()))
        rows.append(
            [index, each.source, each.target, len(each.wavelengths), " > ".join(each.nodes), wavelengths, links]
        )
    write_table(Table(("lightpath", "source", "target", "hops", "nodes", "wavelengths", "links"), rows), path)

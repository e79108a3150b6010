"""A manifest: a table with a row for each instance, and a column for any option that differs between them."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from wavecol.instances import InputError
from wavecol.instances.files import PathLike, read_text
from wavecol.instances.readers.grid import Grid, plain
from wavecol.instances.readers.sheet import Sheet
from wavecol.models.core.options import Options

_FILES = "instance", "traffic", "nodes", "start"
_WORDS = "name", "problem", "method", "encoding", "columns", "objective"
_COLUMNS = {
    name: (plain(name),)
    for name in (*_FILES, *_WORDS, "line_rate", "groom", "symmetric", *(field.name for field in fields(Options)))
    if name != "jobs"
}


class Entry(NamedTuple):
    name: str | None
    arguments: dict[str, Any]


def is_manifest(path: PathLike) -> bool:
    if Path(path).suffix.lower() in (".csv", ".tsv"):
        with suppress(InputError):
            return _grid(Sheet(path, "manifest")).header is not None
    return False


def read_manifest(path: PathLike) -> Iterator[Entry]:
    """Files are found from the manifest's own folder. A cell of several words is a sweep, or a list of nodes."""
    grid = _grid(sheet := Sheet(path, "manifest"))
    at = grid.columns(_COLUMNS)
    if sheet.assumed:
        raise InputError(f"{path}: {sheet.assumed[0]}, as they name no option")
    for line, cells in grid.records():
        row = {name: _value(name, cells[index], Path(path).parent) for name, index in at.items() if cells[index]}
        if "instance" not in row:
            raise sheet.error(line, "the instance is missing")
        if (name := row.pop("name", None)) is not None and Path(name).name != name:
            raise sheet.error(line, f'the name "{name}" must be that of a file, with no folder')
        yield Entry(name, {"source": row.pop("instance"), **row})


def _grid(sheet: Sheet) -> Grid:
    return Grid(read_text(sheet.path), sheet, lambda cells: "instance" in map(plain, cells))


def _value(name: str, cell: str, folder: Path) -> Any:
    if name in _FILES:
        return str(folder / cell) if (folder / cell).exists() or Path(cell).suffix else cell
    if name == "converters":
        return cell if cell == "all" else cell.split()
    if name in _WORDS:
        return cell.split() if name == "method" else cell
    values = []
    for word in cell.split():
        try:
            values.append(json.loads({"yes": "true", "no": "false"}.get(word.lower(), word.lower().replace(",", "."))))
        except (ValueError, RecursionError):
            values.append(word)  # the option's own check will name it
    return values[0] if len(values) == 1 else values

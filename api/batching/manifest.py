"""A manifest: a table with a row for each instance, and a column for any option that differs between them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from wavecol.batching.sweeps import SWEPT, split_list, whole_numbers
from wavecol.instances import InputError
from wavecol.instances.errors import unknown
from wavecol.instances.files import PathLike, read_text
from wavecol.instances.readers.headings import plain
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.table import Table, find_table, truth
from wavecol.instances.reading import BUNDLED_MODES, FILE_OPTIONS, OPTIONS
from wavecol.instances.units import CellError, in_doubt, is_number, parse_number, split_unit
from wavecol.models.core.declarations import ValueType
from wavecol.models.core.options import Options

_FILES = "instance", *FILE_OPTIONS, "start"
_TEXTS = "name", "problem", "encoding", *(name for name, option in OPTIONS.items() if "roles" in option)
_SWITCHES = [name for name, option in OPTIONS.items() if option["metavar"] is None]
_COLUMNS = {
    plain(name): name for name in (*_FILES, *_TEXTS, "method", *OPTIONS, *Options.declarations()) if name != "jobs"
} | {plain(option["other_name"]): name for name, option in OPTIONS.items() if "other_name" in option}
_WORDS = {"null": None, "inf": float("inf")}


class Entry(NamedTuple):
    name: str | None
    arguments: dict[str, Any]


def is_manifest(path: PathLike) -> bool:
    if Path(path).suffix.lower() in (".csv", ".tsv"):
        with suppress(InputError):
            return _table(path) is not None
    return False


def read_manifest(path: PathLike) -> Iterator[Entry]:
    """Files are found from the manifest's own folder. A cell of several words is a sweep, or a list of nodes."""
    table = _table(path)
    assert table is not None
    at = _columns(table)
    for line, cells in table.records():
        row: dict[str, Any] = {}
        for name, index in at.items():
            try:
                row |= {name: _value(name, cells[index], table)} if cells[index] else {}
            except InputError as error:
                raise table.parsed.error(line, f"{name}: {error}") from None
        if "instance" not in row:
            raise table.parsed.error(line, "the instance is missing")
        if (run := row.pop("name", None)) is not None and Path(run).name != run:
            raise table.parsed.error(line, f'the name "{run}" must be that of a file, with no folder')
        yield Entry(run, {"source": row.pop("instance"), **row})


def _table(path: PathLike) -> Table | None:
    table = find_table(read_text(path), ParsedFile(path), lambda cells: "instance" in map(plain, cells))
    return None if table is None or table.delimiter == " " else table  # a network's title may have that word


def _columns(table: Table) -> dict[str, int]:
    at: dict[str, int] = {}
    for index, heading in enumerate(table.headings):
        if not plain(heading):
            continue
        if (name := _COLUMNS.get(plain(heading))) is None:
            raise table.parsed.error(
                table.line, f"{unknown('column', heading, _COLUMNS.values())} (it names no option)"
            )
        if at.setdefault(name, index) != index:
            raise table.parsed.error(table.line, f"two columns give the {name}")
    return at


def _value(name: str, cell: str, table: Table) -> Any:
    folder = Path(table.parsed.path).parent
    if name in _FILES and (name, cell) != ("modes", BUNDLED_MODES):
        return str(folder / cell) if (folder / cell).exists() or Path(cell).suffix else cell
    if name in (*_TEXTS, "modes"):
        return cell
    if name == "method":
        return split_list(cell)
    if name in SWEPT:
        if re.fullmatch(r"\d{1,3}(,\d{3})+|\d{1,3}( 0\d\d)+", cell):
            raise CellError(f'"{cell}" may be one number or a list; write it without separators, or as "8, 100"')
        numbers = whole_numbers(cell)
        return numbers[0] if len(numbers) == 1 else numbers
    value = Options.value_types().get(name, ValueType(bool if name in _SWITCHES else float))
    if cell in value.words:
        return cell
    if value.length is None:
        return [part.strip() for part in cell.split("," if "," in cell else None)]
    if value.length > 1:
        return [_item(word, value.item, table) for word in split_list(cell)]
    return _item(cell, value.item, table)


def _item(word: str, kind: type, table: Table) -> Any:
    """A value of the option's type. A word that is no number is left for the option's own check to refuse."""

    def is_decimal(mark: str, text: str) -> bool:
        if mark == "," or table.delimiter == ";":
            raise CellError(in_doubt(mark, text))
        return True

    if kind is bool and word.lower() != "null":
        return truth(word)
    if kind is str or not is_number(word) or split_unit(word)[1]:
        return _WORDS.get(word.lower(), word)
    if word.isdecimal() and len(word) < 40:
        return int(word)
    value = parse_number(word, is_decimal)
    return int(value) if value.is_integer() else value

"""The cells of Excel workbooks as text: ``.xlsx`` by openpyxl, and ``.xls`` by xlrd."""

import io
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.table import StoredNumber

MAX_UNPACKED = 50_000_000
MAX_CELLS = 20_000_000  # a cell far out makes a row or a sheet of empty ones
_MAX_ROWS = 1 << 20  # Excel's own
_UNSAVED_FORMULA = re.compile(rb"(</f>|<f [^>]*/>)\s*(<v\s*/>|<v></v>|</c>)")

_Sheets = Iterator[tuple[str, bool, Iterable[Iterable[Any]]]]  # a name, whether it is hidden, and rows of values


def read_sheets(content: bytes, path: PathLike) -> tuple[dict[str, list[Line]], set[str]]:
    """The rows of each sheet that has any, and the names of those that are hidden."""
    sheets: dict[str, list[Line]] = {}
    hidden, cells_seen = set(), 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            for name, is_hidden, rows in _xlsx(content, path) if content.startswith(b"PK") else _xls(content):
                hidden |= {name} if is_hidden else set()
                for number, row in enumerate(rows, start=1):
                    cells = ["" if value is None else _text(value) for value in row]
                    if (cells_seen := cells_seen + len(cells)) > MAX_CELLS or number > _MAX_ROWS:
                        limits = f"{_MAX_ROWS:,} rows and {MAX_CELLS:,} cells"
                        raise InputError(f'{path}, sheet "{name}", row {number}: it passes the limit of {limits}')
                    if any(cells) and not cells[0].startswith("# "):
                        sheets.setdefault(name, []).append((number, cells))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # neither library has one kind of error for a damaged file
        advice = "if it is another kind of archive, unpack it, or save the sheet as CSV"
        raise InputError(f"{path}: not a readable Excel workbook ({error!s:.100}); {advice}") from None
    return sheets, hidden


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return StoredNumber(int(value) if value == int(value) else value)
    return unicodedata.normalize("NFC", str(value).strip())


def _xlsx(content: bytes, path: PathLike) -> _Sheets:
    # An archive yields no more of a part than it declares, so the declared sizes can be trusted.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in archive.infolist() if not part.filename.startswith("xl/media/")]
        if sum(part.file_size for part in parts) > MAX_UNPACKED or any(
            part.file_size > MAX_UNPACKED for part in archive.infolist()
        ):
            limit = f"the limit of {MAX_UNPACKED // 10**6} MB"
            raise InputError(f"{path}: the workbook unpacks to more than {limit}; save its sheets as CSV")
        unsaved = False
        for part in parts:
            with archive.open(part) as file:
                unsaved |= _UNSAVED_FORMULA.search(file.read(MAX_UNPACKED)) is not None
    from openpyxl import load_workbook

    def sheets(data_only: bool) -> list[Any]:
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
        found: list[Any] = book.worksheets
        for sheet in found:
            sheet.reset_dimensions()  # some programs write them wrong
        return found

    values = sheets(data_only=True)
    for sheet, formulas in zip(values, sheets(data_only=False) if unsaved else values, strict=True):
        rows = map(_with_formulas, sheet.iter_rows(), formulas.values) if unsaved else sheet.values
        yield sheet.title, sheet.sheet_state != "visible", rows


def _with_formulas(cells: Iterable[Any], formulas: Iterable[Any]) -> list[Any]:
    """A formula that no spreadsheet has worked out yet must not pass for an empty cell."""
    pairs = zip(cells, formulas, strict=False)
    return [formula if cell.value is None and cell.data_type == "n" else cell.value for cell, formula in pairs]


def _xls(content: bytes) -> _Sheets:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        return f"the date {cell.value:g}" if cell.ctype == xlrd.XL_CELL_DATE else cell.value

    for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True).sheets():
        yield sheet.name, bool(sheet.visibility), (map(value, row) for row in sheet.get_rows())

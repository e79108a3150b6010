"""One table, as text, CSV, a workbook, Markdown and LaTeX."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from wavecol.instances import InputError
from wavecol.instances.files import PathLike, write_bytes, write_text

Cell = str | float | None

_EXCEL_ROWS = 1 << 20


def figure(value: float | None) -> str:
    """A plan's value or a bound, for people to read."""
    return "-" if value is None else f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def plain_number(value: float | None) -> float | None:
    """400 and not 400.0, for a cell."""
    return value if value is None or value % 1 else int(value)


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def text(self) -> str:
        return self._tabulate("simple", str)

    def markdown(self) -> str:
        return self._tabulate("pipe", lambda text: re.sub(r"([\\|*_`<\[])", r"\\\1", text)) + "\n"

    def latex(self) -> str:
        return self._tabulate("latex_booktabs", str) + "\n"

    def csv(self) -> str:
        """A name that a spreadsheet would run as a formula gets an apostrophe."""
        buffer = io.StringIO()
        rows = self._mapped(lambda text: "'" * text.startswith(("=", "+", "-", "@")) + text)
        csv.writer(buffer, lineterminator="\n").writerows([self.headings, *rows])
        return buffer.getvalue()

    def xlsx(self) -> bytes:
        """Text stays text, even if it looks like a number, a date or a formula."""
        from openpyxl import Workbook
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

        if len(self.rows) >= _EXCEL_ROWS:
            raise InputError(f"a sheet holds {_EXCEL_ROWS:,} rows, and this table has more; write it as .csv")
        book, buffer = Workbook(write_only=True), io.BytesIO()
        sheet = book.create_sheet("wavecol")
        sheet.freeze_panes = "A2"

        def text(value: str) -> object:
            cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
            cell.data_type, cell.number_format = "s", "@"
            return cell

        for row in (self.headings, *self.rows):
            sheet.append([text(value) if isinstance(value, str) else value for value in row])
        book.save(buffer)
        return buffer.getvalue()

    def _mapped(self, escape: Callable[[str], str]) -> list[list[Cell]]:
        return [[escape(" ".join(c.split())) if isinstance(c, str) else c for c in row] for row in self.rows]

    def _tabulate(self, style: str, escape: Callable[[str], str]) -> str:
        from tabulate import tabulate

        words = sorted({index for row in self.rows for index, cell in enumerate(row) if isinstance(cell, str)})
        return tabulate(self._mapped(escape), self.headings, style, floatfmt=".10g", disable_numparse=words)


_FORMATS: dict[str, Callable[[Table], str | bytes]] = {
    ".csv": Table.csv,
    ".xlsx": Table.xlsx,
    ".md": Table.markdown,
    ".tex": Table.latex,
}


def table_format(path: PathLike) -> Callable[[Table], str | bytes]:
    if (suffix := Path(path).suffix.lower()) not in _FORMATS:
        raise InputError(f"{path}: a table's file must end in {', '.join(_FORMATS)}")
    return _FORMATS[suffix]


def write_table(table: Table, path: PathLike) -> None:
    if isinstance(content := table_format(path)(table), str):
        write_text(path, content)
    else:
        write_bytes(path, content)

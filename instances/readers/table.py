"""Tables as people save them: any delimiter, a title above the header, blank rows, either decimal mark."""

import csv
import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache, partial
from itertools import chain, islice, zip_longest

from wavecol.instances.errors import InputError
from wavecol.instances.readers.lines import COMMENT_MARKS, Line, lines_of
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.units import (
    GBPS,
    CellError,
    decimal_marks,
    in_doubt,
    is_number,
    length_unit,
    parse_number,
    rate_unit,
    width_unit,
    with_unit,
)

Rows = Callable[[], Iterator[Line]]  # each call starts again from the top

TITLE_ROWS = 50
BLANKS = frozenset(("", "-", "\u2013", "\u2014", "n/a", "N/A", "NA"))
_DELIMITERS = ",;\t| "
_OTHER_UNITS = "-", "#", "deg", "degrees", "\u00b0", "pcs", "unit", "units"
_END = "\0"  # no text has it, so a cell that holds it has run to the end of the file
_UNCLOSED = "a quote opens a cell here and is not closed, so it would swallow the rows below; close or remove it"
_YES, _NO = ("1", "1.0", "true", "yes", "y", "x"), ("", "0", "0.0", "false", "no", "n", "-")
_TRUTH = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_MULTIPLE = re.compile(r"(\d{1,9})\s*[xX*\u00d7]\s*(\d.*[A-Za-z])")


class StoredNumber(str):
    """A workbook's cell that holds a number and not text, so that its point is beyond doubt."""


class Table:
    """The rows below a header. The readers of cells raise `CellError`, to which `ParsedFile.at` adds the line."""

    def __init__(self, parsed: ParsedFile, rows: Rows, header: Line, delimiter: str = "") -> None:
        self.parsed, self.rows, self.delimiter = parsed, rows, delimiter
        self.line, self.headings = header
        self.numeric: Sequence[int] = ()  # the columns that are read as numbers
        self._marks: dict[tuple[int, ...], set[str]] = {}
        self._given_mark = parsed.option("decimal")

    def records(self) -> Iterator[Line]:
        """The rows below the header, each at least as long as it."""
        width = max((index for index, cell in enumerate(self.headings, start=1) if cell), default=0)
        top = self.line
        for row in self.rows():
            line, cells = row
            if line <= top:
                continue
            if len(cells) < width:
                row = line, cells + [""] * (width - len(cells))
            elif len(cells) > width and any(cells[width:]):
                advice = "is a comma not quoted?" if self.delimiter else "give each column a heading"
                raise self.parsed.error(line, f"it has more cells than the header's {width}; {advice}")
            yield row

    def clash(self, role: str, first: int, second: int, advice: str) -> InputError:
        """The error for two columns that have one role."""
        columns = f'the columns "{self.headings[first]}" and "{self.headings[second]}"'
        return self.parsed.error(self.line, f"{columns} both give the {role}; {advice}")

    @cached_property
    def title(self) -> str:
        """All that stands above the header."""
        return " ".join(cell for line, cells in islice(self.rows(), TITLE_ROWS) if line < self.line for cell in cells)

    @cached_property
    def _sample(self) -> list[list[str]]:
        return [cells for line, cells in islice(self.rows(), 300) if line > self.line]

    def sample(self, column: int) -> list[str]:
        """The first cells of a column that are not blank."""
        return [cells[column] for cells in self._sample if column < len(cells) and cells[column] not in BLANKS]

    def holds_numbers(self, column: int) -> bool:
        cells = self.sample(column)
        return 2 * sum(is_number(cell) or bool(_MULTIPLE.fullmatch(cell)) for cell in cells) >= len(cells) > 0

    def holds_widths(self, column: int) -> bool:
        cells = self.sample(column)
        return 2 * sum(is_number(with_unit(cell, width_unit)[0]) for cell in cells) >= len(cells) > 0

    def holds_truths(self, column: int) -> bool:
        return all(cell.casefold() in _TRUTH for cell in self.sample(column))

    def numbers(self, column: int | None, least: float = 0.0) -> Callable[[str], float]:
        """A reader of a column's cells. None stands for all the numeric columns, as in a matrix."""
        return _cached(partial(self._number, column=column, least=least))

    def counts(self, column: int, least: int) -> Callable[[str], int]:
        def count(cell: str) -> int:
            if (value := self._number(cell, column, least)) % 1:
                raise CellError(f'expected a whole number, found "{cell}"')
            return math.floor(value)

        return _cached(count)

    def lengths(self, column: int, unit: str | None) -> Callable[[str], float | None]:
        """In km. A cell's own unit wins over its heading's."""

        def length(cell: str) -> float | None:
            if cell in BLANKS:
                return None
            digits, own = with_unit(cell, length_unit)
            return self.parsed.in_km(self._number(digits, column, 0), own or unit)

        return _cached(length)

    def volumes(self, column: int | None) -> Callable[[str], float]:
        """In the file's unit. A cell such as 100G or 2x10GE makes that Gb/s, unless a heading has named another."""

        def volume(cell: str) -> float:
            times, rate = found.groups() if (found := _MULTIPLE.fullmatch(cell)) else ("1", cell)
            digits, own = with_unit(rate, rate_unit)
            if own is None:
                return self._number(cell, column, 0)
            self.parsed.unit = self.parsed.volume_unit() or "Gb/s"
            return int(times) * self._number(digits, column, 0) * GBPS[own] / GBPS[self.parsed.unit]

        return _cached(volume)

    def _number(self, cell: str, column: int | None, least: float) -> float:
        if type(cell) is StoredNumber or (cell.isdecimal() and len(cell) < 16):
            value = float(cell)
        else:
            value = parse_number(cell, partial(self._is_decimal, column))
            if self._given_mark and decimal_marks([cell]) == {"," if self._given_mark == "point" else "."}:
                raise CellError(f'"{cell}" does not go with --decimal {self._given_mark}')
        if value < least:
            raise CellError(f"expected a number of at least {least:g}, found {cell!r:.40}")
        return value

    def _is_decimal(self, column: int | None, mark: str, text: str) -> bool:
        """For 1,234 or 1.234. Its column tells, or else the other numbers that are read, or else the delimiter may."""
        if self._given_mark is not None:
            return (mark == ".") == (self._given_mark == "point")
        marks = (column is not None and self._marks_in((column,))) or self._marks_in(tuple(self.numeric))
        if len(marks) == 1:
            return mark in marks
        if marks or (mark == ",") != (self.delimiter == ";"):
            raise CellError(f"{in_doubt(mark, text)}, or say --decimal point or --decimal comma")
        name, other = ("point", "comma") if mark == "." else ("comma", "point")
        self.parsed.note(f"the {name} in numbers such as 1{mark}250 is decimal (or say --decimal {other})")
        return True

    def _marks_in(self, columns: tuple[int, ...]) -> set[str]:
        if columns not in self._marks:
            rows = (cells for line, cells in islice(self.rows(), 100_000) if line > self.line)
            cells = (row[column] for row in rows for column in columns if column < len(row))
            self._marks[columns] = decimal_marks({cell for cell in cells if type(cell) is not StoredNumber})
        return self._marks[columns]


_cached = lru_cache(maxsize=1 << 16, typed=True)


def truth(cell: str) -> bool:
    if cell.casefold() not in _TRUTH:
        raise CellError(f'expected yes or no, found "{cell:.40}"')
    return _TRUTH[cell.casefold()]


def find_table(content: str | Rows, parsed: ParsedFile, is_header: Callable[[list[str]], bool]) -> Table | None:
    """The table below the first row that ``is_header`` accepts, in a sheet or under some delimiter of a text."""
    failure = None
    for delimiter in _DELIMITERS if isinstance(content, str) else [""]:
        rows = partial(_csv_rows, content, delimiter, parsed) if isinstance(content, str) else content
        try:
            top = islice(rows(), TITLE_ROWS)
            header = next((row for row in top if is_header(row[1])), None)
            # With spaces for delimiters, a sentence of a title may pass for a header.
            if header is not None:
                below = next(top, header)
                if delimiter != " " or abs(len(below[1]) - len(header[1])) <= 1:
                    return Table(parsed, rows, _with_units(header, below), delimiter)
        except InputError as error:
            failure = failure or error
    if failure is not None:
        raise failure
    return None


def _with_units(header: Line, below: Line) -> Line:
    """A row of nothing but units, under the header, is part of it."""
    units = [cell.strip("()[] ") for cell in below[1]]
    measures = {unit for unit in units if length_unit(unit) or rate_unit(unit) or width_unit(unit)}
    known = [unit for unit in units if unit in measures or unit.lower() in _OTHER_UNITS]
    if below is header or "" not in units[:2] or not known or len(known) < sum(map(bool, units)):
        return header
    pairs = zip_longest(header[1], units, fillvalue="")
    return below[0], [f"{name} ({unit})" if unit in measures else name for name, unit in pairs]


def _csv_rows(text: str, delimiter: str, parsed: ParsedFile) -> Iterator[Line]:
    reader = csv.reader(chain(lines_of(text), ["\n", _END]), delimiter=delimiter, skipinitialspace=True)
    skipped = (_END, *COMMENT_MARKS) if delimiter == " " else (_END, "# ")
    last, strip = 0, str.strip
    try:
        for cells in reader:
            line, last = last + 1, reader.line_num
            if last > line and any(_swallows_rows(cell, delimiter, len(cells)) for cell in cells):
                raise parsed.error(line, _UNCLOSED)
            cells = [*map(strip, cells)]
            if any(cells) and not cells[0].startswith(skipped):
                yield line, cells
    except csv.Error as error:
        raise parsed.error(last + 1, _UNCLOSED if reader.line_num > last + 1 else f"not valid CSV: {error}") from None


def _swallows_rows(cell: str, delimiter: str, width: int) -> bool:
    """A note may run over several lines. One whose lines look like rows was closed only by a later stray quote."""
    for line in cell.split("\n")[1:]:
        pieces = line.split(delimiter)
        if len(pieces) >= max(width, 2) or (len(pieces) > 2 and any(is_number(piece.strip()) for piece in pieces)):
            return True
    return _END in cell

"""CSV and TSV as people save them: any delimiter, a title above the header, blank rows, either decimal mark."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice

from wavecol.instances.readers.sheet import Sheet

Row = tuple[int, list[str]]  # the number of a line, and its cells

_DELIMITERS = ",;\t|"
_TITLE_ROWS = 30
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
_DECIMAL = re.compile(
    r"(?<![\w.,])(?:0([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,})|\d{4,}([.,])\d+|\d+[.,]\d{3}([.,])\d{1,2})(?![\w.,])"
)


class Grid:
    """The rows of a table, from the first that ``is_header`` accepts under some delimiter."""

    def __init__(self, text: str, sheet: Sheet, is_header: Callable[[list[str]], bool]) -> None:
        self._sheet = sheet
        self._numbers: dict[str, float] = {}
        self.header: Row | None = None
        self._text = text
        self._marks: set[str] | None = None  # the decimal marks that its numbers show beyond doubt
        for delimiter in _DELIMITERS:
            self._delimiter = delimiter
            self.rows = self._read()
            self.header = next((row for row in islice(self.rows, _TITLE_ROWS) if is_header(row[1])), None)
            if self.header is not None:
                return

    def _read(self) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(self._text, newline=None), delimiter=self._delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if any(stripped := [*map(str.strip, cells)]) and not stripped[0].startswith("# "):
                    yield reader.line_num, stripped
        except csv.Error as error:
            raise self._sheet.error(reader.line_num, f"not valid CSV: {error}") from None

    def columns(self, names: Mapping[str, Sequence[str]]) -> dict[str, int]:
        """Where each known column is. One that is nearly known is refused, and any other is passed over."""
        assert self.header is not None
        (line, headings), meaning = self.header, {word: name for name, words in names.items() for word in words}
        found: dict[str, int] = {}
        unread = []
        for index, heading in enumerate(headings):
            if (word := plain(heading)) in meaning:
                if found.setdefault(meaning[word], index) != index:
                    other = headings[found[meaning[word]]]
                    raise self._sheet.error(
                        line, f'the columns "{other}" and "{heading}" both give the {meaning[word]}'
                    )
            elif close := get_close_matches(word, meaning, n=1, cutoff=0.76):
                raise self._sheet.error(line, f'unknown column "{heading}"; did you mean "{meaning[close[0]]}"?')
            elif word:
                unread.append(f'"{heading}"')
        self._sheet.assumed += [f"the column(s) {', '.join(unread)} are not read"] * bool(unread)
        return found

    def records(self) -> Iterator[Row]:
        """The rows below the header, each as long as it."""
        assert self.header is not None
        width = max(index for index, cell in enumerate(self.header[1], start=1) if cell)
        for line, cells in self.rows:
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            elif len(cells) > width and any(cells[width:]):
                raise self._sheet.error(line, f"it has more cells than the header's {width}; is a comma not quoted?")
            yield line, cells

    def number(self, cell: str, line: int, least: float = 0.0) -> float:
        if (value := self._numbers.get(cell)) is None or value < least:
            value = self._numbers[cell] = self._sheet.number(self._with_point(cell, line), line, least)
        return value

    def whole(self, cell: str, line: int, least: int) -> int:
        if cell.isdecimal() and len(cell) < 16 and (count := int(cell)) >= least:
            return count
        if (value := self.number(cell, line, least)) % 1:
            raise self._sheet.error(line, f'expected a whole number, found "{cell}"')
        return math.floor(value)

    def _with_point(self, cell: str, line: int) -> str:
        cell = re.sub(r"(?<=\d)[\s'\u2019](?=\d{3})", "", cell).replace("\u2212", "-")
        for mark, other in (".,", ",."):
            if _GROUPED[mark].fullmatch(cell) and (
                other in cell or cell.count(mark) > 1 or self._groups(mark, cell, line)
            ):
                return cell.replace(mark, "").replace(",", ".")
        return cell.replace(",", ".") if re.fullmatch(r"[+-]?\d*,\d+([eE][+-]?\d+)?", cell) else cell

    def _groups(self, mark: str, cell: str, line: int) -> bool:
        """Whether the mark in 1,234 or 1.234 parts thousands. Other numbers tell, or else the delimiter may."""
        if self._marks is None:
            top = self.header[0] if self.header else 0
            cells = "\n".join("\n".join(row) for number, row in islice(self._read(), 100_000) if number > top)
            self._marks = {"".join(groups) for groups in _DECIMAL.findall(cells)}
        if len(self._marks) == 1:
            return mark not in self._marks
        if not self._marks and (mark == ",") == (self._delimiter == ";"):
            return False
        raise self._sheet.error(
            line,
            f'"{cell}" may be a decimal or thousands; write {cell.replace(mark, "")} or {cell.replace(mark, ".")}0',
        )


def plain(heading: str) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", heading.casefold())

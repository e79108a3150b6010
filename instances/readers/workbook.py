"""Which sheet of a workbook has the links, the nodes, the demands and the modes."""

import re
from collections.abc import Callable
from functools import partial

from wavecol.instances.errors import InputError
from wavecol.instances.grid import FlexGrid
from wavecol.instances.readers.columns import has_role
from wavecol.instances.readers.gnpy_workbook import (
    is_gnpy_links,
    is_gnpy_services,
    read_gnpy_network,
    read_gnpy_services,
)
from wavecol.instances.readers.link_table import find_table_with_ends, lists_demands, read_links
from wavecol.instances.readers.modes import find_mode_table, read_modes
from wavecol.instances.readers.node_table import apply_nodes, find_node_table
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.spreadsheet import read_sheets
from wavecol.instances.readers.table import Rows, Table
from wavecol.instances.readers.traffic_table import find_traffic_table, read_traffic_table

_TITLES = {
    "links": re.compile(r"link|edge|fib(re|er)|span|topolog|cable", re.IGNORECASE),
    "nodes": re.compile(r"node|site|cit(y|ies)|location|\bpops?\b", re.IGNORECASE),
    "demands": re.compile(r"demand|traffic|service|request|matri(x|ce)", re.IGNORECASE),
}
_OF_MODES = re.compile(r"\bmodes?\b|transceiver|transponder|modulation|\btrx\b", re.IGNORECASE)


class _Workbook:
    def __init__(self, content: bytes, parsed: ParsedFile) -> None:
        self.parsed = parsed
        self.sheets, self._hidden = read_sheets(content, parsed.path)
        self.taken: set[str] = set()

    def choose(
        self, role: str, find: Callable[[Rows], Table | None], likely: Callable[[Table], bool] = bool
    ) -> Table | None:
        """The sheet that the user names; or the one whose title says so; or the only one whose headings fit."""
        parsed, titles = self.parsed, list(self.sheets)
        if (named := parsed.named("sheets", role, titles)) == -1:
            return None
        free = [title for title in titles if title not in self.taken | self._hidden]
        tables = {
            title: table
            for title in (free if named is None else [titles[named]])
            if (table := find(partial(iter, self.sheets[title]))) is not None
        }
        own_title = _TITLES.get(role, _OF_MODES)
        others = [pattern for other, pattern in _TITLES.items() if other != role]
        titled = [title for title in free if own_title.search(title) and not any(p.search(title) for p in others)]
        expected = [titles[named]] if named is not None else titled if role in ("links", "demands") else []
        if expected and not tables.keys() & expected and (named is not None or not tables):
            advice = f"name them with --heading ROLE=HEADING, or pass it over with --sheet {role}="
            raise parsed.error(f'sheet "{expected[0]}"', f"its headings are not those of {role}; {advice}")
        fitting = [title for title in titled if title in tables]
        if named is not None or (len(tables) == len(free) == 1 and not self.taken):
            fitting = list(tables)
        elif not fitting:
            untitled = [t for t in tables if own_title.search(t) or not any(p.search(t) for p in others)]
            fitting = [title for title in untitled if likely(tables[title])]
        if len(fitting) > 1:
            choice = f'choose with --sheet "{role}={fitting[0]}"'
            raise InputError(f"{parsed.path}: the sheets {_quoted(fitting)} may each hold the {role}; {choice}")
        if not fitting:
            return None
        self.taken.add(fitting[0])
        parsed.sheet = fitting[0]
        return tables[fitting[0]]

    def require(self, role: str, table: Table | None) -> Table:
        if table is None:
            raise InputError(
                f"{self.parsed.path}: none of its sheets ({_quoted(list(self.sheets))}) is known to hold {role}; "
                f"name it with --sheet {role}=NAME, or its columns with --heading source=HEADING"
            )
        return table

    def note_unread(self) -> None:
        if unread := [title for title in self.sheets if title not in self.taken]:
            self.parsed.note(f"the sheet(s) {_quoted(unread)} are not read")


def read_network_sheets(content: bytes, parsed: ParsedFile) -> None:
    book = _Workbook(content, parsed)
    found = book.choose("links", partial(find_table_with_ends, parsed=parsed), lambda table: not lists_demands(table))
    links, link_sheet = book.require("links", found), parsed.sheet
    nodes = book.choose("nodes", partial(find_node_table, parsed=parsed))
    node_sheet, parsed.sheet = parsed.sheet, link_sheet
    if is_gnpy_links(links, nodes):
        read_gnpy_network(links, nodes, node_sheet)
    else:
        read_links(links)
        if nodes is not None:
            parsed.sheet = node_sheet
            apply_nodes(nodes, parsed)
    _read_own_modes(book)
    if parsed.wants_traffic and (demands := _choose_demands(book, parsed)) is not None:
        _read_demands(demands, parsed)
    book.note_unread()


def read_traffic_sheet(content: bytes, parsed: ParsedFile, network: ParsedFile) -> None:
    book = _Workbook(content, parsed)
    _read_own_modes(book)
    _read_demands(book.require("demands", _choose_demands(book, network)), network)
    book.note_unread()


def find_sheet(
    content: str | bytes, parsed: ParsedFile, role: str, find: Callable[[str | Rows, ParsedFile], Table | None]
) -> Table | None:
    """The table of a file that is given for one role, whether that is text or a workbook."""
    if isinstance(content, str):
        return find(content, parsed)
    return _Workbook(content, parsed).choose(role, lambda rows: find(rows, parsed))


def _read_own_modes(book: _Workbook) -> None:
    """A sheet whose title says modes makes the grid flexible, unless a line rate alone shows that it is fixed."""
    parsed, options = book.parsed, book.parsed.options
    if options.modes not in (None, str(parsed.path)):
        return
    named = parsed.named("sheets", "modes", list(book.sheets)) is not None
    if not (named or parsed.flexible or options.line_rate is None):
        return
    if not (named or any(map(_OF_MODES.search, book.sheets.keys() - book.taken))):
        return
    table = book.choose("modes", partial(find_mode_table, parsed=parsed), likely=lambda _: False)
    if table is not None and options.modes is None:
        parsed.flexible, parsed.grid = True, FlexGrid(modes=read_modes(table))
        parsed.note(f'the sheet "{parsed.sheet}" has the modes of a flexible grid (or say --sheet modes=)')


def _choose_demands(book: _Workbook, network: ParsedFile) -> Table | None:
    """Without a title to say so, a sheet with two ends needs an amount, and no length, to pass for demands."""

    def likely(table: Table) -> bool:
        has = partial(has_role, table.headings, parsed=book.parsed)
        return not has("source") or (any(map(has, ("count", "volume", "slots"))) and not has("km"))

    return book.choose("demands", partial(find_traffic_table, parsed=book.parsed, network=network), likely)


def _read_demands(table: Table, network: ParsedFile) -> None:
    if is_gnpy_services(table):
        read_gnpy_services(table)
    else:
        read_traffic_table(table, network)


def _quoted(titles: list[str]) -> str:
    return ", ".join(f'"{title}"' for title in titles)

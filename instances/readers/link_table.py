"""A table with a row for each link."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

from wavecol.instances.elements import Link, Node
from wavecol.instances.readers.columns import find_columns, may_be_amount, names_ends, note_unread
from wavecol.instances.readers.headings import fit, plain, words_of
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.names import folded, note_respelt
from wavecol.instances.readers.parsed import ParsedFile, first_few
from wavecol.instances.readers.protection_cells import ranges_in, risks_in
from wavecol.instances.readers.skipped_rows import is_total, note_skipped, sort_out_rows
from wavecol.instances.readers.table import Rows, Table, find_table, truth
from wavecol.instances.reading import LINK_ROLES
from wavecol.instances.units import CellError
from wavecol.instances.validation import MAX_LINKS, MAX_NODES

LinkRow = tuple[str, str, float | None, int, bool]  # the fields of a link, which is slower to make

_PLACEHOLDERS = {"-", "?", "n/a", "tbd", "tbc", "nan", "null", "#n/a", "#ref!"}
_ONLY_OF_DEMANDS = {"count", "requests", "lightpaths", "connections", "volume", "traffic", "demand", "qty", "quantity"}


def find_table_with_ends(content: str | Rows, parsed: ParsedFile) -> Table | None:
    return find_table(content, parsed, partial(names_ends, parsed=parsed))


def lists_demands(table: Table) -> bool:
    """Links may have channels or a bandwidth too. With a length or fibres beside it, they may have any amount."""
    headings = table.headings
    if any(fit(heading, role) for heading in headings for role in ("km", "fibres")):
        return False
    amounts = [heading for heading in headings if fit(heading, "count") or fit(heading, "volume")]
    return any(_ONLY_OF_DEMANDS.intersection(words_of(heading)) for heading in amounts)


def read_links(table: Table) -> None:
    parsed = table.parsed
    parsed.format = "table of links"
    at, units, unread = find_columns(table, LINK_ROLES)
    if not at.keys() & {"km", "fibres"} and lists_demands(table) and parsed.named("headings", "km", ()) is None:
        advice = "give it with --traffic, after the network, or say --heading km= if they are links without lengths"
        raise parsed.error(table.line, f"this lists demands, not links: {advice}")
    note_unread(table, unread)
    if "km" not in at and any(may_be_amount(table, index) for index in unread):
        parsed.note("none is taken for a length (or say --heading km=HEADING)")
    rows, doubtful = _rows(table, at, units.get("km"))
    if not rows:
        raise parsed.error(table.line, "no links follow this header")
    links = _with_risks_and_ranges(table, at, {line: Link(*row) for line, row in rows.items()})
    add_named_links(parsed, links, directed=False if "one_way" in at else None)
    parsed.assumed += [f'"{name}" is taken for a node, not a total' for name in doubtful]


def add_named_links(parsed: ParsedFile, links: Collection[Link], directed: bool | None) -> None:
    """The nodes are those that the links name."""
    parsed.nodes = [Node(name) for name in dict.fromkeys(end for link in links for end in (link.source, link.target))]
    parsed.add_links(links, directed)


def _rows(table: Table, at: dict[str, int], unit: str | None) -> tuple[dict[int, LinkRow], list[str]]:
    """The links by their lines, and the nodes among them whose names are those of totals."""
    parsed, ends = table.parsed, (at["source"], at["target"])
    km, fibres, one_way = at.get("km"), at.get("fibres"), at.get("one_way")
    length, count = table.lengths(km or 0, unit), table.counts(fibres or 0, 1)

    def link(line: int, cells: list[str]) -> LinkRow:
        try:
            return (
                cells[ends[0]],
                cells[ends[1]],
                None if km is None else length(cells[km]),
                1 if fibres is None else count(cells[fibres] or "1"),
                one_way is not None and truth(cells[one_way]),
            )
        except CellError as error:
            raise parsed.error(line, str(error)) from None

    rows: dict[int, LinkRow] = {}
    names: set[str] = set()
    aside: list[Line] = []
    headers, header = [], [plain(table.headings[end]) for end in ends]
    for line, cells in table.records():
        source, target = cells[ends[0]], cells[ends[1]]
        if source not in names or target not in names or source == target:
            if [plain(source), plain(target)] == header:
                headers.append(line)
                continue
            if not source or not target or source == target or any(map(is_total, (source, target, cells[0]))):
                aside.append((line, cells))
                if len(aside) > MAX_LINKS:
                    raise parsed.past_limit(line, "rows", MAX_LINKS)
                continue
            if blank := _PLACEHOLDERS.intersection((source.casefold(), target.casefold())):
                raise parsed.error(line, f'a node is missing: "{min(blank)}" is no name')
            names.update((source, target))
            if len(names) > MAX_NODES:
                raise parsed.past_limit(line, "nodes", MAX_NODES)
        rows[line] = link(line, cells)
        if len(rows) > MAX_LINKS:
            raise parsed.past_limit(line, "links", MAX_LINKS)
    note_skipped(parsed, headers, "repeated headers are")
    if _ends_with_sum(list(rows.values())):
        note_skipped(parsed, [rows.popitem()[0]], "totals are")
    real = {line: cells for line, cells in aside if _joins_a_node(cells[ends[0]], cells[ends[1]], names)}
    sort_out_rows(parsed, (row for row in aside if row[0] not in real), ends, names, max(rows, default=0))
    rows |= {line: link(line, cells) for line, cells in real.items()}
    doubtful = {cells[end]: None for cells in real.values() for end in ends if is_total(cells[end])}
    return {line: rows[line] for line in sorted(rows)}, list(doubtful)


def _ends_with_sum(rows: list[LinkRow]) -> bool:
    """Whatever its words, a last row is one of totals if it touches no other link and is as long as all of them."""
    if len(rows) < 3 or not (km := rows[-1][2]):
        return False
    *others, last = rows
    total = sum(row[2] or 0 for row in others)
    return math.isclose(km, total, rel_tol=1e-3) and all({*last[:2]}.isdisjoint(row[:2]) for row in others)


def _joins_a_node(source: str, target: str, names: set[str]) -> bool:
    """A place may be called Sum or Total Plaza. The other end of its link is then a node like any other."""
    subtotal = any(plain(end) in ("total", "totals", "subtotal") for end in (source, target))
    return bool(source and target) and source != target and not subtotal and (source in names or target in names)


def _with_risks_and_ranges(table: Table, at: Mapping[str, int], links: Mapping[int, Link]) -> Collection[Link]:
    """The links, which are given by their lines. Risks that differ only in case or spacing are one."""
    if not at.keys() & {"risks", "unusable"}:
        return links.values()
    found, usual, respelt = [], dict[str, str](), dict[str, str]()
    for line, cells in table.records():
        if line in links:
            try:
                unusable = ranges_in(cells[at["unusable"]]) if "unusable" in at else ()
            except CellError as error:
                raise table.parsed.error(line, f"{error}, or pass it over with --heading unusable=") from None
            names = risks_in(cells[at["risks"]]) if "risks" in at else []
            risks = {name: usual.setdefault(folded(name), name) for name in names}
            respelt |= {name: risk for name, risk in risks.items() if name != risk}
            found.append(replace(links[line], unusable=unusable, risks=tuple(dict.fromkeys(risks.values()))))
    note_respelt(table.parsed, respelt)
    members = Counter(risk for link in found for risk in link.risks or ())
    if alone := [f'"{risk}"' for risk, count in members.items() if count == 1]:
        table.parsed.note(f"the risk(s) {first_few(alone)} have one link only")
    return found

"""Networks in plain lines with no header: edge lists, and the formats that start with their counts."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from wavecol.instances.elements import Link, Node
from wavecol.instances.errors import InputError
from wavecol.instances.instance import Instance
from wavecol.instances.readers.colouring import read_partitioned
from wavecol.instances.readers.headings import fit, unit_in, unit_in_prose
from wavecol.instances.readers.lines import Line, are_whole, lines_of, split_lines, uncommented
from wavecol.instances.readers.link_table import LinkRow, add_named_links
from wavecol.instances.readers.net import read_net, read_smartlab
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.table import TITLE_ROWS, Table
from wavecol.instances.units import CellError, is_number, length_unit
from wavecol.instances.validation import MAX_LINKS, MAX_NODES

_UNRECOGNISED = (
    "the format is not recognised. A table of links needs a header with source and target (name others with "
    "--heading source=HEADING --heading target=HEADING), an edge list has two nodes and perhaps a length on each "
    "line, and a table of demands or a traffic matrix goes with --traffic"
)
_WORD = re.compile(r'"([^"]*)"|(\{.*\}|\S+)')
_ATTRIBUTE = re.compile(r"""['"]([^'"]+)['"]\s*:\s*([-+.\deE]+)""")


def read_plain_network(text: str, parsed: ParsedFile) -> Instance | None:
    top, ending = [words for _, words in islice(split_lines(text), 2)], Path(str(parsed.path)).suffix.lower()
    shape = [len(words) if are_whole(words) else None for words in top]
    if ending == ".pcp" or shape == [3, 1]:
        return read_partitioned(text, parsed)
    if shape == [3, 2]:
        read_smartlab(text, parsed)
    elif ending in (".net", ".trf") and shape[1:] != [3]:
        read_net(text, parsed)
    else:
        _read_edges(text, parsed, ending)
    return None


def _read_edges(text: str, parsed: ParsedFile, ending: str) -> None:
    parsed.format = "edge list"
    lines = _checked_lines(text, parsed, ending)
    counts, edges = _split_counts(lines, parsed)
    if not edges:
        raise InputError(f"{parsed.path}: {_UNRECOGNISED}")
    pairs = {(cells[0], cells[1]) for _, cells in edges if len(cells) > 1}
    like_net = len(counts) == 2 and lines[0][1] == [*map(str, counts)] and len(edges[0][1]) == 2
    if like_net and any((v, u) in pairs for u, v in pairs) and all(str(counts[0]) not in pair for pair in pairs):
        read_net(text, parsed)  # some links are listed both ways and the nodes count from 0, so these are arcs
        return
    comments = " ".join(islice(lines_of(text), min(lines[0][0] - 1, TITLE_ROWS)))
    rows = _link_rows(edges, parsed, unit_in_prose(comments, "km"))
    apart = len(rows) > 2 and all({*rows[0][:2]}.isdisjoint(row[:2]) for row in rows[1:])
    if apart and not counts and len(edges[0][1]) == 2 and not are_whole(edges[0][1]):
        raise parsed.error(edges[0][0], f"no other line names these two, so it may be a header; {_UNRECOGNISED}")
    add_named_links(parsed, [Link(*row) for row in rows], directed=None)
    if counts:
        _declare_nodes(parsed, counts[0])
        parsed.note("the first line has the counts of nodes and links")


def _cells(text: str) -> Iterator[Line]:
    """A line is split at its spaces if that gives an edge, and else at a tab, a semicolon or a comma."""
    for number, full in enumerate(lines_of(text), start=1):
        if not (line := uncommented(full).strip()):
            continue
        cells = line.split()
        if '"' in line or "{" in line:
            cells = [quoted or word for quoted, word in _WORD.findall(line)]
        if len(cells) == 4 and length_unit(cells[3]):
            cells[2:] = [" ".join(cells[2:])]
        like_edge = len(cells) == 2 or (len(cells) == 3 and (is_number(cells[2]) or cells[2].startswith("{")))
        if not like_edge or cells[0].endswith((",", ";")) or ("\t" not in line and ";" in line):
            delimiter = next((mark for mark in "\t;," if mark in line), None)
            cells = [cell.strip(' "') for cell in line.rstrip(delimiter).split(delimiter)] if delimiter else cells
        yield number, cells


def _checked_lines(text: str, parsed: ParsedFile, ending: str) -> list[Line]:
    """Two words with a comma between them might be anything, unless the file's name says that they are an edge."""
    first = next(split_lines(text), (1, [""]))[1]
    lines = list(islice(_cells(text), MAX_LINKS + 3))
    two_words = bool(lines) and len(first) == 1 and len(lines[0][1]) == 2 and not are_whole(lines[0][1])
    if two_words and ending not in (".edgelist", ".edges", ".txt"):
        raise InputError(f"{parsed.path}: {_UNRECOGNISED}")
    if len(lines) > MAX_LINKS + 2:
        raise parsed.past_limit(lines[MAX_LINKS][0], "links", MAX_LINKS)
    return lines


def _split_counts(lines: list[Line], parsed: ParsedFile) -> tuple[list[int], list[Line]]:
    """The counts of nodes and of links, if the file starts with them, and the lines that follow."""
    alone = [cells for _, cells in lines[:2] if len(cells) == 1 and are_whole(cells)]
    if lines and alone[:1] == [lines[0][1]]:
        counts, edges = [int(cells[0]) for cells in alone], lines[len(alone) :]
    elif len(lines) > 1 and len(lines[0][1]) == 2 and are_whole(lines[0][1]):
        counts, edges = [*map(int, lines[0][1])], lines[1:]
        names = {name for _, cells in edges for name in cells[:2]}
        # Two numbers above lines of two numbers may be an edge like the rest.
        if len(edges[0][1]) == 2 and all(are_whole([name]) for name in names):
            highest = max(map(int, names))
            if highest > counts[0] or len(names) > counts[0] or (counts[1] != len(edges) and counts[1] <= highest):
                return [], lines
    else:
        return [], lines
    if counts[1:] not in ([], [len(edges)]):
        advice = 'if it is a link itself, put the header "source target" above it'
        raise parsed.error(lines[0][0], f"it announces {counts[1]} links, but {len(edges)} follow; {advice}")
    parsed.require_count(lines[0][0], "nodes", counts[0], 1, MAX_NODES)
    return counts, edges


def _link_rows(edges: list[Line], parsed: ParsedFile, unit: str | None) -> list[LinkRow]:
    table = Table(parsed, lambda: iter(edges), (0, []), " ")
    length = table.lengths(2, unit)
    rows: list[LinkRow] = []
    for line, cells in edges:
        try:
            if len(cells) not in (2, 3) or not all(cells[:2]):
                raise CellError(f'expected two nodes and perhaps a length, found "{" ".join(cells):.60}"')
            third = cells[2] if len(cells) == 3 else ""
            km = _stated_length(third, parsed) if third.startswith("{") else length(third)
        except CellError as error:
            raise parsed.error(line, str(error) if rows else _UNRECOGNISED) from None
        rows.append((cells[0], cells[1], km, 1, False))
    if any(len(cells) == 3 and is_number(cells[2]) for _, cells in edges):
        parsed.note("the third value of a line is its length")
    return rows


def _stated_length(attributes: str, parsed: ParsedFile) -> float | None:
    """networkx writes an edge's attributes as a dictionary."""
    found = _ATTRIBUTE.findall(attributes)
    named = parsed.named("headings", "km", [name for name, _ in found])
    for index, (name, value) in enumerate(found):
        if index == named or (named is None and fit(name, "km")):
            return parsed.in_km(parsed.number(value, f'attribute "{name}"', 0), unit_in(name, "km"))
    if found:
        parsed.note(f'"{found[0][0]}" is not taken for a length')
    return None


def _declare_nodes(parsed: ParsedFile, count: int) -> None:
    """Numbered nodes run from 0 or from 1, and some may have no links."""
    names = {node.id for node in parsed.nodes}
    for start in (1, 0):
        ids = [str(number) for number in range(start, start + count)]
        if names.issubset(ids):
            parsed.nodes, parsed.order = [Node(name) for name in ids], ids
            return
    if len(names) != count:
        raise InputError(f"{parsed.path}: it announces {count} nodes, but its links name {len(names)}")

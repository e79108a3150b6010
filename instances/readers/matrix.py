"""A traffic matrix: sources down the side and targets along the top, with or without their names."""

from collections.abc import Iterator
from itertools import islice

from wavecol.instances.errors import unknown
from wavecol.instances.readers.columns import note_unread
from wavecol.instances.readers.headings import unit_in, unit_in_prose
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.names import NodeNames, note_positions, numbered_nodes
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.skipped_rows import is_total, note_skipped
from wavecol.instances.readers.table import BLANKS, Table
from wavecol.instances.units import CellError, is_number
from wavecol.instances.validation import MAX_REQUESTS

_NOTHING = BLANKS | {"0"}


def starts_matrix(cells: list[str], names: NodeNames, nodes: int) -> bool:
    """Whether a row names the targets, or else is the first row of numbers of a matrix that has no header."""
    cells = _trimmed(cells)
    if len(cells) >= max(nodes, 2) and _are_amounts(cells[-nodes:]) and sum(map(bool, cells)) > 1:
        return True
    named = [cell for cell in cells[1:] if cell and not (is_total(cell) and names[cell] is None)]
    known = sum(names[cell] is not None for cell in named)
    headed = not is_number(cells[0]) or len(cells) > nodes
    return headed and len(set(named)) == len(named) > (names[cells[0]] is None) and 2 * known > len(named)


def read_matrix(table: Table, network: ParsedFile, names: NodeNames) -> None:
    parsed, table = table.parsed, _without_margin(table)
    parsed.note("the matrix has sources down its side")
    corner = table.headings[0] if names[table.headings[0]] is None and not is_number(table.headings[0]) else ""
    parsed.unit = (unit_in(corner, "volume") if len(corner) > 3 else None) or unit_in_prose(table.title, "volume")
    targets, rows = _layout(table, network, names)
    ids = [node.id for node in network.nodes]
    totals = [target for target in targets if is_total(target) and names[target] is None]
    remarks = []
    for index, target in enumerate(targets, start=1):
        if target and names[target] is None and target not in totals:
            if not table.sample(index) or any(map(is_number, table.sample(index))):
                raise parsed.error(table.line, unknown("node", target, ids))
            remarks.append(index)
    note_unread(table, [index for index in remarks if index < len(table.headings)])
    parsed.assumed += [f'the column of totals, "{target}", is left out' for target in totals]
    table.numeric = [index for index in range(len(targets) + 1) if index not in remarks]
    columns, volume = [names[target] for target in targets], table.volumes(None)
    seen, skipped = set(), []
    for line, (label, *cells) in rows:
        if (source := names[label]) is None and (is_total(label) or (" " in label and not any(cells))):
            skipped.append(line)
            continue
        if source is None or source in seen:
            twice = f'the row "{label}" appears twice'
            raise parsed.error(
                line, twice if source else unknown("node", label, ids) if label else "the row has no node"
            )
        if any(cells[len(targets) :]) or any(cell for cell, name in zip(cells, targets, strict=False) if not name):
            raise parsed.error(line, "it has more cells than the header has nodes; is a comma not quoted?")
        seen.add(source)
        with parsed.at(line):
            for end, cell in zip(columns, cells, strict=False):
                if cell in _NOTHING or end is None or (end == source and cell in ("x", "X")):
                    continue
                if amount := volume(cell):
                    if end == source:
                        raise CellError(f'"{cell}" is on the diagonal, but a node sends no traffic to itself')
                    parsed.add_traffic(source, end, amount, line)
        if len(parsed.traffic) > MAX_REQUESTS:
            raise parsed.past_limit(line, "requests", MAX_REQUESTS)
    parsed.measure = "volume" if parsed.unit else "either"
    note_skipped(parsed, skipped, "totals and notes are")


def _layout(table: Table, network: ParsedFile, names: NodeNames) -> tuple[list[str], Iterator[Line]]:
    """The targets, and the rows, each with its source first, whichever of them the file leaves unsaid."""
    parsed, top, count = table.parsed, _trimmed(table.headings), len(network.nodes)

    def rows(first: int) -> Iterator[Line]:
        return (row for row in table.rows() if row[0] >= first)

    def labelled(first: int, sources: list[str]) -> Iterator[Line]:
        return ((line, [source, *cells]) for source, (line, cells) in zip(sources, rows(first), strict=False))

    widths, labels = [], []
    for _, cells in islice(rows(table.line + 1), count + 1):
        widths.append(len(_trimmed(cells)))
        labels.append(cells[0])
    all_named = len({names[cell] for cell in top} - {None}) == len(top)
    if all_named and max(widths, default=0) == len(top) + 1:  # the header has no corner
        return top, rows(table.line + 1)
    if all_named and len(widths) == len(top) and _are_amounts(labels):
        parsed.note("the rows have no headings, and follow the order of the columns")
        return top, labelled(table.line + 1, top)
    if len(widths) == count - 1 and _are_amounts(top[1:]):
        table.line -= 1
        if len(top) == count and _are_amounts(top):
            note_positions(parsed, "it has no headings, and takes", ids := numbered_nodes(network))
            return ids, labelled(table.line + 1, ids)
        if len({names[label] for label in (top[0], *labels)} - {None}) == count:
            parsed.note("the columns have no headings, and follow the order of the rows")
            return [top[0], *labels], rows(table.line + 1)
        table.line += 1
    named = [cell for cell in top[1:] if cell]
    if _are_amounts(top[1:]) and (len(set(named)) < len(named) or (is_number(top[0]) and len(top) <= count)):
        advice = "add the nodes' names, or source and target above a list of demands"
        raise parsed.error(table.line, f"a matrix without headings needs {count} rows of {count} numbers; {advice}")
    return top[1:], rows(table.line + 1)


def _without_margin(table: Table) -> Table:
    """A matrix need not start in the first column."""
    rows = (cells for line, cells in islice(table.rows(), 1000) if line >= table.line)
    if not (margin := min(next(index for index, cell in enumerate(cells) if cell) for cells in rows)):
        return table

    def shifted() -> Iterator[Line]:
        return (
            (line, cells[margin:] if line >= table.line and len(cells) > margin else cells)
            for line, cells in table.rows()
        )

    return Table(table.parsed, shifted, (table.line, table.headings[margin:]), table.delimiter)


def _are_amounts(cells: list[str]) -> bool:
    return all(cell in BLANKS or is_number(cell) for cell in cells)


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index for index, cell in enumerate(cells, start=1) if cell), default=1)]

"""Traffic in a table, which is either a list of demands or a matrix."""

from wavecol.instances.readers.columns import names_ends
from wavecol.instances.readers.demand_table import read_demands
from wavecol.instances.readers.matrix import read_matrix, starts_matrix
from wavecol.instances.readers.names import NodeNames
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.table import Rows, Table, find_table


def find_traffic_table(content: str | Rows, parsed: ParsedFile, network: ParsedFile) -> Table | None:
    """A header with source and target is looked for first: a title or a row of numbers may resemble a matrix."""
    names, nodes = NodeNames(network), len(network.nodes)
    return find_table(content, parsed, lambda cells: _lists_demands(cells, parsed, names)) or find_table(
        content, parsed, lambda cells: starts_matrix(cells, names, nodes)
    )


def read_traffic_table(table: Table, network: ParsedFile) -> None:
    names = NodeNames(network)
    if _lists_demands(table.headings, table.parsed, names):
        read_demands(table, names)
    else:
        read_matrix(table, network, names)


def _lists_demands(cells: list[str], parsed: ParsedFile, names: NodeNames) -> bool:
    """Nodes may be called "Node A" and "Node B", and then head the columns of a matrix."""
    named = [cell for cell in cells[1:] if cell]
    return names_ends(cells, parsed) and 2 * sum(names[cell] is not None for cell in named) <= len(named)

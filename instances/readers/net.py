"""The ``.net`` and ``.trf`` files of the standard min-RWA instances (Noronha, Resende and Ribeiro).

A network is ``nodes arcs`` and then one directed arc a line. Traffic is a count and then one directed request
a line; a repeated line is another request. Nodes are numbered from 0.
"""

from collections import Counter

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link, Node
from wavecol.instances.readers.numbers import Lines, numbers, split_lines
from wavecol.instances.readers.sheet import Load, Sheet
from wavecol.instances.validation import MAX_NODES, whole


def network(text: str, path: PathLike) -> Sheet:
    """Opposite arcs become one two-way link."""
    lines = split_lines(text)
    first = next(lines)
    nodes, arcs = numbers(first, path, 2, "the number of nodes and the number of arcs")
    whole(nodes, f"{path}, line {first[0]}, the number of nodes", 1, MAX_NODES)
    ends = _pairs(lines, path, nodes, arcs, "arc")
    links = pair_arcs(Link(str(u), str(v), one_way=True) for u, v in ends)
    return Sheet(path, ".net", [Node(str(node)) for node in range(nodes)], links)


def traffic(text: str, path: PathLike, network: Sheet) -> Sheet:
    """Its numbers are the places of the network's nodes."""
    lines = split_lines(text)
    (requests,) = numbers(next(lines), path, 1, "the number of requests")
    ids = [node.id for node in network.nodes]
    counts = Counter(_pairs(lines, path, len(ids), requests, "request"))
    return Sheet(
        path, ".trf", loads=[Load(ids[u], ids[v], n, "requests") for (u, v), n in counts.items()], measure="count"
    )


def _pairs(lines: Lines, path: PathLike, nodes: int, announced: int, kind: str) -> list[tuple[int, int]]:
    pairs = []
    for line in lines:
        source, target = numbers(line, path, 2, "two node numbers")
        if (node := max(source, target)) >= nodes:
            raise InputError(f"{path}, line {line[0]}: no node {node}; they run from 0 to {nodes - 1}")
        if source == target:
            raise InputError(f"{path}, line {line[0]}: the {kind} goes from node {source} to itself")
        pairs.append((source, target))
    if len(pairs) != announced:
        raise InputError(f"{path}: the first line announces {announced} {kind}s, but {len(pairs)} follow")
    return pairs

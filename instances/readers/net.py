"""The files of the standard min-RWA instances (Noronha, Resende and Ribeiro), and SmartLab's one-file form of them.

A ``.net`` network is ``nodes arcs`` and then one directed arc a line. A ``.trf`` file is a count and then one directed
request a line; a repeated line is another request. SmartLab's file is ``nodes arcs requests``, then the arcs, and then
the requests. Nodes are numbered from 0.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.elements import Link, Node
from wavecol.instances.errors import InputError
from wavecol.instances.readers.lines import Line, are_whole, lines_of, split_lines, uncommented, whole_numbers
from wavecol.instances.readers.names import note_positions, numbered_nodes
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.validation import MAX_LINKS, MAX_NODES, MAX_REQUESTS


def read_net(text: str, parsed: ParsedFile) -> None:
    """Opposite arcs become one two-way link."""
    parsed.format, lines = ".net", split_lines(text)
    first = next(lines, (1, []))
    nodes, arcs = whole_numbers(first, parsed, 2, "the number of nodes and the number of arcs")
    _read_arcs(lines, parsed, first[0], nodes, arcs)


def read_smartlab(text: str, parsed: ParsedFile) -> None:
    parsed.format, parsed.measure, lines = "SmartLab", "count", split_lines(text)
    nodes, arcs, requests = whole_numbers(first := next(lines), parsed, 3, "the numbers of nodes, arcs and requests")
    parsed.require_count(first[0], "requests", requests, 0, MAX_REQUESTS)
    _read_arcs(islice(lines, min(arcs, 2 * MAX_LINKS)), parsed, first[0], nodes, arcs)
    for (source, target), count in Counter(_pairs(lines, parsed, range(nodes), requests, "request")).items():
        parsed.add_traffic(str(source), str(target), count, "requests")


def is_trf(text: str, parsed: ParsedFile) -> bool:
    """One number, and then two on a line. A table's title may be a number too."""
    top = [words for _, words in islice(split_lines(text), 2)]
    fits = bool(top) and all(len(words) == width and are_whole(words) for width, words in enumerate(top, start=1))
    return fits or str(parsed.path).lower().endswith(".trf")


def read_trf(text: str, parsed: ParsedFile, network: ParsedFile) -> None:
    """Its numbers are the nodes' ids, or else their places in the network's own file."""
    parsed.format, parsed.measure, lines = ".trf", "count", split_lines(text)
    (announced,) = whole_numbers(first := next(lines, (1, [])), parsed, 1, "the number of requests")
    parsed.require_count(first[0], "requests", announced, 0, MAX_REQUESTS)
    by_id = _whole_keys({node.id: node.id for node in network.nodes})
    by_id = by_id if len(by_id) == len(network.nodes) else {}
    by_key = {} if by_id or network.format == "Net2Plan" else _whole_keys(network.aliases)
    ids = numbered_nodes(network)
    by_place = {str(place): name for place, name in enumerate(ids)}
    # Counting equal lines first spares most of the work, but loses their numbers: a fault is looked for again below.
    distinct = Counter(islice(lines_of(text), first[0], first[0] + 2 * announced + 1000))
    complete = text.count("\n") < first[0] + 2 * announced + 1000
    for names in filter(None, (by_id, by_key, by_place)):
        if complete and _take_requests(distinct, names, parsed) == announced:
            break
    else:
        names = by_id or by_key or by_place
        parsed.traffic.clear()
        for (u, v), count in Counter(_pairs(lines, parsed, set(map(int, names)), announced, "request")).items():
            parsed.add_traffic(names[str(u)], names[str(v)], count, "requests")
    if names is by_place:
        note_positions(parsed, "the requests count from 0, and number", ids)


def _whole_keys(names: dict[str, str]) -> dict[str, str]:
    return {str(int(key)): name for key, name in names.items() if are_whole([key])}


def _take_requests(distinct: Counter[str], names: dict[str, str], parsed: ParsedFile) -> int | None:
    """The number of requests, or None if a line is not two of these names."""
    parsed.traffic.clear()
    add, total = parsed.traffic.append, 0
    for line, count in distinct.items():
        try:
            first, second = line.split()
            source, target = names[first], names[second]
        except (KeyError, ValueError):
            if uncommented(line).strip():
                return None
            continue
        if first == second:
            return None
        add((source, target, count, "requests", None))
        total += count
    return total


def _read_arcs(lines: Iterable[Line], parsed: ParsedFile, line: int, nodes: int, arcs: int) -> None:
    parsed.require_count(line, "nodes", nodes, 1, MAX_NODES)
    parsed.require_count(line, "arcs", arcs, 0, 2 * MAX_LINKS)
    parsed.order = ids = [str(node) for node in range(nodes)]
    parsed.nodes = [Node(name) for name in ids]
    ends = _pairs(lines, parsed, range(nodes), arcs, "arc")
    parsed.links = pair_arcs(Link(ids[u], ids[v], one_way=True) for u, v in ends)


def _pairs(
    lines: Iterable[Line], parsed: ParsedFile, nodes: range | set[int], announced: int, kind: str
) -> Iterator[tuple[int, int]]:
    found = 0
    for found, line in enumerate(lines, start=1):
        source, target = whole_numbers(line, parsed, 2, "two node numbers")
        for node in (source, target):
            if node not in nodes:
                raise parsed.error(line[0], f"no node {node}; they run from {min(nodes)} to {max(nodes)}")
        if source == target:
            raise parsed.error(line[0], f"the {kind} goes from node {source} to itself")
        if found > announced + 1000:
            raise InputError(f"{parsed.path}: the first line announces {announced} {kind}s, but far more follow")
        yield source, target
    if found != announced:
        raise InputError(f"{parsed.path}: the first line announces {announced} {kind}s, but {found} follow")

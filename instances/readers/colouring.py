"""Graphs to colour: DIMACS ``.col`` files, and the ``.pcp`` files of partition colouring (Frota and others 2010)."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from wavecol.instances.elements import Link, Node
from wavecol.instances.errors import InputError
from wavecol.instances.instance import Instance
from wavecol.instances.readers.lines import Line, split_lines, whole_numbers
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.units import is_number
from wavecol.instances.validation import MAX_LINKS, MAX_NODES, whole


def read_dimacs(text: str, parsed: ParsedFile) -> Instance:
    """``p edge vertices edges``, and then ``e u v`` for each edge, from 1. Some files count an edge twice."""
    lines = ((number, words) for number, words in split_lines(text) if words[0][0] not in "cCnN")
    number, words = next(lines, (1, [""]))
    counts = words[2:] if words[0] in ("p", "P") else words * 3
    vertices, announced = whole_numbers((number, counts), parsed, 2, '"p edge" and two counts')
    _require_size(parsed, number, vertices, announced)

    def without_weight(line: Line) -> Line:
        ends = line[1][line[1][0] in ("e", "E", "a") :]
        if len(ends) == 3 and is_number(ends[2]):
            parsed.note("the edges' weights are not read")
            ends = ends[:2]
        return line[0], ends

    edges = _edges(map(without_weight, lines), parsed, range(1, vertices + 1))
    if announced not in (len(edges), 2 * len(edges), len(set(edges)), sum(u != v for u, v in edges)):
        raise InputError(f"{parsed.path}: line {number} announces {announced} edges, but {len(edges)} follow")
    return _graph(parsed, [Node(str(v), group=str(v)) for v in range(1, vertices + 1)], edges)


def read_partitioned(text: str, parsed: ParsedFile) -> Instance:
    """``vertices edges groups``, then the group of each vertex, and then the edges. All count from 0."""
    lines = split_lines(text)
    first = next(lines, (1, []))
    vertices, announced, groups = whole_numbers(first, parsed, 3, "the numbers of vertices, edges and groups")
    _require_size(parsed, first[0], vertices, announced)
    group = [whole_numbers(line, parsed, 1, "a vertex's group")[0] for line in islice(lines, vertices)]
    edges = _edges(lines, parsed, range(vertices))
    if (found := (len(group), len(edges), len(set(group)))) != (vertices, announced, groups):
        raise InputError(
            f"{parsed.path}: it announces {vertices} vertices, {announced} edges and {groups} groups, but has {found}"
        )
    return _graph(parsed, [Node(str(v), group=str(each)) for v, each in enumerate(group)], edges)


def _require_size(parsed: ParsedFile, line: int, vertices: int, edges: int) -> None:
    parsed.require_count(line, "vertices", vertices, 1, MAX_NODES)
    parsed.require_count(line, "edges", edges, 0, 2 * MAX_LINKS)


def _edges(lines: Iterable[Line], parsed: ParsedFile, vertices: range) -> list[tuple[int, int]]:
    edges = []
    for line in lines:
        u, v = sorted(whole_numbers(line, parsed, 2, "the two ends of an edge"))
        if u not in vertices or v not in vertices:
            raise parsed.error(line[0], f"expected two vertices from {vertices[0]} to {vertices[-1]}")
        edges.append((u, v))
        if len(edges) > 2 * MAX_LINKS:
            raise parsed.past_limit(line[0], "links", MAX_LINKS)
    return edges


def _graph(parsed: ParsedFile, nodes: list[Node], edges: list[tuple[int, int]]) -> Instance:
    distinct = dict.fromkeys(edges)
    whole(len(distinct), f"{parsed.path}, the number of edges", 0, MAX_LINKS)
    links = [Link(str(u), str(v)) for u, v in distinct if u != v]
    if loops := len(distinct) - len(links):
        parsed.note(f"{loops} edge(s) from a vertex to itself left out")
    name, assumed = Path(str(parsed.path)).stem, "; ".join(parsed.assumed) or None
    return Instance(name=name, nodes=nodes, links=links, demands=(), assumed=assumed)

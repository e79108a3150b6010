"""Graphs to colour: DIMACS ``.col`` files, and the ``.pcp`` files of partition colouring (Frota and others 2010)."""

from itertools import islice
from pathlib import Path

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Instance, Link, Node
from wavecol.instances.readers.numbers import Lines, numbers, split_lines
from wavecol.instances.validation import MAX_NODES, whole


def dimacs(text: str, path: PathLike) -> Instance:
    """``p edge vertices edges``, and then ``e u v`` for each edge, from 1. Some files count an edge twice."""
    lines = ((number, words) for number, words in split_lines(text) if words[0][0] != "c" and words[0] != "n")
    number, words = next(lines)
    vertices, announced = numbers(
        (number, words[2:] if words[0] == "p" else words * 3), path, 2, '"p edge" and two counts'
    )
    whole(vertices, f"{path}, line {number}, the number of vertices", 1, MAX_NODES)
    edges = _edges(((number, words[words[0] == "e" :]) for number, words in lines), path, range(1, vertices + 1))
    if announced not in (len(edges), 2 * len(edges)):
        raise InputError(f"{path}: line {number} announces {announced} edges, but {len(edges)} follow")
    return _graph(path, [Node(str(v), group=str(v)) for v in range(1, vertices + 1)], edges)


def partitioned(text: str, path: PathLike) -> Instance:
    """``vertices edges groups``, then the group of each vertex, and then the edges. All count from 0."""
    lines = split_lines(text)
    vertices, announced, groups = numbers(first := next(lines), path, 3, "the numbers of vertices, edges and groups")
    whole(vertices, f"{path}, line {first[0]}, the number of vertices", 1, MAX_NODES)
    group = [numbers(line, path, 1, "a vertex's group")[0] for line in islice(lines, vertices)]
    edges = _edges(lines, path, range(vertices))
    if (found := (len(group), len(edges), len(set(group)))) != (vertices, announced, groups):
        raise InputError(
            f"{path}: it announces {vertices} vertices, {announced} edges and {groups} groups, but has {found}"
        )
    return _graph(path, [Node(str(v), group=str(each)) for v, each in enumerate(group)], edges)


def _edges(lines: Lines, path: PathLike, vertices: range) -> list[tuple[int, int]]:
    edges = []
    for line in lines:
        u, v = sorted(numbers(line, path, 2, "the two ends of an edge"))
        if u == v or u not in vertices or v not in vertices:
            raise InputError(
                f"{path}, line {line[0]}: expected two different vertices from {vertices[0]} to {vertices[-1]}"
            )
        edges.append((u, v))
    return edges


def _graph(path: PathLike, nodes: list[Node], edges: list[tuple[int, int]]) -> Instance:
    links = [Link(str(u), str(v)) for u, v in dict.fromkeys(edges)]
    return Instance(name=Path(str(path)).stem, nodes=nodes, links=links, demands=())

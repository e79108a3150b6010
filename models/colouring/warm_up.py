"""Small solves that between them call every kernel of this folder. ``wavecol compile`` runs them."""

from collections.abc import Iterator
from typing import Any

from wavecol.instances import Instance, Link, Node


def cases() -> Iterator[tuple[Instance, dict[str, Any]]]:
    """An odd cycle needs more colours than its largest clique has vertices, so both the search and the tree run."""
    ids = "ABCDE"
    links = [Link(ids[index - 1], ids[index]) for index in range(len(ids))]
    cycle = Instance(nodes=[Node(each, group=each) for each in ids], links=links, demands=())
    yield cycle, {"method": "auto", "iterations": 2}
    yield cycle, {"method": "branch-and-price"}

"""Links from sources that list each direction on its own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from wavecol.instances.instance import Link


def pair_arcs(arcs: Iterable[Link]) -> list[Link]:
    """Join each one-way link with an equal opposite one, if there is one. Parallel links stay apart."""
    links: list[Link] = []
    waiting: defaultdict[Link, list[int]] = defaultdict(list)
    for arc in arcs:
        if opposites := waiting[replace(arc, source=arc.target, target=arc.source)]:
            index = opposites.pop(0)
            links[index] = replace(links[index], one_way=False)
        else:
            waiting[arc].append(len(links))
            links.append(arc)
    return links

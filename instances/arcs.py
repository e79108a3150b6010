"""Links from sources that list each direction on its own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from wavecol.instances.elements import Link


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


def join_unequal_arcs(links: Iterable[Link]) -> list[Link]:
    """Join opposite one-way links that differ only in length, at their mean length."""
    joined: list[Link] = []
    waiting: defaultdict[Link, list[int]] = defaultdict(list)
    for link in links:
        if link.one_way and (opposites := waiting[replace(link, source=link.target, target=link.source, km=None)]):
            first = joined[index := opposites.pop(0)]
            stated = [km for km in (first.km, link.km) if km is not None]
            joined[index] = replace(first, one_way=False, km=sum(stated) / len(stated) if stated else None)
            continue
        if link.one_way:
            waiting[replace(link, km=None)].append(len(joined))
        joined.append(link)
    return joined

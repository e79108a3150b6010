"""Links from sources that list each direction on its own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace
from operator import attrgetter

from wavecol.instances.elements import Link


def pair_arcs(arcs: Iterable[Link], any_length: bool = False) -> list[Link]:
    """Join each one-way link with an equal opposite one, if there is one. Parallel links stay apart.

    With ``any_length`` the two may differ in length, and the link gets their mean.
    """
    ignored = ("source", "target", "km") if any_length else ("source", "target")
    kind = attrgetter(*(each.name for each in fields(Link) if each.name not in ignored))
    links: list[Link] = []
    waiting: defaultdict[object, list[int]] = defaultdict(list)
    for arc in arcs:
        if opposites := waiting.get(back := (arc.target, arc.source, kind(arc))):
            first = links[index := opposites.pop(0)]
            stated = [km for km in (first.km, arc.km) if km is not None]
            km = first.km if first.km == arc.km else sum(stated) / len(stated)
            links[index] = replace(first, one_way=False, km=km)
            if not opposites:
                del waiting[back]
            continue
        if arc.one_way:
            waiting[arc.source, arc.target, kind(arc)].append(len(links))
        links.append(arc)
    return links

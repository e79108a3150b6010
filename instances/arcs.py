"""Links from sources that list each direction on its own."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace
from operator import attrgetter
from typing import TypeVar

from wavecol.instances.elements import Link

T = TypeVar("T")


def pair_arcs(arcs: Iterable[Link], any_length: bool = False, any_risks: bool = False) -> list[Link]:
    """Join each one-way link with an equal opposite one, if there is one. Parallel links stay apart.

    With ``any_length`` the two may differ in length, and the link gets their mean. With ``any_risks`` they may
    differ in their risks and unusable wavelengths, and it gets those of both.
    """
    may_differ = {"source": True, "target": True, "km": any_length, "risks": any_risks, "unusable": any_risks}
    kind = attrgetter(*(each.name for each in fields(Link) if not may_differ.get(each.name)))
    links: list[Link] = []
    waiting: defaultdict[object, list[int]] = defaultdict(list)
    for arc in arcs:
        if opposites := waiting.get(back := (arc.target, arc.source, kind(arc))):
            first = links[index := opposites.pop(0)]
            stated = [km for km in (first.km, arc.km) if km is not None]
            km = first.km if first.km == arc.km else sum(stated) / len(stated)
            links[index] = replace(first, one_way=False, km=km)
            if (first.risks, first.unusable) != (arc.risks, arc.unusable):
                risks, unusable = _union(first.risks, arc.risks), _union(first.unusable, arc.unusable)
                links[index] = replace(links[index], risks=risks, unusable=unusable)
            if not opposites:
                del waiting[back]
            continue
        if arc.one_way:
            waiting[arc.source, arc.target, kind(arc)].append(len(links))
        links.append(arc)
    return links


def _union(first: tuple[T, ...] | None, second: tuple[T, ...] | None) -> tuple[T, ...]:
    return tuple(dict.fromkeys((*(first or ()), *(second or ()))))

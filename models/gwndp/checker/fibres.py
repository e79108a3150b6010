"""The fibres of a design, and the lightpaths on them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from wavecol.instances import Design, Instance, Link
from wavecol.models.core.result import Lightpath, Result

_Direction = tuple[str, str, int]  # one direction of a candidate link: from, to, and the link's index


class Topology:
    def __init__(self, instance: Instance, design: Design, result: Result, wavelengths: int) -> None:
        self._instance, self._design, self._result, self._wavelengths = instance, design, result, wavelengths
        self._directions: defaultdict[tuple[str, str], list[_Direction]] = defaultdict(list)
        for index, link in enumerate(instance.candidates):
            self._directions[link.source, link.target].append((link.source, link.target, index))
            if not link.one_way:
                self._directions[link.target, link.source].append((link.target, link.source, index))
        self._built: dict[_Direction, int] = {
            direction: 0 for directions in self._directions.values() for direction in directions
        }

    def faults(self) -> Iterator[str]:
        seen = set()
        for index, fibres in enumerate(self._result.fibres or ()):
            direction = self._direction(fibres.source, fibres.target, fibres.link)
            if direction is None or direction in seen:
                cause = "no single candidate link runs that way" if direction is None else "listed twice"
                yield f"fibres[{index}], {fibres.source} to {fibres.target}: {cause}"
            else:
                seen.add(direction)
                self._built[direction] = fibres.count
        for (source, target, index), count in self._built.items():
            least, most = self._range(self._instance.candidates[index])
            if not least <= count <= most:
                yield f"{source} to {target} has {count} fibre(s), but must have from {least} to {most}"
        if self._result.options.survivable:
            yield from self._survival_faults()

    def lightpath_faults(self) -> Iterator[str]:
        usage: Counter[tuple[_Direction, int]] = Counter()
        for index, path in enumerate(self._result.lightpaths):
            links = path.links if path.links is not None else [None] * (len(path.nodes) - 1)
            directions = [
                self._direction(u, v, link) for (u, v), link in zip(pairwise(path.nodes), links, strict=False)
            ]
            if fault := self._shape_fault(path, len(links)) or (
                None in directions and "a hop is on no single candidate link"
            ):
                yield f"lightpaths[{index}], {path.source} to {path.target}: {fault}"
            else:
                usage.update((direction, path.wavelengths[0]) for direction in directions if direction is not None)
        for (direction, wavelength), count in usage.items():
            if count > self._built[direction]:
                use = f"{count} lightpath(s) on wavelength {wavelength}"
                yield f"{direction[0]} to {direction[1]} has {use}, but {self._built[direction]} fibre(s)"

    def cost(self) -> float:
        """What the fibres cost beyond those that exist."""
        total = []
        for (_, _, index), count in self._built.items():
            link = self._instance.candidates[index]
            if count > (existing := self._range(link)[0]):
                km = self._instance.km(link) or 0.0
                listed = [0.0, *(link.cost or [km * cost for cost in self._design.link_cost_per_km])]
                total.append(listed[count] - listed[existing])
        return math.fsum(total)

    def _direction(self, source: str, target: str, link: int | None) -> _Direction | None:
        directions = [
            direction for direction in self._directions.get((source, target), ()) if link in (None, direction[2])
        ]
        return directions[0] if len(directions) == 1 else None

    def _range(self, link: Link) -> tuple[int, int]:
        if self._result.options.fixed_topology:
            return link.fibres, link.fibres
        priced = len(link.cost or self._design.link_cost_per_km)
        return link.existing or 0, max(
            link.existing or 0, priced if link.max_fibres is None else min(priced, link.max_fibres)
        )

    def _shape_fault(self, path: Lightpath, links: int) -> str | None:
        if len(path.nodes) < 2 or (path.nodes[0], path.nodes[-1]) != (path.source, path.target):
            return "its nodes do not run from its source to its target"
        if len(set(path.nodes)) < len(path.nodes):
            return "it visits a node twice"
        if not len(path.wavelengths) == links == len(path.nodes) - 1:
            return "it needs one wavelength, and one link if it names any, for each hop"
        if len(set(path.wavelengths)) > 1:
            return "it changes its wavelength"
        return None if 0 <= path.wavelengths[0] < self._wavelengths else f"there is no wavelength {path.wavelengths[0]}"

    def _survival_faults(self) -> Iterator[str]:
        leaving: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
        wanted: defaultdict[str, set[str]] = defaultdict(set)
        for (source, target, link), count in self._built.items():
            leaving[source] += [(target, link)] * (count > 0)
        for demand in self._instance.demands:
            wanted[demand.source] |= {demand.target} if demand.count else set()

        def reached(source: str, cut: int | None) -> dict[str, int | None]:
            over: dict[str, int | None] = {source: None}
            stack = [source]
            while stack:
                for node, link in leaving[stack.pop()]:
                    if link != cut and node not in over:
                        over[node] = link
                        stack.append(node)
            return over

        for source, targets in wanted.items():
            for cut in set(reached(source, None).values()) - {None}:
                if lost := targets - reached(source, cut).keys():
                    ends = self._instance.candidates[cut or 0]
                    yield f"cutting the link {ends.source} to {ends.target} parts {source} from {min(lost)}"
                    break

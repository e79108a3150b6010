"""The fibres of a design, and the lightpaths on them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from wavecol.instances import Design, Instance, Link
from wavecol.models.core.result import Lightpath, Result

_Arc = tuple[str, str, int]  # one direction of a candidate link: from, to, and the link's index


class Topology:
    def __init__(self, instance: Instance, design: Design, result: Result, wavelengths: int) -> None:
        self._instance, self._design, self._result, self._wavelengths = instance, design, result, wavelengths
        self._arcs: defaultdict[tuple[str, str], list[_Arc]] = defaultdict(list)
        for index, link in enumerate(instance.candidates):
            self._arcs[link.source, link.target].append((link.source, link.target, index))
            if not link.one_way:
                self._arcs[link.target, link.source].append((link.target, link.source, index))
        self._built: dict[_Arc, int] = {arc: 0 for arcs in self._arcs.values() for arc in arcs}

    def faults(self) -> Iterator[str]:
        seen = set()
        for index, fibres in enumerate(self._result.fibres or ()):
            arc = self._arc(fibres.source, fibres.target, fibres.link)
            if arc is None or arc in seen:
                cause = "no single candidate link runs that way" if arc is None else "listed twice"
                yield f"fibres[{index}], {fibres.source} to {fibres.target}: {cause}"
            else:
                seen.add(arc)
                self._built[arc] = fibres.count
        for (source, target, index), count in self._built.items():
            least, most = self._range(self._instance.candidates[index])
            if not least <= count <= most:
                yield f"{source} to {target} has {count} fibre(s), but must have from {least} to {most}"
        if self._result.options.survivable:
            yield from self._survival_faults()

    def lightpath_faults(self) -> Iterator[str]:
        usage: Counter[tuple[_Arc, int]] = Counter()
        for index, path in enumerate(self._result.lightpaths):
            links = path.links if path.links is not None else [None] * (len(path.nodes) - 1)
            arcs = [self._arc(u, v, link) for (u, v), link in zip(pairwise(path.nodes), links, strict=False)]
            off_links = None in arcs and "a hop is on no single candidate link"
            if fault := self._shape_fault(path, len(links)) or off_links:
                yield f"lightpaths[{index}], {path.source} to {path.target}: {fault}"
            else:
                usage.update((arc, path.wavelengths[0]) for arc in arcs if arc is not None)
        for (arc, wavelength), count in usage.items():
            if count > self._built[arc]:
                use = f"{count} lightpath(s) on wavelength {wavelength}"
                yield f"{arc[0]} to {arc[1]} has {use}, but {self._built[arc]} fibre(s)"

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

    def _arc(self, source: str, target: str, link: int | None) -> _Arc | None:
        arcs = [arc for arc in self._arcs.get((source, target), ()) if link in (None, arc[2])]
        return arcs[0] if len(arcs) == 1 else None

    def _range(self, link: Link) -> tuple[int, int]:
        if self._result.options.fixed_topology:
            return link.fibres, link.fibres
        existing, priced = link.existing or 0, len(link.cost or self._design.link_cost_per_km)
        return existing, max(existing, priced if link.max_fibres is None else min(priced, link.max_fibres))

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
            while stack and len(over) < len(self._instance.nodes):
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

"""GNPy's names for the elements that pin a route."""

import math
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.instances.in_service import links_between
from wavecol.instances.readers.gnpy import LineSystem, Topology
from wavecol.instances.readers.gnpy_equipment import Equipment
from wavecol.instances.readers.names import NodeNames
from wavecol.instances.readers.parsed import ParsedFile

_USUAL_SPAN_KM = 90


class Names(Protocol):
    def transceiver(self, node: str) -> str: ...

    def route(self, nodes: tuple[str, ...], links: tuple[int, ...] | None) -> list[str]:
        """The elements that GNPy must pass, in order, so that it has no other choice than this route."""


class NamesInTopology:
    """An element of each line pins a route at once. Between ROADMs alone, GNPy would search for the way."""

    def __init__(self, instance: Instance, topology: Topology, parsed: ParsedFile, equipment: Equipment) -> None:
        self._instance, self._topology, self._parsed, self._equipment = instance, topology, parsed, equipment
        self._names, self._links = NodeNames(parsed), links_between(instance.links, symmetric=False)
        self._lines: defaultdict[tuple[str, str], list[LineSystem]] = defaultdict(list)
        for line in sorted(topology.lines, key=lambda line: line.km):
            self._lines[line.source, line.target].append(line)

    def transceiver(self, node: str) -> str:
        if (uid := self._topology.transceivers.get(self._node(node))) is None:
            raise InputError(f'{self._parsed.path} has no transceiver at "{node}"')
        return uid

    def route(self, nodes: tuple[str, ...], links: tuple[int, ...] | None) -> list[str]:
        roadms = [self._topology.roadms.get(self._node(node)) for node in nodes]
        elements = roadms[:1]
        for hop, (u, v) in enumerate(pairwise(nodes)):
            line = self._line(u, v, self._links[u, v][0] if links is None else links[hop])
            elements += [after_auto_design(line, self._equipment), roadms[hop + 1]]
        return list(filter(None, elements))

    def _node(self, node: str) -> str:
        if (found := self._names[node]) is None:
            raise InputError(f"{self._parsed.path}: {unknown('node', node, (n.id for n in self._parsed.nodes))}")
        return found

    def _line(self, u: str, v: str, link: int) -> LineSystem:
        """Parallel links are matched with parallel lines in the order of their lengths."""
        parsed, ends = self._parsed, (self._node(u), self._node(v))
        if not (lines := self._lines[ends]) or not self._lines[ends[::-1]]:
            raise InputError(f"{parsed.path} needs a line from {u} to {v}, and one back: GNPy has no one-way links")
        lengths = {index: self._instance.km(self._instance.links[index]) for index in self._links[u, v]}
        parallel = sorted(lengths, key=lambda index: lengths[index] or 0)
        if len(lines) > 1 and len(lines) != len(parallel):
            raise InputError(f"{parsed.path} has {len(lines)} lines from {u} to {v}, and the instance {len(parallel)}")
        if len(lines) > 1 and self._instance.symmetric:
            parsed.note("of parallel lines, GNPy judges the way back on the first")
        line = lines[parallel.index(link) if len(lines) > 1 else 0]
        if (km := lengths[link]) is not None and not math.isclose(km, line.km, rel_tol=0.02):
            parsed.note("some links have other lengths in the topology than in the plan's instance")
        return line


def after_auto_design(line: LineSystem, equipment: Equipment) -> str | None:
    """The name of one of a line's elements, once GNPy has split the long fibres and so renamed them."""
    whole = [uid for uid, km in line.elements if km < equipment.longest_span]
    if whole or not line.elements:
        return next(iter(whole), None)
    uid, km = line.elements[0]
    return uid if (spans := _spans(km, equipment)) == 1 else f"{uid}_(1/{spans})"


def _spans(km: float, equipment: Equipment) -> int:
    """Of the two counts around the usual span's length, GNPy takes the one that is within limits, or else nearer."""
    shortest, longest = equipment.shortest_span, equipment.longest_span
    usual = max(shortest, min(longest, _USUAL_SPAN_KM))
    fewer = max(1, int(km // usual))
    allowed = [count for count in (fewer, fewer + 1) if shortest <= km / count <= longest]
    if len(allowed) == 1:
        return allowed[0]
    return fewer + (km / fewer > longest or km / fewer - usual > usual - km / (fewer + 1))


class NamesByConvention:
    """The names that GNPy gives the sites of a workbook. From ROADM to ROADM it takes the shortest way."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._links = instance, links_between(instance.links, symmetric=False)
        self._pinned: set[tuple[str, str]] = set()

    def transceiver(self, node: str) -> str:
        return f"trx {node}"

    def route(self, nodes: tuple[str, ...], links: tuple[int, ...] | None) -> list[str]:
        for u, v in set(pairwise(nodes)) - self._pinned:
            if len(self._links[u, v]) > 1 or self._has_shortcut(u, v):
                raise InputError(f"the ROADMs {u} and {v} alone do not pin the link between them; give --topology FILE")
            self._pinned.add((u, v))
        return [f"roadm {node}" for node in nodes]

    @cached_property
    def _km(self) -> dict[tuple[str, str], float]:
        instance = self._instance
        return {ends: min(instance.km(instance.links[k]) or 1 for k in links) for ends, links in self._links.items()}

    def _has_shortcut(self, u: str, v: str) -> bool:
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from((u, v))
        graph.add_weighted_edges_from((*ends, km) for ends, km in self._km.items() if ends != (u, v))
        return v in nx.single_source_dijkstra_path_length(graph, u, cutoff=self._km[u, v])

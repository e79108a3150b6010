"""Between a graph's arcs and the instance's nodes and links."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from wavecol.instances import Instance
from wavecol.instances.elements import Backup
from wavecol.models.core.result import Lightpath, StoredRoute
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Ints


class ArcIndex:
    """``link`` has the index of each arc's link."""

    def __init__(self, instance: Instance, graph: Graph, link: Ints) -> None:
        self._ids, self._graph, self._link = [node.id for node in instance.nodes], graph, link

    def route(self, arcs: Sequence[int]) -> StoredRoute:
        nodes = self._graph.tail[arcs[0]], *self._graph.head[list(arcs)]
        return StoredRoute(tuple(self._ids[node] for node in nodes), tuple(self._link[list(arcs)].tolist()))

    def arcs(self, route: StoredRoute | Lightpath | Backup) -> list[int]:
        links = route.links or [None] * (len(route.nodes) - 1)
        return [self.choices(u, v, link)[0] for (u, v), link in zip(pairwise(route.nodes), links, strict=True)]

    def choices(self, source: str, target: str, link: int | None) -> list[int]:
        """The arcs from one node to another: that of a link, or those of all."""
        return self._between.get((source, target, link), [])

    @cached_property
    def _between(self) -> dict[tuple[str, str, int | None], list[int]]:
        between: defaultdict[tuple[str, str, int | None], list[int]] = defaultdict(list)
        columns = self._graph.tail.tolist(), self._graph.head.tolist(), self._link.tolist()
        for arc, (tail, head, link) in enumerate(zip(*columns, strict=True)):
            for named in (link, None):
                between[self._ids[tail], self._ids[head], named].append(arc)
        return dict(between)

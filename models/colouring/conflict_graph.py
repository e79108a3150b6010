"""Lightpaths on fixed routes as a graph: two are adjacent if they share a fibre.

A route names its nodes, so a hop may take any fibre of any link between them. A lightpath is therefore a group, with
a vertex for each choice of fibres, and colouring one vertex of each group chooses the fibres too.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.models.colouring.options import MOST_VERTICES, require_colourable
from wavecol.models.colouring.statement import Colouring, ColouringRun, Colours, no_edges, packed
from wavecol.models.core.declarations import Rules
from wavecol.models.core.result import Lightpath, Result
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.routing import RoutingProblem


class _Hop(NamedTuple):
    """The link of each fibre between two nodes, and the lightpaths that share those fibres."""

    links: list[int]
    users: list[int]


class ConflictGraph(Colouring):
    """A demand takes its ``route``, or else a shortest one."""

    def __init__(self, instance: Instance, _rules: Rules, jobs: int | None = 1) -> None:
        self._routing = routing = RoutingProblem(instance, RouteRules(), jobs)
        require_colourable(instance)
        self._routes = list(_routes(routing))
        self._hops = _hops(routing, self._routes)
        self._binding = _binding(self._hops)
        self._vertices = self._choices()
        adjacent, sharing = no_edges(len(self._vertices)), defaultdict(list)
        for (_, fibres), vertex in self._vertices.items():
            for fibre in fibres:
                sharing[fibre].append(vertex)
        for vertices in sharing.values():
            adjacent[np.ix_(vertices, vertices)] = True
        group = np.array([lightpath for lightpath, _ in self._vertices], dtype=np.int64)
        for first, count in zip(*np.unique(group, return_index=True, return_counts=True)[1:], strict=True):
            adjacent[first : first + count, first : first + count] = False
        load = max((math.ceil(len(hop.users) / len(hop.links)) for hop in self._hops.values()), default=0)
        super().__init__(adjacent, group, load)

    def _choices(self) -> dict[tuple[int, tuple[tuple[int, int], ...]], int]:
        """Each vertex, by its lightpath and its (hop, fibre) on each hop whose capacity is binding.

        A hop's fibres are interchangeable, so to break the symmetry its i-th user is fixed on its i-th fibre.
        """
        options: list[list[list[tuple[int, int]]]] = [[] for _ in self._routes]
        for number, (links, users) in enumerate(self._binding):
            every = [(number, fibre) for fibre in range(len(links))]
            for rank, lightpath in enumerate(users):
                options[lightpath].append(every[rank : rank + 1] or every)
        if (size := sum(math.prod(map(len, hops)) for hops in options)) > MOST_VERTICES:
            cause = f"the choices among parallel fibres need {size:,} vertices, and the limit is {MOST_VERTICES:,}"
            raise InputError(f"{cause}; min-rwa, which chooses the routes too, has no such limit")
        keys = ((lightpath, fibres) for lightpath, hops in enumerate(options) for fibres in product(*hops))
        return {key: vertex for vertex, key in enumerate(keys)}

    def begin(self, run: ColouringRun) -> None:
        super().begin(run)
        if any(demand.route is None for demand in self._routing.instance.demands):
            run.notes.append(
                "demands with no route of their own take a shortest one, and the bound is for those routes"
            )

    def report(self, run: ColouringRun) -> dict[str, Any]:
        if run.plan is None:
            return {"lightpaths": ()}
        colours = run.plan[run.plan >= 0].tolist()
        fibre = {ends: _fibres(hop, colours) for ends, hop in self._hops.items()}
        lightpaths = []
        for lightpath, (nodes, w) in enumerate(zip(self._routes, colours, strict=True)):
            hops = [self._routing.ends(*ends) for ends in pairwise(nodes)]
            links = tuple(self._hops[ends].links[fibre[ends][lightpath]] for ends in hops)
            lightpaths.append(Lightpath(nodes[0], nodes[-1], nodes, (w,) * len(hops), links))
        return {"lightpaths": tuple(lightpaths)}

    def adopt(self, run: ColouringRun, result: Result) -> None:
        if result.objective is not None:
            if [path.nodes for path in result.lightpaths] != self._routes:
                raise InputError("start: its lightpaths are not on this problem's routes, in their order")
            run.offer(self._coloured([path.wavelengths[0] for path in result.lightpaths]))

    def _coloured(self, wavelengths: list[int]) -> Colours:
        taken: list[list[tuple[int, int]]] = [[] for _ in self._routes]
        for number, hop in enumerate(self._binding):
            for lightpath, fibre in _fibres(hop, wavelengths).items():
                taken[lightpath].append((number, fibre))
        colours = np.full(len(self._vertices), -1)
        colours[[self._vertices[lightpath, tuple(fibres)] for lightpath, fibres in enumerate(taken)]] = wavelengths
        return packed(colours)


def _routes(routing: RoutingProblem) -> Iterator[tuple[str, ...]]:
    """The nodes of each lightpath."""
    shortest = routing.route(routing.lengths)
    for index, demand in enumerate(routing.instance.demands):
        nodes, pair = demand.route, routing.pair_between(demand.source, demand.target)
        if nodes is None and pair >= 0:
            nodes = routing.arc_index.route(shortest.path(pair).tolist()).nodes
            nodes = nodes if nodes[0] == demand.source else nodes[::-1]
        on_links = nodes is not None and all(routing.arc_index.choices(u, v, None) for u, v in pairwise(nodes))
        if demand.count and not on_links:
            cause = "there is no route" if nodes is None else "a hop of its route has no link"
            raise InputError(f"demands[{index}], {demand.source} to {demand.target}: {cause}")
        yield from [tuple(nodes or ())] * demand.count


def _hops(routing: RoutingProblem, routes: Sequence[tuple[str, ...]]) -> dict[tuple[int, int], _Hop]:
    """By their ends. The shortest link's fibres come first, and no link has more than there are lightpaths."""
    network, length = routing.network, routing.lengths
    hops: dict[tuple[int, int], _Hop] = {}
    for lightpath, nodes in enumerate(routes):
        for u, v in pairwise(nodes):
            if (ends := routing.ends(u, v)) not in hops:
                arcs = sorted(routing.arc_index.choices(u, v, None), key=lambda arc: length[network.span[arc]])
                fibres = np.minimum(network.fibres[network.span[arcs]], len(routes))
                hops[ends] = _Hop(np.repeat(network.link[arcs], fibres).tolist(), [])
            hops[ends].users.append(lightpath)
    return hops


def _binding(hops: dict[tuple[int, int], _Hop]) -> list[_Hop]:
    """The hops with more lightpaths than fibres, less the multi-fibre ones whose constraint another's implies."""
    kept: list[tuple[_Hop, set[int]]] = []
    for hop in sorted(hops.values(), key=lambda hop: (len(hop.links), -len(hop.users))):
        users = set(hop.users)
        if len(users) > len(hop.links) and (len(hop.links) == 1 or not any(users <= other for _, other in kept)):
            kept.append((hop, users))
    return [hop for hop, _ in kept]


def _fibres(hop: _Hop, wavelengths: Sequence[int]) -> dict[int, int]:
    """A fibre for each user: its own for the first few, and for the others the first that has their wavelength free."""
    fibre = {lightpath: rank for rank, lightpath in enumerate(hop.users[: len(hop.links)])}
    taken = Counter((wavelengths[lightpath], rank) for lightpath, rank in fibre.items())
    for lightpath in hop.users[len(hop.links) :]:
        fibre[lightpath] = next(rank for rank in range(len(hop.links)) if not taken[wavelengths[lightpath], rank])
        taken[wavelengths[lightpath], fibre[lightpath]] += 1
    return fibre

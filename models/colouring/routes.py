"""Lightpaths on fixed routes as a graph: two are adjacent if they share a fibre."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.models.colouring.statement import Colouring, ColouringRun, Matrix, no_edges, packed
from wavecol.models.options import Options
from wavecol.models.result import Lightpath, Result
from wavecol.models.rwa.statement import Rwa, min_rwa
from wavecol.pricing.compiler import Floats


def require_single_fibres(rwa: Rwa) -> None:
    if rwa.network.converts or (rwa.network.fibres > 1).any():
        feature = "converters" if rwa.network.converts else "several fibres on a link"
        raise InputError(f"a conflict graph cannot express {feature}; min-rwa by auto can")


def conflicts(rwa: Rwa, routes: Sequence[Sequence[int]]) -> tuple[Matrix, int]:
    """The graph of some routes, and the most that share a fibre: a clique."""
    adjacent, users = no_edges(len(routes)), defaultdict(list)
    for vertex, arcs in enumerate(routes):
        for span in rwa.network.span[list(arcs)].tolist():
            users[span].append(vertex)
    for vertices in users.values():
        adjacent[np.ix_(vertices, vertices)] = True
    np.fill_diagonal(adjacent, False)
    return adjacent, max(map(len, users.values()), default=0)


def lengths(rwa: Rwa) -> Floats:
    """By span, its km if every link has a length, and otherwise 1."""
    km = np.array([rwa.instance.km(link) for link in rwa.instance.links], dtype=np.float64)
    by_span = np.ones(rwa.network.spans)
    by_span[rwa.network.span] = 1.0 if np.isnan(km).any() else km[rwa.network.link]
    return by_span


class OfRoutes(Colouring):
    """A demand takes its ``route``, or else a shortest one. Between two nodes it takes the shortest link."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self._rwa = rwa = min_rwa(instance, options)
        require_single_fibres(rwa)
        no_edges(instance.requests)
        length, self._paths, routes = lengths(rwa), list[Lightpath](), []
        shortest = rwa.route(length)
        for index, demand in enumerate(instance.demands):
            if not demand.count:
                continue
            nodes, pair = demand.route, rwa.pair_between(demand.source, demand.target)
            if nodes is None and pair >= 0:
                nodes = rwa.atlas.route(shortest.path(pair).tolist()).nodes
                nodes = nodes if nodes[0] == demand.source else nodes[::-1]
            hops = [rwa.atlas.choices(u, v, None) for u, v in pairwise(nodes or ())]
            if nodes is None or not all(hops):
                cause = "there is no route" if nodes is None else "a hop of its route has no link"
                raise InputError(f"demands[{index}], {demand.source} to {demand.target}: {cause}")
            arcs = [min(choices, key=lambda arc: length[rwa.network.span[arc]]) for choices in hops]
            routes += [arcs] * demand.count
            self._paths += [
                Lightpath(demand.source, demand.target, tuple(nodes), (), rwa.atlas.route(arcs).links)
            ] * demand.count
        adjacent, clique = conflicts(rwa, routes)
        super().__init__(adjacent, np.arange(len(routes)), clique)

    def begin(self, run: ColouringRun) -> None:
        super().begin(run)
        if any(demand.route is None for demand in self._rwa.instance.demands):
            run.notes.append(
                "demands with no route of their own take a shortest one, and the bound is for those routes"
            )

    def report(self, run: ColouringRun) -> dict[str, Any]:
        coloured = () if run.plan is None else zip(self._paths, run.plan.tolist(), strict=True)
        return {"lightpaths": tuple(replace(path, wavelengths=(w,) * (len(path.nodes) - 1)) for path, w in coloured)}

    def adopt(self, run: ColouringRun, result: Result) -> None:
        if result.objective is not None:
            if [replace(path, wavelengths=()) for path in result.lightpaths] != self._paths:
                raise InputError("start: its lightpaths are not on this problem's routes, in their order")
            run.offer(packed(np.array([path.wavelengths[0] for path in result.lightpaths])))

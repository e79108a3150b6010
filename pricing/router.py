"""Cheapest paths for a fixed list of node pairs, under costs that change."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from wavecol.pricing.dijkstra import cheapest_paths
from wavecol.pricing.graph import Graph, Paths, Resources, join, require_nodes
from wavecol.pricing.labelling import cheapest_limited_paths
from wavecol.pricing.workers import run_all, worker_count

_BLOCK_CELLS = 1_000_000  # sources times nodes in one block, which bounds the memory for trees


class Router:
    """Finds a cheapest path for each pair: one search per source, in blocks of sources over ``jobs`` workers.

    No search depends on another, so the answer is the same for any number of workers.
    ``ceilings`` gives each pair a limit of its own on the last of the ``resources``.

    >>> from wavecol.pricing import make_graph
    >>> triangle = make_graph(3, tail=[0, 1, 0], head=[1, 2, 2])
    >>> Router(triangle, sources=[0], targets=[2]).route([1.0, 1.0, 5.0]).path(0).tolist()
    [0, 1]
    """

    def __init__(
        self,
        graph: Graph,
        sources: ArrayLike,
        targets: ArrayLike,
        resources: Resources | None = None,
        jobs: int | None = 1,
        ceilings: ArrayLike | None = None,
    ) -> None:
        starts, ends = np.array(sources, dtype=np.int64), np.array(targets, dtype=np.int64)
        require_nodes(graph.nodes, starts, ends)
        order = np.argsort(starts, kind="stable")
        self._restore = None if (order == np.arange(len(order))).all() else np.argsort(order)
        self._arcs = len(graph.head)
        distinct, row = np.unique(starts[order], return_inverse=True)
        self._workers = worker_count(jobs, len(distinct) * self._arcs * (1 if resources is None else 4))

        if ceilings is not None and (resources is None or np.shape(ceilings) != starts.shape):
            raise ValueError(f"expected resources, and a ceiling for each of the {len(starts)} pairs")
        most = np.full(len(starts), np.iinfo(np.int64).max) if ceilings is None else np.array(ceilings, dtype=np.int64)
        search: Callable[..., Paths] = cheapest_paths
        if resources is not None:
            search = partial(cheapest_limited_paths, resources=_checked(resources, self._arcs))
        count = min(len(distinct), max(self._workers, len(distinct) * graph.nodes // _BLOCK_CELLS))
        self._blocks = []
        for low, high in pairwise(np.linspace(0, len(distinct), count + 1).astype(np.int64)):
            mine = (low <= row) & (row < high)
            block = {"sources": distinct[low:high], "row": row[mine] - low, "targets": ends[order[mine]]}
            if resources is not None:
                block["ceilings"] = most[order[mine]]
            self._blocks.append(partial(search, graph, **block))

    def route(self, arc_cost: ArrayLike) -> Paths:
        """The paths, in the order of the pairs. Costs are at least 0; an infinite one closes its arc."""
        cost = np.array(arc_cost, dtype=np.float64)
        if cost.shape != (self._arcs,) or not (cost >= 0).all():
            raise ValueError(f"expected a cost of at least 0 for each of the {self._arcs} arcs")
        if not self._blocks:
            return Paths(np.empty(0), np.zeros(1, dtype=np.int64), np.empty(0, dtype=np.int64))
        parts = run_all([partial(block, cost) for block in self._blocks], self._workers)
        paths = parts[0] if len(parts) == 1 else join(parts)
        return paths if self._restore is None else paths.take(self._restore)


def _checked(resources: Resources, arcs: int) -> Resources:
    usage, limit = (np.array(part, dtype=np.int64, order="C") for part in resources)
    if usage.shape != (arcs, len(limit)) or (usage < 0).any():
        raise ValueError(f"expected a usage of at least 0 for each of {arcs} arcs and {len(limit)} resources")
    return Resources(usage, limit)

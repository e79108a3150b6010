"""The methods of the table in `wavecol.models.colouring.table`, but for the ILP."""

import numpy as np

from wavecol.models.colouring import sequential, tabu, tree
from wavecol.models.colouring.ilp import ILP
from wavecol.models.colouring.statement import Colouring, ColouringRun

# With few colours the independent sets are large and slow to price, and the ILP is small.
_FEW_COLOURS, _FEW_VERTICES = 4, 200


def largest_first(graph: Colouring, run: ColouringRun) -> None:
    run.offer(sequential.largest_first(graph))


def smallest_last(graph: Colouring, run: ColouringRun) -> None:
    run.offer(sequential.smallest_last(graph))


def dsatur(graph: Colouring, run: ColouringRun) -> None:
    run.offer(sequential.dsatur(graph))


def exact(graph: Colouring, run: ColouringRun) -> None:
    _begin(graph, run)
    if not run.done:
        tree.search(graph, run)


def auto(graph: Colouring, run: ColouringRun) -> None:
    """The search goes on beside the tree, a batch for every few rounds."""
    _begin(graph, run)
    batches = tabu.search(graph, run)
    run.enter("tabu search")
    for _ in zip(run.loop(100 + len(graph.group) // 2, run.share(0.5)), batches, strict=False):
        pass

    def meanwhile() -> None:
        if (run.statistics.rounds or 0) % 10 == 0:
            next(batches, None)

    if not run.done and run.plan is not None and run.cost <= _FEW_COLOURS and len(graph.group) <= _FEW_VERTICES:
        with run.part(graph, 0.3) as part:
            part.offer(run.plan)
            ILP(graph, part, cut_off=True)
        run.offer(run.plan if part.plan is None else part.plan)
        run.prove(part.least_cost, ILP.name)
    if not run.done:
        tree.search(graph, run, meanwhile)


def _begin(graph: Colouring, run: ColouringRun) -> None:
    """DSATUR's plan, and a greedy clique among the vertices that must be coloured."""
    dsatur(graph, run)
    candidates, degree, size = np.bincount(graph.group)[graph.group] == 1, graph.adjacent.sum(axis=1), 0
    while candidates.any():
        candidates &= graph.adjacent[np.where(candidates, degree, -1).argmax()]
        size += 1
    run.prove(max(1, size, graph.least), "clique")

"""The default method: DSATUR, tabu search, the ILP if it is small, and then branch-and-price."""

from wavecol.models.colouring import greedy, independent_sets, tabu
from wavecol.models.colouring.methods.ilp import ILP
from wavecol.models.colouring.statement import Colouring, ColouringRun

# With few colours the independent sets are large and slow to price, and the ILP is small.
_FEW_COLOURS, _FEW_VERTICES = 4, 200


def solve(graph: Colouring, run: ColouringRun) -> None:
    """The tabu search goes on during the tree, with a batch of moves for every ten pricing rounds."""
    greedy.start(graph, run)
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
        independent_sets.search(graph, run, meanwhile)

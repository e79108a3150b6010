"""Branch-and-price on its own, from DSATUR's colouring."""

from wavecol.models.colouring import greedy, independent_sets
from wavecol.models.colouring.statement import Colouring, ColouringRun


def solve(graph: Colouring, run: ColouringRun) -> None:
    greedy.start(graph, run)
    if not run.done:
        independent_sets.search(graph, run)

"""The sequential heuristics, which differ in the order in which they colour."""

from wavecol.models.colouring import greedy
from wavecol.models.colouring.statement import Colouring, ColouringRun


def largest_first(graph: Colouring, run: ColouringRun) -> None:
    run.offer(greedy.largest_first(graph))


def smallest_last(graph: Colouring, run: ColouringRun) -> None:
    run.offer(greedy.smallest_last(graph))


def dsatur(graph: Colouring, run: ColouringRun) -> None:
    run.offer(greedy.dsatur(graph))

"""The local search on its own, with the counting bound."""

from wavecol.models.ltd.bounds import prove_by_counting
from wavecol.models.ltd.search import search
from wavecol.models.ltd.statement import Ltd, LtdRun


def solve(ltd: Ltd, run: LtdRun) -> None:
    prove_by_counting(ltd, run)
    search(ltd, run, ltd.pairs.nodes**3, run.clock)

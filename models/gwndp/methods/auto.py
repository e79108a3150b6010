"""The default method: a Lagrangean bound, annealing guided by it, and on a small network the tree."""

from wavecol.models.gwndp.causes import diagnosed
from wavecol.models.gwndp.decomposition import tree
from wavecol.models.gwndp.methods.lagrangean import CYCLES
from wavecol.models.gwndp.relaxation import Relaxation
from wavecol.models.gwndp.search import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp

_TREE_NODES = 8  # on larger networks the tree gains less than the search does in the same time


@diagnosed
def solve(design: Gwndp, run: DesignRun) -> None:
    relaxation = Relaxation(design, run)
    relaxation.climb(20, run.share(0.15))
    if run.infeasible and not design.fixed:
        return
    search = Search(design, run, relaxation.choice)
    search.advance(CYCLES if run.infeasible else 2, run.share(0.3))
    relaxation.climb(1000, run.share(0.15))
    if run.done:
        return
    if design.sites.nodes <= _TREE_NODES or run.limits.node_limit is not None:
        search.advance(max(0, min(design.sites.nodes, _TREE_NODES) - 4), run.share(0.2))
        tree.search(tree.build(design, run, root_only=False), run, run.clock)
    if not run.done and run.stopped is None:
        search.advance(None, run.clock)

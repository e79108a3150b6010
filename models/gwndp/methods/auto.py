"""The default method: a Lagrangean bound, annealing guided by it, and on a small network the tree."""

from wavecol.models.gwndp.column_generation.branch_and_price import build_master, search_tree
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.lagrangean_bound import LagrangeanBound
from wavecol.models.gwndp.search.driver import SHORT_CYCLES, Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp

_TREE_NODES = 8  # on larger networks the tree gains less than the search does in the same time


@unless_infeasible
def solve(design: Gwndp, run: DesignRun) -> None:
    relaxation = LagrangeanBound(design, run)
    relaxation.ascend(20, run.share(0.15))
    if run.infeasible and not design.fixed:
        return
    search = Search(design, run, relaxation.choice)
    search.advance(SHORT_CYCLES if run.infeasible else 2, run.share(0.3))
    relaxation.ascend(1000, run.share(0.15))
    if run.done:
        return
    if design.network.nodes <= _TREE_NODES or run.limits.node_limit is not None:
        search.advance(max(0, min(design.network.nodes, _TREE_NODES) - 4), run.share(0.2))
        search_tree(build_master(design, run, root_only=False), run, run.clock)
    if not run.done and run.stopped is None:
        search.advance(None, run.clock)

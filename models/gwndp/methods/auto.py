"""The default method: a Lagrangean bound, annealing guided by it, and on a small network the trees."""

import math

from wavecol.models.gwndp.column_generation.branch_and_price import build_master, search_tree
from wavecol.models.gwndp.fibre_tree.neighbourhoods import Neighbourhoods
from wavecol.models.gwndp.fibre_tree.tree import FibreTree, suits_fibre_tree
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.lagrangean_bound import LagrangeanBound
from wavecol.models.gwndp.search.driver import SHORT_CYCLES, Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp

_PROOF_NODES = 8  # on larger networks a proof is unlikely, so most of the time goes to plans


@unless_infeasible
def solve(design: Gwndp, run: DesignRun) -> None:
    relaxation = LagrangeanBound(design, run)
    relaxation.ascend(20, run.share(0.15))
    if run.infeasible and not design.fixed:
        return
    search = Search(design, run, relaxation.choice)
    search.advance(SHORT_CYCLES if run.infeasible else 2, run.share(0.3))
    if not suits_fibre_tree(design, run):
        relaxation.ascend(1000, run.share(0.15))
    if run.done:
        return
    if design.network.nodes <= _PROOF_NODES or run.limits.node_limit is not None:
        search.advance(max(0, min(design.network.nodes, _PROOF_NODES) - 4), run.share(0.2))
        if suits_fibre_tree(design, run):
            FibreTree(design, run, search).grow(run.clock)
        elif not run.done:
            search_tree(build_master(design, run, root_only=False), run, run.clock)
    elif suits_fibre_tree(design, run):
        _take_turns(design, run, search)
    if not run.done and run.stopped is None:
        search.advance(None, run.clock)


def _take_turns(design: Gwndp, run: DesignRun, search: Search) -> None:
    """After each cycle of the search, the tree and its neighbourhoods each get one and a half times as long.

    Under an iteration limit each of the three runs once, to that limit.
    """
    tree = FibreTree(design, run, search)
    neighbourhoods = Neighbourhoods(design, run, tree, search)
    while not (run.done or tree.finished):
        began = run.clock.elapsed
        search.advance(None if run.limits.iterations else 1, run.share(0.25))
        seconds = math.inf if run.limits.iterations else 1.5 * (run.clock.elapsed - began)
        for work in (tree.grow, neighbourhoods.improve):
            turn = run.clock.share(1)
            turn.allow(seconds, within=run.clock)
            work(turn)
        if run.limits.iterations:
            return

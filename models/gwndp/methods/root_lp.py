"""The root LP with its cut-set inequalities, and a plan from a short search that starts at its fibres."""

import numpy as np

from wavecol.models.gwndp.column_generation.branch_and_price import build_master, search_tree, time_for_master
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.search.driver import SHORT_CYCLES, Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp


@unless_infeasible
def solve(design: Gwndp, run: DesignRun) -> None:
    choice = None
    if not run.infeasible and time_for_master(design, run.clock):
        choice = search_tree(build_master(design, run, root_only=True), run, run.share(0.8), root_only=True)
    if design.fixed or not run.infeasible:
        every_fibre = np.eye(design.network.cost.shape[1])[design.network.most]
        Search(design, run, every_fibre if choice is None else choice).advance(SHORT_CYCLES, run.clock)

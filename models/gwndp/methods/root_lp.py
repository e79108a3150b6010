"""The root LP with its cut-set inequalities, and a plan from a short search that starts at its fibres."""

import numpy as np

from wavecol.models.gwndp.causes import diagnosed
from wavecol.models.gwndp.decomposition import tree
from wavecol.models.gwndp.methods.lagrangean import CYCLES
from wavecol.models.gwndp.search import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp


@diagnosed
def solve(design: Gwndp, run: DesignRun) -> None:
    choice = None
    if not run.infeasible:
        choice = tree.search(tree.build(design, run, root_only=True), run, run.share(0.8), root_only=True)
    if design.fixed or not run.infeasible:
        every_fibre = np.eye(design.sites.cost.shape[1])[design.sites.most]
        Search(design, run, every_fibre if choice is None else choice).advance(CYCLES, run.clock)

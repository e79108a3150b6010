"""H1 and H2, alone and under the two searches. None of them proves a bound."""

from functools import partial
from typing import Literal

import numpy as np

from wavecol.instances import InputError
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.methods.heuristics.construction import plan_on
from wavecol.models.gwndp.methods.heuristics.tabu import search_topologies
from wavecol.models.gwndp.methods.heuristics.workspace import make_inputs
from wavecol.models.gwndp.options import PaperSettings
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Ints

MOST_LIGHTPATHS = 2_000_000


def _topology(design: Gwndp, floor: float) -> Ints:
    """Step 1: the most fibres n for which a pair's own volume is at least n times the floor."""
    network, traffic = design.network, design.traffic
    if not floor:
        return network.most.copy()
    volume = traffic.volume[network.arcs.tail, network.arcs.head] * (traffic.user_sizes[0] / traffic.sizes[0])
    return np.array(np.clip(np.floor(volume / floor + 1e-9), network.least, network.most), dtype=np.int64)


def _solve(design: Gwndp, run: DesignRun, by_volume: bool, search: Literal["local", "tabu"] | None = None) -> None:
    network = design.network
    if network.most.sum() * design.wavelengths > MOST_LIGHTPATHS:
        raise InputError(f"the fibres have room for over {MOST_LIGHTPATHS:,} lightpaths, too many for H1 and H2")
    floor = run.settings(PaperSettings).floor
    inputs, fibres = make_inputs(design, by_volume), _topology(design, floor)
    if design.vulnerable_set(fibres) is not None:
        raise InputError(f"with the floor {floor:g} the topology is not survivable; lower the floor")
    run.enter("H1" if by_volume else "H2")
    design.offer(run, plan_on(design, inputs, fibres))
    if search is not None and not design.fixed:
        run.enter(f"{search} search")
        search_topologies(design, run, inputs, fibres, search == "tabu")


h1 = unless_infeasible(partial(_solve, by_volume=True))
h2 = unless_infeasible(partial(_solve, by_volume=False))
ls_h1 = unless_infeasible(partial(_solve, by_volume=True, search="local"))
ls_h2 = unless_infeasible(partial(_solve, by_volume=False, search="local"))
ts_h1 = unless_infeasible(partial(_solve, by_volume=True, search="tabu"))
ts_h2 = unless_infeasible(partial(_solve, by_volume=False, search="tabu"))


def blocked_by_h2(design: Gwndp, run: DesignRun) -> None:
    """For a method that has proven a fixed topology too small, and has no partial plan of its own."""
    run.notes.append("the partial plan is that of h2")
    _solve(design, run, by_volume=False)

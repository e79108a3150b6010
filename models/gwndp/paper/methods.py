"""H1 and H2, alone and under the two searches. None of them proves a bound."""

from functools import partial
from typing import Literal

import numpy as np

from wavecol.instances import InputError
from wavecol.models.gwndp.causes import diagnosed
from wavecol.models.gwndp.options import PaperSettings
from wavecol.models.gwndp.paper import tabu
from wavecol.models.gwndp.paper.desk import make_given
from wavecol.models.gwndp.paper.heuristics import plan_on
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.models.gwndp.survival import make_scout, survives
from wavecol.pricing.compiler import Ints

MOST_LIGHTPATHS = 2_000_000


def _topology(design: Gwndp, floor: float) -> Ints:
    """Step 1: the most fibres n for which a pair's own volume is at least n times the floor."""
    sites, traffic = design.sites, design.traffic
    if not floor:
        return sites.most.copy()
    volume = traffic.volume[sites.arcs.tail, sites.arcs.head] * (traffic.given[0] / traffic.sizes[0])
    return np.array(np.clip(np.floor(volume / floor + 1e-9), sites.least, sites.most), dtype=np.int64)


def _solve(design: Gwndp, run: DesignRun, by_volume: bool, search: Literal["local", "tabu"] | None = None) -> None:
    sites = design.sites
    if sites.most.sum() * design.wavelengths > MOST_LIGHTPATHS:
        raise InputError(f"the fibres have room for over {MOST_LIGHTPATHS:,} lightpaths, too many for H1 and H2")
    given, fibres = make_given(design, by_volume), _topology(design, run.settings(PaperSettings).floor)
    if design.survivable and not survives(sites.arcs, fibres, design.traffic.volume, make_scout(sites.nodes)):
        raise InputError(
            f"with the floor {run.settings(PaperSettings).floor:g} the topology is not survivable; lower the floor"
        )
    run.enter("H1" if by_volume else "H2")
    design.offer(run, plan_on(design, given, fibres))
    if search is not None and not design.fixed:
        run.enter(f"{search} search")
        tabu.search(design, run, given, fibres, search == "tabu")


h1 = diagnosed(partial(_solve, by_volume=True))
h2 = diagnosed(partial(_solve, by_volume=False))
ls_h1 = diagnosed(partial(_solve, by_volume=True, search="local"))
ls_h2 = diagnosed(partial(_solve, by_volume=False, search="local"))
ts_h1 = diagnosed(partial(_solve, by_volume=True, search="tabu"))
ts_h2 = diagnosed(partial(_solve, by_volume=False, search="tabu"))


def blocked_by_h2(design: Gwndp, run: DesignRun) -> None:
    """For a method that has proven a fixed topology too small, and has no partial plan of its own."""
    run.notes.append("the partial plan is that of h2")
    _solve(design, run, by_volume=False)

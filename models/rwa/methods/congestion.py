"""The default method for least congestion."""

import math
from dataclasses import replace
from functools import partial

from wavecol.instances import InputError
from wavecol.models.optical import constrained
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.shortening import shorten, shortening_afterwards
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods import auto
from wavecol.models.rwa.methods.compact.by_request import CONVERTING
from wavecol.models.rwa.methods.compact.by_source import RWA_S
from wavecol.models.rwa.methods.compact.formulation import assigned
from wavecol.models.rwa.methods.compact.protected import PROTECTED
from wavecol.models.rwa.statement import Rwa, min_rwa
from wavecol.pricing.graph import ranks


def solve(rwa: Rwa, run: LightpathRun) -> None:
    with shortening_afterwards(run) as wanted:
        if not run.solved:
            _optimise(rwa, run)
    if wanted and run.plan is not None:
        loads, most = _loads_alone(rwa, run), int(run.cost)
        capacity = most * rwa.network.fibres - rwa.spectrum.load
        shorten(loads, run, _stacked(rwa, run.plan), most, capacity, partial(assigned, rwa), conversions=math.inf)


def _loads_alone(rwa: Rwa, run: LightpathRun) -> Rwa:
    """min-RWA with a converter at every node, and what is in service on the lowest wavelengths."""
    loads = min_rwa(rwa.instance, replace(rwa.rules, converters="all", max_conversions=None), run.limits.jobs)
    loads.spectrum = rwa.spectrum.compacted()
    return loads


def _stacked(rwa: Rwa, plan: Plan) -> Plan:
    """The same routes as a plan of `_loads_alone`: each hop takes the next free channel of its span."""
    span = rwa.network.span[plan.arcs]
    return plan._replace(wavelengths=(rwa.spectrum.load[span] + ranks(span)) // rwa.network.fibres[span])


@with_fewer_conversions
def _optimise(rwa: Rwa, run: LightpathRun) -> None:
    """With a converter at every node, the fewest wavelengths are the least congestion: any routing within a
    load fits in as many wavelengths. That gives a bound, and routes that meet it if their wavelengths can be
    made to fit. If not, min-RWA under the real rules decides whether there is a plan, and a model closes the gap.
    """
    free = _fewest_wavelengths(rwa, run, 0.6 if rwa.wavelengths else 1.0, _loads_alone(rwa, run))
    run.certificate = free.certificate
    run.statistics.lagrangean_bound = free.statistics.lagrangean_bound
    if free.bound is not None:
        run.prove(math.inf if 0 < rwa.wavelengths < free.bound else free.bound, str(free.bound_source))
    if free.plan is not None and not run.infeasible and (plan := assigned(rwa, free.plan)) is not None:
        run.offer(plan)
    if run.done or not rwa.wavelengths:
        return

    real = _fewest_wavelengths(rwa, run, 0.5, min_rwa(rwa.instance, rwa.rules, run.limits.jobs))
    if real.bound is not None and real.bound > rwa.wavelengths:
        run.notes.append(f"the lightpaths need {real.bound} wavelengths at least")
        run.prove(math.inf, str(real.bound_source))
    elif real.plan is not None and real.plan.width <= rwa.wavelengths:
        run.offer(real.plan)
    if not run.done:
        try:
            if not rwa.plain:
                constrained.close_the_gap(rwa, run, run.clock, PROTECTED)
            else:
                (CONVERTING if rwa.network.resources is not None or rwa.network.max_conversions else RWA_S)(rwa, run)
        except InputError as error:
            run.give_up("size limit", f"no model could close the gap: {error}")


def _fewest_wavelengths(rwa: Rwa, run: LightpathRun, share: float, statement: Rwa) -> LightpathRun:
    """Run min-RWA on the same network, until it is solved or is seen to need more wavelengths than there are."""

    def watch(part: LightpathRun) -> None:
        if 0 < rwa.wavelengths < (part.bound or 0):
            part.clock.expire()

    with run.part(statement, share, watch) as part:
        part.certificate = run.certificate
        auto.optimise(statement, part)
    return part

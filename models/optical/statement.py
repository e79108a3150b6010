"""What the problems have in common whose plan is a lightpath for each request."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from wavecol.instances import Instance
from wavecol.models.core.result import Result
from wavecol.models.core.run import Run
from wavecol.models.core.units import as_number
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.plan import Plan, plan_of
from wavecol.models.optical.reporting import read_certificate, read_plan, report_certificate, report_plan, report_prices
from wavecol.models.optical.routing import RoutingProblem
from wavecol.pricing.compiler import Ints
from wavecol.pricing.graph import offsets

LightpathRun = Run[Plan]


class LightpathProblem(RoutingProblem):
    """Carry the most traffic or, unless ``maximise``, carry it all on the fewest wavelengths or slots.

    Attributes:
        wavelengths: The wavelengths or slots on a fibre; 0 if there are as many as a plan needs.
        goal: What the objective counts.
        step: Every objective is a multiple of it.
        worth: By pair, the steps that one request adds to a maximum; 1 when minimising.
    """

    precision = 0.0

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None, maximise: bool, wavelengths: int):
        super().__init__(instance, rules, jobs)
        self.maximise, self.wavelengths = maximise, wavelengths
        self.goal = "requests" if maximise else "wavelengths"
        asked = {self.key(demand)[3] for demand in instance.demands if demand.count} if self.flexible else ()
        self.step = Fraction(math.gcd(*(self.sizes[size].worth for size in asked if maximise)) or 1000, 1000)
        worths = [int(size.worth / (1000 * self.step)) if maximise else 1 for size in self.sizes]
        self.worth = np.array(worths, dtype=np.int64)[self.size]

    @property
    def finishing_seconds(self) -> float:
        hops = int((self.count * self.shortest.hops).sum())
        if self.maximise:
            hops = min(hops, self.wavelengths * int(self.network.fibres.sum()))
        return 2e-5 * self.requests + 3e-6 * hops

    @property
    def useful_wavelengths(self) -> int:
        """The wavelengths on a fibre, less those that no plan needs; 0 if there is no limit."""
        return min(self.wavelengths, self.spectrum.end + self.slots_side_by_side)

    @property
    def slots_side_by_side(self) -> int:
        """So many free wavelengths or slots hold any routes for all the requests."""
        return int(self.count @ self.router.widths.slots[:, -1]) * (1 + self.protected)

    @property
    def plain(self) -> bool:
        """Whether the network is empty and no request is protected."""
        return not (self.spectrum.live or self.protected)

    def begin(self, run: LightpathRun) -> None:
        run.step = self.step
        if idle := [link for link in self.instance.links if link.one_way and self.instance.symmetric]:
            run.notes.append(f"{len(idle)} one-way link(s) cannot carry symmetric traffic, and stay dark")
        if not self.maximise and self.requests < self.instance.requests:
            run.prove(math.inf, "no backup" if self.obstacles else "no route")
        elif not self.requests:
            run.offer(plan_of([]))
            run.prove(run.objective or 0, "nothing to route")
        else:
            everything = int(self.worth @ self.count) * self.step
            run.evident = as_number(everything) if self.maximise else 1, "count of requests"

    def objective(self, plan: Plan) -> float:
        if self.maximise:
            return as_number(int(self.worth[plan.pair].sum()) * self.step)
        tops = (int((part.wavelengths + self._slots_by_hop(part)).max(initial=0)) for part in plan.parts)
        return max(*tops, self.spectrum.top)

    def _slots_by_hop(self, part: Plan) -> Ints:
        return np.repeat(self.router.slots(part.pair, part.paths), np.diff(part.start))

    def channels(self, plan: Plan) -> Ints:
        """By span, about how many channels a plan lights: a cell counts once for each fibre at the most."""
        spans, fibres, cells = self.network.spans, self.network.fibres, []
        for part in plan.parts:
            start = offsets(slots := self._slots_by_hop(part))
            above = np.arange(start[-1]) - np.repeat(start[:-1], slots)
            cells.append(np.repeat(self.network.span[part.arcs] + spans * part.wavelengths, slots) + spans * above)
        lit, users = np.unique(np.concatenate(cells), return_counts=True)
        return np.bincount(lit % spans, np.minimum(users, fibres[lit % spans]), spans).astype(np.int64)

    def packed(self, plan: Plan) -> Plan:
        """The plan on the lowest wavelengths, if wavelengths are alike."""
        return plan if self.spectrum.live or self.flexible else plan.packed()

    def length(self, plan: Plan) -> float:
        total = math.fsum(float(self.lengths[self.network.span[part.arcs]].sum()) for part in plan.parts)
        return int(total) if total.is_integer() else total

    def report(self, run: LightpathRun) -> dict[str, Any]:
        fields = report_plan(self, run.plan) | (report_certificate(self, run.certificate) if run.certificate else {})
        if run.plan is not None:
            fields["length"] = length = self.length(run.plan)
            if run.secondary is not None:
                bound, prices = run.secondary
                fields |= {"length_bound": min(bound, length), "length_prices": report_prices(self, prices)}
        return fields

    def adopt(self, run: LightpathRun, result: Result) -> None:
        if result.objective is not None:
            run.offer(self.packed(read_plan(self, result.lightpaths)))
        if result.link_prices is not None:
            run.certificate = read_certificate(self, result, self.maximise)

"""What the problems have in common whose plan is a lightpath for each request."""

import math
from typing import Any

from wavecol.instances import Instance
from wavecol.models.core.result import Result
from wavecol.models.core.run import Run
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.plan import Plan, plan_of
from wavecol.models.optical.reporting import read_certificate, read_plan, report_certificate, report_plan, report_prices
from wavecol.models.optical.routing import RoutingProblem

LightpathRun = Run[Plan]


class LightpathProblem(RoutingProblem):
    """Accept the most requests or, unless ``maximise``, carry them all on the fewest wavelengths.

    Attributes:
        wavelengths: The wavelengths on a fibre; 0 if there are as many as a plan needs.
    """

    precision = 0.0

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None, maximise: bool, wavelengths: int):
        super().__init__(instance, rules, jobs)
        self.maximise, self.wavelengths = maximise, wavelengths

    @property
    def finishing_seconds(self) -> float:
        hops = int((self.count * self.shortest.hops).sum())
        if self.maximise:
            hops = min(hops, self.wavelengths * int(self.network.fibres.sum()))
        return 2e-5 * self.requests + 3e-6 * hops

    @property
    def useful_wavelengths(self) -> int:
        """The wavelengths on a fibre, less those that no plan needs; 0 if there is no limit."""
        return min(self.wavelengths, self.spectrum.end + self.requests * (1 + self.protected))

    @property
    def plain(self) -> bool:
        """Whether the network is empty and no request is protected."""
        return not (self.spectrum.live or self.protected)

    def begin(self, run: LightpathRun) -> None:
        if idle := [link for link in self.instance.links if link.one_way and self.instance.symmetric]:
            run.notes.append(f"{len(idle)} one-way link(s) cannot carry symmetric traffic, and stay dark")
        if not self.maximise and self.requests < self.instance.requests:
            run.prove(math.inf, "no backup" if self.obstacles else "no route")
        elif not self.requests:
            run.offer(plan_of([]))
            run.prove(run.objective or 0, "nothing to route")
        else:  # not proven outright, so that a heuristic still claims no bound
            counted, prove = self.requests if self.maximise else 1, run.prove

            def prove_no_less_than_counting(bound: float, source: str) -> None:
                weaker = math.isfinite(bound) and run.sign * bound <= run.sign * counted - 1
                prove(*(counted, "count of requests") if weaker else (bound, source))

            run.prove = prove_no_less_than_counting  # type: ignore[method-assign]

    def objective(self, plan: Plan) -> int:
        return len(plan.pair) if self.maximise else max(plan.width, self.spectrum.top)

    def packed(self, plan: Plan) -> Plan:
        """The plan on the lowest wavelengths, if wavelengths are alike."""
        return plan if self.spectrum.live else plan.packed()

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

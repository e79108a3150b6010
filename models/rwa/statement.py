"""The three RWA problems."""

from typing import Literal

import numpy as np

from wavecol.instances import Instance
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathProblem

Goal = Literal["requests", "wavelengths", "congestion"]


class Rwa(LightpathProblem):
    """Its ``goal`` is the most requests, the fewest wavelengths, or the least congestion."""

    def __init__(self, instance: Instance, rules: RouteRules, jobs: int | None, goal: Goal, wavelengths: int) -> None:
        super().__init__(instance, rules, jobs, goal == "requests", wavelengths)
        self.goal = goal

    def objective(self, plan: Plan) -> float:
        if self.goal != "congestion":
            return super().objective(plan)
        load = np.bincount(self.network.span[plan.arcs], minlength=self.network.spans) + self.spectrum.load
        return int((-(-load // self.network.fibres)).max(initial=0))


def max_rwa(instance: Instance, rules: RouteRules, jobs: int | None = 1) -> Rwa:
    """Accept the most requests on a given number of wavelengths."""
    return Rwa(instance, rules, jobs, "requests", rules.require_wavelengths(instance, "max-rwa"))


def min_rwa(instance: Instance, rules: RouteRules, jobs: int | None = 1) -> Rwa:
    """Carry every request on the fewest wavelengths."""
    return Rwa(instance, rules, jobs, "wavelengths", 0)


def min_congestion(instance: Instance, rules: RouteRules, jobs: int | None = 1) -> Rwa:
    """Carry every request, with the fewest lightpaths for each fibre on the busiest link."""
    return Rwa(instance, rules, jobs, "congestion", int(rules.wavelengths or instance.wavelengths or 0))

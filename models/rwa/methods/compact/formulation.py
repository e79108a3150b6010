"""A compact model as a method: build it, solve it, and read lightpaths from its solutions."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from wavecol.cg import Clock
from wavecol.instances import InputError
from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.model_builder import Compact, Values
from wavecol.models.optical.first_fit import first_fit
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods import first_fit as baseline
from wavecol.models.rwa.methods.compact.model import RwaModel
from wavecol.models.rwa.options import PathListSettings
from wavecol.models.rwa.reductions import adjacent_pairs
from wavecol.models.rwa.statement import Rwa

Reader = Callable[[Values], Iterable[Route]]


@dataclass(frozen=True)
class Formulation:
    """A method that is a model.

    Attributes:
        write: Adds the model's own variables and constraints to the shared ones, and returns how to read a solution.
        converts: Whether it can express converters, and if so a limit on the conversions too.
        pooled: Whether it leaves the wavelengths out, and so is a relaxation.
    """

    name: str
    write: Callable[[RwaModel], Reader]
    converts: Literal["freely", "with a limit"] | None = None
    pooled: bool = False

    def __call__(self, rwa: Rwa, run: LightpathRun) -> None:
        with_fewer_conversions(Compact(self.name, self._build))(rwa, run)

    def model(self, rwa: Rwa, run: LightpathRun) -> Any:
        """The `pyscipopt.Model`, unsolved."""
        return Compact(self.name, self._build).model(rwa, run)

    def _build(self, rwa: Rwa, run: LightpathRun) -> tuple[RwaModel, Callable[[Values], Plan | None]]:
        """Congestion needs no wavelengths in the model if there are enough of them, or if every node converts."""
        network = rwa.network
        freely = network.converter.all() and network.max_conversions is None
        pooled = self.pooled or (rwa.goal == "congestion" and (freely or not rwa.wavelengths))
        expressed = self.converts == "with a limit" or (self.converts and network.max_conversions is None)
        if network.converts and not pooled and not expressed:
            feature = "a limit on conversions" if self.converts else "converters"
            raise InputError(f"the model {self.name} cannot express {feature}; auto and branch-and-price can")
        wavelengths = min(rwa.wavelengths or _enough_wavelengths(rwa, run), rwa.spectrum.end + rwa.requests)
        run.enter("building the model")
        model = RwaModel(rwa, run, wavelengths, pooled)
        read = self.write(model)
        model.close()
        if model.restricted:
            run.notes.append("path_hops leaves routes out, so the model proves no bound")
        elif not (model.pooled or model.relax):
            for adjacent in adjacent_pairs(rwa):
                model.require(model.accepted(adjacent.pair) >= adjacent.accepted)
                if adjacent.direct:
                    model.require(model.direct(adjacent.pair, adjacent.arcs) >= adjacent.direct)
        return model, lambda values: _plan(model, list(read(values)))


def _plan(model: RwaModel, routes: list[Route]) -> Plan | None:
    rwa = model.rwa
    if not all(rwa.network.allows(route.arcs) for route in routes):
        return None
    return assigned(rwa, plan_of(routes)) if model.pooled else rwa.packed(plan_of(routes))


def _enough_wavelengths(rwa: Rwa, run: LightpathRun) -> int:
    """In min-RWA, those of first-fit. Its plan counts only where the model could have found it too."""
    if rwa.goal != "wavelengths" or (plan := baseline.plan(rwa, run)) is None:
        return rwa.spectrum.end + rwa.requests
    most_hops = run.settings(PathListSettings).path_hops or math.inf
    if not run.settings(ModelSettings).relax and rwa.shortest.hops.max() <= most_hops:
        run.offer(plan)
    return int(min(rwa.objective(plan), run.cost))


def assigned(rwa: Rwa, routes: Plan) -> Plan | None:
    """First-fit wavelengths for routes that have none yet, the longest first; None if they need too many."""
    ordered = routes.take(np.argsort(-np.diff(routes.start), kind="stable"))
    plan = first_fit(rwa, ordered.pair, ordered.paths, Clock())
    return None if plan is None or 0 < rwa.wavelengths < plan.width else plan

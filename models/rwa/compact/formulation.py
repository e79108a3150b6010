"""A compact model as a method: build it, solve it, and read lightpaths from its solutions."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from wavecol.cg import Clock
from wavecol.instances import InputError
from wavecol.models.builder import OutOfTimeError, Values, Variable
from wavecol.models.monitor import solve_model
from wavecol.models.rwa.assignment import first_fit
from wavecol.models.rwa.compact.frame import Frame
from wavecol.models.rwa.conversions import sparing_conversions
from wavecol.models.rwa.decomposition import Flow, untangled
from wavecol.models.rwa.methods import first_fit as baseline
from wavecol.models.rwa.plan import Plan, Route, plan_of
from wavecol.models.rwa.reductions import adjacent_pairs
from wavecol.models.rwa.statement import Rwa, RwaRun
from wavecol.pricing import Paths

Reader = Callable[[Values], Iterable[Route]]


@dataclass(frozen=True)
class Formulation:
    """A method that is a model.

    Attributes:
        write: Adds the model's own variables and constraints to a frame, and returns how to read a solution.
        converts: Whether it can express converters, and if so a limit on the conversions too.
        pooled: Whether it leaves the wavelengths out, and so is a relaxation.
    """

    name: str
    write: Callable[[Frame], Reader]
    converts: Literal["freely", "with a limit"] | None = None
    pooled: bool = False

    def __call__(self, rwa: Rwa, run: RwaRun) -> None:
        sparing_conversions(self._solve)(rwa, run)

    def model(self, rwa: Rwa, run: RwaRun) -> Any:
        """The `pyscipopt.Model`, unsolved."""
        return self._build(rwa, run)[0].scip

    def _solve(self, rwa: Rwa, run: RwaRun) -> None:
        try:
            frame, read = self._build(rwa, run)
        except OutOfTimeError:
            return
        if not frame.exhaustive:
            run.notes.append("path_hops leaves routes out, so the model proves no bound")

        def plan(values: Values) -> Plan | None:
            routes = list(read(values))
            if not all(rwa.network.allows(route.arcs) for route in routes):
                return None
            found = plan_of(routes)
            return assigned(rwa, found) if frame.pooled else found.packed()

        solve_model(frame.scip, run, self.name if frame.exhaustive else None, plan)
        if not frame.exhaustive:
            run.stopped = run.stopped or "path_hops"

    def _build(self, rwa: Rwa, run: RwaRun) -> tuple[Frame, Reader]:
        """Congestion needs no wavelengths in the model if there are enough of them, or if every node converts."""
        network = rwa.network
        freely = network.converter.all() and network.max_conversions is None
        pooled = self.pooled or (rwa.goal == "congestion" and (freely or not rwa.wavelengths))
        expressed = self.converts == "with a limit" or (self.converts and network.max_conversions is None)
        if network.converts and not pooled and not expressed:
            feature = "a limit on conversions" if self.converts else "converters"
            raise InputError(f"the model {self.name} cannot express {feature}; auto and branch-and-price can")
        wavelengths = min(rwa.wavelengths or _enough_wavelengths(rwa, run), rwa.requests)
        run.enter("building the model")
        frame = Frame(rwa, run.options, run.clock, wavelengths, pooled)
        read = self.write(frame)
        frame.close()
        if frame.exhaustive and not frame.pooled and not run.options.relax:
            for adjacent in adjacent_pairs(rwa):
                frame.require(frame.accepted(adjacent.pair) >= adjacent.accepted)
                if adjacent.direct:
                    frame.require(frame.direct(adjacent.pair, adjacent.arcs) >= adjacent.direct)
        return frame, read


def _enough_wavelengths(rwa: Rwa, run: RwaRun) -> int:
    """In min-RWA, those of first-fit. Its plan counts only where the model could have found it too."""
    if rwa.goal != "wavelengths" or (plan := baseline.plan(rwa, run)) is None:
        return rwa.requests
    if not run.options.relax and rwa.shortest.hops.max() <= (run.options.path_hops or math.inf):
        run.offer(plan)
    return int(min(plan.width, run.cost))


def assigned(rwa: Rwa, routes: Plan) -> Plan | None:
    """First-fit wavelengths for routes that have none yet, the longest first; None if they need too many."""
    ordered = routes.take(np.argsort(-np.diff(routes.start), kind="stable"))
    plan = first_fit(rwa, ordered.pair, Paths(np.zeros(len(ordered.pair)), ordered.start, ordered.arcs), Clock())
    return None if plan is None or 0 < rwa.wavelengths < plan.width else plan


def read_flows(
    frame: Frame, values: Values, source: int, flows: Mapping[int, Mapping[int, Variable]], pairs: Iterable[int]
) -> Iterable[Route]:
    """The lightpaths of some pairs in a flow out of their source, given by wavelength and arc."""
    rwa, graph = frame.rwa, frame.rwa.network.graph

    def place(node: int, w: int) -> tuple[int, int]:
        return node, -1 if node == source or rwa.network.converter[node] else w

    flow = Flow[tuple[int, int]]()
    for w, layer in flows.items():
        for arc, variable in layer.items():
            if units := values(variable):
                flow.add(place(graph.tail[arc], w), place(graph.head[arc], w), (arc, w), units)
    for pair in pairs:
        for end in dict.fromkeys(place(rwa.target[pair], w) for w in flows):
            for _ in range(flow.surplus[end]):
                yield untangled(rwa.network, pair, flow.take(end, [place(source, 0)]))

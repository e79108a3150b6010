"""What all the compact models share: the wavelengths, the clash and demand constraints, and the objective."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from pyscipopt import quicksum

from wavecol.models.core.model_builder import Builder, Expression, Variable
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.options import PathListSettings
from wavecol.models.rwa.statement import Rwa


class RwaModel(Builder):
    """A formulation adds variables, says which cells they use and what they carry.

    Attributes:
        layers: The wavelengths that the model has variables for.
        pooled: The wavelengths are not told apart: there is one layer, with the capacity of them all.
        leaving, entering: By node, its arcs.
    """

    def __init__(self, rwa: Rwa, run: LightpathRun, wavelengths: int, pooled: bool) -> None:
        super().__init__(rwa.instance.name or "rwa", run)
        self.path_hops = run.settings(PathListSettings).path_hops
        self.rwa, self.pooled, self.bounding = rwa, pooled, pooled
        self.layers = range(1 if pooled else wavelengths)
        self._wavelengths = wavelengths
        graph = rwa.network.graph
        self.arcs = range(len(graph.head))
        self.leaving, self.entering = graph.arcs_by_node(), graph.reversed().arcs_by_node()
        self._span, self._fibres = rwa.network.span.tolist(), rwa.network.fibres.tolist()
        self._users: defaultdict[tuple[int, int], list[Variable]] = defaultdict(list)
        self._carried: defaultdict[int, list[Expression]] = defaultdict(list)
        self._flows: defaultdict[int, list[dict[int, Variable]]] = defaultdict(list)

    def flow(self, name: str, arcs: Iterable[int], w: int, most: int) -> Variable:
        """A variable for the lightpaths, ``most`` at the most, that use all of some arcs on a wavelength."""
        spans = [self._span[arc] for arc in arcs]
        room = min(self._fibres[span] for span in spans) * (self._wavelengths if self.pooled else 1)
        variable = self.variable(name, min(most, room))
        for span in spans:
            self._users[span, w].append(variable)
        return variable

    def net_inflow(self, flow: dict[int, Variable], node: int) -> Expression:
        """sum(x_a : a enters the node) - sum(x_a : a leaves it)"""
        return total(flow, self.entering[node]) - total(flow, self.leaving[node])

    def carries(self, pair: int, lightpaths: Expression, flows: Iterable[dict[int, Variable]]) -> None:
        """Count some lightpaths towards a pair. They are part of the given flows, each by arc."""
        self._carried[pair].append(lightpaths)
        self._flows[pair] += flows

    def direct(self, pair: int, arcs: list[int]) -> Expression:
        """At least the lightpaths of a pair that take one of the arcs between its own ends."""
        return quicksum(total(flow, arcs) for flow in self._flows[pair])

    def accepted(self, pair: int) -> Expression:
        return quicksum(self._carried[pair])

    def close(self) -> None:
        """Add the demand constraints, the clash constraints and the objective."""
        rwa = self.rwa
        for pair, count in enumerate(rwa.count.tolist()):
            self.require(self.accepted(pair) <= count if rwa.maximise else self.accepted(pair) == count)
        if rwa.goal == "wavelengths":
            self._fewest_wavelengths()
            return
        self._no_clashes([1] * len(self.layers), self.pooled)
        if rwa.maximise:
            self.scip.setObjective(quicksum(self.accepted(pair) for pair in range(rwa.pairs)), "maximize")
        else:
            self._least_congestion()

    def _no_clashes(self, lit: list[Any], summed: bool = False) -> None:
        """sum(x : x uses span e on wavelength w) <= free_ew lit_w:  (4), (12), (32), (48) and (51)"""
        free = self.rwa.spectrum.free(self._wavelengths)
        room = (free.sum(axis=1, keepdims=True) if summed else free).tolist()
        for (span, w), users in self._users.items():
            self.require(quicksum(users) <= room[span][w] * lit[w])

    def _fewest_wavelengths(self) -> None:
        """min sum(lit_w), where a wavelength is lit only if the one before it is."""
        lit = [self.variable(f"lit_{w}", self._wavelengths if self.pooled else 1) for w in self.layers]
        self._no_clashes(lit)
        for w in self.layers[1:]:
            self.require(lit[w] <= lit[w - 1])
        for w in range(self.rwa.spectrum.top):
            self.require(lit[w] >= 1)
        self.scip.setObjective(quicksum(lit))

    def _least_congestion(self) -> None:
        """min F  subject to  the load in service + sum(x : x uses span e, on any wavelength) <= f_e F"""
        congestion = self.variable("congestion", self._wavelengths + self.rwa.spectrum.top)
        for span, fibres in enumerate(self._fibres):
            self.require(
                quicksum(x for w in self.layers for x in self._users.get((span, w), ()))
                + int(self.rwa.spectrum.load[span])
                <= fibres * congestion
            )
        self.scip.setObjective(congestion)


def total(flow: dict[int, Variable], arcs: Iterable[int]) -> Expression:
    """The flow on some arcs. An arc with no variable has none."""
    return quicksum(flow[arc] for arc in arcs if arc in flow)

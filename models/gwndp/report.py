"""From a plan's arrays to the user's nodes, links and demands, and back."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import Instance
from wavecol.models.core.result import Connection, Fibres, Refusal, Result
from wavecol.models.core.result import Lightpath as Reported
from wavecol.models.gwndp.network import Network
from wavecol.models.gwndp.plan import Chain, Lightpath, Plan
from wavecol.models.gwndp.traffic import Traffic
from wavecol.models.optical.arc_index import ArcIndex


class Reporter:
    def __init__(self, instance: Instance, network: Network, traffic: Traffic, arc_index: ArcIndex) -> None:
        self._network, self._traffic, self._arc_index = network, traffic, arc_index
        self._ids, self._has_links = list(instance.node_index), bool(instance.links)
        demands = zip(traffic.source.tolist(), traffic.target.tolist(), traffic.kind.tolist(), strict=True)
        self._demands = [(self._ids[s], self._ids[t], traffic.user_sizes[kind]) for s, t, kind in demands]

    def report(self, plan: Plan, routable: NDArray[np.bool_]) -> dict[str, Any]:
        """The fields of a result. ``routable`` says by demand whether it has a route at all."""
        chains = sorted(plan.chains, key=lambda chain: chain.demand)
        blocked = self._traffic.count - np.bincount([chain.demand for chain in chains], minlength=len(self._demands))
        return {
            "transponders": dict(zip(self._ids, plan.transponders(self._network).tolist(), strict=True)),
            "fibres": tuple(self._fibres(arc, count) for arc, count in enumerate(plan.fibres.tolist()) if count),
            "lightpaths": tuple(self._lightpath(*each) for each in plan.lightpaths),
            "connections": tuple(Connection(*self._demands[k], tuple(map(int, hops))) for k, hops in chains),
            "refused": tuple(
                Refusal(source, target, int(blocked[k]), "capacity" if routable[k] else "no route", size)
                for k, (source, target, size) in enumerate(self._demands)
                if blocked[k]
            ),
        }

    def read(self, result: Result) -> Plan:
        fibres = np.zeros_like(self._network.least)
        for each in result.fibres or ():
            fibres[self._arc_index.choices(each.source, each.target, each.link)[0]] = each.count
        lightpaths = [Lightpath(self._arc_index.arcs(path), path.wavelengths[0]) for path in result.lightpaths]
        demand = {key: k for k, key in enumerate(self._demands)}
        chains = [Chain(demand[c.source, c.target, c.size], c.lightpaths) for c in result.connections or ()]
        return Plan(fibres, lightpaths, chains)

    def _fibres(self, arc: int, count: int) -> Fibres:
        source, target = self._arc_index.route([arc]).nodes
        return Fibres(source, target, count, int(self._network.link[arc]) if self._has_links else None)

    def _lightpath(self, arcs: Sequence[int], wavelength: int) -> Reported:
        route = self._arc_index.route(arcs)
        links = route.links if self._has_links else None
        return Reported(route.nodes[0], route.nodes[-1], route.nodes, (int(wavelength),) * len(arcs), links)

"""The two layers as the annealer sees them, and the plans that its drafts stand for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wavecol.models.gwndp.plan import Chain, Light, Plan, by_pair, groom
from wavecol.models.gwndp.search.optics import ANY, Lights, Optics
from wavecol.models.gwndp.search.state import MOST_CHANGES, Draft, Layer, make_draft
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import empty_trees, shortest_trees

_TOLL = 0.5  # of what a unit costs, spread over the volume that it carries


@dataclass(frozen=True)
class Stage:
    """A layer, with the demand of each of its connections, and the cost of a typical unit."""

    design: Gwndp
    layer: Layer
    demand: Ints
    scale: float

    def optics(self, lights: Lights) -> Optics:
        sites, arcs, count = self.design.sites, len(lights.fibres), len(lights.hops)
        # A survivable topology keeps its links. So does a fibre whose saving would dwarf the penalty for overload.
        dear = sites.first_fibre > 3 * self.scale
        least = np.maximum(
            sites.least, np.where(dear, lights.fibres, np.minimum(lights.fibres, self.design.survivable))
        )
        return Optics(
            *(sites.arcs, least, sites.most, sites.cost, 0.02 * self.scale),
            Lights(lights.route.copy(), lights.hops.copy(), lights.wavelength.copy(), least.copy()),
            np.zeros(arcs, dtype=np.int64),
            np.zeros((arcs, self.design.wavelengths if count else 1), dtype=np.int64),
            np.full(len(sites.pairs.head) + 1, -1),
            np.zeros(count, dtype=np.int64),
            np.zeros(MOST_CHANGES, dtype=np.int64),
            np.zeros(arcs),
            empty_trees(1, sites.nodes),
            np.zeros(arcs + 1),
            np.zeros(arcs + 1, dtype=np.int64),
        )

    def plan(self, draft: Draft, lights: Lights) -> Plan:
        design, wavelengths = self.design, self.design.wavelengths
        rows = zip(self.demand.tolist(), draft.route[:, : draft.hops.max()].tolist(), draft.hops.tolist(), strict=True)
        routes = [Chain(demand, route[:hops]) for demand, route, hops in rows]
        if not self.layer.optical:
            built = {int(arc): int(draft.units[arc]) for arc in np.flatnonzero(draft.units)}
            bundles = {arc: [Light([arc], w) for w in range(wavelengths)] * count for arc, count in built.items()}
            return groom(design.traffic, draft.units.copy(), bundles, routes)
        free, laid = np.repeat(lights.fibres[:, None], wavelengths, axis=1), []
        for index in np.argsort(-lights.hops, kind="stable")[: np.count_nonzero(lights.hops)]:
            arcs, wavelength = lights.route[index, : lights.hops[index]][::-1].tolist(), lights.wavelength[index]
            laid.append(Light(arcs, int(free[arcs[0]].argmax() if wavelength == ANY else wavelength)))
            free[arcs, laid[-1].wavelength] -= 1
        return groom(design.traffic, lights.fibres.copy(), by_pair(design.sites, laid), routes)


def no_lights(design: Gwndp, count: int = 0) -> Lights:
    route = np.zeros((count, design.sites.nodes), dtype=np.int32)
    return Lights(route, np.zeros(count, dtype=np.int64), np.full(count, ANY), design.sites.least.copy())


def fibre_stage(design: Gwndp, wanted: Floats) -> Stage:
    """``wanted`` is by arc how much a relaxation builds it."""
    sites, traffic, unit = design.sites, design.traffic, design.wavelengths * design.traffic.capacity
    transponders = sites.lightpath_cost[sites.pair[sites.arcs.tail, sites.arcs.head]] * design.wavelengths
    scale = float(np.average(sites.first_fibre + transponders, weights=wanted + 1e-9)) or 1.0
    toll = (_TOLL * sites.first_fibre + transponders + 1e-3 * scale) / unit
    units = {"least": sites.least, "most": sites.most, "cost": sites.cost, "unit_cost": np.zeros(len(toll))}
    rules = {"unit": unit, "appeal": np.minimum(1.0, 0.3 + 4 * wanted), "survivable": design.survivable}
    demand = traffic.connections()
    demand = demand[design.routable[demand]]
    return Stage(design, _layer(design, sites.arcs, toll, demand, optical=False, **units, **rules), demand, scale)


def lightpath_stage(design: Gwndp, plan: Plan) -> tuple[Stage, Draft, Lights]:
    """The lightpath layer, and on it a plan that carries everything."""
    sites, traffic, pairs = design.sites, design.traffic, len(design.sites.pairs.head)
    scale = float(sites.lightpath_cost.mean()) or 1.0
    toll = _TOLL / 2 * (sites.lightpath_cost + 1e-3 * scale) / traffic.capacity
    units = {"least": np.zeros(pairs, np.int64), "most": np.full(pairs, 2**31), "cost": np.zeros((pairs, 1))}
    rules = {"unit_cost": sites.lightpath_cost, "unit": traffic.capacity, "appeal": np.ones(pairs), "survivable": False}
    demand = np.array([chain.demand for chain in plan.chains], dtype=np.int64)
    layer = _layer(design, sites.pairs, toll, demand, optical=True, **units, **rules)

    lights = no_lights(design, 2 * len(plan.lights) + 8)._replace(fibres=plan.fibres.copy())
    for index, (arcs, wavelength) in enumerate(plan.lights):
        lights.route[index, : len(arcs)], lights.hops[index] = arcs[::-1], len(arcs)
        lights.wavelength[index] = wavelength if len(arcs) > 1 else ANY
    pair = [sites.pair[sites.arcs.tail[arcs[0]], sites.arcs.head[arcs[-1]]] for arcs, _ in plan.lights]
    draft = make_draft(layer, np.bincount(pair, minlength=pairs))
    for index, (_, hops) in enumerate(plan.chains):
        draft.route[index, : len(hops)], draft.hops[index] = [pair[light] for light in hops], len(hops)
    return Stage(design, layer, demand, scale), draft, lights


def _layer(design: Gwndp, graph: Graph, toll: Floats, demand: Ints, **rest: Any) -> Layer:
    sites, traffic, nodes = design.sites, design.traffic, np.arange(design.sites.nodes)
    between = np.full((len(nodes),) * 2, -1)
    dearest_first = np.argsort(-toll, kind="stable")
    between[graph.tail[dearest_first], graph.head[dearest_first]] = dearest_first
    distance = shortest_trees(sites.arcs, sites.km + 1e-9, nodes).cost
    return Layer(
        graph=graph,
        toll=toll,
        ahead=shortest_trees(graph.reversed(), toll, nodes).cost,
        between=between,
        near=np.argsort(np.minimum(distance, distance.T), axis=1, kind="stable")[:, 1:].copy(),
        source=traffic.source[demand],
        target=traffic.target[demand],
        kind=traffic.kind[demand],
        sizes=traffic.sizes,
        capacity=traffic.capacity,
        nested=traffic.nested,
        volume=traffic.volume,
        sent=traffic.volume.sum(axis=1),
        received=traffic.volume.sum(axis=0),
        **rest,
    )

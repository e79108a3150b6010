"""The two layers as the annealer sees them, and the plans that its solutions stand for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wavecol.models.gwndp.plan import Chain, Lightpath, Plan, by_pair, groom
from wavecol.models.gwndp.search.physical_layer import ANY, PhysicalLayer
from wavecol.models.gwndp.search.state import MOST_CHANGES, Layer, Lightpaths, Solution, make_solution
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing import Graph
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import empty_trees, shortest_trees

_FLOW_COST = 0.5  # of what a unit costs, spread over the volume that it carries


@dataclass(frozen=True)
class Stage:
    """A layer, with the demand of each of its connections, and the cost of a typical unit."""

    design: Gwndp
    layer: Layer
    demand: Ints
    scale: float

    def physical(self, lightpaths: Lightpaths) -> PhysicalLayer:
        network, arcs, count = self.design.network, len(lightpaths.fibres), len(lightpaths.hops)
        # A survivable topology keeps its links. So does a fibre whose saving would dwarf the penalty for overload.
        costly = network.first_fibre > 3 * self.scale
        kept = np.where(costly, lightpaths.fibres, np.minimum(lightpaths.fibres, self.design.survivable))
        least = np.maximum(network.least, kept)
        return PhysicalLayer(
            *(network.arcs, least, network.most, network.cost, 0.02 * self.scale),
            Lightpaths(lightpaths.route.copy(), lightpaths.hops.copy(), lightpaths.wavelength.copy(), least.copy()),
            total=ints(arcs),
            usage=ints(arcs, self.design.wavelengths if count else 1),
            top=ints(len(network.pairs.head) + 1, fill=-1),
            under=ints(count),
            moved=ints(MOST_CHANGES),
            length=np.zeros(arcs),
            tree=empty_trees(1, network.nodes),
            heap_costs=np.zeros(arcs + 1),
            heap_items=ints(arcs + 1),
        )

    def plan(self, solution: Solution) -> Plan:
        design, wavelengths, lightpaths = self.design, self.design.wavelengths, solution.lightpaths
        padded, lengths = solution.route[:, : solution.hops.max()].tolist(), solution.hops.tolist()
        routes = [Chain(k, route[:hops]) for k, route, hops in zip(self.demand.tolist(), padded, lengths, strict=True)]
        if not self.layer.optical:
            built = enumerate(solution.units.tolist())
            bundles = {arc: [Lightpath([arc], w) for w in range(wavelengths)] * count for arc, count in built if count}
            return groom(design.traffic, solution.units.copy(), bundles, routes)
        free, assigned = np.repeat(lightpaths.fibres[:, None], wavelengths, axis=1), []
        for index in np.argsort(-lightpaths.hops, kind="stable")[: np.count_nonzero(lightpaths.hops)]:
            arcs = lightpaths.route[index, : lightpaths.hops[index]][::-1].tolist()
            wavelength = lightpaths.wavelength[index]
            assigned.append(Lightpath(arcs, int(free[arcs[0]].argmax() if wavelength == ANY else wavelength)))
            free[arcs, assigned[-1].wavelength] -= 1
        return groom(design.traffic, lightpaths.fibres.copy(), by_pair(design.network, assigned), routes)


def no_lightpaths(design: Gwndp, count: int = 0) -> Lightpaths:
    route = np.zeros((count, design.network.nodes), dtype=np.int32)
    return Lightpaths(route, ints(count), np.full(count, ANY), design.network.least.copy())


def fibre_stage(design: Gwndp, wanted: Floats) -> Stage:
    """``wanted`` is by arc how much a relaxation builds it."""
    network, traffic, unit = design.network, design.traffic, design.wavelengths * design.traffic.capacity
    transponders = network.lightpath_cost[network.pair[network.arcs.tail, network.arcs.head]] * design.wavelengths
    scale = float(np.average(network.first_fibre + transponders, weights=wanted + 1e-9)) or 1.0
    flow_cost = (_FLOW_COST * network.first_fibre + transponders + 1e-3 * scale) / unit
    units = {"least": network.least, "most": network.most, "cost": network.cost, "unit_cost": np.zeros(len(flow_cost))}
    rules = {"unit": unit, "open_chance": np.minimum(1.0, 0.3 + 4 * wanted), "survivable": design.survivable}
    demand = traffic.connections()
    demand = demand[design.routable[demand]]
    layer = _layer(design, network.arcs, flow_cost, demand, optical=False, **units, **rules)
    return Stage(design, layer, demand, scale)


def lightpath_stage(design: Gwndp, plan: Plan) -> tuple[Stage, Solution]:
    """The lightpath layer, and on it a plan that carries everything."""
    network, traffic, pairs = design.network, design.traffic, len(design.network.pairs.head)
    scale = float(network.lightpath_cost.mean()) or 1.0
    flow_cost = _FLOW_COST / 2 * (network.lightpath_cost + 1e-3 * scale) / traffic.capacity
    units = {"least": ints(pairs), "most": ints(pairs, fill=2**31), "cost": np.zeros((pairs, 1))}
    rules = {"unit": traffic.capacity, "open_chance": np.ones(pairs), "survivable": False}
    demand = np.array([chain.demand for chain in plan.chains], dtype=np.int64)
    layer = _layer(
        design, network.pairs, flow_cost, demand, optical=True, unit_cost=network.lightpath_cost, **units, **rules
    )

    lightpaths = no_lightpaths(design, 2 * len(plan.lightpaths) + 8)._replace(fibres=plan.fibres.copy())
    for index, (arcs, wavelength) in enumerate(plan.lightpaths):
        lightpaths.route[index, : len(arcs)], lightpaths.hops[index] = arcs[::-1], len(arcs)
        lightpaths.wavelength[index] = wavelength if len(arcs) > 1 else ANY
    pair = [network.pair_of(arcs) for arcs, _ in plan.lightpaths]
    solution = make_solution(layer, np.bincount(pair, minlength=pairs), lightpaths)
    for index, (_, hops) in enumerate(plan.chains):
        solution.route[index, : len(hops)], solution.hops[index] = [pair[lightpath] for lightpath in hops], len(hops)
    return Stage(design, layer, demand, scale), solution


def _layer(design: Gwndp, graph: Graph, flow_cost: Floats, demand: Ints, **rest: Any) -> Layer:
    network, traffic, nodes = design.network, design.traffic, np.arange(design.network.nodes)
    between = np.full((len(nodes),) * 2, -1)
    by_falling_cost = np.argsort(-flow_cost, kind="stable")
    between[graph.tail[by_falling_cost], graph.head[by_falling_cost]] = by_falling_cost
    distance = shortest_trees(network.arcs, network.km + 1e-9, nodes).cost
    return Layer(
        graph=graph,
        flow_cost=flow_cost,
        to_target=shortest_trees(graph.reversed(), flow_cost, nodes).cost,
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

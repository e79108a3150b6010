"""From the solver's arrays to the user's nodes, links and demands, and back."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wavecol.models.core.result import Connection, Fibres, Lightpath, Refusal, Result
from wavecol.models.gwndp.plan import Chain, Light, Plan

if TYPE_CHECKING:
    from wavecol.models.gwndp.statement import Gwndp


def report(design: Gwndp, plan: Plan | None) -> dict[str, Any]:
    if plan is None:
        return {"fibres": (), "connections": ()}
    sites, traffic, ids = design.sites, design.traffic, [node.id for node in design.instance.nodes]
    tails, heads = ([ids[node] for node in ends.tolist()] for ends in (sites.arcs.tail, sites.arcs.head))
    links, listed = sites.link.tolist(), bool(design.instance.links)
    lightpaths = []
    for arcs, wavelength in plan.lights:
        nodes = (tails[arcs[0]], *(heads[arc] for arc in arcs))
        used = tuple(links[arc] for arc in arcs) if listed else None
        lightpaths.append(Lightpath(nodes[0], nodes[-1], nodes, (int(wavelength),) * len(arcs), used))
    columns = traffic.source.tolist(), traffic.target.tolist(), traffic.kind.tolist()
    demands = [(ids[source], ids[target], traffic.given[kind]) for source, target, kind in zip(*columns, strict=True)]
    chains = sorted(plan.chains, key=lambda chain: chain.demand)
    return {
        "costs": design.costs(plan),
        "transponders": dict(zip(ids, plan.transponders(sites).tolist(), strict=True)),
        "fibres": tuple(
            Fibres(tails[arc], heads[arc], count, links[arc] if listed else None)
            for arc, count in enumerate(plan.fibres.tolist())
            if count
        ),
        "lightpaths": tuple(lightpaths),
        "connections": tuple(Connection(*demands[demand], tuple(map(int, hops))) for demand, hops in chains),
        "refused": _blocked(design, plan, demands),
    }


def read_plan(design: Gwndp, result: Result) -> Plan:
    traffic, index, arc_index = design.traffic, design.instance.node_index, design.arc_index
    fibres = np.zeros_like(design.sites.least)
    for each in result.fibres or ():
        fibres[arc_index.choices(each.source, each.target, each.link)[0]] = each.count
    lights = [Light(arc_index.arcs(path), path.wavelengths[0]) for path in result.lightpaths]
    keys = zip(
        traffic.source.tolist(), traffic.target.tolist(), (traffic.given[kind] for kind in traffic.kind), strict=True
    )
    demand = {key: k for k, key in enumerate(keys)}
    chains = [Chain(demand[index[c.source], index[c.target], c.size], c.lightpaths) for c in result.connections or ()]
    return Plan(fibres, lights, chains)


def _blocked(design: Gwndp, plan: Plan, demands: list[tuple[str, str, float]]) -> tuple[Refusal, ...]:
    left = design.traffic.count - np.bincount([chain.demand for chain in plan.chains], minlength=len(demands))
    if not left.any():
        return ()
    return tuple(
        Refusal(source, target, int(left[k]), "capacity" if design.routable[k] else "no route", size)
        for k, (source, target, size) in enumerate(demands)
        if left[k]
    )

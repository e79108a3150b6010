"""The arrays that stay fixed during a simulation. On a fixed grid a wavelength is a slot, and every width is 1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.instances import InputError
from wavecol.models.optical.options import channel_name
from wavecol.models.optical.routing import RoutingProblem
from wavecol.models.simulation.bits import masks_of
from wavecol.models.simulation.mean_flow import MeanFlow, mean_flow, no_flow
from wavecol.models.simulation.options import ALL_ASSIGNMENTS, ROUTINGS, Policy
from wavecol.models.simulation.routes import candidate_routes
from wavecol.models.simulation.traffic import OfferedTraffic
from wavecol.pricing import Graph
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints, inline
from wavecol.pricing.graph import offsets, sum_along


class Tables(NamedTuple):
    """Pair k has the routes ``first[k]:first[k + 1]``, each ``arcs[start[r]:start[r + 1]]`` and ``metres[r]`` long.

    Attributes:
        span, spans: The span of each arc of the graph, and of each of ``arcs``.
        converts: For each of ``arcs``, whether a conversion may come before it.
        usable: By span and slot, the fibres that lightpaths in service and unusable ranges leave.
        slots, reach: By size and tier, the width and the most metres.
        allowed, holder: Pair k may use the slots in the mask ``allowed[holder[k], span]``. Holder 0 has no reservation.
        crossing: ``crossing[first_crossing[s]:first_crossing[s + 1]]`` are the first routes that use the span s.
        converting: Whether any node converts.
        routing, assignment: The places of their names in `ROUTINGS` and `ALL_ASSIGNMENTS`.
    """

    graph: Graph
    span: Ints
    fibres: Ints
    usable: Ints
    converter: NDArray[np.bool_]
    source: Ints
    target: Ints
    first: Ints
    start: Ints
    arcs: Ints
    spans: Ints
    converts: NDArray[np.bool_]
    metres: Floats
    slots: Ints
    reach: Ints
    allowed: Ints
    holder: Ints
    first_crossing: Ints
    crossing: Ints
    flow: MeanFlow
    converting: bool
    routing: int
    assignment: int
    conversion_cost: float
    threshold: int


def make_tables(offered: OfferedTraffic, wavelengths: int, policy: Policy, clock: Clock) -> Tables:
    problem, network = offered.problem, offered.problem.network
    usable, (allowed, holder) = problem.spectrum.free(wavelengths), _reservations(problem, wavelengths, policy)
    first, routes = candidate_routes(problem, policy, clock)
    leading = routes.take(first[:-1])
    spans = network.span[leading.arcs]
    return Tables(
        graph=network.graph,
        span=network.span,
        fibres=network.fibres,
        usable=usable,
        converter=network.converter,
        source=problem.source,
        target=problem.target,
        first=first,
        start=routes.start,
        arcs=routes.arcs,
        spans=network.span[routes.arcs],
        converts=network.converter[network.graph.tail[routes.arcs]],
        metres=sum_along(routes, network.metres),
        slots=offered.widths.slots.copy(),
        reach=offered.widths.reach.copy(),
        allowed=allowed,
        holder=holder,
        first_crossing=offsets(np.bincount(spans, minlength=network.spans)),
        crossing=np.repeat(first[:-1], leading.hops)[np.argsort(spans, kind="stable")],
        flow=mean_flow(offered, first, routes, usable.sum(axis=1)) if policy.routing == "priced" else no_flow(),
        converting=network.converts,
        routing=ROUTINGS.index(policy.routing),
        assignment=ALL_ASSIGNMENTS.index(policy.assignment),
        conversion_cost=float(1 if policy.conversion_cost is None else policy.conversion_cost),
        threshold=int(policy.threshold or 0),
    )


@inline
def width_on(tables: Tables, route: int, size: int) -> int:
    """The slots of the first tier that covers a route. One does, as the route is within its pair's reach."""
    tier = 0
    while tables.reach[size, tier] < tables.metres[route]:
        tier += 1
    return int(tables.slots[size, tier])


def _reservations(problem: RoutingProblem, wavelengths: int, policy: Policy) -> tuple[Ints, Ints]:
    """The tables ``allowed`` and ``holder``."""
    owner, holder = np.zeros((problem.network.spans, wavelengths), dtype=np.int32), ints(problem.pairs)
    unit = channel_name(problem.instance)
    for source, target, wavelength in policy.reserve:
        place = f"reserve {source} to {target}"
        u, v = problem.ends(source, target) if {source, target} <= problem.instance.node_index.keys() else (-1, -1)
        if not len(pairs := np.flatnonzero((problem.source == u) & (problem.target == v))):
            raise InputError(f"{place}: there is no such demand")
        if wavelength not in range(wavelengths):
            raise InputError(f"{place}: the {unit}s run from 0 to {wavelengths - 1}, found {wavelength!r}")
        holder[pairs] = mine = holder[pairs[0]] or holder.max() + 1
        spans = problem.network.span[problem.shortest.take(pairs).arcs]
        if not np.isin(owner[spans, int(wavelength)], (0, mine)).all():
            raise InputError(f"{place}: another pair has the {unit} {wavelength} on a link of its route")
        owner[spans, int(wavelength)] = mine
    return np.array([masks_of((owner == 0) | (owner == each)) for each in range(holder.max() + 1)]), holder

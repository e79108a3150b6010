"""The arrays of a simulation. A mask has a bit for each wavelength, in words of 62 so that it stays positive."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import InputError
from wavecol.models.optical.statement import LightpathProblem
from wavecol.models.simulation.outcome import ASSIGNMENTS, ROUTINGS, Policy
from wavecol.pricing import Graph
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import cheapest_paths
from wavecol.pricing.graph import offsets, paths_of
from wavecol.pricing.random import RandomState

BITS = 62

_MOST_CELLS = 50_000_000


class Tables(NamedTuple):
    """What stays fixed. Pair k has the routes ``first[k]:first[k + 1]``, each ``arcs[start[r]:start[r + 1]]``.

    Attributes:
        request: By request, its pair.
        allowed, holder: Pair k may use the wavelengths ``allowed[holder[k], span]``. Holder 0 has no reservation.
        crossing: ``crossing[first_crossing[s]:first_crossing[s + 1]]`` are the first routes that use the span s.
    """

    graph: Graph
    span: Ints
    fibres: Ints
    converter: NDArray[np.bool_]
    source: Ints
    target: Ints
    request: Ints
    first: Ints
    start: Ints
    arcs: Ints
    allowed: Ints
    holder: Ints
    first_crossing: Ints
    crossing: Ints
    routing: int
    assignment: int
    conversion_cost: float
    threshold: int


class Labels(NamedTuple):
    """Adaptive routing's search. A label is a node with the wavelengths that reach it at one cost."""

    node: Ints
    arc: Ints
    parent: Ints
    mask: Ints
    settled: Ints  # by node, a mask
    heap_costs: Floats
    heap_items: Ints


class State(NamedTuple):
    """The connections in progress are the rows ``rows[:active[0]]`` of ``hops``, ``arcs`` and ``wavelengths``.

    Attributes:
        spare: By span and wavelength, the fibres that have it idle. ``free`` is the mask of those above 0.
        idle: By span, its idle channels.
        usage: By wavelength, the channels that have it in use.
        mask, score: For the choice of a wavelength.
        converts: By hop of the current route, whether a conversion may come before it.
        tried: By route, whether the current arrival has tried it.
        route_stamp, span_stamp: The last choice of a wavelength that looked at each. ``stamp`` numbers the choices.
    """

    active: Ints
    stamp: Ints
    rows: Ints
    hops: Ints
    arcs: NDArray[np.int32]
    wavelengths: NDArray[np.int32]
    spare: Ints
    free: Ints
    idle: Ints
    usage: Ints
    mask: Ints
    score: Floats
    converts: NDArray[np.bool_]
    tried: NDArray[np.bool_]
    route_stamp: Ints
    span_stamp: Ints
    labels: Labels
    random: RandomState


def make_tables(problem: LightpathProblem, policy: Policy) -> Tables:
    network = problem.network
    wanted = (policy.routes or 3) if policy.routing in ROUTINGS[1:3] else 1
    listed = [_disjoint_routes(problem, pair, wanted) for pair in range(problem.pairs)]
    routes, first = paths_of([route for each in listed for route in each]), offsets([len(each) for each in listed])
    spans = network.span[problem.shortest.arcs]
    crossing = np.repeat(first[:-1], problem.shortest.hops)[np.argsort(spans, kind="stable")]
    return Tables(
        *(network.graph, network.span, network.fibres, network.converter, problem.source, problem.target),
        *(np.repeat(np.arange(problem.pairs), problem.count), first, routes.start, routes.arcs),
        *_reservations(problem, policy),
        *(offsets(np.bincount(spans, minlength=network.spans)), crossing),
        routing=ROUTINGS.index(policy.routing),
        assignment=ASSIGNMENTS.index(policy.assignment),
        conversion_cost=float(1 if policy.conversion_cost is None else policy.conversion_cost),
        threshold=int(policy.threshold or 0),
    )


def make_state(tables: Tables, wavelengths: int, load: float, random: RandomState) -> State:
    nodes, spans, words = tables.graph.nodes, len(tables.fibres), tables.allowed.shape[2]
    adaptive = ROUTINGS[tables.routing] == "adaptive"
    # The connections in progress are at most Poisson: the chance of passing this many is below 1e-80.
    rows = 1 + int(min(tables.fibres.sum() * wavelengths, load + 20 * load**0.5 + 200))
    longest = nodes * (1 + int(tables.converter.sum())) if adaptive else int(np.diff(tables.start).max())
    labels = (len(tables.span) * wavelengths + nodes + 2) * adaptive
    if max(rows * longest, spans * wavelengths, labels * words) > _MOST_CELLS:
        raise InputError(
            f"the simulation would need a table of over {_MOST_CELLS:,} cells; lower the load or the wavelengths"
        )

    node, arc, parent = ints(3, labels)
    return State(
        active=ints(1),
        stamp=ints(1),
        rows=np.arange(rows),
        hops=ints(rows),
        arcs=np.zeros((rows, longest), dtype=np.int32),
        wavelengths=np.zeros((rows, longest), dtype=np.int32),
        spare=np.repeat(tables.fibres[:, None], wavelengths, axis=1),
        free=np.tile(_mask(np.ones(wavelengths, dtype=np.bool_)), (spans, 1)),
        idle=tables.fibres * wavelengths,
        usage=ints(wavelengths),
        mask=ints(words),
        score=np.zeros(wavelengths),
        converts=np.zeros(longest + 1, dtype=np.bool_),
        tried=np.zeros(len(tables.start), dtype=np.bool_),
        route_stamp=ints(len(tables.start)),
        span_stamp=ints(spans),
        labels=Labels(node, arc, parent, ints(labels, words), ints(nodes, words), np.zeros(labels), ints(labels)),
        random=random,
    )


def _disjoint_routes(problem: LightpathProblem, pair: int, wanted: int) -> list[list[int]]:
    """The route of the fewest hops, then the shortest that shares no link with it, and so on."""
    network, routes = problem.network, [problem.shortest.path(pair).tolist()]
    length = np.ones(len(network.span) * (wanted > 1))
    while len(routes) < wanted:
        length[np.isin(network.link, network.link[routes[-1]])] = np.inf
        found = cheapest_paths(network.graph, length, problem.source[[pair]], ints(1), problem.target[[pair]])
        if not len(found.arcs):
            break
        routes.append(found.arcs.tolist())
    return routes


def _reservations(problem: LightpathProblem, policy: Policy) -> tuple[Ints, Ints]:
    owner, holder = np.zeros((problem.network.spans, problem.wavelengths), dtype=np.int32), ints(problem.pairs)
    for source, target, wavelength in policy.reserve:
        place = f"reserve {source} to {target}"
        known = {source, target} <= problem.instance.node_index.keys()
        if not known or (pair := problem.pair_between(source, target)) < 0:
            raise InputError(f"{place}: there is no such demand")
        if wavelength not in range(problem.wavelengths):
            raise InputError(f"{place}: the wavelengths run from 0 to {problem.wavelengths - 1}, found {wavelength!r}")
        holder[pair], spans = holder[pair] or holder.max() + 1, problem.network.span[problem.shortest.path(pair)]
        if not np.isin(owner[spans, wavelength], (0, holder[pair])).all():
            raise InputError(f"{place}: another pair has the wavelength {wavelength} on a link of its route")
        owner[spans, wavelength] = holder[pair]
    return np.array([_mask((owner == 0) | (owner == each)) for each in range(holder.max() + 1)]), holder


def _mask(members: NDArray[np.bool_]) -> Ints:
    places = np.arange(members.shape[-1])
    return np.add.reduceat(members.astype(np.int64) << places % BITS, places[::BITS], axis=-1)

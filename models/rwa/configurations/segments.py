"""What configurations supply, and how requests are made of it.

A segment is a stretch of a lightpath on one wavelength. Without converters it is the whole lightpath. With them, a
request is a chain of segments, and chains are flows between states. A state is a converter together with the
conversions, hops and metres that were used to get there, of those that are limited.
"""

from itertools import islice
from operator import add, le
from typing import NamedTuple

import numpy as np

from wavecol.instances import InputError
from wavecol.models.optical.simple_routes import Usage, simple_routes
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.dijkstra import shortest_trees

MOST_TRANSITIONS = 100_000
_MOST_ROUTES = 20_000  # from one node


class Segment(NamedTuple):
    """A kind of segment: any simple route between two nodes within a budget. ``most`` of them can be of use."""

    source: int
    target: int
    budget: Usage
    most: int


class State(NamedTuple):
    """Where a lightpath from ``origin`` stands. At the origin itself nothing is used."""

    origin: int
    node: int
    used: Usage
    conversions: int


class Transition(NamedTuple):
    """A segment that leads on from a state: to another state, or to the end of a pair's lightpath."""

    before: State
    segment: int
    after: State | int


def chain_network(rwa: Rwa) -> tuple[list[Segment], list[Transition]]:
    network = rwa.network
    limit: Usage = tuple(network.limits.limit.tolist())
    nothing = (0,) * len(limit)
    pairs = list(zip(rwa.source.tolist(), rwa.target.tolist(), rwa.count.tolist(), strict=True))
    if not network.converts:
        segments = [Segment(source, target, limit, count) for source, target, count in pairs]
        return segments, [Transition(State(s.source, s.source, nothing, 0), k, k) for k, s in enumerate(segments)]

    pair_of = {(source, target): k for k, (source, target, _) in enumerate(pairs)}
    converters = np.flatnonzero(network.converter).tolist()
    onward = {node: _budgets(rwa, node) for node in {*converters, *rwa.source.tolist()}}
    number: dict[tuple[int, int, Usage], int] = {}
    transitions: list[Transition] = []
    states = [State(origin, origin, nothing, 0) for origin in np.unique(rwa.source).tolist()]
    known = set(states)
    for state in states:
        for node, budget in onward[state.node]:
            used = tuple(map(add, state.used, budget))
            if node == state.origin or not all(map(le, used, limit)):
                continue
            afters: list[State | int] = [pair_of[state.origin, node]] if (state.origin, node) in pair_of else []
            if network.converter[node] and state.conversions != network.max_conversions:
                after = State(state.origin, node, used, state.conversions + (network.max_conversions is not None))
                afters.append(after)
                if after not in known:
                    known.add(after)
                    states.append(after)
            ends = sorted((state.node, node)) if rwa.instance.symmetric else (state.node, node)
            transitions += [
                Transition(state, number.setdefault((ends[0], ends[1], budget), len(number)), a) for a in afters
            ]
        if len(transitions) > MOST_TRANSITIONS:
            raise InputError(f"configuration columns need over {MOST_TRANSITIONS:,} ways to join segments here")
    return [Segment(*kind, rwa.requests) for kind in number], transitions


def _budgets(rwa: Rwa, source: int) -> list[tuple[int, Usage]]:
    """The ends and budgets of segments from a node. Under limits, each usage that some route has is a budget."""
    network = rwa.network
    if network.resources is None:
        distance = shortest_trees(network.graph, np.ones(len(network.span)), np.array([source])).cost[0]
        return [(node, ()) for node in np.flatnonzero(np.isfinite(distance)).tolist() if node != source]
    routes = list(islice(simple_routes(network, source), _MOST_ROUTES + 1))
    if len(routes) > _MOST_ROUTES:
        raise InputError(f"with converters and limits, configuration columns list routes: over {_MOST_ROUTES:,} here")
    return sorted({(node, used) for node, _, used in routes})

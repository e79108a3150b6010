"""What priced routing knows in advance: how the mean traffic would flow if it were spread over its routes.

The flow is that of the LP for the least congestion, with the maximum smoothed to a sum of exponentials, and is found by
the method of Frank and Wolfe. The LP's own prices are 0 on all links but those of one cut; these rank every link.
"""

from typing import NamedTuple

import numpy as np

from wavecol.models.simulation.traffic import OfferedTraffic
from wavecol.pricing import Paths
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import offsets, sum_along

_SHARPNESS, _ITERATIONS = 3.0, 50
_QUANTILES = 100  # that stand for the distribution of sizes
_LEAST_TURN = 0.02


class MeanFlow(NamedTuple):
    """The traffic on span e goes on to, or comes from, the spans ``neighbour[first_turn[e]:first_turn[e + 1]]``.

    Attributes:
        utilisation: By span, its load over its free channels, where the busiest has 1.
        turn_share: For each of those turns, the share of the span's load that takes it.
        wider: By number of slots, the share of the blocks on all hops that are wider. The last is 0.
        extra_width: The mean width of those blocks, less 1.
    """

    utilisation: Floats
    first_turn: Ints
    neighbour: Ints
    turn_share: Floats
    wider: Floats
    extra_width: float


def no_flow() -> MeanFlow:
    """For the policies that need none."""
    return MeanFlow(np.zeros(0), ints(0), ints(0), np.zeros(0), np.zeros(0), 0.0)


def mean_flow(offered: OfferedTraffic, first: Ints, routes: Paths, channels: Ints) -> MeanFlow:
    """``channels`` has by span those that new connections may take."""
    problem = offered.problem
    pair = np.repeat(np.arange(problem.pairs), np.diff(first))
    spans, metres = problem.network.span[routes.arcs], sum_along(routes, problem.network.metres)
    quantiles = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    sizes = offered.size_at(ints(_QUANTILES), quantiles)
    _, distinct, repeats = np.unique(sizes, return_index=True, return_counts=True)

    def widths(quantile: float) -> Ints:
        size = offered.size_at(pair, np.full(len(pair), quantile))
        return offered.widths.slots[size, offered.widths.tier(size, metres)]

    shares = list(zip(quantiles[distinct].tolist(), (repeats / _QUANTILES).tolist(), strict=True))
    width = np.sum([share * widths(quantile) for quantile, share in shares], axis=0)
    flow = _balance(first, routes._replace(arcs=spans), width, problem.count[pair], channels)
    on_hop = np.repeat(flow * width, routes.hops)
    load = np.bincount(spans, on_hop, len(channels)).astype(np.float64)
    blocks = np.zeros(min(offered.widths.slots.max(), channels.max()) + 2)
    for quantile, share in shares:
        np.add.at(blocks, widths(quantile).clip(max=len(blocks) - 1), share * flow * routes.hops)
    wider = (1 - np.cumsum(np.trim_zeros(blocks, "b")) / blocks.sum()).clip(0) if blocks.any() else np.zeros(1)
    turns = _turns(routes.start, spans, on_hop, load)
    return MeanFlow(_relative(load, channels), *turns, wider, float(wider[1:].sum()))


def _relative(load: Floats, channels: Ints) -> Floats:
    utilisation: Floats = load / np.maximum(channels, 1)
    return utilisation / (utilisation.max() or 1.0)


def _balance(first: Ints, routes: Paths, width: Floats, requests: Ints, channels: Ints) -> Floats:
    """By route, given as spans, the requests that take it. Each step moves some to their pair's cheapest routes."""
    flow, load, choices = np.zeros(len(width)), np.zeros(len(channels)), np.diff(first)
    for step in range(_ITERATIONS):
        price = np.where(channels > 0, np.exp(_SHARPNESS * _relative(load, channels)), np.inf)
        cost = width * np.add.reduceat(price[routes.arcs], routes.start[:-1])
        least = np.repeat(np.minimum.reduceat(cost, first[:-1]), choices)
        cheapest = ((cost <= least * (1 + 1e-9)) & (cost < np.inf)).astype(np.float64)
        ties = np.repeat(np.add.reduceat(cheapest, first[:-1]), choices)
        flow += (requests * cheapest / np.maximum(ties, 1) - flow) * 2 / (step + 2)
        used = routes.take(taken := np.flatnonzero(flow))
        load[:] = np.bincount(used.arcs, np.repeat((flow * width)[taken], used.hops), len(channels))
    return flow


def _turns(start: Ints, spans: Ints, on_hop: Floats, load: Floats) -> tuple[Ints, Ints, Floats]:
    later = np.setdiff1d(np.flatnonzero(on_hop), start)  # the hops in use that follow another
    both_ways = np.append(spans[later] * len(load) + spans[later - 1], spans[later - 1] * len(load) + spans[later])
    turns, turn_of = np.unique(both_ways, return_inverse=True)
    span, neighbour = np.divmod(turns, len(load))
    share = np.bincount(turn_of, np.tile(on_hop[later], 2), len(turns)) / load[span]
    kept = share > _LEAST_TURN
    return offsets(np.bincount(span[kept], minlength=len(load))), neighbour[kept], share[kept]

"""The candidate network: the arcs that may get fibres, the pairs that may get lightpaths, and their costs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wavecol.instances import Design, InputError, Instance, Link
from wavecol.models.core.units import NumberT, decade, in_units
from wavecol.pricing import Graph, make_graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.graph import complete_graph

MOST_NODES = 300
MOST_FIBRES = 1_000


@dataclass(frozen=True)
class UserCosts:
    """The costs as the user gave them, and their conversion to the scaled costs that the methods work on.

    scaled = cost / (decade / 10^6) / 2^13. The first division makes most costs whole numbers, so that equal sums stay
    equal in floating point. The second is exact, and brings a cost of ``decade`` to about 120.
    """

    fibres: Floats
    transponders: Floats
    decade: float

    @property
    def unit(self) -> float:
        """A scaled cost of 1, in the user's units."""
        return self.decade / 1e6 * 2**13

    def scaled(self, cost: NumberT) -> NumberT:
        return in_units(cost, self.decade / 1e6) / 2**13


@dataclass(frozen=True)
class Network:
    """Two layers on the same nodes: the arcs that may have fibres, and the pairs that may have lightpaths.

    Lengths and costs are in units of their own, so that every method takes the same steps at any scale.

    Attributes:
        arcs: One for each direction of each candidate link.
        link: By arc, the index of its link among the candidates.
        km: By arc, its length; 1 where that is not known.
        least, most: By arc, the existing fibres and the most that it may have.
        cost: ``cost[a, n]`` buys n fibres on arc a, beyond those that exist. It is infinite above ``most``.
        first_fibre: By arc, the cost of one fibre if none existed.
        pairs: The complete graph. ``pair[m, n]`` is its arc from m to n.
        lightpath_cost: By pair, its two transponders.
        user_costs: The costs before scaling.
    """

    arcs: Graph
    link: Ints
    km: Floats
    least: Ints
    most: Ints
    cost: Floats
    first_fibre: Floats
    pairs: Graph
    pair: Ints
    transponder_cost: Floats
    lightpath_cost: Floats
    user_costs: UserCosts

    @property
    def nodes(self) -> int:
        return self.arcs.nodes

    def pair_of(self, arcs: Sequence[int]) -> int:
        """The pair of a route's ends."""
        return int(self.pair[self.arcs.tail[arcs[0]], self.arcs.head[arcs[-1]]])

    def fibre_cost(self, fibres: Ints) -> float:
        return float(self.cost[np.arange(len(fibres)), fibres].sum())


def build_network(instance: Instance, design: Design, fixed: bool) -> Network:
    if (nodes := len(instance.nodes)) > MOST_NODES:
        raise InputError(f"a design has {MOST_NODES} nodes at the most, and this one has {nodes:,}")
    if fixed and not instance.links:
        raise InputError("a fixed topology needs links, with their fibres")
    ends, lengths, prices = [], [], []
    for index, link in enumerate(instance.candidates):
        place = f"links[{index}]" if instance.links else f"the link from {link.source} to {link.target}"
        km = instance.km(link)
        u, v = instance.node_index[link.source], instance.node_index[link.target]
        for tail, head in ((u, v),) if link.one_way else ((u, v), (v, u)):
            ends.append((tail, head, index))
            lengths.append(1.0 if km is None else km)
            prices.append(_prices(link, km, design, fixed, place))
    tails, heads, links = np.array(ends, dtype=np.int64).reshape(-1, 3).T.copy()
    cost = np.full((len(ends), max((len(costs) for _, costs, _ in prices), default=1)), np.inf)
    for arc, (_, costs, _) in enumerate(prices):
        cost[arc, : len(costs)] = costs

    pairs, pair = complete_graph(nodes)
    own = (node.transponder_cost for node in instance.nodes)
    transponder = np.array([design.transponder_cost if price is None else price for price in own], dtype=np.float64)
    arcs, kms = make_graph(nodes, tails, heads), np.array(lengths, dtype=np.float64)
    first_fibre = np.array([first for _, _, first in prices], dtype=np.float64)
    typical = _cost_lower_bound(instance, arcs, cost, transponder) or _median(first_fibre)
    user_costs = UserCosts(cost, transponder, decade(typical))
    transponder = user_costs.scaled(transponder)
    return Network(
        arcs=arcs,
        link=links,
        km=in_units(kms, decade(_median(kms)) / 1e6) / 2**13,
        least=np.array([existing for existing, _, _ in prices], dtype=np.int64),
        most=np.isfinite(cost).sum(axis=1) - 1,
        cost=user_costs.scaled(cost),
        first_fibre=user_costs.scaled(first_fibre),
        pairs=pairs,
        pair=pair,
        transponder_cost=transponder,
        lightpath_cost=transponder[pairs.tail] + transponder[pairs.head],
        user_costs=user_costs,
    )


def _cost_lower_bound(instance: Instance, arcs: Graph, cost: Floats, transponder: Floats) -> float:
    """A bound on a cost above 0: the greatest of the demands' least route costs, or else the least price.

    As a unit it keeps the optimum well above a solver's tolerances, however costly the unused links are.
    """
    items = np.append(cost[np.isfinite(cost)], transponder)
    cheapest = float(items[items > 0].min()) if items.any() else 0.0
    ends = [(instance.node_index[d.source], instance.node_index[d.target]) for d in instance.demands if d.count]
    source, target = np.array(ends, dtype=np.int64).reshape(-1, 2).T
    route = shortest_trees(arcs, cost[:, 1:].min(axis=1, initial=np.inf), np.arange(arcs.nodes)).cost[source, target]
    demand_cost = route + transponder[source] + transponder[target]
    return float(demand_cost.max(initial=cheapest, where=np.isfinite(demand_cost)))


def _median(values: Floats) -> float:
    return float(np.median(values[values > 0])) if values.any() else 0.0


def _prices(link: Link, km: float | None, design: Design, fixed: bool, place: str) -> tuple[int, list[float], float]:
    """The existing fibres, the cost of each number from 0 to the most, and the list price of one."""
    existing = int(link.fibres if fixed else link.existing or 0)
    listed = [0.0, *(link.cost or [(km or 0.0) * cost for cost in design.link_cost_per_km])]
    most = max(existing, len(listed) - 1) if link.max_fibres is None else int(link.max_fibres)
    most = existing if fixed else most
    if most > MOST_FIBRES:
        raise InputError(f"{place}: a design has {MOST_FIBRES:,} fibres on a link at the most")
    if most > existing and link.cost is None and km is None:
        raise InputError(f"{place} has no cost and no km, and its nodes no coordinates")
    if most > max(existing, len(listed) - 1):
        raise InputError(f"{place}: max_fibres is {most}, but the costs only go up to {len(listed) - 1}")
    return existing, [0.0 if n <= existing else listed[n] - listed[existing] for n in range(most + 1)], listed[1]

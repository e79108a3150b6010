"""One route as a flow of one unit in a model, by wavelength and arc; and routes read back from whole flows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import mul

from pyscipopt import quicksum

from wavecol.models.core.model_builder import Builder, Values, Variable
from wavecol.models.optical.flow_walks import Flow, without_loops
from wavecol.models.optical.limit_rows import require_within
from wavecol.models.optical.network import Network
from wavecol.models.optical.plan import Route
from wavecol.models.optical.routing import RoutingProblem

Flows = Mapping[int, Mapping[int, Variable]]


def require_route(
    model: Builder,
    network: Network,
    name: str,
    flows: Flows,
    source: int,
    target: int,
    first: Sequence[Variable],
) -> None:
    """The flow leaves the source on the wavelength w with first_w = 1, and is conserved on each wavelength.

    At a converter v it is conserved only over all of them. It enters v once at the most, and c_v >= the net inflow on
    any wavelength says whether it converts there. The flow has no arc into the source or out of the target.
    """
    graph, conversions = network.graph, []
    for node, (entering, leaving) in enumerate(zip(graph.reversed().arcs_by_node(), graph.arcs_by_node(), strict=True)):
        arriving, departing = (
            [quicksum(flow[a] for a in arcs if a in flow) for flow in flows.values()] for arcs in (entering, leaving)
        )
        inflows = [a - b for a, b in zip(arriving, departing, strict=True)]
        if network.converter[node] and node not in (source, target):
            conversions.append(model.variable(f"c_{name}_{node}", 1))
            model.require(quicksum(inflows) == 0)
            model.require(quicksum(arriving) <= 1)
            for inflow in inflows:
                model.require(inflow <= conversions[-1])
        elif node != target:
            for inflow, leaves in zip(inflows, first, strict=True):
                model.require(inflow == -int(node == source) * leaves)
    if conversions and network.max_conversions is not None:
        model.require(quicksum(conversions) <= network.max_conversions)
    require_limits(model, network, flows)


def require_limits(model: Builder, network: Network, flows: Flows) -> None:
    """sum(usage_a x_wa) <= limit, for hops and likewise for length: (56) in the GERAD report."""
    usage, limit = network.limits
    arcs, variables = zip(*(entry for flow in flows.values() for entry in flow.items()), strict=True)
    for amounts, most in zip(usage[list(arcs)].T.tolist(), limit.tolist(), strict=True):
        if model.relax:
            model.require(quicksum(map(mul, amounts, variables)) <= most)
        else:
            require_within(model.scip, amounts, variables, most)


def read_flows(problem: RoutingProblem, values: Values, flows: Flows, pairs: Iterable[int]) -> Iterator[Route]:
    """The lightpaths of some pairs in a flow out of their common source."""
    network, graph, pairs = problem.network, problem.network.graph, list(pairs)
    source = problem.source[pairs[0]]

    def place(node: int, w: int) -> tuple[int, int]:
        return node, -1 if node == source or network.converter[node] else w

    flow = Flow[tuple[int, int]]()
    for w, layer in flows.items():
        for arc, variable in layer.items():
            if units := values(variable):
                flow.add(place(graph.tail[arc], w), place(graph.head[arc], w), (arc, w), units)
    for pair in pairs:
        for end in dict.fromkeys(place(problem.target[pair], w) for w in flows):
            for _ in range(flow.surplus[end]):
                yield without_loops(network, pair, flow.take(end, [place(source, 0)]))

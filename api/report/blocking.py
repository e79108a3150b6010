"""Why a plan has no room for a request."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from wavecol.instances import Instance
from wavecol.models.core.result import Refusal
from wavecol.output.summary import refused_amount
from wavecol.output.usage import Span

_NO_FULL_CUT = (
    "Some route has room on every link, but the free channels may not line up, "
    "or a limit or the need for a backup is in the way."
)


class Blockage(NamedTuple):
    refusal: Refusal
    amount: str
    cause: str
    spans: list[Span]


def blockages(instance: Instance, spans: Sequence[Span], refused: Sequence[Refusal]) -> Iterator[Blockage]:
    """The fewest full links that part a request's ends; or if there are none, the links of its shortest route.

    On a flexible grid a link is full for a request if it has no gap for the narrowest block that the request may take.
    """
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(instance.node_index)
    for span in spans:
        for u, v in [(span.source, span.target), (span.target, span.source)][: 1 + instance.symmetric]:
            beside = graph.get_edge_data(u, v, {"spans": [], "km": math.inf})
            graph.add_edge(u, v, spans=[*beside["spans"], span], km=min(beside["km"], span.km or 0))
    for refusal in refused:
        cause, edges = _cause(instance, graph, refusal, uncuttable=len(spans) + 1)
        found = sorted((s for edge in edges for s in graph.edges[edge]["spans"]), key=lambda s: (-s.load, s.link))
        yield Blockage(refusal, refused_amount(instance, refusal), cause, found)


def _cause(
    instance: Instance, graph: "nx.DiGraph[str]", refusal: Refusal, uncuttable: int
) -> tuple[str, list[tuple[str, str]]]:
    ends = refusal.source, refusal.target
    if refusal.reason == "no backup":
        return f"It cannot be protected: {refusal.cause or 'any two routes can fail together'}.", []
    if refusal.reason == "no route" or not nx.has_path(graph, *ends):
        return "There is no route" + (f": {refusal.cause}." if refusal.cause else "."), []
    width = _narrowest(instance, refusal, nx.shortest_path_length(graph, *ends, weight="km"))
    for _, _, edge in graph.edges(data=True):
        edge["capacity"] = len(edge["spans"]) if all(span.widest_gap < width for span in edge["spans"]) else uncuttable
    size, (inside, outside) = nx.minimum_cut(graph, *ends)
    full = "full links" if width == 1 else f"links without {width} adjacent free slots"
    if size < uncuttable:
        return f"Every route crosses one of these {full}:", list(nx.edge_boundary(graph, inside, outside))
    route = nx.shortest_path(graph, *ends, weight="km" if all(edge["km"] for edge in graph.edges.values()) else None)
    return f"{_NO_FULL_CUT} Its shortest route, the busiest link first:", list(pairwise(route))


def _narrowest(instance: Instance, refusal: Refusal, km: float) -> int:
    """The least width of a request whose shortest route has that length."""
    if (grid := instance.spectrum) is None or refusal.demand is None:
        return 1
    if (demand := instance.demands[refusal.demand]).slots is not None or demand.gbps is None:
        return (demand.slots or 1) + grid.guard
    able = (mode for mode in grid.modes if mode.reach is None or km <= mode.reach + 1e-3)
    return min((grid.width(demand.gbps, mode) for mode in able), default=1)

"""Why a plan has no room for a request."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from wavecol.instances import Instance
from wavecol.models.core.result import Refusal
from wavecol.output.usage import Span


class Blockage(NamedTuple):
    refusal: Refusal
    cause: str
    spans: list[Span]


def blockages(instance: Instance, spans: Sequence[Span], refused: Sequence[Refusal]) -> Iterator[Blockage]:
    """The fewest full links that part a request's ends; or if there are none, the links of its shortest route."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(instance.node_index)
    for span in spans:
        for u, v in [(span.source, span.target), (span.target, span.source)][: 1 + instance.symmetric]:
            graph.add_edge(u, v, spans=[*graph.get_edge_data(u, v, {"spans": []})["spans"], span])
    uncuttable = len(spans) + 1
    for _, _, edge in graph.edges(data=True):
        edge["capacity"] = len(edge["spans"]) if all(span.load == 1 for span in edge["spans"]) else uncuttable
    for refusal in refused:
        if refusal.reason == "no backup":
            yield Blockage(
                refusal, f"It cannot be protected: {refusal.cause or 'any two routes can fail together'}.", []
            )
            continue
        if refusal.reason == "no route" or not nx.has_path(graph, refusal.source, refusal.target):
            yield Blockage(refusal, "There is no route.", [])
            continue
        size, (inside, outside) = nx.minimum_cut(graph, refusal.source, refusal.target)
        if size < uncuttable:
            cause, edges = (
                "Every route crosses one of these full links:",
                list(nx.edge_boundary(graph, inside, outside)),
            )
        else:
            cause = "No full links part its ends. Its shortest route, the busiest link first:"
            edges = list(pairwise(nx.shortest_path(graph, refusal.source, refusal.target)))
        found = [span for edge in edges for span in graph.edges[edge]["spans"]]
        yield Blockage(refusal, cause, sorted(found, key=lambda span: (-span.load, span.link)))

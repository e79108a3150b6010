"""Instances from and to networkx graphs and numpy traffic matrices."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.elements import Demand, Lightpath, Link, Node
from wavecol.instances.errors import InputError
from wavecol.instances.in_service import links_between
from wavecol.instances.instance import Instance

if TYPE_CHECKING:
    import networkx as nx
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

_NODE_ATTRIBUTES = ("converter", "x", "y", "lon", "lat", "transponder_cost")
_LINK_ATTRIBUTES = ("km", "fibres", "existing", "max_fibres", "unusable", "risks")


def from_networkx(
    graph: nx.Graph[Any],
    traffic: ArrayLike | Mapping[tuple[Hashable, Hashable], int],
    *,
    symmetric: bool = False,
    wavelengths: int | None = None,
) -> Instance:
    """An instance on any kind of networkx graph. Node ids are the nodes as strings.

    ``traffic`` maps node pairs to counts, or is a square matrix in the order of ``graph.nodes``. A matrix of
    symmetric traffic is symmetric or triangular, and each pair counts once. Nodes may have the attributes
    ``converter``, ``x``, ``y``, ``lon`` and ``lat``, and edges ``km``, ``fibres``, ``unusable`` and ``risks``.
    In a directed graph, equal opposite edges become one two-way link. The graph's attribute ``existing`` may list
    the lightpaths in service, whose ``links`` are then keys of edges.

    >>> import networkx as nx, numpy as np
    >>> from_networkx(nx.cycle_graph(4), 1 - np.eye(4), symmetric=True)
    <Instance: 4 nodes, 4 links, 6 symmetric requests>
    """
    nodes = [Node(str(node), **_pick(data, _NODE_ATTRIBUTES)) for node, data in graph.nodes(data=True)]
    links = [Link(str(u), str(v), **_pick(data, _LINK_ATTRIBUTES)) for u, v, data in graph.edges(data=True)]
    edges = links
    if graph.is_directed():
        links = pair_arcs(replace(link, one_way=True) for link in links)
    if isinstance(traffic, Mapping):
        demands = [Demand(str(source), str(target), count) for (source, target), count in traffic.items()]
    else:
        demands = _demands(traffic, nodes, symmetric)
    return Instance(
        name=str(graph.name),
        symmetric=symmetric,
        wavelengths=wavelengths,
        nodes=nodes,
        links=links,
        demands=demands,
        existing=_in_service(graph, edges, links),
    )


def _in_service(graph: Any, edges: Sequence[Link], links: Sequence[Link]) -> list[Lightpath]:
    """The graph's lightpaths, with the indices of links in place of the keys of edges."""
    if not (existing := graph.graph.get("existing")):
        return []
    between, index_of = links_between(links, symmetric=False), {}
    keys = [key for _, _, key in graph.edges(keys=True)] if graph.is_multigraph() else []
    for key, edge in zip(keys, edges, strict=False):
        u, v = edge.source, edge.target
        index = next(k for k in between[u, v] if replace(links[k], source=u, target=v, one_way=False) == edge)
        for ends in [(u, v)] if graph.is_directed() else [(u, v), (v, u)]:
            between[ends].remove(index)
            index_of[*ends, key] = index

    def relinked(route: Any) -> Any:
        hops = zip(route.nodes, route.nodes[1:], route.links or (), strict=False)
        indices = tuple(map(index_of.get, hops))
        return replace(route, links=indices if indices and None not in indices else None)

    return [replace(relinked(path), backup=path.backup and relinked(path.backup)) for path in existing]


def to_networkx(instance: Instance) -> nx.MultiDiGraph[str]:
    """The network, with one edge for each direction of a link. An edge's key is the index of its link.

    Lightpaths in service are the graph's attribute ``existing``.
    """
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=instance.name)
    if instance.existing:
        graph.graph["existing"] = instance.in_service
    for node in instance.nodes:
        graph.add_node(node.id, **_pick(asdict(node), _NODE_ATTRIBUTES))
    for index, link in enumerate(instance.links):
        attributes = _pick(asdict(link), _LINK_ATTRIBUTES)
        graph.add_edge(link.source, link.target, index, **attributes)
        if not link.one_way:
            graph.add_edge(link.target, link.source, index, **attributes)
    return graph


def traffic_matrix(instance: Instance) -> NDArray[np.int64]:
    """The requests between each two nodes, in their order. Symmetric traffic gives a symmetric matrix."""
    import numpy as np

    matrix = np.zeros((len(instance.nodes),) * 2, dtype=np.int64)
    for demand in instance.demands:
        matrix[instance.node_index[demand.source], instance.node_index[demand.target]] += demand.count
    return matrix + matrix.T if instance.symmetric else matrix


def _pick(data: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: data[name] for name in names if data.get(name) is not None}


def _demands(traffic: ArrayLike, nodes: Sequence[Node], symmetric: bool) -> list[Demand]:
    import numpy as np

    try:
        matrix = np.asarray(traffic, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"traffic: expected a matrix of numbers, or counts by node pair: {error}") from None
    if matrix.shape != (len(nodes),) * 2:
        raise InputError(f"traffic: expected {len(nodes)} rows and columns, found the shape {matrix.shape}")
    _refuse(matrix, ~np.isfinite(matrix) | (matrix < 0) | (matrix != matrix.round()), "is not a count")
    _refuse(matrix, np.diag(matrix.diagonal() != 0), "asks for connections from a node to itself")
    if symmetric and np.triu(matrix).any() and np.tril(matrix).any():
        _refuse(matrix, matrix != matrix.T, "differs from its mirror entry, but the traffic is symmetric")
        matrix = np.triu(matrix)
    return [Demand(nodes[i].id, nodes[j].id, int(matrix[i, j])) for i, j in np.argwhere(matrix)]


def _refuse(matrix: NDArray[np.float64], wrong: NDArray[np.bool_], cause: str) -> None:
    if wrong.any():
        row, column = (indices[0] for indices in wrong.nonzero())
        raise InputError(f"traffic[{row}, {column}]: {matrix[row, column]:g} {cause}")

"""Instances from and to networkx graphs and numpy traffic matrices."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.elements import Demand, Lightpath, Link, Node
from wavecol.instances.errors import InputError
from wavecol.instances.grid import FlexGrid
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
    traffic: ArrayLike | Mapping[tuple[Hashable, Hashable], float] | Sequence[Demand],
    *,
    symmetric: bool = False,
    wavelengths: int | None = None,
    spectrum: FlexGrid | None = None,
) -> Instance:
    """An instance on any kind of networkx graph. Node ids are the nodes as strings.

    ``traffic`` maps node pairs to counts, or is a square matrix in the order of ``graph.nodes``. A matrix of
    symmetric traffic is symmetric or triangular, and each pair counts once. Nodes may have the attributes
    ``converter``, ``x``, ``y``, ``lon`` and ``lat``, and edges ``km``, ``fibres``, ``unusable`` and ``risks``.
    In a directed graph, equal opposite edges become one two-way link. The graph's attribute ``existing`` may list
    the lightpaths in service, whose ``links`` are then keys of edges.

    With a ``spectrum``, here or as the graph's attribute, the grid is flexible and ``wavelengths`` counts its slots.
    Each number of the traffic is then the Gb/s of one request. On either grid, ``traffic`` may be a list of demands.

    >>> import networkx as nx, numpy as np
    >>> from_networkx(nx.cycle_graph(4), 1 - np.eye(4), symmetric=True)
    <Instance: 4 nodes, 4 links, 6 symmetric requests>
    """
    nodes = [Node(str(node), **_pick(data, _NODE_ATTRIBUTES)) for node, data in graph.nodes(data=True)]
    links = [Link(str(u), str(v), **_pick(data, _LINK_ATTRIBUTES)) for u, v, data in graph.edges(data=True)]
    edges = links
    if graph.is_directed():
        links = pair_arcs(replace(link, one_way=True) for link in links)
    if (spectrum := spectrum or graph.graph.get("spectrum")) and wavelengths is not None:
        spectrum, wavelengths = replace(spectrum, slots=wavelengths), None
    return Instance(
        name=str(graph.name),
        symmetric=symmetric,
        wavelengths=wavelengths,
        spectrum=spectrum,
        nodes=nodes,
        links=links,
        demands=_demands(traffic, nodes, symmetric, spectrum is not None),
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

    Lightpaths in service are the graph's attribute ``existing``, and a flexible grid is its ``spectrum``.
    """
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=instance.name)
    if instance.existing:
        graph.graph["existing"] = instance.in_service
    if instance.spectrum is not None:
        graph.graph["spectrum"] = instance.spectrum
    for node in instance.nodes:
        graph.add_node(node.id, **_pick(asdict(node), _NODE_ATTRIBUTES))
    for index, link in enumerate(instance.links):
        attributes = _pick(asdict(link), _LINK_ATTRIBUTES)
        graph.add_edge(link.source, link.target, index, **attributes)
        if not link.one_way:
            graph.add_edge(link.target, link.source, index, **attributes)
    return graph


def traffic_matrix(instance: Instance) -> NDArray[Any]:
    """The requests between each two nodes, in their order, or on a flexible grid their Gb/s.

    Symmetric traffic gives a symmetric matrix.
    """
    import numpy as np

    matrix = np.zeros((len(instance.nodes),) * 2, dtype=np.int64 if instance.spectrum is None else np.float64)
    for index, demand in enumerate(instance.demands):
        if (each := 1 if instance.spectrum is None else demand.gbps) is None:
            raise InputError(f"demands[{index}]: it has no rate, and the matrix of a flexible grid is in Gb/s")
        matrix[instance.node_index[demand.source], instance.node_index[demand.target]] += demand.count * each
    return matrix + matrix.T if instance.symmetric else matrix


def _pick(data: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: data[name] for name in names if data.get(name) is not None}


def _demands(traffic: Any, nodes: Sequence[Node], symmetric: bool, in_gbps: bool) -> list[Demand]:
    if isinstance(traffic, list | tuple) and traffic and all(isinstance(each, Demand) for each in traffic):
        return list(traffic)
    if isinstance(traffic, Mapping):
        entries = [(str(source), str(target), amount) for (source, target), amount in traffic.items()]
    else:
        entries = _entries(traffic, nodes, symmetric, in_gbps)
    if in_gbps:
        return [Demand(source, target, gbps=gbps) for source, target, gbps in entries if gbps]
    return [Demand(*entry) for entry in entries]


def _entries(traffic: ArrayLike, nodes: Sequence[Node], symmetric: bool, in_gbps: bool) -> list[tuple[str, str, Any]]:
    import numpy as np

    try:
        matrix = np.asarray(traffic, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"traffic: expected a matrix of numbers, or counts by node pair: {error}") from None
    if matrix.shape != (len(nodes),) * 2:
        raise InputError(f"traffic: expected {len(nodes)} rows and columns, found the shape {matrix.shape}")
    wrong = ~np.isfinite(matrix) | (matrix < 0) | ((matrix != matrix.round()) & (not in_gbps))
    _refuse(matrix, wrong, "is not a rate" if in_gbps else "is not a count")
    _refuse(matrix, np.diag(matrix.diagonal() != 0), "asks for connections from a node to itself")
    if symmetric and np.triu(matrix).any() and np.tril(matrix).any():
        _refuse(matrix, matrix != matrix.T, "differs from its mirror entry, but the traffic is symmetric")
        matrix = np.triu(matrix)
    return [(nodes[i].id, nodes[j].id, (float if in_gbps else int)(matrix[i, j])) for i, j in np.argwhere(matrix)]


def _refuse(matrix: NDArray[np.float64], wrong: NDArray[np.bool_], cause: str) -> None:
    if wrong.any():
        row, column = (indices[0] for indices in wrong.nonzero())
        raise InputError(f"traffic[{row}, {column}]: {matrix[row, column]:g} {cause}")

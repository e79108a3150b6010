"""Where to draw the nodes and the links."""

import math
from collections import Counter

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from wavecol.instances import Instance

_MOST_FOR_STRESS = 1_200  # nodes; it takes the square of that in memory, for each step


def positions(instance: Instance) -> NDArray[np.float64]:
    """Their coordinates. A node with none goes among its neighbours, and a network with none is laid out."""
    nodes, index = instance.nodes, instance.node_index
    geographic = [(node.lon, node.lat) for node in nodes]
    points = np.array(geographic if any(p[0] is not None for p in geographic) else [(n.x, n.y) for n in nodes], float)
    points = points.reshape(-1, 2)
    known = ~np.isnan(points[:, 0])
    graph: nx.Graph[int] = nx.empty_graph(len(nodes))
    graph.add_edges_from((index[link.source], index[link.target]) for link in instance.links)
    if len(np.unique(points[known], axis=0)) < 2:
        return _by_distance(graph)
    if any(node.lon is not None for node in nodes):
        points[:, 0] *= math.cos(math.radians(np.clip(points[known, 1].mean(), -70, 70)))
    nudge = np.random.default_rng(0).normal(size=points.shape) * 0.015 * np.ptp(points[known], axis=0).max()
    points[~known] = points[known].mean(axis=0)
    for _ in range(20):
        for node in np.flatnonzero(~known).tolist():
            points[node] = points[list(graph[node]) or [node]].mean(axis=0)
    points[~known] += nudge[~known]
    return points


def side_by_side(
    points: NDArray[np.float64], ends: NDArray[np.int64], apart: float, directed: bool
) -> NDArray[np.float64]:
    """A line for each pair of ``ends``. Parallel ones lie ``apart``, and a ``directed`` one keeps to its right."""
    beside: Counter[tuple[int, int]] = Counter()
    shifts = []
    for u, v in ends.tolist():
        pair = (u, v) if directed or u < v else (v, u)
        shifts.append((min(beside[pair], 4) + 0.5 * directed) * (1 if pair == (u, v) else -1))
        beside[pair] += 1
    along = points[ends[:, 1]] - points[ends[:, 0]]
    right = along[:, ::-1] * (1, -1) / (np.hypot(*along.T)[:, None] + 1e-12)
    lines: NDArray[np.float64] = points[ends] + (right * np.array(shifts)[:, None] * apart)[:, None]
    return lines


def _by_distance(graph: "nx.Graph[int]") -> NDArray[np.float64]:
    """Stress majorisation (Gansner, Koren and North 2004) on the hop distances, from their principal axes."""
    nodes = len(graph)
    if not 2 < nodes <= _MOST_FOR_STRESS:
        return np.array(list(nx.circular_layout(graph).values()), dtype=np.float64).reshape(-1, 2)
    distance = np.full((nodes, nodes), np.nan)
    for source, lengths in nx.all_pairs_shortest_path_length(graph):
        distance[source, list(lengths)] = list(lengths.values())
    distance = np.nan_to_num(distance, nan=np.nanmax(distance) + 1)
    centring = np.eye(nodes) - 1 / nodes
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    points: NDArray[np.float64] = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1].clip(0))
    points += np.random.default_rng(0).normal(scale=0.05, size=points.shape)
    weight = (distance > 0) / np.maximum(distance, 1) ** 2
    for _ in range(min(200, 30_000 // nodes)):
        apart = points[:, None] - points[None]
        pull = weight * distance / np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-9)
        points = (weight @ points + (pull[..., None] * apart).sum(axis=1)) / weight.sum(axis=1)[:, None]
    return points

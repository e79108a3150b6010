import random
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from wavecol.pricing import make_graph
from wavecol.pricing.suurballe import DisjointRouter


@pytest.mark.parametrize("by_nodes", [False, True])
def test_the_two_paths_are_the_cheapest_that_enumeration_finds(by_nodes):
    for seed in range(25):
        rng = random.Random(seed)
        links = [tuple(rng.sample(range(6), 2)) for _ in range(9)]
        arcs = links + [link[::-1] for link in links]
        cost = np.array([rng.choice([0, 0, 1, 2, 5.5]) for _ in arcs], dtype=float)
        graph = nx.MultiDiGraph([(u, v, arc, {}) for arc, (u, v) in enumerate(arcs)])
        graph.add_nodes_from(range(6))
        pairs = np.array(list(permutations(range(6), 2)))
        found = DisjointRouter(make_graph(6, *zip(*arcs, strict=True)), *pairs.T.copy(), by_nodes).route(cost)

        def apart(*paths, arcs=arcs):
            used = [[arc % 9 for arc in path] + [-1 - arcs[arc][0] for arc in path[1:] if by_nodes] for path in paths]
            return set(used[0]).isdisjoint(used[1])

        for k, ends in enumerate(pairs.tolist()):
            paths = [[arc for *_, arc in path] for path in nx.all_simple_edge_paths(graph, *ends)]
            best = min((cost[a + b].sum() for a, b in combinations(paths, 2) if apart(a, b)), default=np.inf)
            two = [found.path(2 * k + part).tolist() for part in (0, 1)]
            assert found.cost[2 * k] + found.cost[2 * k + 1] == best
            assert best == np.inf or (apart(*two) and two[0] in paths and two[1] in paths)

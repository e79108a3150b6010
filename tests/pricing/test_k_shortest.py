import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

from wavecol.pricing import Resources, make_graph
from wavecol.pricing.k_shortest import k_shortest_paths


@pytest.mark.parametrize("limited", [False, True])
def test_the_paths_are_the_first_k_of_all_that_networkx_lists(limited):
    for seed in range(20):
        rng = random.Random(seed)
        links = [tuple(rng.sample(range(6), 2)) for _ in range(11)]
        arcs = links + [link[::-1] for link in links[2:]]
        cost = np.array([rng.choice([0, 0, 1, 1, 2, 5.5, np.inf]) for _ in arcs])
        usage = np.array([[1, rng.randrange(5)] for _ in arcs])
        graph = nx.MultiDiGraph([(u, v, arc, {}) for arc, (u, v) in enumerate(arcs) if cost[arc] < np.inf])
        graph.add_nodes_from(range(7))
        pairs, k = rng.sample(list(product(range(7), repeat=2)), 30), rng.choice([1, 3, 8, 200])
        resources = Resources(usage, np.array([4, 7])) if limited else None
        ends = zip(*pairs, strict=True)
        first, found = k_shortest_paths(make_graph(7, *zip(*arcs, strict=True)), cost, *ends, k, resources)

        for pair, (source, target) in enumerate(pairs):
            every = [[arc for *_, arc in path] for path in nx.all_simple_edge_paths(graph, source, target) if path]
            every = [path for path in every if not limited or (usage[path].sum(axis=0) <= (4, 7)).all()]
            mine = range(first[pair], first[pair + 1])
            best = sorted((cost[path].sum(), len(path)) for path in every)[:k]
            assert [(found.cost[path], found.hops[path]) for path in mine] == best
            assert len({tuple(found.path(path)) for path in mine} & set(map(tuple, every))) == len(best)


def test_a_dead_end_beside_a_large_grid_has_its_one_path():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    grid.add_edge(0, 144)
    tail, head = np.array(grid.to_directed().edges).T
    first, found = k_shortest_paths(make_graph(145, tail, head), np.ones(len(tail)), [0, 0], [144, 143], 20)
    assert first.tolist() == [0, 1, 21]
    assert found.hops.tolist() == [1] + [22] * 20


def test_no_pairs_have_no_paths_and_bad_costs_are_refused():
    graph = make_graph(2, [0], [1])
    assert k_shortest_paths(graph, [1.0], [], [], 3)[0].tolist() == [0]
    with pytest.raises(ValueError, match="cost of at least 0"):
        k_shortest_paths(graph, [-1.0], [0], [1], 3)

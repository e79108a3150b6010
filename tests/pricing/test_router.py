import math

import networkx as nx
import numpy as np
import pytest

from wavecol.pricing import Resources, Router, make_graph, workers


def random_graph(rng, nodes, arcs):
    """With parallel arcs, and with most costs zero, as link prices are."""
    tail = rng.integers(nodes, size=arcs)
    head = (tail + rng.integers(1, nodes, size=arcs)) % nodes
    cost = rng.choice([0, 0, 0, 1, 2, 5, math.inf], size=arcs)
    reference = nx.MultiDiGraph()
    reference.add_nodes_from(range(nodes))
    for arc in np.flatnonzero(cost < math.inf):
        reference.add_edge(tail[arc], head[arc], arc, weight=1000 * cost[arc] + 1)
    pairs = rng.permutation([(u, v) for u in range(nodes) for v in range(nodes) if u != v])
    return make_graph(nodes, tail, head), cost, reference, pairs


def assert_leads(graph, arcs, source, target):
    assert [source, *graph.head[arcs]] == [*graph.tail[arcs], target]


@pytest.mark.parametrize("seed", range(20))
def test_paths_are_cheapest_and_then_shortest_as_in_networkx(seed):
    graph, cost, reference, pairs = random_graph(np.random.default_rng(seed), 15, 45)
    paths = Router(graph, *pairs.T).route(cost)
    lengths = dict(nx.all_pairs_dijkstra_path_length(reference))
    for k, (source, target) in enumerate(pairs):
        assert 1000 * paths.cost[k] + paths.hops[k] == lengths[source].get(target, math.inf)
        if target in lengths[source]:
            assert_leads(graph, paths.path(k), source, target)
            assert cost[paths.path(k)].sum() == paths.cost[k]


@pytest.mark.parametrize("seed", range(40))
def test_limited_paths_equal_enumeration(seed):
    rng = np.random.default_rng(seed)
    graph, cost, reference, pairs = random_graph(rng, 7, 24)
    resources = Resources(np.column_stack(([1] * 24, rng.integers(6, size=24))), rng.integers([2, 3], [5, 12]))
    paths = Router(graph, *pairs.T, resources).route(cost)
    for k, (source, target) in enumerate(pairs):
        every = [[arc for *_, arc in path] for path in nx.all_simple_edge_paths(reference, source, target)]
        legal = [arcs for arcs in every if (resources.usage[arcs].sum(axis=0) <= resources.limit).all()]
        assert paths.cost[k] == min((cost[arcs].sum() for arcs in legal), default=math.inf)
        if legal:
            assert paths.path(k).tolist() in legal
            assert cost[paths.path(k)].sum() == paths.cost[k]


def test_room_for_labels_grows_when_none_dominates():
    """Each of ten steps trades cost for usage, so all 1,024 paths are efficient."""
    tail, bits = np.repeat(np.arange(10), 2), np.repeat(2 ** np.arange(10), 2)
    resources = Resources((bits * np.tile([0, 1], 10))[:, None], np.array([700]))
    router = Router(make_graph(11, tail, tail + 1), [0], [10], resources)
    assert router.route(bits * np.tile([1, 0], 10)).cost[0] == 1023 - 700


@pytest.mark.parametrize("limited", [False, True])
def test_any_number_of_workers_gives_the_same_paths(monkeypatch, limited):
    monkeypatch.setattr(workers, "WORTH_A_WORKER", 1)
    graph, cost, _, pairs = random_graph(np.random.default_rng(0), 30, 120)
    resources = Resources(np.ones((120, 1), dtype=int), np.array([4])) if limited else None
    assert workers.worker_count(3, 30 * 120) == 3
    alone, *shared = (Router(graph, *pairs.T, resources, jobs).route(cost) for jobs in (1, 2, 3, 64))
    for paths in shared:
        assert all(np.array_equal(mine, theirs) for mine, theirs in zip(alone, paths, strict=True))


def test_small_rounds_run_inline():
    assert workers.worker_count(8, 100 * 400) == 1


@pytest.mark.parametrize("cost", [[-1.0], [math.nan], [1.0, 1.0]])
def test_costs_that_dijkstra_cannot_take_are_refused(cost):
    with pytest.raises(ValueError, match="at least 0 for each of the 1 arcs"):
        Router(make_graph(2, [0], [1]), [0], [1]).route(cost)


def test_a_node_outside_the_graph_is_refused():
    with pytest.raises(ValueError, match="from 0 to 1"):
        Router(make_graph(2, [0], [1]), [0], [2])

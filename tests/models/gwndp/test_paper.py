"""H1 and H2 against the paper's steps, written out plainly."""

from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest

import wavecol


def by_the_letter(instance, fibres, by_volume):
    """The lightpaths by their nodes, and the blocked volume. The list is sorted and restarted as the paper says."""
    graph = nx.DiGraph([(f.source, f.target, {"km": instance.km(wavecol.Link(f.source, f.target))}) for f in fibres])
    free = Counter({(f.source, f.target, w): f.count for f in fibres for w in range(2)})
    left = Counter({(d.source, d.target, d.size): d.count for d in instance.demands})
    pairs = sorted({key[:2] for key in left})

    def volume(pair):
        return sum(size * left[(*pair, size)] for size in (48, 12, 3))

    lightpaths = [] if by_volume else [(f.source, f.target) for f in fibres for _ in range(2 * f.count)]
    wanted, k = {pair: volume(pair) for pair in pairs}, 0
    while by_volume and k < len(pairs) and wanted[pair := sorted(pairs, key=lambda p: -wanted[p])[k]] > 0:
        path = nx.dijkstra_path(graph, *pair, "km") if set(pair) <= set(graph) and nx.has_path(graph, *pair) else None
        usable = [w for w in range(2) if path and all(free[(*hop, w)] for hop in pairwise(path))]
        k = 0 if usable else k + 1
        if usable:
            free.subtract((*hop, usable[0]) for hop in pairwise(path))
            lightpaths.append(tuple(path))
            wanted[pair] -= 48

    ends, room = [(path[0], path[-1]) for path in lightpaths], [48] * len(lightpaths)

    def carry(pair, chain):
        for size in (48, 12, 3):
            if left[(*pair, size)] and all(room[index] >= size for index in chain):
                left[(*pair, size)] -= 1
                for index in chain:
                    room[index] -= size
                return True
        return False

    for index, pair in enumerate(ends):
        while carry(pair, [index]):
            pass
    order, k = sorted(pairs, key=lambda pair: -volume(pair)), 0
    while k < len(order):
        roomiest = {pair: max((i for i in range(len(ends)) if ends[i] == pair), key=room.__getitem__) for pair in ends}
        virtual = nx.DiGraph([pair for pair, index in roomiest.items() if room[index]])
        source, target = order[k]
        path = nx.single_source_shortest_path(virtual, source).get(target) if source in virtual else None
        k = 0 if path and carry(order[k], [roomiest[hop] for hop in pairwise(path)]) else k + 1
    return Counter(lightpaths), sum(map(volume, pairs))


@pytest.mark.parametrize("method", ["h1", "h2"])
def test_the_compiled_heuristics_follow_the_papers_steps(method):
    blocking = 0
    for seed in range(15):
        instance = wavecol.generate("sites", nodes=6, profile="4/4/0.2", seed=seed)
        result = wavecol.solve(instance, method=method, floor=36)
        blocked = sum(refusal.count * refusal.size for refusal in result.refused)
        expected = by_the_letter(instance, result.fibres, method == "h1")
        assert (Counter(path.nodes for path in result.lightpaths), blocked) == expected, seed
        blocking += blocked > 0
    assert blocking >= 3


@pytest.mark.parametrize("heuristic", ["h1", "h2"])
def test_each_search_improves_on_the_one_below_it(heuristic):
    gains = 0
    for seed in range(8):
        instance = wavecol.generate(nodes=5, profile="4/4/0.1", seed=seed)
        mesh, local, tabu = (wavecol.solve(instance, method=prefix + heuristic) for prefix in ("", "ls-", "ts-"))
        assert len(mesh.fibres) == 20
        assert tabu.objective <= local.objective < mesh.objective
        assert tabu.bound is None
        gains += tabu.objective < local.objective
    assert gains


def test_the_neighbourhood_limits_the_moves_that_are_tried():
    instance = wavecol.read("five-sites")
    tried = [wavecol.solve(instance, method="ts-h2", iterations=1, neighbourhood=f).statistics.moves for f in (1, 0.25)]
    assert tried == [20, 5]

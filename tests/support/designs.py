"""Tiny design instances, and their optima by brute force."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations, product

import networkx as nx

from wavecol import Demand, Design, Instance, Link, Node


def line(demands, capacity=48, wavelengths=1, costs=(10, 15), transponder=1, **link):
    """A - B - C, 1 km a link. A demand is (two letters, size, count)."""
    return Instance(
        nodes=[Node(name) for name in "ABC"],
        links=[Link("A", "B", 1, **link), Link("B", "C", 1, **link)],
        demands=[Demand(*ends, count, size) for ends, size, count in demands],
        wavelengths=wavelengths,
        design=Design(capacity, costs, transponder),
    )


def random_design(seed):
    """Three or four nodes, with every feature drawn at random."""
    rng = random.Random(seed)
    ids = "ABCD"[: rng.choice([3, 3, 4])]
    nodes = [
        Node(v, x=rng.randint(0, 9), y=rng.randint(0, 9), transponder_cost=rng.choice([None, None, 0, 7])) for v in ids
    ]
    links = []
    if rng.random() < 0.6:
        for u, v in [*combinations(ids, 2), *[rng.sample(ids, 2)] * (len(ids) == 3)]:
            extras = rng.choice([{}, {}, {}, {"existing": 1}, {"max_fibres": 1}, {"cost": (9, 25)}, {"one_way": True}])
            links += [Link(u, v, rng.choice([None, rng.randint(1, 9)]), **extras)] * (rng.random() < 0.85)
    capacity, sizes = rng.choice([(48, [12, 24, 48]), (100, [10, 40, 40, 100]), (10, [3, 4, 6, 7]), (1.0, [0.3, 0.7])])
    demands = [Demand(*rng.sample(ids, 2), rng.choice([1, 1, 2]), rng.choice(sizes)) for _ in range(7 - len(ids))]
    design = Design(capacity, rng.choice([(3, 5), (3, 5), (3,), (1, 4)]), rng.choice([1, 2, 10]))
    options = rng.choice([{}, {}, {}, {"survivable": True}, {"fixed_topology": bool(links)}])
    return Instance(nodes=nodes, links=links, demands=demands, design=design, wavelengths=rng.choice([1, 2])), options


@cache
def fewest_bins(sizes, capacity):
    for bins in range(len(sizes) + 1):
        for places in product(range(bins), repeat=len(sizes)):
            loads = (sum(s for s, place in zip(sizes, places, strict=True) if place == b) for b in range(bins))
            if all(load <= capacity + 1e-9 for load in loads):
                return bins
    return math.inf


def optimum(instance, survivable=False, fixed_topology=False):
    """Try every chain for each connection, and every route and wavelength for each lightpath that those need."""
    ids, design, graph, prices = [node.id for node in instance.nodes], instance.design, nx.MultiDiGraph(), {}
    graph.add_nodes_from(ids)
    for key, link in enumerate(instance.links or [Link(*ends) for ends in combinations(ids, 2)]):
        listed = [0, *(link.cost or [instance.km(link) * c for c in design.link_cost_per_km])][
            : (link.max_fibres or 9) + 1
        ]
        existing = link.fibres if fixed_topology else link.existing or 0
        for arc in [(link.source, link.target, key), (link.target, link.source, key)][: 2 - link.one_way]:
            graph.add_edge(*arc)
            prices[arc] = [0] * (existing + 1) + [
                c - listed[existing] for c in listed[existing + 1 :] if not fixed_topology
            ]
    frames = _survivable_arc_sets(instance, graph) if survivable else [()]
    transponder = {
        n.id: design.transponder_cost if n.transponder_cost is None else n.transponder_cost for n in instance.nodes
    }

    def fibre_cost(lit):
        need = dict.fromkeys(prices, 0)
        for (arc, _), count in lit.items():
            need[arc] = max(need[arc], count)
        if any(need[arc] >= len(prices[arc]) for arc in prices):
            return math.inf
        return min((sum(prices[a][max(n, a in frame)] for a, n in need.items()) for frame in frames), default=math.inf)

    def lay(lightpaths, lit, best):
        if (cost := fibre_cost(lit)) >= best or not lightpaths:
            return min(cost, best)
        for path, w in product(
            nx.all_simple_edge_paths(graph, *lightpaths[0]), range(instance.wavelengths if lit else 1)
        ):
            best = lay(lightpaths[1:], lit + Counter((arc, w) for arc in path), best)
        return best

    def chains(demand):
        others = [v for v in ids if v not in (demand.source, demand.target)]
        return [(demand.source, *stops, demand.target) for n in range(3) for stops in permutations(others, n)]

    connections, needed = [d for d in instance.demands for _ in range(d.count)], set()
    for choice in product(*map(chains, connections)):
        riders = {}
        for demand, chain in zip(connections, choice, strict=True):
            for hop in pairwise(chain):
                riders[hop] = (*riders.get(hop, ()), demand.size)
        needed.add(
            tuple(sorted(hop for hop, s in riders.items() for _ in range(fewest_bins(s, design.wavelength_capacity))))
        )
    best, tried = math.inf, []
    for lightpaths in sorted(needed, key=len):
        if not any(fewer <= Counter(lightpaths) for fewer in tried):
            tried.append(Counter(lightpaths))
            optics = sum(transponder[u] + transponder[v] for u, v in lightpaths)
            best = min(best, optics + lay(lightpaths, Counter(), best - optics))
    return best


@cache
def random_optimum(seed):
    instance, options = random_design(seed)
    return optimum(instance, **options)


def _survivable_arc_sets(instance, graph):
    def joined(arcs, source):
        reached = {source}
        for _ in graph:
            reached |= {v for u, v, _ in arcs if u in reached}
        return reached

    found = []
    for arcs in (set(arcs) for size in range(len(graph.edges) + 1) for arcs in combinations(graph.edges, size)):
        cuts = ([arc for arc in arcs if arc[2] != link] for link in {-1, *(key for _, _, key in arcs)})
        if not any(least <= arcs for least in found) and all(
            d.target in joined(rest, d.source) for rest in cuts for d in instance.demands
        ):
            found.append(arcs)
    return found

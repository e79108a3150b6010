import random
from dataclasses import replace
from itertools import combinations, count, product

import networkx as nx
import pytest

import wavecol
from wavecol import Demand, InputError, Instance, Link, Node
from wavecol.instances.files import Content
from wavecol.models import PROBLEMS

from support.networks import claw, network, ring

METHODS = PROBLEMS["colouring"].methods


def graph(edges, groups):
    nodes = [Node(str(v), group=str(group)) for v, group in enumerate(groups)]
    return Instance(nodes=nodes, links=[Link(str(u), str(v)) for u, v in edges], demands=[])


def fewest_colours(edges, groups):
    members = [[v for v, g in enumerate(groups) if g == group] for group in set(groups)]
    adjacent = {*edges, *((v, u) for u, v in edges)}

    def extend(chosen, colours):
        if len(chosen) == len(members):
            return True
        used = len({c for _, c in chosen})
        options = product(members[len(chosen)], range(min(colours, used + 1)))
        return any(
            extend([*chosen, (v, c)], colours)
            for v, c in options
            if all(c != d or (u, v) not in adjacent for u, d in chosen)
        )

    return next(colours for colours in count(1) if extend([], colours))


@pytest.mark.parametrize("size", [1, 2])
def test_every_method_against_brute_force(size):
    branched = 0
    for seed in range(40):
        rng, groups = random.Random(seed), [v // size for v in range(12 + 2 * size)]
        edges = [pair for pair in combinations(range(len(groups)), 2) if rng.random() < 0.25 + 0.2 * size]
        best = fewest_colours(edges, groups)
        for name, method in METHODS.items() if seed < 8 else [("branch-and-price", METHODS["branch-and-price"])]:
            result = wavecol.solve(graph(edges, groups), method=name)
            assert result.objective >= best, (seed, name)
            assert result.bound == (best if method.proves == "optimum" else None), (seed, name)
            branched += name == "branch-and-price" and (result.statistics.nodes or 0) > 1
    assert branched >= 2 or size == 1  # so small a plain graph needs no branch; the next test has one that does


def test_the_tree_closes_a_gap_that_the_lp_leaves():
    """The Grötzsch graph has no triangle, the fractional chromatic number 2.9, and needs four colours."""
    edges = list(nx.mycielski_graph(4).edges)
    twins = [(u + 11 * i, v + 11 * j) for u, v in edges for i, j in product((0, 1), repeat=2)]
    for instance in (graph(edges, range(11)), graph(twins[1:], [v % 11 for v in range(22)])):
        result = wavecol.solve(instance, method="branch-and-price")
        assert result.status == "optimal"
        assert result.objective == fewest_colours(
            [(int(e.source), int(e.target)) for e in instance.links], [n.group for n in instance.nodes]
        )
    assert wavecol.solve(graph(edges, range(11)), method="branch-and-price").statistics.nodes > 1


def test_the_orders_differ_where_theory_says_so():
    crown = graph([(2 * u, 2 * v + 1) for u in range(5) for v in range(5) if u != v], range(10))
    assert [wavecol.solve(crown, method=m).objective for m in ("largest-first", "dsatur")] == [5, 2]
    tree = nx.random_labeled_tree(60, seed=1)
    assert wavecol.solve(graph(tree.edges, range(60)), method="smallest-last").objective == 2


@pytest.mark.parametrize("method", METHODS)
def test_fixed_routes_conflict_only_where_they_share_a_fibre(method):
    assert wavecol.solve(claw(), "wavelength-assignment", method).objective == 3
    assert wavecol.solve(replace(claw(), symmetric=False), "wavelength-assignment", method).objective == 2


def test_a_demand_keeps_its_route():
    instance = replace(network("AB BC AC", "AB"), demands=[Demand("A", "B"), Demand("A", "C", route=("A", "B", "C"))])
    result = wavecol.solve(instance)
    assert (result.problem, result.objective, result.status) == ("wavelength-assignment", 2, "optimal")
    direct = wavecol.Lightpath("A", "C", ("A", "C"), (1 - result.lightpaths[0].wavelengths[0],))
    assert (
        "should take the route A B C"
        in wavecol.check(instance, replace(result, lightpaths=(result.lightpaths[0], direct))).faults[0]
    )
    with pytest.raises(InputError, match="its problem is wavelength-assignment"):
        wavecol.solve(instance, "min-rwa")


def test_two_steps_give_a_plan_but_no_bound():
    result = wavecol.solve(ring(), method="two-step")
    assert (result.objective, result.bound) == (3, None)
    twice = network("AB BC AC", "AB AB")
    assert [wavecol.solve(twice, method=method).objective for method in ("two-step", "auto")] == [2, 1]
    assert wavecol.solve(replace(twice, links=[Link("A", "B", fibres=2)]), method="two-step").objective == 1
    with pytest.raises(InputError, match="cannot express converters"):
        wavecol.solve(replace(twice, nodes=[Node(name, converter=True) for name in "ABC"]), method="two-step")


@pytest.mark.parametrize(
    ("colours", "fault"),
    [
        ({"0": 0, "2": 0}, "are adjacent"),
        ({"0": 0, "1": 0, "2": 1}, "group 0 has 2"),
        ({"1": 0}, "group 1 has 0"),
        ({"0": 0, "2": 1}, "plan's is 2"),
    ],
)
def test_a_broken_colouring_is_refused(colours, fault):
    instance = wavecol.read(Content("g", b"3 1 2\n0\n0\n1\n0 2\n"))
    result = wavecol.solve(instance)
    assert result.colours == {"1": 0, "2": 0}
    assert fault in wavecol.check(instance, replace(result, colours=colours)).faults[0]


def test_a_dimacs_file_may_list_an_edge_twice():
    instance = wavecol.read(Content("g.col", b"c a path\np edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n"))
    assert (instance.describe(), wavecol.solve(instance).objective) == ("3 vertices in 3 groups, 2 edges", 2)
    with pytest.raises(InputError, match="line 2: expected two vertices from 1 to 3"):
        wavecol.read(Content("g.col", b"p edge 3 1\ne 0 1\n"))

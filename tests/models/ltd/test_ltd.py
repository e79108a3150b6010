import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog, minimize

import wavecol
from wavecol import Demand, InputError, Instance, Link, Node


def case(seed, nodes):
    """A line of fibres, with a chord on odd seeds."""
    rng, ids = random.Random(seed), "ABCDE"[:nodes]
    links = [Link(u, v, rng.randint(1, 9)) for u, v in [*pairwise(ids), *[(ids[0], ids[-1])] * (seed % 2)]]
    demands = [Demand(u, v, 1, rng.randint(1, 9)) for u, v in permutations(ids, 2) if rng.random() < 0.7]
    return Instance(nodes=[Node(v) for v in ids], links=links, demands=demands)


def topologies(instance, degree, two_way):
    ids = list(instance.node_index)
    if two_way:
        pairs = list(combinations(ids, 2))
        chosen = (
            [*edges, *((v, u) for u, v in edges)]
            for n in range(len(ids) * degree // 2 + 1)
            for edges in combinations(pairs, n)
        )
    else:
        heads = [[c for n in range(degree + 1) for c in combinations(set(ids) - {u}, n)] for u in ids]
        chosen = ([(u, v) for u, each in zip(ids, choice, strict=True) for v in each] for choice in product(*heads))
    return [arcs for arcs in chosen if arcs and max(Counter(v for _, v in arcs).values()) <= degree]


def path_matrices(instance, arcs):
    graph = nx.DiGraph(arcs)
    graph.add_nodes_from(instance.node_index)
    paths = [
        (k, p) for k, d in enumerate(instance.demands) for p in nx.all_simple_edge_paths(graph, d.source, d.target)
    ]
    if len({k for k, _ in paths}) < len(instance.demands):
        return None
    serves = np.array([[k == j for j, _ in paths] for k in range(len(instance.demands))], float)
    return (
        np.array([[arc in path for _, path in paths] for arc in arcs], float),
        serves,
        [d.size for d in instance.demands],
    )


def congestion(instance, arcs):
    if (matrices := path_matrices(instance, arcs)) is None:
        return math.inf
    uses, serves, sizes = matrices
    rows = np.c_[uses, -np.ones(len(uses))], np.zeros(len(uses)), np.c_[serves, np.zeros(len(serves))], sizes
    return linprog([0] * uses.shape[1] + [1], *rows).fun


def delay(instance, arcs, travel, capacity):
    if (least := congestion(instance, arcs)) >= capacity:
        return math.inf
    uses, serves, sizes = path_matrices(instance, arcs)

    def total(flow):
        load = np.minimum(uses @ flow, capacity - 1e-6)
        return load @ travel + (load / (capacity - load)).sum(), (travel + capacity / (capacity - load) ** 2) @ uses

    start = linprog(np.zeros(uses.shape[1]), uses, [(capacity + least) / 2] * len(uses), serves, sizes).x
    served = {"type": "eq", "fun": lambda flow: serves @ flow - sizes, "jac": lambda _: serves}
    return minimize(total, start, jac=True, bounds=[(0, None)] * len(start), constraints=served, tol=1e-11).fun


def layouts(instance, arcs, wavelengths):
    """The km of each lightpath, for every way to put them all on the fibres."""
    graph = nx.Graph([(link.source, link.target, {"km": link.km}) for link in instance.links])
    for paths in product(*(nx.all_simple_edge_paths(graph, *ends) for ends in arcs)):
        for colours in product(range(wavelengths), repeat=len(arcs)):
            cells = [(hop, colour) for path, colour in zip(paths, colours, strict=True) for hop in path]
            if len(cells) == len(set(cells)):
                yield np.array([sum(graph.edges[hop]["km"] for hop in path) for path in paths])
                break


@pytest.mark.parametrize(
    ("nodes", "degree", "two_way"), [(4, 1, False), (4, 2, False), (4, 2, True), (5, 1, False), (5, 2, True)]
)
def test_ltd_equals_enumeration(nodes, degree, two_way):
    for seed in range(nodes - 4, 2):
        instance = case(seed, nodes)
        every = [set(arcs) for arcs in topologies(instance, degree, two_way)]
        best = min(congestion(instance, list(arcs)) for arcs in every if not any(arcs < other for other in every))
        for method in ("auto", "milp", "local-search"):
            result = wavecol.solve(instance, "ltd", method, degree=degree, two_way=two_way)
            assert result.bound <= best * (1 + 1e-5)
            assert result.objective >= best * (1 - 1e-7)
            assert method == "local-search" or (result.status, result.objective) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize(
    ("objective", "nodes", "degree", "two_way", "wavelengths"),
    [
        *product(["congestion", "delay"], [4], [2], [True], [1, 2]),
        ("congestion", 5, 1, False, 1),
        ("delay", 4, 1, False, 1),
    ],
)
def test_the_joint_problem_equals_enumeration(objective, nodes, degree, two_way, wavelengths):
    options = {"degree": degree, "two_way": two_way, "wavelengths": wavelengths, "objective": objective}
    options |= {"capacity": 70, "km_delay": 0.01} if objective == "delay" else {}
    for seed in range(nodes - 4, 2):
        instance, values = case(seed, nodes), []
        for arcs in topologies(instance, degree, two_way):
            every = list(layouts(instance, arcs, wavelengths)) if path_matrices(instance, arcs) else []
            if objective == "delay":  # longer routes only add to it
                shortest = [km for km in every if not any((x <= km).all() and (x < km).any() for x in every)]
                values += [delay(instance, arcs, 0.01 * km, 70) for km in shortest]
            elif every:
                values.append(congestion(instance, arcs))
        for method in ("auto", "milp", "two-step"):
            result = wavecol.solve(instance, "ltd-rwa", method, **options)
            assert result.bound <= min(values) * (1 + 1e-4)
            if method != "two-step":
                assert (result.status, result.objective) == ("optimal", pytest.approx(min(values), rel=1e-4))


def test_nsf_gets_a_plan_from_the_first_rounds():
    result = wavecol.solve(
        wavecol.read("nsf-uniform"), "ltd-rwa", "local-search", degree=3, wavelengths=2, iterations=3
    )
    assert (result.status, result.stopped) == ("feasible", "iteration limit")
    assert result.objective < result.history[1].objective


def test_too_little_capacity_or_no_port_is_infeasible():
    instance = case(0, 4)
    deaf = replace(instance, nodes=[replace(node, receivers=0) for node in instance.nodes])
    for each, options, cause in ((instance, {"capacity": 1}, "must carry"), (deaf, {}, "no lightpaths can lead")):
        result = wavecol.solve(each, "ltd", degree=2, **options)
        assert (result.status, cause in result.notes[0]) == ("infeasible", True)


@pytest.fixture(scope="module")
def result():
    return wavecol.solve(case(0, 4), "ltd-rwa", "local-search", degree=3, wavelengths=4)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda r: {"options": replace(r.options, degree=1)}, "transmitters, and has 1"),
        (lambda r: {"options": replace(r.options, capacity=1)}, "the capacity is 1"),
        (lambda r: {"connections": r.connections[1:]}, "is carried of"),
        (lambda r: {"connections": [replace(c, lightpaths=(0,)) for c in r.connections]}, "no traffic on a chain"),
        (
            lambda r: {"lightpaths": [replace(p, wavelengths=(0,) * len(p.wavelengths)) for p in r.lightpaths]},
            "use wavelength 0",
        ),
        (lambda r: {"objective": r.objective - 1, "bound": r.objective - 1}, "the objective is given"),
    ],
)
def test_a_broken_topology_is_refused(change, fault, result):
    assert fault in "; ".join(wavecol.check(case(0, 4), replace(result, **change(result))).faults)


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("ltd", {}, "give --degree"),
        ("ltd", {"degree": 2, "objective": "delay"}, "does not take the option objective"),
        ("ltd-rwa", {"degree": 2}, "number of wavelengths"),
        ("ltd-rwa", {"degree": 2, "wavelengths": 2, "objective": "delay"}, "give --capacity"),
    ],
)
def test_what_is_missing_is_asked_for(problem, options, message):
    with pytest.raises(InputError, match=message):
        wavecol.solve(case(0, 4), problem, **options)


def test_the_delay_model_is_not_written_to_a_file_that_cannot_hold_it(tmp_path):
    model = wavecol.build_model(case(0, 4), "ltd-rwa", degree=2, wavelengths=2, objective="delay", capacity=99)
    with pytest.raises(InputError, match="nonlinear"):
        wavecol.write_model(model, tmp_path / "m.lp")

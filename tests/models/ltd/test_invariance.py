import random
from dataclasses import replace
from itertools import pairwise, permutations

import pytest

import wavecol
from wavecol import Demand, Instance, Link, Node
from wavecol.models.core import model_builder

from support.changes import relabelled, with_fibres, with_km_times, with_sizes_times

KINDS = {
    "ltd": {"problem": "ltd", "degree": 2},
    "congestion": {"problem": "ltd-rwa", "degree": 2, "wavelengths": 1},
    "delay": {
        "problem": "ltd-rwa",
        "degree": 1,
        "wavelengths": 1,
        "objective": "delay",
        "capacity": 40,
        "km_delay": 0.01,
    },
}


def near(value, rel=2e-5):
    return pytest.approx(value, rel=rel, abs=0)


def case(seed, ids="ABCD"):
    rng = random.Random(seed)
    links = [Link(u, v, rng.randint(1, 9)) for u, v in pairwise(ids)]
    demands = [Demand(u, v, 1, rng.randint(1, 9)) for u, v in permutations(ids, 2) if rng.random() < 0.6]
    return Instance(nodes=[Node(v) for v in ids], links=links, demands=demands)


def traffic(*demands, nodes=None):
    nodes = nodes or [Node(name) for name in "ABCD"]
    return Instance(nodes=nodes, links=[], demands=[Demand(*ends, 1, size) for ends, size in demands])


def plan(result):
    return result.status, result.lightpaths, [each.lightpaths for each in result.connections]


@pytest.mark.parametrize("method", ["auto", "milp", "relax", "local-search", "two-step"])
def test_a_change_of_units_changes_neither_plan_nor_bound(method):
    for seed, (kind, options) in enumerate(KINDS.items()):
        if (kind, method) == ("ltd", "two-step"):
            continue
        options = options | ({"method": "milp", "relax": True} if method == "relax" else {"method": method})
        options |= {"iterations": 2} if method == "local-search" else {}
        first = wavecol.solve(instance := case(seed, "ABCD" if method in ("milp", "relax") else "ABC"), **options)
        for factor in (1e-9, 1e9):
            timing = {"capacity": 40 * factor, "km_delay": 10 / factor} if kind == "delay" else {}
            second = wavecol.solve(with_km_times(with_sizes_times(instance, factor), 1e-3), **options | timing)
            assert plan(second) == plan(first), (kind, factor)
            assert second.bound == near(first.bound * (1 if timing else factor), 1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_relabelling_parallel_links_and_resuming_keep_the_optimum(kind, tmp_path):
    instance, options = case(3), KINDS[kind]
    best = wavecol.solve(with_fibres(instance, 2, parallel=False), method="milp", **options)
    changed, checkpoint = relabelled(with_fibres(instance, 2, parallel=True), 3), tmp_path / "c.json"
    wavecol.solve(changed, method="local-search", checkpoint=checkpoint, iterations=1, **options)
    result = wavecol.solve(changed, method="milp", checkpoint=checkpoint, **options)
    assert (best.status, result.status, result.objective) == ("optimal", "optimal", near(best.objective))


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_tiny_traffic_gives_the_true_optimum(method):
    result = wavecol.solve(traffic(("AD", 9e-10), ("DB", 8e-10), ("AB", 1e-10)), "ltd", method, degree=2)
    assert (result.status, result.objective) == ("optimal", near(5e-10))


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_tiny_demands_beside_a_huge_one_are_carried(method):
    nodes = [Node("A", transmitters=3, receivers=1), Node("B", receivers=3), Node("C"), Node("D")]
    result = wavecol.solve(traffic(("AB", 2e7), ("BD", 0.22), ("CA", 0.18), nodes=nodes), "ltd", method, degree=2)
    assert (result.status, result.objective) == ("optimal", near(2e7 / 3))


@pytest.mark.parametrize(("factor", "km_delay"), [(1e-9, 0), (1e-9, 1e-9), (1e-9, 1e9), (1, 1e9)])
def test_a_delay_of_any_size_is_proven(factor, km_delay):
    """Three nodes of degree 1 have two rings, and the search routes both."""
    instance, options = with_sizes_times(case(1, "ABC"), factor), KINDS["delay"] | {"km_delay": km_delay}
    model, search = (wavecol.solve(instance, method=m, **options) for m in ("milp", "local-search"))
    assert (model.status, model.objective) == ("optimal", near(search.objective))


def test_tiny_demands_on_roomy_lightpaths_are_not_called_infeasible():
    demands = traffic(("AB", 9e-7), ("BA", 4e-7), ("BD", 2e-5), ("CA", 5e-7), ("CD", 3), ("DA", 2e-7)).demands
    options = KINDS["delay"] | {"degree": 2, "capacity": 3000, "km_delay": 0}
    result = wavecol.solve(replace(case(0), demands=demands), method="milp", **options)
    assert (result.status, result.objective) == ("optimal", near(3 / 2997))


@pytest.mark.parametrize(("capacity", "status"), [(5, "optimal"), (5 - 1e-7, "infeasible")])
def test_a_capacity_within_scips_tolerance_is_judged_exactly(capacity, status):
    instance = traffic(("AD", 9), ("DB", 8), ("AB", 1))
    assert wavecol.solve(instance, "ltd", "milp", degree=2, capacity=capacity).status == status


def test_an_exported_model_keeps_the_users_units():
    model = wavecol.build_model(traffic(("AD", 9e3), ("DB", 8e3), ("AB", 1e3)), "ltd", "milp", degree=2)
    model.optimize()
    assert model.getObjVal() == near(5e3)


def test_a_model_that_is_too_large_is_named_as_the_limit(monkeypatch):
    monkeypatch.setattr(model_builder, "MOST_VARIABLES", 1)
    result = wavecol.solve(case(1, "ABC"), **KINDS["delay"])
    assert (result.status, result.stopped) == ("feasible", "size limit")

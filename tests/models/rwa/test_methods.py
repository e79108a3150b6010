"""The methods against enumeration, and on the published examples."""

import math
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import wavecol
from wavecol import Demand, Link
from wavecol.cg import Clock
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.cuts import tightest_cut
from wavecol.models.optical.flow.relaxation import Relaxation
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search.annealing import anneal
from wavecol.models.rwa.statement import max_rwa, min_rwa

from support.networks import claw, network, random_case, ring, torus
from support.reference import brute_force, enumerated_lp

METHODS = ["auto", "cg", "lagrangean", "first-fit"]


@pytest.mark.parametrize("block", range(4))
def test_plans_and_bounds_enclose_the_brute_force_optimum(block):
    hits = Counter()
    for seed in range(25 * block, 25 * (block + 1)):
        instance, problem, options = random_case(seed)
        optimum, sign = brute_force(instance, problem, options), -1 if problem == "max-rwa" else 1
        for method in METHODS[1:]:
            result = wavecol.solve(instance, problem, method, iterations=30, seed=seed, **options)
            assert wavecol.check(instance, result).faults == [], (seed, method)
            assert (result.status == "infeasible") == (optimum is None), (seed, method)
            if optimum is not None:
                assert sign * result.objective >= sign * optimum, (seed, method)
                assert result.bound is None or sign * result.bound <= sign * optimum, (seed, method)
            hits[method] += result.objective == optimum
    assert min(hits["cg"], hits["lagrangean"]) >= 24


@pytest.mark.parametrize("block", range(4))
def test_the_master_reaches_the_enumerated_lp_and_no_lagrangean_bound_passes_it(block, monkeypatch):
    bounds, evaluate = [], FlowBound.evaluate
    monkeypatch.setattr(FlowBound, "evaluate", lambda *args: bounds.append((e := evaluate(*args)).bound) or e)
    for seed in range(25 * block, 25 * (block + 1)):
        instance, problem, options = random_case(seed)
        bounds.clear()
        result = wavecol.solve(instance, problem, "cg", iterations=50, **options)
        if result.status != "infeasible" and result.objective:
            lp, sign = enumerated_lp(instance, problem, options), -1 if problem == "max-rwa" else 1
            assert result.statistics.lp_bound == pytest.approx(lp), seed
            assert result.bound == sign * math.ceil(sign * lp - 1e-6), seed
            assert max(sign * bound for bound in bounds) <= sign * lp + 1e-9, seed


@pytest.mark.parametrize(("wavelengths", "optimum"), [(10, 164), (12, 180), (14, 182)])
@pytest.mark.parametrize("method", METHODS[:2])
def test_proves_the_published_optima_of_the_uniform_nsf_network(method, wavelengths, optimum):
    result = wavecol.solve(wavecol.read("nsf-uniform"), method=method, wavelengths=wavelengths)
    assert (result.status, result.objective, result.bound_source) == ("optimal", optimum, "flow")


@pytest.mark.parametrize(("instance", "bound", "optimum"), [(ring(), 5, 4), (claw(), 3, 2)])
def test_a_loose_flow_bound_is_not_called_optimal(instance, bound, optimum):
    result = wavecol.solve(instance, method="cg", wavelengths=2)
    assert (result.status, result.objective, result.bound, result.stopped) == ("feasible", optimum, bound, None)


def test_first_fit_takes_the_lowest_free_wavelength_and_claims_no_bound():
    result = wavecol.solve(network("AB BC CD", "AB AC BD CD"), method="first-fit")
    assert [path.wavelengths for path in result.lightpaths] == [(1,), (0, 0), (1, 1), (0,)]
    assert (result.status, result.bound, result.link_prices) == ("feasible", None, None)


@pytest.mark.parametrize(("state", "weak", "counted", "strong"), [(max_rwa, 7550, 5, 4), (min_rwa, 0, 1, 2)])
def test_a_bound_worse_than_the_count_of_requests_gives_way_to_it(state, weak, counted, strong):
    """Before its first LP, SCIP's bound is just the sum of the variables' own bounds."""
    options = wavecol.Options(wavelengths=2)
    run = Run(rwa := state(ring(), options), options, Clock(), Callbacks())
    rwa.begin(run)
    run.prove(weak, "a model")
    assert (run.bound, run.bound_source) == (counted, "count of requests")
    run.prove(strong, "a model")
    assert ([step.bound for step in run.history], run.bound_source) == ([counted, strong], "a model")


@pytest.mark.parametrize("method", ["cg", "lagrangean", "branch-and-price"])
def test_the_prices_of_a_start_give_no_bound_worse_than_the_count_of_requests(method):
    instance = wavecol.read("nsf-uniform")
    start = wavecol.solve(instance, wavelengths=2, shorten=False)
    result = wavecol.solve(instance, method=method, wavelengths=12, start=start, iterations=1)
    assert max(step.bound for step in result.history if step.bound is not None) <= instance.requests
    assert wavecol.check(instance, result).faults == []


def test_lagrangean_uses_no_lp_solver(monkeypatch):
    monkeypatch.setattr("wavecol.cg.simplex.LP", None)
    monkeypatch.setattr("wavecol.cg.scip.Model", None)
    result = wavecol.solve(wavecol.read("nsf-uniform"), method="lagrangean", wavelengths=10)
    assert result.bound == 164
    assert result.objective >= 163


@pytest.mark.parametrize("method", METHODS)
def test_a_demand_with_no_route_is_named(method):
    instance = network("AB BC", "AC CA", one_way=True)
    refusal = (wavecol.Refusal("C", "A", 1, "no route"),)
    most, fewest = wavecol.solve(instance, method=method, wavelengths=1), wavecol.solve(instance, method=method)
    assert (most.objective, most.refused) == (1, refusal)
    assert (fewest.status, fewest.objective, fewest.bound, fewest.refused) == ("infeasible", None, None, refusal)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("wavelengths", [None, 3])
@pytest.mark.parametrize("links", ["AB", ""])
def test_no_traffic_is_an_empty_plan(method, wavelengths, links):
    assert wavecol.solve(network(links, ""), method=method, wavelengths=wavelengths).objective == 0


def test_parallel_links_and_fibres_add_up():
    instance = replace(
        network("AB", ""), links=[Link("A", "B", fibres=2), Link("B", "A")], demands=[Demand("A", "B", 9)]
    )
    result = wavecol.solve(instance)
    assert (result.status, result.objective) == ("optimal", 3)
    assert Counter(path.links for path in result.lightpaths) == {(0,): 6, (1,): 3}


def test_symmetric_lightpaths_run_the_way_their_demand_is_written():
    result = wavecol.solve(network("AB BC", "CA AC", symmetric=True))
    assert ([path.nodes for path in result.lightpaths], result.objective) == ([tuple("CBA"), tuple("ABC")], 2)


def test_far_more_wavelengths_or_fibres_than_requests_cost_nothing():
    instance = wavecol.read("nsf-uniform")
    assert wavecol.solve(instance, wavelengths=1_000_000).objective == 182
    wide = replace(instance, links=[*instance.links[1:], replace(instance.links[0], fibres=1_000_000)])
    assert wavecol.solve(wide, iterations=50).objective == 13


@pytest.mark.parametrize("wavelengths", [None, 12])
def test_two_searches_side_by_side_repeat_for_any_jobs(wavelengths):
    instance = torus(8, 2000)
    first, second = (wavecol.solve(instance, wavelengths=wavelengths, iterations=150, jobs=jobs) for jobs in (1, 2))
    assert (first.lightpaths, first.statistics.moves) == (second.lightpaths, second.statistics.moves)
    assert (first.stopped, first.statistics.moves > 300_000) == ("iteration limit", True)


def test_annealing_alone_improves_on_first_fit():
    options = wavecol.Options(wavelengths=12, iterations=100)
    run = Run(rwa := max_rwa(torus(8, 2000), options), options, Clock(), Callbacks())
    first_fit.solve(rwa, run)
    ascent, before = SubgradientAscent(FlowBound(rwa, run)), run.objective
    ascent.ascend(100, run.clock)
    assert len(list(islice(anneal(rwa, run, ascent.prices), 100))) == 100
    assert before * 1.02 < run.objective <= run.bound


@pytest.mark.parametrize("symmetric", [False, True])
def test_balanced_routes_bring_a_large_network_near_its_bound(symmetric):
    instance = wavecol.generate("mesh", nodes=200, pattern="random", requests=6000, symmetric=symmetric)
    instance = replace(instance, links=[replace(link, fibres=1 + k % 2) for k, link in enumerate(instance.links * 2)])
    phases = set()
    result = wavecol.solve(instance, gap=0.1, iterations=100, on_progress=lambda step: phases.add(step.phase) or None)
    assert ("balancing" in phases, result.gap <= 0.1) == (True, True)
    assert wavecol.check(instance, result).verified[-1].endswith("from the link prices")


def test_the_tightest_cut_is_found_among_all_node_sets():
    for seed in range(10):
        rwa = min_rwa(wavecol.generate("mesh", nodes=10, pattern="gravity", seed=seed), wavecol.Options())
        graph, sets = rwa.network.graph, np.arange(1, 1023)[:, None] >> np.arange(10) & 1
        ratios = (
            (sets[:, rwa.source] > sets[:, rwa.target]) @ rwa.count / (sets[:, graph.tail] > sets[:, graph.head]).sum(1)
        )
        prices = tightest_cut(Relaxation(rwa), np.ones(rwa.network.spans), np.ones(1, np.uint64))
        assert rwa.route(prices).cost @ rwa.count / prices.sum() >= ratios.max() - 1e-9

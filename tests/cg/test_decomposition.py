import math
import pickle
import threading
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from wavecol.cg import (
    Clock,
    Column,
    Costs,
    Cut,
    Decomposition,
    Monitor,
    Row,
    Settings,
    Subproblem,
    Variable,
    generate,
    on_sum,
)

from support.blocks import Blocks

BRANCHING_SEED = 8
EDGES = [[0, 1], [1, 2], [0, 2]]
OPTIONS = [{}, {"heuristics": False}, {"heuristics": False, "ascent": 0, "probes": 0, "pool": 0, "age": 1}]


def near(value):
    return pytest.approx(value, abs=1e-4)


@cache
def optimum_of(seed, scale):
    return Blocks(seed, scale=scale).optimum()


def cheapest_edge(costs):
    return min(EDGES, key=lambda edge: costs.variables[edge].sum())


def triangle(price=cheapest_edge, count=3, jobs=1, **more):
    """Cover three nodes by edges: 1.5 in the LP, and 2 in whole numbers."""
    edges = Subproblem([Variable(0, {node: 1}) for node in range(3)], price, cost=1, **more)
    return Decomposition([Row(lower=1)] * 3, [edges] * count, jobs=jobs)


@pytest.mark.parametrize("options", OPTIONS)
def test_the_optimum_equals_an_integer_solvers_and_no_bound_passes_it(options):
    seen = Counter()
    for seed in range(20):
        blocks, visits = Blocks(seed, scale=(scale := [1, 1, 1e-7, 1e8][seed % 4])), []
        outcome, optimum = blocks.decomposition().solve(on_node=visits.append, **options), optimum_of(seed, scale)
        assert outcome.status == ("optimal" if optimum < math.inf else "infeasible"), seed
        assert (outcome.cost / scale, outcome.bound / scale) == (near(optimum), near(optimum)), seed
        assert max(visit.bound for visit in visits) / scale <= optimum + 1e-4
        seen.update([outcome.status, "branched"][: 1 + (outcome.nodes > 1)])
    assert min(seen["optimal"], seen["infeasible"], seen["branched"]) >= 3


def test_whole_totals_that_may_not_split_are_never_taken_for_a_solution():
    statuses = Counter()
    for seed in (*range(20), 100, 148, 180):  # the last three mix binary columns and others in one subproblem
        blocks = Blocks(seed, binary=False)
        outcome, optimum = blocks.decomposition().solve(heuristics=bool(seed % 2), nodes=40), blocks.optimum()
        assert outcome.bound - 1e-4 <= optimum <= outcome.cost + 1e-4, seed
        statuses[outcome.status] += 1
    assert statuses["optimal"] >= 10


@pytest.mark.parametrize(("splits", "status"), [(True, "optimal"), (False, "unproven")])
def test_whole_totals_are_a_solution_if_they_are_said_to_split(splits, status):
    ends = Subproblem([Variable(1, {0: 1})], lambda c: {0: 2 * int(c.variables[0] < 0)}, least=1, splits=splits)
    outcome = Decomposition([Row(1, 1)], [ends]).solve()
    assert (outcome.status, outcome.bound, outcome.values) == (status, 1, {(0, 0): 1} if splits else None)


def test_the_lagrangean_bound_is_valid_at_any_prices_and_ends_at_the_lps_value():
    bounded = 0
    for seed in range(30):
        blocks, rng = Blocks(seed, binary=bool(seed % 2)), np.random.default_rng(seed)
        problem, value = blocks.decomposition(), blocks.optimum(integer=False)
        for _ in range(10):
            bound = problem.pricers[-1](problem.master.prices(rng.normal(0, 3, 7), Clock())).bound
            assert bound is None or bound <= value + 1e-4
            bounded += bound is not None
        assert generate(problem.master, problem.pricers, Settings(smoothing="auto")).bound == near(value), seed
    assert bounded >= 150


def test_a_continuous_variable_need_not_be_whole():
    def plant(costs):
        """Closed, or open and making nothing or 10 units."""
        return min([{}, {0: 1}, {0: 1, 1: 10.0}], key=lambda x: sum(costs.variables[j] * x[j] for j in x))

    plants = [Subproblem([Variable(20), Variable(unit, {0: 1}, integer=False)], plant) for unit in (1, 2, 3)]
    outcome = Decomposition([Row(12.5, 12.5)], plants).solve()
    assert (outcome.status, outcome.cost) == ("optimal", near(55))
    assert outcome.values == {(0, 0): 1, (0, 1): near(10), (1, 0): 1, (1, 1): near(2.5)}


def test_a_pricer_never_sees_the_true_costs_in_the_farkas_phase():
    seen = []
    dear = Subproblem([Variable(1e9, {0: 1})], lambda c: seen.append(c.variables[0]) or [0] * int(c.variables[0] < 0))
    assert Decomposition([Row(lower=1)], [dear]).solve(ascent=0).cost == 1e9
    assert seen[0] == -1


def test_a_cut_on_the_variables_reaches_the_pricers():
    problem = triangle(count=1, copies=3)
    four_ends = problem.cut({(0, node): 1 for node in range(3)}, lower=4)
    outcome = problem.solve(separators=[lambda _: [four_ends]], integral=False, heuristics=False)
    assert outcome.root.bound == near(2)


def test_a_heuristic_goes_first_and_proves_nothing():
    calls = []
    problem = triangle(lambda c: calls.append("exact") or cheapest_edge(c), heuristic=lambda _: calls.append("quick"))
    assert (problem.solve().cost, calls[0]) == (2, "quick")
    assert not problem.pricers[0](problem.master.prices([1] * 6, Clock())).exact


def test_a_pricer_may_give_several_solutions_or_none():
    assert triangle(lambda _: EDGES).solve().cost == 2
    assert triangle(lambda _: iter(EDGES), jobs=2).solve(ascent=0).cost == 2
    assert triangle(lambda _: None).solve().status == "infeasible"


def test_workers_price_side_by_side_and_find_the_same():
    barrier = threading.Barrier(2, timeout=60)

    def waiting(costs):
        barrier.wait()
        return cheapest_edge(costs)

    together, alone = triangle(waiting, 2, jobs=2), triangle(count=2)
    solutions = [generate(each.master, each.pricers).solution for each in (together, alone)]
    assert solutions[0] == solutions[1] is not None


def test_costs_reach_a_worker_process_with_the_time_left():
    costs = pickle.loads(pickle.dumps(Costs(np.ones(2), (), Clock(100))))
    assert (costs.variables.tolist(), 0 < costs.clock.remaining <= 100) == ([1, 1], True)


@pytest.mark.parametrize("calls", [1, 5, 40, 100, 150])
def test_a_pricer_that_runs_out_of_time_proves_nothing(calls):
    blocks, made = Blocks(BRANCHING_SEED), []

    def failing(price):
        def pricer(costs):
            made.append(costs)
            return costs.clock.stop() if len(made) >= calls else price(costs)

        return pricer

    blocks.subproblems = [replace(each, price=failing(each.price)) for each in blocks.subproblems]
    outcome = blocks.decomposition().solve(monitor=Monitor(log=None))
    assert outcome.status == "time"
    assert outcome.bound <= blocks.optimum() <= outcome.cost


def test_a_search_that_an_exception_ended_leaves_no_branch_behind():
    blocks = Blocks(BRANCHING_SEED)
    problem = blocks.decomposition()
    with pytest.raises(ZeroDivisionError):
        problem.solve(on_node=lambda visit: 1 / (visit.number - 2), heuristics=False)
    assert problem.master.cuts == ()
    assert problem.solve().cost == near(blocks.optimum())


def answering(answer):
    return triangle(lambda _: answer).solve()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: answering([3]), ValueError, "numbered from 0 to 2"),
        (lambda: answering([-1]), ValueError, "numbered from 0 to 2"),
        (lambda: answering(np.array([1, 0, 1])), ValueError, "repeats a position"),
        (lambda: answering(np.array([True, False, False])), TypeError, "positions of its variables"),
        (lambda: answering({0: 0.5}), ValueError, "integer variable 0"),
        (lambda: answering({0: -1}), ValueError, "no number from 0 up"),
        (lambda: answering(3), TypeError, "must be a list"),
        (lambda: triangle(copies=1, least=2), ValueError, "at most 1"),
        (lambda: triangle(copies=1.5), ValueError, "whole number"),
        (lambda: triangle(jobs=0), ValueError, "jobs must be at least 1"),
        (lambda: triangle().solve(time_limit=3), TypeError, "'time_limit' is neither"),
        (lambda: triangle().solve([on_sum(lambda _: 1)], integral=False, heuristics=False), TypeError, "cannot allow"),
        (lambda: triangle().solve(separators=[lambda _: [Cut(lambda _: 1, 2)]]), TypeError, "cannot allow"),
        (lambda: triangle().cut({(0, 3): 1}), ValueError, "no variable 3"),
        (lambda: triangle().column(3, []), ValueError, "numbered from 0 to 2"),
        (lambda: Variable(1, [0]), TypeError, "entries"),
        (lambda: Decomposition([Row()], [Subproblem([Variable(1, {1: 1})], len)]), ValueError, "entry in row 1"),
        (lambda: Decomposition([Row()], [Subproblem([], len)], [Column(1, {1: 1})]), ValueError, "from 0 to 0"),
        (lambda: Decomposition([Row()], [Subproblem([Variable(math.inf)], len)]), ValueError, "finite"),
    ],
)
def test_a_mistake_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()

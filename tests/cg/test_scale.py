import math
from dataclasses import replace

import pytest

from wavecol.cg import (
    Clock,
    Column,
    Cut,
    Master,
    Priced,
    Row,
    Settings,
    SolverError,
    branch_and_price,
    generate,
    on_components,
    scip,
    simplex,
    solve_integer,
)
from wavecol.cg.program import cost_of

from support.assignment import Assignment
from support.covering import Covering

TRIANGLE = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]
COSTS = {
    "1e9 added": lambda cost, _: cost + 10**9,
    "a few of 1e8": lambda cost, rng: 10**8 if rng.random() < 0.2 else cost,
    "most of 1e8": lambda cost, rng: 10**8 if rng.random() < 0.55 else cost,
}


@pytest.mark.parametrize("kind", COSTS)
def test_large_whole_costs_give_the_true_optimum(kind):
    for seed in range(6):
        problem = Assignment(seed, COSTS[kind])
        outcome = problem.solve(Settings(integral=bool(seed % 2)))
        assert (outcome.status, outcome.cost, outcome.bound) == ("optimal", *[problem.optimum()] * 2), seed


def test_whole_costs_beyond_the_reach_of_floats_prove_nothing_false():
    problem = Assignment(0, lambda cost, _: cost + 10**14)
    outcome = problem.solve(Settings(integral=True, nodes=5))
    assert outcome.status != "optimal"
    assert outcome.bound <= problem.optimum() <= outcome.cost


@pytest.mark.parametrize("cost_of_job", [lambda c, _: c * 1e-12, lambda c, _: c * 1e22, *COSTS.values()])
def test_the_integer_master_takes_costs_of_any_size(cost_of_job):
    problem = Assignment(1, cost_of_job)
    master = problem.master()
    master.add(problem.columns)
    assert cost_of(solve_integer(master)) == pytest.approx(problem.optimum(), rel=1e-12, abs=0)


def test_a_tiny_profit_is_seen_by_an_empty_master():
    relaxation = generate(Master([Row(upper=2)]), [lambda _: Priced([Column(-1e-12, {0: 1})], exact=True)])
    assert (relaxation.status, relaxation.value) == ("optimal", -2e-12)


@pytest.mark.parametrize("factor", [1e-12, 1e-9, 1e9])
def test_rows_of_any_scale_have_the_same_optimum(factor):
    cover = Covering(3)
    columns = [replace(c, entries={row: factor * x for row, x in c.entries.items()}) for c in cover.columns]
    master = Master([Row(lower=factor * amount) for amount in cover.demand])
    outcome = branch_and_price(master, [lambda _: Priced(columns, exact=True)], [on_components])
    assert (outcome.status, outcome.cost) == ("optimal", round(cover.optimum(integer=True)))
    assert cost_of(solve_integer(master)) == outcome.cost


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_sides_of_any_scale_scale_the_lp(factor):
    cover = Covering(3)
    relaxation = generate(Master([Row(lower=factor * amount) for amount in cover.demand]), [cover.price])
    assert (relaxation.status, relaxation.bound / factor) == ("optimal", pytest.approx(cover.optimum()))


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_a_cut_of_any_scale_closes_the_root(factor):
    cut, every = Cut(lambda _: factor, lower=2 * factor), [lambda _: Priced(TRIANGLE, exact=True)]
    outcome = branch_and_price(Master([Row(lower=1)] * 3), every, separators=[lambda _: [cut]])
    assert (outcome.status, outcome.cost) == ("optimal", 2)


def test_a_value_that_only_passes_for_whole_is_branched_on():
    outcome = branch_and_price(Master([Row(lower=1)], [Column(5, {0: 1e7})]), [lambda _: Priced([], exact=True)])
    assert (outcome.status, outcome.cost) == ("optimal", 5)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("shows_its_best", [False, True])
def test_a_pricer_that_overlooks_the_cost_weight_gets_the_right_answer(scale, shows_its_best):
    cover = Covering(2, scale=scale)

    def careless(prices):
        reduced_cost = replace(prices, cost_weight=1.0).reduced_cost
        best = min(cover.columns, key=reduced_cost)
        return Priced([best] if shows_its_best or reduced_cost(best) < 0 else [], exact=True)

    relaxation = generate(cover.master(), [careless])
    assert (relaxation.status, relaxation.value / cover.optimum()) == ("optimal", pytest.approx(1))


def test_a_pricer_that_cannot_take_huge_prices_still_proves_infeasibility():
    def delicate(prices):
        if abs(prices.rows).max() > 1e9:
            raise OverflowError
        return Priced([Column(1, {0: 1, 1: 1})], exact=True)

    assert generate(Master([Row(lower=2), Row(upper=1)]), [delicate]).status == "infeasible"


@pytest.mark.parametrize(("lack", "status"), [(1e-6, "unproven"), (1e-3, "infeasible")])
def test_a_ray_is_a_proof_only_beyond_the_precision_of_its_pricer(lack, status):
    master = Master([Row(lower=1 + lack), Row(upper=1)], [Column(1, {0: 1, 1: 1})])
    assert generate(master, [lambda _: Priced([], exact=True, precision=2e-6)]).status == status


def failing_lp(failures):
    class Failing(simplex.LP):
        def solve(self, dual):
            if next(failures, False):
                raise Exception("SCIP: error in LP solver!")
            return super().solve(dual)

    return Failing


@pytest.mark.parametrize("failures", [[True], [False] * 9 + [True] * 2, [False, False, True] * 30])
def test_a_failed_lp_is_rebuilt_with_its_cuts(failures, monkeypatch):
    cover = Covering(0)
    monkeypatch.setattr(simplex, "LP", failing_lp(iter(failures)))
    outcome = branch_and_price(cover.master(), [cover.price], [on_components], Settings(integral=True))
    assert (outcome.status, outcome.cost) == ("optimal", pytest.approx(cover.optimum(integer=True)))


def test_an_lp_that_keeps_failing_is_a_solver_error(monkeypatch):
    monkeypatch.setattr(simplex, "LP", failing_lp(iter(lambda: True, None)))
    with pytest.raises(SolverError, match="rescaled and from scratch"):
        generate(Master([Row(lower=1)] * 3, TRIANGLE), [], clock=Clock(math.inf))


def test_a_failure_of_scip_is_a_solver_error(monkeypatch):
    class Failing(scip.Model):
        def optimizeNogil(self):  # noqa: N802
            raise Exception("SCIP: error in LP solver!")

    monkeypatch.setattr(scip, "Model", Failing)
    with pytest.raises(SolverError, match="error in LP solver"):
        solve_integer(Master([Row(lower=1)] * 3, TRIANGLE))

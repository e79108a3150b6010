import math
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

from wavecol.cg import (
    Clock,
    Column,
    Cut,
    Incumbent,
    Master,
    Priced,
    Row,
    Settings,
    branch_and_price,
    dive,
    generate,
    on_components,
    on_sum,
    on_variables,
)

from support.covering import Covering

WHOLE = Settings(integral=True)
TRIANGLE = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]


shared_cover = cache(Covering)


def hard():
    return shared_cover(0, rows=12, columns=120)


def solve(cover, settings=WHOLE, **more):
    return branch_and_price(cover.master(), [cover.price], [on_components], settings, **more)


def triangle(row, rules=(on_components,), **more):
    return branch_and_price(Master([row] * 3), [lambda _: Priced(TRIANGLE, exact=True)], rules, **more)


@pytest.mark.parametrize("settings", [WHOLE, Settings(), replace(WHOLE, smoothing=0.7, age=2)])
def test_equals_an_integer_solver_and_every_bound_on_the_way_is_valid(settings):
    branched = 0
    for seed in range(15):
        cover, visits = shared_cover(seed), []
        outcome, optimum = solve(cover, settings, on_node=visits.append), cover.optimum(integer=True)
        assert (outcome.status, outcome.cost, outcome.bound) == ("optimal", *[pytest.approx(optimum)] * 2)
        counts = np.zeros(len(cover.columns))
        counts[[column.data for column in outcome.solution]] = list(outcome.solution.values())
        assert (cover.matrix @ counts >= cover.demand).all()
        assert max(visit.bound for visit in visits) <= optimum + 1e-6
        branched += outcome.nodes > 1
    assert branched >= 10


def test_columns_are_generated_below_the_root():
    cover, sizes = hard(), []
    master = cover.master()
    branch_and_price(master, [cover.price], [on_components], WHOLE, on_node=lambda _: sizes.append(master.generated))
    assert sizes[-1] > sizes[0]


def test_integer_infeasibility_is_proven_by_branching():
    outcome = triangle(Row(1, 1))
    assert (outcome.status, outcome.root.status, outcome.bound) == ("infeasible", "optimal", math.inf)


def test_a_cut_can_close_the_root():
    outcome = triangle(Row(lower=1), rules=(), separators=[lambda _: [Cut(lambda _: 1, lower=2)]])
    assert (outcome.status, outcome.cost, outcome.nodes) == ("optimal", 2, 1)


def test_an_incomplete_rule_proves_nothing_beyond_the_lp():
    outcome = triangle(Row(lower=1), rules=(), incumbent=Incumbent(3))
    assert (outcome.status, outcome.bound) == ("unproven", 1.5)


def test_heuristic_pricing_never_proves_optimality():
    outcome = branch_and_price(Master([Row(lower=1)] * 3), [lambda _: Priced(TRIANGLE)], [on_components])
    assert (outcome.status, outcome.cost, outcome.bound) == ("unproven", 2, -math.inf)


def test_branching_on_given_variables_and_on_sums():
    master = Master([Row(lower=1)] * 3, TRIANGLE)
    for rule in (on_variables(TRIANGLE), on_sum(lambda _: 1)):
        assert branch_and_price(master, [lambda _: Priced([], exact=True)], [rule]).cost == 2


@pytest.mark.parametrize(("status", "settings"), [("nodes", replace(WHOLE, nodes=2)), ("gap", replace(WHOLE, gap=0.5))])
def test_a_limit_leaves_a_valid_bound(status, settings):
    outcome = solve(hard(), settings)
    assert outcome.status == status
    assert outcome.bound <= hard().optimum(integer=True) <= outcome.cost + 1e-6


@pytest.mark.parametrize("rounds", [1, 10, 30, 45])
def test_time_can_run_out_in_any_node(rounds):
    clock, heard = Clock(), []

    def stop(each):
        heard.append(each)
        if len(heard) == rounds:
            clock.stop()

    outcome = solve(hard(), replace(WHOLE, heuristics=False), clock=clock, on_round=stop)
    assert outcome.status == "time"
    assert outcome.bound <= hard().optimum(integer=True)


@pytest.mark.parametrize("source", ["rules", "separators"])
def test_time_can_run_out_while_cuts_are_imposed(source):
    clock, master, asked = Clock(), Master([Row(lower=1)] * 3, TRIANGLE), set()

    def count(number, column):
        if column.data == "idle":  # no solution has it, so only the master asks
            asked.add(number)
            clock.stop()
        return 1

    master.add([Column(9, {0: 1}, "idle")])
    cuts = [Cut(partial(count, number), lower=number) for number in (2, 3, 4)]
    given = {source: [lambda _: [cuts] if source == "rules" else cuts]}
    outcome = branch_and_price(
        master, [lambda _: Priced([], exact=True)], settings=Settings(heuristics=False), clock=clock, **given
    )
    assert (outcome.status, outcome.bound, asked, master.cuts) == ("time", 1.5, {2}, ())


@pytest.mark.parametrize("where", ["rules", "separators", "on_node"])
def test_a_users_exception_arrives_unchanged(where):
    mine = ZeroDivisionError("mine")

    def fail(_):
        raise mine

    with pytest.raises(ZeroDivisionError) as caught:
        triangle(Row(lower=1), **{where: fail if where == "on_node" else [fail]})
    assert caught.value is mine


def test_a_dive_finds_a_solution_and_leaves_the_master_as_it_was():
    cover, incumbent = hard(), Incumbent()
    master = cover.master()
    root = generate(master, [cover.price])
    dive(master, [cover.price], root.solution, WHOLE, incumbent, Clock())
    assert cover.optimum(integer=True) - 1e-6 <= incumbent.cost < math.inf
    assert generate(master, [cover.price]).value == pytest.approx(root.value)

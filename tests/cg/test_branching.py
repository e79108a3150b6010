import math
import random
from itertools import combinations

import pytest

from wavecol.cg import (
    Candidate,
    Column,
    Cut,
    Master,
    Pair,
    Priced,
    Row,
    Settings,
    branch_and_price,
    merge_pairs,
    on_pairs,
    on_sums,
)
from wavecol.cg.strong_branching import PseudoCosts

from support.assignment import Assignment

FRACTIONAL = (43, 44, 52, 53)  # seeds of assignments whose LP is below the optimum
ALONE = Settings(integral=True, heuristics=False)


def listing(columns):
    def price(prices):
        allowed = [c for c in columns if all(rule.allows(c) for rule in prices.restrictions)]
        return Priced(sorted(allowed, key=prices.reduced_cost)[:3], exact=True)

    return price


def jobs_of(column):
    return [(column.data[0], job) for job in column.data[1]]


@pytest.mark.parametrize("probes", [0, 8])
def test_a_family_of_sums_is_a_complete_rule(probes):
    branched = 0
    for seed in FRACTIONAL:
        problem, settings = Assignment(seed), Settings(heuristics=False, probes=probes)
        outcome = branch_and_price(problem.master(), [listing(problem.columns)], [on_sums(jobs_of)], settings)
        assert outcome.cost == pytest.approx(outcome.bound) == problem.optimum()
        branched += outcome.nodes > 1
    assert branched >= 2


def test_ryan_foster_equals_enumeration_on_set_partitioning():
    statuses = []
    for seed in range(25):
        rng = random.Random(seed)
        sets = {frozenset(rng.sample(range(8), rng.randint(2, 3))) for _ in range(16)}
        columns = [Column(rng.randint(5, 9), dict.fromkeys(each, 1)) for each in sets]
        partitions = (p for n in (3, 4) for p in combinations(columns, n) if rows_of(p) == list(range(8)))
        optimum = min((sum(column.cost for column in each) for each in partitions), default=math.inf)
        outcome = branch_and_price(Master([Row(1, 1)] * 8), [listing(columns)], [on_pairs(range(8))], ALONE)
        assert outcome.cost == outcome.bound == optimum
        statuses += [outcome.status] * (outcome.nodes > 1)
    assert set(statuses) == {"optimal", "infeasible"}


def rows_of(columns):
    return sorted(row for column in columns for row in column.entries)


def test_merged_pairs_allow_the_same_columns_as_the_pairs():
    def subsets(items):
        return [each for size in range(len(items) + 1) for each in combinations(items, size)]

    for seed in range(40):
        rng = random.Random(seed)
        pairs = [Pair(*rng.sample(range(6), 2), rng.random() < 0.5) for _ in range(4)]
        groups, conflicts = merge_pairs(range(5), pairs)
        chosen = [s for s in subsets(range(len(groups))) if not any(a in s and b in s for a, b in conflicts)]
        allowed = [s for s in subsets(range(5)) if all(p.allows(Column(0, dict.fromkeys(s, 1))) for p in pairs)]
        assert sorted(tuple(sorted(row for g in each for row in groups[g])) for each in chosen) == sorted(allowed)


@pytest.mark.parametrize(("probes", "chosen"), [(0, "cheap"), (2, "dear")])
def test_strong_branching_prefers_the_greater_gain_to_the_greater_fraction(probes, chosen):
    """Each variable can only be rounded at its own price: the cheap one is at 0.5, and the dear one at 0.25."""
    columns = [Column(0, {0: 2}, "cheap"), Column(0, {1: 4}, "dear")]
    columns += [Column(cost, {row: sign}, integer=False) for row, cost in enumerate((1, 50)) for sign in (1, -1)]
    master, keys = Master([Row(1, 1)] * 2, columns), []
    branch_and_price(
        master,
        [listing([])],
        [on_sums(lambda column: [column.data] if column.data else [])],
        Settings(heuristics=False, probes=probes, nodes=2),
        on_node=lambda _: keys.extend(cut.coefficient.key for cut in master.cuts),
    )
    assert keys == [chosen]


def test_pseudo_costs_scale_with_the_distance_and_stand_in_for_unseen_keys():
    def candidate(key, down):
        return Candidate(key, [[Cut(len, upper=0)], [Cut(len, lower=1)]], [down, 1 - down])

    history = PseudoCosts()
    history.record(candidate("a", 0.5), 0, 2.0)
    history.record(candidate("b", 0.25), 0, 3.0)
    assert history.gains(candidate("a", 0.25)) == [1.0, 0.75]
    assert history.gains(candidate("c", 0.25)) == [2.0, 0.75]


def test_a_solution_that_is_whole_in_the_users_variables_is_the_incumbent():
    ends = [Column(0, {1: 1}, 0), Column(6, {0: 2, 1: 1}, 2)]
    master = Master([Row(1, 1)] * 2)
    outcome = branch_and_price(master, [listing(ends)], variables=lambda column: {"x": column.data})
    assert (outcome.status, outcome.cost, outcome.values, outcome.nodes) == ("optimal", 3, {"x": 1}, 1)
    assert branch_and_price(master, [listing(ends)], variables=lambda _: None).solution is None


def test_the_users_variables_are_branched_on_with_no_rule():
    problem = Assignment(FRACTIONAL[0])
    outcome = branch_and_price(problem.master(), [listing(problem.columns)], (), ALONE, variables=jobs_of)
    assert (outcome.status, outcome.cost) == ("optimal", problem.optimum())
    assert sorted(job for _, job in outcome.values) == list(range(8))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Candidate("a", [[Cut(len)], [Cut(len)]], [0.5]), ValueError, "distance above 0 for each"),
        (lambda: Candidate("a", [[Cut(len)]], [0]), ValueError, "distance above 0 for each"),
        (lambda: Candidate("a", [[]], [1]), ValueError, "no decision"),
        (lambda: on_sums(lambda _: 1)({Column(1, {}): 0.5}), TypeError, "dict of amounts or some keys"),
        (lambda: on_pairs([0])({Column(1, {0: 2}): 0.5}), ValueError, "entries of 0 or 1"),
        (lambda: Settings(probes=-1), ValueError, "probes must be at least 0"),
        (lambda: Settings(smoothing="automatic"), TypeError, '"auto"'),
    ],
)
def test_a_mistake_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()

import math
from dataclasses import dataclass, replace

import pytest

from wavecol.cg import Clock, Column, Cut, Incumbent, Master, Priced, Row, Settings, generate, solve_integer

from support.covering import Covering

MIXED = Column(1, {0: 2, 1: 1})


def cut_rolls(prices):
    return Priced([MIXED], True, prices.value / (1 - min(0, prices.reduced_cost(MIXED))))


def test_one_round_of_a_worked_cutting_stock():
    """Rolls of 10; 4 pieces of 3 and 2 of 4. The duals 1/3 and 1/2 price the pattern 3+3+4 at -1/6."""
    master = Master([Row(lower=4), Row(lower=2)], [Column(1, {0: 3}), Column(1, {1: 2})])
    seen = []

    def pricer(prices):
        seen.append((*prices.rows, prices.value, prices.reduced_cost(MIXED)))
        return cut_rolls(prices)

    relaxation = generate(master, [pricer])
    assert seen[0] == pytest.approx((1 / 3, 1 / 2, 7 / 3, -1 / 6))
    first = relaxation.rounds[0]
    assert (first.value, first.bound, first.added, first.columns) == pytest.approx((7 / 3, 2, 1, 3))
    assert (relaxation.status, relaxation.solution) == ("optimal", {MIXED: pytest.approx(2)})


@pytest.mark.parametrize("smoothing", [0, 0.5, 0.95])
@pytest.mark.parametrize("seed", range(10))
def test_reaches_the_enumerated_lp_with_a_valid_bound_at_every_round(seed, smoothing):
    cover = Covering(seed)
    relaxation = generate(cover.master(), [cover.price], Settings(smoothing=smoothing))
    assert relaxation.status == "optimal"
    assert (relaxation.value, relaxation.bound) == pytest.approx((cover.optimum(),) * 2)
    assert all(r.bound - 1e-7 <= cover.optimum() <= r.value + 1e-7 for r in relaxation.rounds)


def test_heavy_smoothing_misprices_and_recovers():
    cover = Covering(1)
    rounds = generate(cover.master(), [cover.price], Settings(smoothing=0.95)).rounds
    assert any(r.mispricings and r.added for r in rounds)


@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1e6, 1e12])
def test_feasibility_and_value_do_not_depend_on_the_scale_of_costs(scale):
    cover = Covering(3, scale=scale)
    relaxation = generate(cover.master(), [cover.price])
    assert relaxation.rounds[0].value == math.inf
    assert (relaxation.status, relaxation.value) == ("optimal", pytest.approx(cover.optimum(), rel=1e-7, abs=0))


@pytest.mark.parametrize(("exact", "status", "bound"), [(True, "infeasible", math.inf), (False, "unproven", -math.inf)])
def test_only_exact_pricing_proves_infeasibility(exact, status, bound):
    master = Master([Row(lower=2), Row(upper=1)])
    relaxation = generate(master, [lambda _: Priced([Column(1, {0: 1, 1: 1})], exact)])
    assert (relaxation.status, relaxation.bound, relaxation.solution) == (status, bound, None)


def test_heuristic_pricing_proves_no_bound():
    cover = Covering(0)
    relaxation = generate(cover.master(), [lambda prices: Priced(cover.price(prices).columns)])
    assert (relaxation.status, relaxation.bound) == ("unproven", -math.inf)
    assert relaxation.value == pytest.approx(cover.optimum())


def test_a_later_stage_runs_only_when_the_earlier_finds_nothing():
    cover, slacks = Covering(0), []

    def few(prices):
        return Priced(cover.columns[:20])

    def every(prices):
        slacks.append(min(map(prices.reduced_cost, cover.columns[:20])))
        return cover.price(prices)

    relaxation = generate(cover.master(), [few, every])
    assert {r.stage for r in relaxation.rounds} == {0, 1}
    assert min(slacks) > -1e-7
    assert relaxation.bound == pytest.approx(cover.optimum())


@pytest.mark.parametrize(("early_stop", "status", "rounds"), [(True, "settled", 1), (False, "optimal", 2)])
def test_stops_once_rounding_settles_the_bound(early_stop, status, rounds):
    """With 5 pieces of 3, the first round has the value 8/3 and the bound 16/7: three rolls either way."""
    master = Master([Row(lower=5), Row(lower=2)], [Column(1, {0: 3}), Column(1, {1: 2})])
    relaxation = generate(master, [cut_rolls], Settings(integral=True, early_stop=early_stop))
    assert (relaxation.status, len(relaxation.rounds), math.ceil(relaxation.bound)) == (status, rounds, 3)


@pytest.mark.parametrize(
    ("status", "limit"),
    [
        ("rounds", {"settings": Settings(rounds=3)}),
        ("gap", {"settings": Settings(gap=0.9)}),
        ("cutoff", {"incumbent": Incumbent(5.0)}),
        ("time", {"clock": Clock(0)}),
    ],
)
def test_a_limit_stops_the_loop_with_a_valid_bound(status, limit):
    cover = Covering(2, rows=20, columns=300)
    relaxation = generate(cover.master(), [cover.price], **limit)
    assert relaxation.status == status
    assert relaxation.bound < cover.optimum() - 1e-6


def test_running_out_of_time_while_infeasible_is_not_infeasibility():
    cover, clock = Covering(0), Clock()
    relaxation = generate(cover.master(), [cover.price], clock=clock, on_round=lambda _: clock.stop())
    assert (relaxation.status, relaxation.solution, len(relaxation.rounds)) == ("time", None, 1)


def test_a_column_that_prices_out_though_in_the_master_ends_the_loop_unproven(monkeypatch):
    column = Column(1, {0: 1})
    master = Master([Row(lower=1)], [column])
    true_prices = master.prices
    monkeypatch.setattr(master, "prices", lambda duals, clock: true_prices(duals * 1.0001, clock))
    relaxation = generate(master, [lambda _: Priced([column], exact=True)])
    assert (relaxation.status, relaxation.bound, len(master)) == ("unproven", -math.inf, 1)


def test_a_single_entry_row_has_its_dual():
    master = Master([Row(upper=3)], [Column(-2, {0: 1})])
    prices, _ = master.solve(Clock())
    assert (prices.rows.tolist(), prices.value) == ([-2], -6)


def test_duplicates_enter_once():
    master = Master([Row(lower=1), Row(lower=1)])
    assert master.add([Column(1, {0: 1, 1: 2}), Column(1.0, {1: 2.0, 0: 1.0}), Column(1, {0: 1, 1: 2}, "x")]) == 2
    assert master.add([Column(1, {0: 1, 1: 2})]) == 0


def test_idle_columns_retire_to_the_pool_and_return_from_it():
    revived = 0
    for seed in range(5):
        cover = Covering(seed, rows=12, columns=300)
        master = cover.master()
        relaxation = generate(master, [lambda _, cover=cover: Priced(cover.columns, exact=True)], Settings(age=1))
        assert relaxation.bound == pytest.approx(cover.optimum())
        assert len(master) < len(master.pool)
        master.impose([Without(frozenset(column.data for column in relaxation.solution))])
        revived += sum(r.stage is None and r.added > 0 for r in generate(master, []).rounds)
    assert revived


@dataclass(frozen=True)
class Without:
    banned: frozenset

    def allows(self, column):
        return column.data not in self.banned


def test_a_restriction_keeps_out_columns_of_the_lp_and_of_the_pool_until_it_is_lifted():
    cover = Covering(4, rows=12, columns=300)
    master = cover.master()
    master.add(cover.columns)
    banned = set()
    for _ in range(6):
        master.impose([Without(frozenset(banned))])
        used = {column.data for column in generate(master, [cover.price], Settings(age=1)).solution}
        assert not used & banned
        banned |= used
    master.impose([])
    assert generate(master, [cover.price]).value == pytest.approx(cover.optimum())


def test_a_pricer_that_ignores_a_restriction_is_caught():
    cover = Covering(0)
    master = cover.master()
    master.impose([Without(frozenset([0]))])
    with pytest.raises(ValueError, match="forbids"):
        generate(master, [lambda _: Priced(cover.columns)])


def test_a_cut_covers_columns_that_come_after_it():
    cover = Covering(5)
    master, count = cover.master(), Cut(lambda _: 1.0, lower=float(cover.demand.sum()))
    master.impose([count])
    relaxation = generate(master, [cover.price])
    assert count.activity(relaxation.solution) == pytest.approx(count.lower)
    assert relaxation.bound == pytest.approx(relaxation.value)


def test_an_impossible_bound_is_caught():
    cover = Covering(0)
    with pytest.raises(ValueError, match="claimed the bound"):
        generate(cover.master(), [lambda prices: replace(cover.price(prices), bound=1e6)])


def test_an_unbounded_master_is_an_error():
    with pytest.raises(ValueError, match="unbounded"):
        generate(Master([Row(lower=0)], [Column(-1, {0: 1})]), [])


@pytest.mark.parametrize("where", ["pricer", "callback"])
def test_a_users_exception_arrives_unchanged(where):
    cover, mine = Covering(0), KeyError("mine")

    def fail(_):
        raise mine

    with pytest.raises(KeyError) as caught:
        generate(cover.master(), [fail if where == "pricer" else cover.price], on_round=fail)
    assert caught.value is mine


@pytest.mark.parametrize("seed", range(5))
def test_the_integer_master_is_optimal_over_its_columns(seed):
    cover = Covering(seed)
    master = cover.master()
    assert solve_integer(master) is None
    master.add(cover.columns)
    solution = solve_integer(master)
    assert sum(column.cost * count for column, count in solution.items()) == pytest.approx(cover.optimum(True))

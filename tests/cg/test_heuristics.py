import math
import signal
from functools import cache

import pytest

from wavecol.cg import (
    Clock,
    Column,
    Cut,
    Incumbent,
    Master,
    Monitor,
    Priced,
    Row,
    Settings,
    branch_and_price,
    dive,
    generate,
    heuristics,
    on_components,
    on_variables,
)

from support.covering import Covering

ROOT = Settings(integral=True, nodes=1)


def solve(settings=ROOT, **more):
    cover = Covering(0, rows=12, columns=120)
    return branch_and_price(cover.master(), [cover.price], [on_components], settings, **more)


@cache
def optimum():
    return round(Covering(0, rows=12, columns=120).optimum(integer=True))


@pytest.mark.parametrize("left_out", ["_solve_integer", "_spend"])
def test_the_dive_and_the_integer_master_each_find_a_solution_at_the_root(left_out, monkeypatch):
    monkeypatch.setattr(heuristics.Heuristics, left_out, lambda *_: None)
    monkeypatch.setattr(heuristics.Effort, "is_due", lambda effort, _: left_out != "_spend" and not effort.solves)
    assert optimum() <= solve().cost < math.inf


def test_a_caller_who_keeps_solutions_in_on_node_gets_heuristics_only_by_asking():
    assert solve(incumbent=Incumbent(), on_node=id).solution is None
    assert solve(Settings(nodes=1, heuristics=False)).solution is None
    assert solve(Settings(nodes=1, heuristics=True), incumbent=Incumbent(), on_node=id).solution is not None


def test_no_round_of_a_dive_reports_a_bound_that_holds_only_there():
    heard = []
    outcome = solve(on_round=heard.append)
    assert outcome.rounds == len(heard) > len(outcome.root.rounds)
    assert max(each.bound for each in heard) == outcome.root.bound


def test_a_heuristics_solution_must_pass_the_separators():
    """The LP obeys the lazy cut until it is whole, so only a heuristic's solution can show it."""
    edges = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]

    def lazy(solution):
        return [Cut(lambda _: 1, lower=3)] * all(value % 1 == 0 for value in solution.values())

    master = Master([Row(lower=1)] * 3)
    assert branch_and_price(master, [lambda _: Priced(edges, True)], [on_components], separators=[lazy]).cost == 3


def test_discrepancy_improves_some_dives_and_worsens_none():
    gains = []
    for seed in range(6):
        cover, costs = Covering(seed), []
        for discrepancy in (0, 2):
            master, incumbent = cover.master(), Incumbent()
            root = generate(master, [cover.price])
            dive(master, [cover.price], root.solution, Settings(), incumbent, Clock(), discrepancy=discrepancy)
            costs.append(incumbent.cost)
        gains.append(costs[0] - costs[1])
    assert min(gains) >= 0 < max(gains)


def test_a_dive_ends_though_it_could_round_up_for_ever():
    master = Master([Row(1, 1)], [Column(1, {0: 2}), Column(1, {0: -2})])
    outcome = branch_and_price(master, [lambda _: Priced([], exact=True)], [on_variables(master.permanent)], ROOT)
    assert (outcome.status, outcome.solution) == ("nodes", None)


def test_a_pool_that_forgets_changes_no_optimum():
    cover = Covering(0, rows=12, columns=120)
    master, settings = cover.master(), Settings(integral=True, pool=2, age=1, heuristics=False)
    assert branch_and_price(master, [cover.price], [on_components], settings).cost == optimum()
    assert len(master.pool) < master.generated


def test_a_monitor_logs_each_node_and_the_end():
    lines = []
    outcome = solve(Settings(integral=True, nodes=3, heuristics=False), monitor=Monitor(log=lines.append))
    assert [line.split()[0] for line in lines] == ["node", "1", "2", "3", "nodes:"]
    assert float(lines[3].split()[5]) == outcome.bound


def test_a_monitor_limits_the_time_and_so_does_a_clock_beside_it():
    assert solve(monitor=Monitor(0, log=None), clock=Clock()).status == "time"
    assert solve(monitor=Monitor(log=None), clock=Clock(0)).status == "time"


@pytest.mark.parametrize("rounds", [1, 20, 30])
def test_ctrl_c_ends_a_monitored_tree_with_what_it_has(rounds):
    heard, before = [], signal.signal(signal.SIGINT, signal.default_int_handler)

    def press(each):
        heard.append(each)
        if len(heard) == rounds:
            signal.raise_signal(signal.SIGINT)

    try:
        outcome = solve(Settings(), monitor=Monitor(log=None), on_round=press)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert outcome.status == "interrupted"
    assert outcome.bound <= optimum() <= outcome.cost

"""What branch-and-price does besides branching: its root, the repair of each node's LP, and its turns in auto."""

from dataclasses import replace

import pytest

import wavecol
from wavecol import Options
from wavecol.cg import Clock
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.rwa import branch_and_price
from wavecol.models.rwa.lp_repair import LpRepair
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.statement import max_rwa, min_rwa

from support.networks import random_case, torus
from support.reference import brute_force

COLUMNS = ["path", "configuration"]
UNTIMED = {"iterations": 10**6, "time_limit": None}


def solve(name, **options):
    return wavecol.solve(wavecol.read(name), method="branch-and-price", **UNTIMED | options)


@pytest.mark.parametrize("columns", COLUMNS)
@pytest.mark.parametrize(("options", "optimum"), [({"wavelengths": 10}, 164), ({}, 13)])
def test_a_tight_flow_lp_closes_the_root(columns, options, optimum):
    result = solve("nsf-uniform", columns=columns, **options)
    assert (result.status, result.objective, result.bound_source) == ("optimal", optimum, "flow")
    assert result.statistics.nodes == 1


def test_a_node_whose_lp_is_at_the_bound_needs_no_exact_pricing(monkeypatch):
    """With no search at all, the plan has to come from the tree's own LPs."""
    monkeypatch.setattr(Search, "advance", lambda *_, **__: None)
    monkeypatch.setattr(branch_and_price, "price_exactly", None)
    result = solve("nsf-asym-noise", wavelengths=2, columns="configuration")
    assert (result.status, result.objective, result.history[-1].phase) == ("optimal", 55, "configurations")


def repairs(instance, problem, given, columns, monkeypatch):
    """Of a tree with no first plan, the objective after each repair, whose plan the checker must accept."""
    options, found, repair = Options(**{"node_limit": 2} | given | UNTIMED), [], LpRepair.__call__
    rwa = (max_rwa if problem == "max-rwa" else min_rwa)(instance, options)
    if rwa.requests < instance.requests or not rwa.requests:
        return []

    def afresh(_, rounding):
        own = Run(rwa, options, Clock(), Callbacks())
        own.bound = round(rounding().accepted.sum()) if rwa.maximise else run.bound
        if rwa.spectrum.live and not rwa.maximise:
            first_fit.solve(rwa, own)
        repair(LpRepair(rwa, own), rounding)
        fields = {"status": "feasible", "objective": own.objective, "bound": None, "options": options} | rwa.report(own)
        assert wavecol.check(instance, wavecol.Result(problem=problem, method="", **fields)).faults == []
        found.append(own.objective)

    with monkeypatch.context() as patch:
        patch.setattr(LpRepair, "__call__", afresh)
        branch_and_price.search(rwa, run := Run(rwa, options, Clock(), Callbacks()), columns)
    return found


@pytest.mark.parametrize("columns", COLUMNS)
def test_a_repair_keeps_every_rule_and_nearly_always_finds_the_optimum(columns, monkeypatch):
    hits = []
    for case in map(random_case, range(40)):
        if found := repairs(*case, columns, monkeypatch):
            hits.append(brute_force(*case) in found)
    assert len(hits) >= (3 if columns == "path" else 20)  # rounding paths often leaves nothing to repair
    assert sum(hits) >= 0.9 * len(hits)


@pytest.mark.parametrize(("problem", "given"), [("max-rwa", {"wavelengths": 3}), ("min-rwa", {"node_limit": 8})])
def test_a_repair_leaves_the_taken_spectrum_alone(problem, given, monkeypatch):
    instance = torus(4, 70)
    links = [replace(link, unusable=[(k % 3, k % 3)]) for k, link in enumerate(instance.links)]
    assert repairs(replace(instance, links=links), problem, given, "path", monkeypatch)


@pytest.mark.parametrize("columns", COLUMNS)
def test_a_tree_repeats_under_an_iteration_limit(columns):
    first, second = (solve("nsf-sym", wavelengths=2, columns=columns, iterations=8) for _ in range(2))
    assert first.statistics.rounds > 2
    assert (first.lightpaths, first.statistics) == (second.lightpaths, second.statistics)


def test_large_path_masters_get_no_turn_once_configurations_have_beaten_the_flow_bound(monkeypatch):
    turns = []

    def stall(kind, run, turn):
        turns.append(kind)
        if len(turns) >= 3:
            run.prove(16, branch_and_price.SOURCE)
        if len(turns) < 6:
            turn.clock.expire()

    options = Options(wavelengths=2)
    rwa = max_rwa(wavecol.read("nsf-sym"), options)
    monkeypatch.setattr(branch_and_price, "on_paths", lambda _, run, turn: stall("p", run, turn))
    monkeypatch.setattr(branch_and_price.ConfigurationTree, "__call__", lambda tree, turn: stall("c", tree._run, turn))
    for few_rows, expected in ((0, "cpcccc"), (10**6, "cpcpcpc")):
        turns.clear()
        monkeypatch.setattr(branch_and_price, "_FEW_ROWS", few_rows)
        branch_and_price.alternate(rwa, Run(rwa, options, Clock(), Callbacks()), lambda: None)
        assert "".join(turns) == expected

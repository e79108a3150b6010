import math
from dataclasses import replace

import numpy as np
import pytest

import wavecol
from wavecol import Demand, Design, InputError, Instance, Link, Node
from wavecol.cg import Clock
from wavecol.cg.rounding import fractional
from wavecol.models import PROBLEMS
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.gwndp.column_generation import branch_and_price as tree
from wavecol.models.gwndp.column_generation.original_variables import Family, project
from wavecol.models.gwndp.statement import Gwndp

from support.designs import line, random_design, random_optimum

EXACT = "auto", "branch-and-price", "gwndp", "gwndp-aggregated"
METHODS = list(PROBLEMS["gwndp"].methods)


def bare_tree(instance, pooled=False, **options):
    """The tree with no plan to start from, so that it has to branch all the way down to find one."""
    settings = wavecol.Options(**options)
    run = Run(Gwndp(instance, settings), settings, Clock(60), Callbacks())
    tree.search_tree(tree.build_master(run.statement, run, pooled), run, run.clock, pooled)
    return run


@pytest.mark.parametrize("first", range(0, 40, 20))
def test_every_method_agrees_with_brute_force(first):
    branched = 0
    for seed in range(first, first + 20):
        instance, options = random_design(seed)
        best = random_optimum(seed)
        for method in METHODS if seed % 2 else EXACT:
            result = wavecol.solve(instance, method=method, **options)
            if method in EXACT:
                assert result.status == ("optimal" if best < math.inf else "infeasible"), (seed, method)
            assert result.status != "infeasible" or best == math.inf, (seed, method)
            assert (result.bound or 0) <= best + 1e-5, (seed, method)
            assert result.objective is None or result.objective >= best - 1e-5, (seed, method)
            assert wavecol.check(instance, result)
        run = bare_tree(instance, **options)
        assert run.cost == pytest.approx(best), seed
        assert run.solved
        branched += run.statistics.nodes > 1
    assert branched


@pytest.mark.parametrize("method", EXACT)
def test_the_papers_three_nodes_groom_four_connections_onto_three_lightpaths(method):
    """Figure 1 and table 2, where one lightpath holds 1 + 2 + 2 units, but not 2 + 2 + 2."""
    three, four = (line([("AB", 1, 1), ("BC", 2, 1), ("AC", 2, count)], capacity=5, wavelengths=2) for count in (1, 2))
    groomed = wavecol.solve(three, method=method)
    assert (groomed.status, groomed.costs) == ("optimal", {"fibres": 20, "transponders": 4})
    assert groomed.transponders == {"A": 1, "B": 2, "C": 1}
    assert [len(connection.lightpaths) for connection in groomed.connections] == [1, 2, 1]
    assert len(wavecol.solve(four, method=method).lightpaths) == 3


@pytest.mark.parametrize("method", METHODS)
def test_pooled_capacity_is_not_mistaken_for_a_packing(method):
    """Five connections of 40 sum to two lightpaths of 100, but need three."""
    result = wavecol.solve(line([("AB", 40, 5)], 100, wavelengths=3, costs=(10,), one_way=True), method=method)
    assert sum(path.nodes == ("A", "B") for path in result.lightpaths) == 3
    assert method not in EXACT or (result.status, result.objective) == ("optimal", 16)


@pytest.mark.parametrize("method", EXACT)
def test_a_packing_that_first_fit_misses_is_found(method):
    result = wavecol.solve(line([("AB", 4, 2), ("AB", 3, 4)], 10, wavelengths=2, costs=(10,)), method=method)
    assert (result.status, len(result.lightpaths)) == ("optimal", 2)


def test_every_kind_of_branch_leads_to_the_compact_models_optimum(monkeypatch):
    families, branch = set(), tree.Branching.__call__

    def spy(rule, solution):
        children = branch(rule, solution)
        families.update(candidate.key[0] for candidate in children)
        return children

    monkeypatch.setattr(tree.Branching, "__call__", spy)
    for seed in (0, 2, 3, 5):
        instance = wavecol.generate("sites", nodes=4, profile="2/2/0.2", seed=seed)
        demands = [replace(d, size={3: 10, 12: 40, 48: 100}[d.size]) for d in instance.demands]
        instance = replace(instance, demands=demands, design=Design(100, [3, 5], 300)) if seed % 2 else instance
        run, model = bare_tree(instance), wavecol.solve(instance, method="gwndp-aggregated")
        assert (run.status, run.objective) == (model.status, pytest.approx(model.objective)), seed

    def last_family_first(solution):
        """The rarest branches, which are valid at any node, ahead of their turn."""
        every = project(solution)
        return {
            t: x for t, x in every.items() if t[0] >= Family.WAVELENGTH and fractional(x) and t[1] % 3 == 0
        } or every

    monkeypatch.setattr(tree, "project", last_family_first)
    monkeypatch.setattr(tree.Branching, "_weight", lambda *_: 1)
    for seed in range(30):
        instance, options = random_design(seed)
        assert bare_tree(instance, **options).cost == pytest.approx(random_optimum(seed))
    assert families == set(Family)


def test_the_tree_minds_wavelength_continuity():
    """On a one-way ring of five, five two-hop lightpaths load each fibre twice, but need three wavelengths."""
    ids = "ABCDE"
    ring = Instance(
        nodes=[Node(v) for v in ids],
        links=[Link(ids[k - 1], ids[k], 1, one_way=True) for k in range(5)],
        demands=[Demand(ids[k - 2], ids[k]) for k in range(5)],
        design=Design(1, [1], 1),
        wavelengths=2,
    )
    pooled, run = bare_tree(ring, pooled=True), bare_tree(ring)
    assert (pooled.bound, run.cost, run.status) == (pytest.approx(15), 17, "optimal")


@pytest.mark.parametrize(
    ("instance", "options", "cause"),
    [
        (line([("AB", 50, 1)]), {}, "size 50 from A to B is larger than a wavelength"),
        (line([("BA", 3, 1)], one_way=True), {}, "no route from B to A"),
        (line([("AC", 48, 3)]), {}, "3 lightpaths must leave {A}, and 2 can at the most"),
        (line([("AC", 3, 1)]), {"survivable": True}, "fewer than two links"),
    ],
)
@pytest.mark.parametrize("method", ["auto", "gwndp", "ts-h1"])
def test_an_infeasible_design_is_reported_with_its_cause(instance, options, cause, method):
    result = wavecol.solve(instance, method=method, **options)
    assert (result.status, result.objective) == ("infeasible", None)
    assert cause in result.notes[0]


@pytest.mark.parametrize("method", METHODS)
def test_a_fixed_topology_reports_what_it_blocks(method):
    instance = line([("AC", 12, 5), ("CA", 3, 2)])
    result = wavecol.solve(instance, method=method, fixed_topology=True)
    assert (result.status, result.objective, len(result.connections)) == ("infeasible", None, 6)
    assert result.refused == (wavecol.Refusal("A", "C", 1, "capacity", 12),)
    assert wavecol.check(instance, result).verified[0].startswith("the partial plan")


def test_existing_fibres_are_kept_and_cost_nothing():
    result = wavecol.solve(line([("AB", 48, 2)], existing=1))
    assert (result.costs["fibres"], [each.count for each in result.fibres]) == (5, [2, 1, 1, 1])


def test_every_bound_lies_below_the_optimum_and_cut_sets_raise_it():
    instance = wavecol.read("five-sites")
    best = wavecol.solve(instance)
    bounds = {method: wavecol.solve(instance, method=method).bound for method in ("cg", "lagrangean")}
    plain, cut = (wavecol.solve(instance, method=m, relax=True).bound for m in ("gwndp", "gwndp-aggregated"))
    assert best.status == "optimal"
    assert plain < 0.95 * cut
    assert bounds["cg"] == pytest.approx(cut, rel=1e-3)
    assert 0.98 * cut < bounds["lagrangean"] <= best.objective


@pytest.mark.parametrize("method", ["auto", "ts-h1"])
def test_a_run_with_an_iteration_limit_repeats_for_any_jobs(method):
    instance = wavecol.generate("sites", nodes=13, seed=1)
    first, second = (wavecol.solve(instance, method=method, iterations=12, jobs=jobs) for jobs in (1, 2))
    assert (first.bound, first.lightpaths, first.connections) == (second.bound, second.lightpaths, second.connections)
    assert first.stopped == "iteration limit"


def test_the_search_beats_the_tabu_search_and_stays_survivable():
    instance = wavecol.generate("sites", nodes=9, profile="2/1/0")
    ours = wavecol.solve(instance, survivable=True, iterations=20)
    tabu = wavecol.solve(instance, method="ts-h2", survivable=True, iterations=100)
    assert ours.bound < ours.objective < tabu.objective
    assert np.bincount([int(each.source) for each in ours.fibres])[1:].min() >= 2


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_claims_nothing_false(method):
    result = wavecol.solve(wavecol.read("five-sites"), method=method, time_limit=0)
    assert result.status in ("feasible", "unknown")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"symmetric": True}, {}, "directed traffic"),
        ({"wavelengths": None}, {}, "number of wavelengths"),
        ({"links": []}, {}, "no cost and no km"),
        ({"links": []}, {"fixed_topology": True}, "needs links"),
        ({"links": [Link("A", "B", 1, max_fibres=3)]}, {}, "costs only go up to 2"),
        ({"design": None}, {"problem": "gwndp"}, 'give "design"'),
        ({}, {"max_hops": 2}, "does not take the option max_hops"),
        ({}, {"converters": "all"}, "keep their wavelength"),
        ({}, {"floor": 1}, "these can: h1"),
    ],
)
def test_what_cannot_be_honoured_is_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        wavecol.solve(replace(line([("AB", 3, 1)]), **change), **options)


@pytest.mark.parametrize("method", [*EXACT, "cg", "lagrangean"])
def test_costs_of_any_scale_leave_the_bounds_true(method):
    nodes, ruled_out = [Node("A"), Node("B")], Link("A", "B", cost=(1e12,))
    cases = (
        ([Link("B", "A", cost=(7, 20)), ruled_out], Demand("B", "A", 2, 3), 1, 9),
        ([Link("A", "B", cost=(10, 19), existing=1)], Demand("A", "B", 2, 3), 0, 0),
    )
    for links, demand, transponder, best in cases:
        instance = Instance(
            nodes=nodes, links=links, demands=[demand], design=Design(8, (1,), transponder), wavelengths=1
        )
        result = wavecol.solve(instance, method=method)
        assert result.bound <= result.objective == best

import math
import random
from contextlib import nullcontext
from dataclasses import replace

import pytest

import wavecol
from wavecol import Demand, Design, Instance, Link, Node
from wavecol.cg import Clock, SolverError
from wavecol.models import PROBLEMS
from wavecol.models.core import model_builder
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.gwndp.column_generation import master
from wavecol.models.gwndp.methods.compact import model
from wavecol.models.gwndp.methods.compact.aggregated import AGGREGATED
from wavecol.models.gwndp.statement import Gwndp

from support.changes import relabelled, with_costs_times, with_fibres, with_km_times, with_sizes_times
from support.designs import line, optimum, random_design, random_optimum

EXACT = "auto", "branch-and-price", "gwndp", "gwndp-aggregated"
MODELS = "gwndp", "gwndp-aggregated"
SMALL_COSTS = Instance(
    nodes=[Node(name) for name in "ABCD"],
    links=[Link("C", "A", 7), Link("D", "A", 3), Link("D", "B", 2), Link("C", "D", 7)],
    demands=[Demand("B", "C", 3, 4)],
    wavelengths=3,
    design=Design(10, [6e-9, 8e-9, 1.4e-8], 9e-9),
)


def near(value):
    return pytest.approx(value, rel=1e-7, abs=0)


def plan(result):
    return result.status, result.fibres, result.lightpaths, [each.lightpaths for each in result.connections]


@pytest.mark.parametrize(
    ("method", "relax"), [*((m, False) for m in PROBLEMS["gwndp"].methods), *((m, True) for m in MODELS)]
)
def test_a_change_of_units_changes_neither_plan_nor_bound(method, relax):
    for seed, factor in ((3, 1e-9), (7, 1e9)):
        instance, options = random_design(seed)
        options |= {"method": method} | ({"relax": True} if relax else {})
        changed = with_km_times(with_sizes_times(with_costs_times(instance, factor), factor), min(factor, 1e7))
        first, second = wavecol.solve(instance, **options), wavecol.solve(changed, **options)
        assert first.objective or first.bound
        assert plan(second) == plan(first)
        for figure in (lambda r: r.bound, lambda r: r.statistics.lp_bound, lambda r: r.statistics.lagrangean_bound):
            assert (figure(second) or 0) == near(factor * (figure(first) or 0))


@pytest.mark.parametrize("seed", range(8))
def test_relabelling_and_resuming_keep_the_optimum(seed, tmp_path):
    instance, options = random_design(seed)
    best, options = random_optimum(seed), options | {"method": EXACT[seed % 4]}
    changed = with_sizes_times(with_costs_times(relabelled(instance, seed), 3.7e-8), math.pi)
    wavecol.solve(changed, checkpoint=tmp_path / "c.json", iterations=1, **options)
    result = wavecol.solve(changed, checkpoint=tmp_path / "c.json", **options)
    assert (result.status, result.objective) == (
        ("optimal", near(3.7e-8 * best)) if best < math.inf else ("infeasible", None)
    )


@pytest.mark.parametrize("method", EXACT)
def test_fixed_fibres_may_be_written_as_parallel_links(method):
    instance = line([("AC", 30, 1), ("AB", 18, 2), ("BC", 18, 2)])
    for parallel in (False, True):
        result = wavecol.solve(with_fibres(instance, 2, parallel), method=method, fixed_topology=True)
        assert (result.status, result.objective) == ("optimal", 6)


@pytest.mark.parametrize("method", EXACT)
def test_tiny_costs_give_the_true_optimum(method):
    result = wavecol.solve(SMALL_COSTS, method=method)
    assert (result.status, result.objective) == ("optimal", near(9e-8))


@pytest.mark.parametrize("seed", range(4))
def test_costs_of_very_different_sizes_give_the_true_optimum(seed):
    (instance, options), rng = random_design(seed), random.Random(seed)
    sizes = 1, 1, 1e-9, 1e8, 1e12
    links = [replace(link, cost=(rng.choice(sizes),)) for link in instance.links]
    instance = replace(
        instance, links=links, nodes=[replace(n, transponder_cost=rng.choice(sizes)) for n in instance.nodes]
    )
    best = optimum(instance, **options)
    for method in EXACT:
        result = wavecol.solve(instance, method=method, **options)
        assert (result.objective or math.inf, result.bound or math.inf) == (near(best), near(best))


@pytest.mark.parametrize("method", MODELS)
def test_a_link_far_dearer_than_scip_is_shown_is_built_if_it_must_be(method):
    result = wavecol.solve(line([("AB", 48, 2)], costs=(1e-6, 1e14), transponder=1e-6), method=method)
    assert (result.status, result.objective) == ("optimal", near(1e14))


def test_an_exported_model_keeps_the_users_costs():
    model = wavecol.build_model(with_costs_times(SMALL_COSTS, 1e-3), method="gwndp-aggregated")
    assert next(x.getObj() for x in model.getVars() if x.name == "w_0") == near(1.8e-11)


def test_the_checker_sees_an_overload_at_any_scale():
    for factor in (1e-9, 1e9):
        instance = with_sizes_times(line([("AB", 3, 16)]), factor)
        result = replace(wavecol.solve(instance), digest=None)
        tighter = replace(instance, design=replace(instance.design, wavelength_capacity=47.999999 * factor))
        assert len(result.lightpaths) == 1
        assert "its capacity is" in wavecol.check(tighter, result).faults[0]


@pytest.mark.parametrize("method", EXACT[1:])
def test_a_method_that_had_to_relax_names_the_size_limit(method, monkeypatch):
    monkeypatch.setattr(model, "_MOST_PATTERN_VARIABLES", 0)
    monkeypatch.setattr(master, "MOST_PATTERN_COLUMNS", 0)
    result = wavecol.solve(line([("AB", 6, 2), ("AB", 5, 1)], 10, wavelengths=3, costs=(10,)), method=method)
    assert (result.stopped, "relaxation" in result.notes[0]) == ("size limit", True)


@pytest.mark.parametrize("failures", [1, 2])
def test_a_model_is_built_once_more_after_scip_fails(failures, monkeypatch):
    solve, left = model_builder.solve_model, [SolverError("failed")] * failures

    def failing(*given, **more):
        if left:
            raise left.pop()
        return solve(*given, **more)

    monkeypatch.setattr(model_builder, "solve_model", failing)
    options = wavecol.Options()
    run = Run(Gwndp(SMALL_COSTS, options), options, Clock(), Callbacks())
    with pytest.raises(SolverError) if failures > 1 else nullcontext():
        AGGREGATED(run.statement, run)
    assert run.status == ("unknown" if failures > 1 else "optimal")


def test_a_tree_that_ends_short_of_the_precision_says_so(monkeypatch):
    monkeypatch.setattr(Gwndp, "precision", 1e-15)
    result = wavecol.solve(SMALL_COSTS, method="branch-and-price")
    assert (result.status, result.stopped, "tolerances" in result.notes[0]) == ("feasible", "precision limit", True)

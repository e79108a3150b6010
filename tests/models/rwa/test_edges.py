"""Instances at the edge of SCIP's tolerances, or on which one kind of column or model does not get there."""

import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import wavecol
from wavecol.cg.scip import quiet_model
from wavecol.models.optical.limit_rows import require_within

from support.networks import random_case
from support.reference import brute_force

EDGES = Path(__file__).parents[2] / "samples" / "edges"
CONFIGURATIONS = {"method": "branch-and-price", "columns": "configuration"}


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("reach-a", {"wavelengths": 3, "reach": 6340.973, "method": "ks1"}, 4),
        ("reach-b", {"wavelengths": 2, "reach": 6357.436, "method": "branch-and-price", "seed": 14, "jobs": 1}, 7),
        ("symmetric-model", {"wavelengths": 2, "method": "rwa"}, 8),
        ("cactus", {"problem": "min-congestion", "wavelengths": 7, "max_hops": 5}, 7),
        ("converting-ring", {"wavelengths": 2, "converters": "all", "max_conversions": 2}, 7),
        ("converting-ring", {"wavelengths": 2, "converters": "all", "max_conversions": 2, "iterations": 10**6}, 7),
        ("pricing-stall", {"wavelengths": 1, "max_hops": 2, "reach": 80, **CONFIGURATIONS}, 5),
    ],
)
def test_the_optimum_is_proven(name, options, optimum):
    result = wavecol.solve(wavecol.read(EDGES / f"{name}.json"), time_limit=200, **options)
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("scale", [10**3, 10**7, 10**12])
def test_a_limit_holds_to_the_last_unit(scale):
    rng = random.Random(scale)
    for _ in range(20):
        usage, value = [rng.randrange(scale) for _ in range(7)], [rng.randint(1, 9) for _ in range(7)]
        limit, model = max(0, sum(rng.sample(usage, 4)) - rng.randint(0, 1)), quiet_model("knapsack")
        require_within(model, usage, [model.addVar(vtype="B", obj=-each) for each in value], limit)
        model.optimize()
        chosen = ([k for k in range(7) if x[k]] for x in product((0, 1), repeat=7))
        best = max(sum(value[k] for k in each) for each in chosen if sum(usage[k] for k in each) <= limit)
        assert round(-model.getObjVal()) == best


def test_least_congestion_with_converters_and_limits_equals_brute_force(monkeypatch):
    """The model alone, as the steps before it settle nearly every small case."""
    method = replace(
        wavecol.models.PROBLEMS["min-congestion"].methods["auto"], code="rwa.methods.compact.by_request:CONVERTING"
    )
    monkeypatch.setitem(wavecol.models.PROBLEMS["min-congestion"].methods, "auto", method)
    cases = [case for case in map(random_case, range(400)) if {"converters", "wavelengths"} <= case[2].keys()]
    assert sum("max_conversions" in options for *_, options in cases) > 20
    for instance, _, options in cases:
        result = wavecol.solve(instance, "min-congestion", **options)
        assert result.status in ("optimal", "infeasible")
        assert result.objective == brute_force(instance, "min-congestion", options)


def test_an_exact_method_that_cannot_go_on_names_the_limit(monkeypatch):
    cactus, options = wavecol.read(EDGES / "cactus.json"), {"wavelengths": 7, "max_hops": 5}
    monkeypatch.setattr("wavecol.models.core.model_builder.MOST_VARIABLES", 10)
    result = wavecol.solve(cactus, "min-congestion", **options)
    assert (result.status, result.stopped) == ("feasible", "size limit")

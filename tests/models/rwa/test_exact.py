"""Every exact method against brute force, and the literature's small examples."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

import wavecol
from wavecol import InputError, Options
from wavecol.cg import AtLeast, Clock
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.rwa import branch_and_price
from wavecol.models.rwa.configurations import exact_pricing
from wavecol.models.rwa.configurations.heuristic_pricing import PathPacker
from wavecol.models.rwa.configurations.master import ConfigurationMaster
from wavecol.models.rwa.lp_repair import LpRepair
from wavecol.models.rwa.statement import max_rwa, min_rwa

from support import reference
from support.networks import claw, h_graph, network, random_case, ring
from support.reference import brute_force

MODELS = ["ks1", "rwa", "rwa-sd", "cr", "rwa-s", "path"]
EXACT = {
    "auto": {},
    "paths": {"method": "branch-and-price", "columns": "path"},
    "configurations": {"method": "branch-and-price", "columns": "configuration"},
    **{model: {"method": model} for model in MODELS},
}
SEEDS = range(1000, 1300)


@cache
def known_case(seed):
    case = random_case(seed)
    return *case, brute_force(*case)


def can_express(name, options):
    if name in ("rwa-sd", "cr", "rwa-s") and {"max_hops", "reach"} & options.keys():
        return False
    if name in MODELS and options.get("converters") and options.get("max_conversions") != 0:
        return name == "rwa-s" and "max_conversions" not in options
    return True


def assert_proves(result, instance, optimum, seed):
    assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum), seed
    assert wavecol.check(instance, result).faults == [], seed


@pytest.mark.parametrize("name", EXACT)
def test_an_exact_method_equals_brute_force_or_refuses_the_option(name):
    for seed in SEEDS[MODELS.index(name) % 2 :: 2] if name in MODELS else SEEDS:  # the models share most of their code
        instance, problem, options, optimum = known_case(seed)
        if can_express(name, options):
            assert_proves(wavecol.solve(instance, problem, **EXACT[name], **options), instance, optimum, seed)
        elif optimum:
            with pytest.raises(InputError, match=r"cannot (honour|express)"):
                wavecol.solve(instance, problem, **EXACT[name], **options)


def test_the_cases_cover_every_option_and_outcome():
    cases = [known_case(seed) for seed in SEEDS]
    seen = Counter(option for _, problem, options, _ in cases for option in (problem, *options))
    seen.update(("symmetric" if case[0].symmetric else "directed") for case in cases)
    assert len(seen) == 9
    assert min(seen.values()) >= 30
    assert sum(optimum is None for *_, optimum in cases) >= 10


@pytest.mark.parametrize("columns", ["path", "configuration"])
def test_the_tree_alone_equals_brute_force_and_often_branches(columns, monkeypatch):
    """With no first plan, flow bound, repair, dive or integer master, the tree has to do all the work itself."""
    monkeypatch.setattr(branch_and_price, "dive", lambda *_: None)
    monkeypatch.setattr(branch_and_price, "solve_integer", lambda *_, **__: None)
    monkeypatch.setattr(LpRepair, "__call__", lambda *_: None)
    monkeypatch.setattr(PathPacker, "_price", lambda *_, **__: wavecol.cg.Priced([]))
    tried = branched = 0
    for seed in SEEDS[:150] if columns == "configuration" else SEEDS:  # its pricing is a MIP
        instance, problem, given, optimum = known_case(seed)
        if optimum:
            options = Options(**given)
            rwa = (max_rwa if problem == "max-rwa" else min_rwa)(instance, options)
            run = Run(rwa, options, Clock(), Callbacks())
            depths = []
            monkeypatch.setattr(branch_and_price, "branch_and_price", watched(depths))
            branch_and_price.search(rwa, run, columns)
            branches = {"status": run.status, "objective": run.objective, "bound": run.bound, "options": options}
            assert_proves(
                wavecol.Result(problem=problem, method="", **branches, **rwa.report(run)), instance, optimum, seed
            )
            tried, branched = tried + 1, branched + (max(depths) > 0)
    assert branched >= 0.1 * tried, (branched, tried)


def watched(depths):
    def tree(*arguments, on_node, **more):
        return wavecol.cg.branch_and_price(*arguments, on_node=lambda v: depths.append(v.depth) or on_node(v), **more)

    return tree


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_exact_pricing_under_component_bounds_equals_enumeration(seed):
    instance, _, given = random_case(seed)
    rng = random.Random(seed)
    rwa = max_rwa(instance, Options(**given | {"wavelengths": 1, "converters": ()}))
    model = ConfigurationMaster(rwa)
    kinds = range(len(model.segments))
    bounds = [AtLeast({k: rng.randint(1, 2) for k in rng.sample(kinds, min(len(kinds), 2))}) for _ in range(3)]
    model.master.impose([wavecol.cg.Cut(bound, 0, 1) for bound in bounds])
    duals = [rng.choice([0, 1, 2]) for _ in kinds] + [0] * (len(model.master.rows) - len(kinds))
    prices = model.master.prices(duals + [rng.uniform(-3, 3) for _ in bounds], Clock())

    def fits(counts):
        ids = [node.id for node in instance.nodes]
        demands = [wavecol.Demand(ids[s.source], ids[s.target], n) for s, n in zip(model.segments, counts, strict=True)]
        return reference.fits(replace(instance, demands=demands), 1, given | {"converters": ()})

    every = filter(fits, product(*(range(segment.most + 1) for segment in model.segments)))
    least = min(prices.reduced_cost(wavecol.cg.Column(0, dict(enumerate(counts)))) for counts in every)
    priced = exact_pricing.price_exactly(model, prices)
    found = min(map(prices.reduced_cost, priced.columns), default=0)
    assert priced.bound <= prices.value + min(0, least) + 1e-9
    assert (found < 0) == (least < 0)
    assert not priced.exact or found == pytest.approx(min(0, least))


@pytest.mark.parametrize("name", ["auto", *MODELS])
def test_least_congestion_equals_brute_force(name):
    for seed in SEEDS[:80]:
        instance, _, options = random_case(seed)
        if can_express(name, options):
            result = wavecol.solve(instance, "min-congestion", name, **options)
            assert_proves(result, instance, brute_force(instance, "min-congestion", options), seed)


def test_continuity_can_cost_congestion_or_feasibility():
    assert wavecol.solve(claw(), "min-congestion").objective == 2
    assert wavecol.solve(claw(), "min-congestion", wavelengths=2).status == "infeasible"
    assert wavecol.solve(claw(), "min-congestion", wavelengths=2, converters=["D"]).objective == 2
    too_few = wavecol.solve(claw(), "min-congestion", wavelengths=1)
    assert wavecol.check(claw(), too_few).verified == ["infeasibility on 1 wavelengths, from the link prices"]


@pytest.mark.parametrize("name", ["auto", "paths", "configurations", "rwa-s"])
@pytest.mark.parametrize(("instance", "converter", "total"), [(ring(), "A", 5), (claw(), "D", 3), (h_graph(), "U", 5)])
def test_one_converter_closes_the_gap_of_each_small_example(instance, converter, total, name):
    def optimum(problem, **options):
        result = wavecol.solve(instance, problem, **EXACT[name], **options)
        assert result.status == "optimal"
        return result.objective

    assert wavecol.solve(instance, method="cg", wavelengths=2).statistics.lp_bound == pytest.approx(total)
    assert (optimum("max-rwa", wavelengths=2), optimum("min-rwa")) == (total - 1, 3)
    assert (optimum("max-rwa", wavelengths=2, converters=[converter]), optimum("min-rwa", converters=[converter])) == (
        total,
        2,
    )


@pytest.mark.parametrize("name", ["auto", "paths", "configurations", "rwa-s"])
def test_a_lightpath_may_go_out_of_its_way_to_a_converter(name):
    instance = network("AD BD CD DE", "AB AC BC", symmetric=True, wavelengths=2)
    result = wavecol.solve(instance, converters=["E"], **EXACT[name])
    assert [path.nodes[1:-1] for path in result.lightpaths].count(tuple("DED")) == 1
    if name != "rwa-s":
        assert wavecol.solve(instance, converters=["E"], max_hops=3, **EXACT[name]).bound == 2


@pytest.mark.parametrize(("name", "wavelengths", "optimum"), [("nsf-sym", 32, 202), ("nsf-asym", 2, 30)])
@pytest.mark.parametrize("method", ["auto", "branch-and-price"])
def test_proves_optima_of_the_thesis_that_the_flow_bound_cannot(name, wavelengths, optimum, method):
    instance = wavecol.read(name)
    result = wavecol.solve(instance, method=method, wavelengths=wavelengths)
    assert (result.status, result.objective, result.bound_source) == ("optimal", optimum, "branch-and-price")
    assert wavecol.check(instance, result).unverified == [f"the bound of {optimum}, from branch-and-price"]


def test_a_node_limit_claims_no_more_than_the_tree_proved():
    result = wavecol.solve(wavecol.read("nsf-sym"), wavelengths=2, node_limit=3, **EXACT["paths"])
    assert (result.status, result.bound, result.stopped, result.statistics.nodes) == ("feasible", 17, "node limit", 3)

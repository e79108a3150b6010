"""The flexible grid: every method against enumeration, and the features of the shared core on it."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import wavecol
from wavecol import Demand, FlexGrid, InputError, Instance, Link, Mode, Node
from wavecol.cg import Clock
from wavecol.models import PROBLEMS
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.optical import constrained
from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.route_model import all_ways

from support.flexible_networks import WIDE, BlockEnumeration, flexible_case

SLOW_TO_ENUMERATE = {3, 13, 21, 29, 39, 43, 59, 74}
SEEDS = sorted(set(range(80)) - SLOW_TO_ENUMERATE)
MODES = [Mode("near", 200, 3, 800), Mode("far", 100, 3, 2000)]


@cache
def known_case(seed):
    instance, problem, options = flexible_case(seed)
    return instance, problem, options, BlockEnumeration(instance, options).optimum(problem)


def triangle(*demands, slots=None, modes=MODES):
    links = [Link("A", "B", 700), Link("B", "C", 700), Link("A", "C", 1500)]
    return Instance(nodes=[*map(Node, "ABC")], links=links, demands=demands, spectrum=FlexGrid(slots, 1, modes))


@pytest.mark.parametrize(("method", "more"), [("auto", {}), ("path-slot", {"routes": 50})])
def test_an_exact_method_equals_enumeration(method, more):
    for seed in SEEDS[: 25 if more else 45]:
        instance, problem, options, optimum = known_case(seed)
        result = wavecol.solve(instance, problem, method, **options, **more)
        assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum), seed
        assert wavecol.check(instance, result).faults == [], seed


@pytest.mark.parametrize("method", ["cg", "lagrangean", "first-fit"])
def test_the_other_methods_bracket_the_optimum(method):
    for seed in SEEDS[:12]:
        instance, problem, options, optimum = known_case(seed)
        result, sign = wavecol.solve(instance, problem, method, **options), 1 if problem == "min-rsa" else -1
        assert wavecol.check(instance, result).faults == [], seed
        if optimum is not None:
            bound = optimum if result.bound is None else result.bound
            assert sign * bound <= sign * optimum <= sign * result.objective, seed


def test_the_pooled_and_the_interval_model_agree_with_enumeration_by_themselves():
    """From the first plan, with no flow bound and no search to settle the case first."""
    for seed in SEEDS:
        instance, problem, given, optimum = known_case(seed)
        options, entry = wavecol.Options(**given), PROBLEMS[problem]
        rsa = entry.state(instance, options.of(entry.rules), 1)
        pooled, run = (Run(rsa, options, Clock(), Callbacks()) for _ in range(2))
        for each in (pooled, run):
            rsa.begin(each)
            if not each.solved:
                each.offer(first_plan(rsa, each))
        if not run.solved:
            constrained.solve_over(rsa, pooled, all_ways(rsa, converting=False), run.clock, pooled=True)
            assert pooled.least_cost <= run.sign * optimum, seed
            constrained.close_the_gap(rsa, run, run.clock, None)
            assert (run.status, run.objective) == ("optimal", optimum), seed
            claims = {"status": run.status, "objective": run.objective, "bound": run.bound, "options": options}
            assert wavecol.check(instance, wavecol.Result(problem=problem, method="", **claims, **rsa.report(run)))


def test_the_cases_cover_every_feature():
    seen = Counter()
    for instance, problem, options, optimum in map(known_case, SEEDS):
        seen.update([*options, problem, options.get("protection"), "no plan" * (optimum is None)])
        seen.update({name for link in instance.links for name in ("risks", "unusable") if getattr(link, name)})
        seen.update({"fibres" for link in instance.links if link.fibres > 1})
        seen.update({f"{path.protection} in service" for path in instance.existing})
    wanted = "min-rsa max-rsa dedicated shared disjoint max_hops reach risks unusable fibres"
    assert min(seen[name] for name in [*wanted.split(), "no plan", "shared in service", "None in service"]) >= 3


@pytest.mark.parametrize("seed", [0, 1, 2, 60])
def test_auto_proves_seven_nodes_and_sixteen_requests(seed):
    instance, problem, options = flexible_case(seed, WIDE, nodes=[7], requests=[16], chords=[2, 3, 4])
    result = wavecol.solve(instance, problem, shorten=False, **options)
    assert result.status in ("optimal", "infeasible")
    assert wavecol.check(instance, result)


def test_a_route_takes_the_narrowest_mode_that_reaches_with_the_fewest_carriers():
    modes = [*MODES, Mode("thin", 50, 1, 750), Mode("dense", 400, 6, 700)]
    result = wavecol.solve(triangle(Demand("A", "B", gbps=400), Demand("C", "A", gbps=150), modes=modes))
    assert [(path.nodes, path.mode, path.slots, path.demand) for path in result.lightpaths] == [
        (("A", "B"), "dense", 7, 0),
        (("C", "B", "A"), "far", 7, 1),
    ]
    assert (result.problem, result.objective, result.length, result.length_bound) == ("min-rsa", 7, 2100, 2100)


def test_the_shorter_of_two_dedicated_routes_is_the_working_one():
    for seed in SEEDS[:30]:
        instance, problem, options, _ = known_case(seed)
        for path in wavecol.solve(instance, problem, "first-fit", **options).lightpaths:
            if path.protection == "dedicated":
                working, backup = (sum(instance.links[k].km for k in route.links) for route in (path, path.backup))
                assert working <= backup, seed


def test_a_demand_beyond_every_reach_is_named_with_its_shortest_distance():
    instance = triangle(Demand("A", "C", gbps=100), Demand("A", "B", slots=2, reach=10), modes=MODES[:1])
    result = wavecol.solve(instance)
    assert result.status == "infeasible"
    assert [(each.demand, each.cause) for each in result.refused] == [
        (0, "its shortest route is 1,400 km long, and no mode reaches beyond 800 km"),
        (1, "its shortest route is 700 km long, and its reach is 10 km"),
    ]
    assert wavecol.check(instance, result)


def test_the_bound_on_traffic_is_a_multiple_of_the_rates():
    instance = triangle(Demand("A", "B", 9, gbps=112.5), slots=10)
    result = wavecol.solve(instance, method="cg")
    assert (result.problem, result.objective, result.statistics.lp_bound) == ("max-rsa", 225, pytest.approx(281.25))
    assert (result.bound, wavecol.check(instance, result).unverified) == (225, [])
    assert wavecol.solve(instance, wavelengths=12).objective == 337.5


def test_a_model_over_too_few_routes_proves_nothing_and_can_be_exported(tmp_path):
    instance = triangle(Demand("A", "C", 2, gbps=100))
    few, every = (wavecol.solve(instance, method="path-slot", routes=routes) for routes in (1, 2))
    assert (few.objective, few.bound, few.stopped, every.objective, every.bound) == (8, None, "routes", 4, 4)
    wavecol.write_model(model := wavecol.build_model(instance), tmp_path / "model.lp")
    model.optimize()
    assert (model.getObjVal(), (tmp_path / "model.lp").stat().st_size > 0) == (4, True)


def test_a_checkpoint_and_a_start_keep_the_plan(tmp_path):
    for seed in SEEDS[:8]:
        instance, problem, options, optimum = known_case(seed)
        if optimum is not None:
            first = wavecol.solve(instance, problem, checkpoint=tmp_path / f"{seed}.json", **options)
            again = wavecol.solve(instance, problem, "first-fit", checkpoint=tmp_path / f"{seed}.json", **options)
            reordered = replace(instance, demands=instance.demands[::-1])
            started = wavecol.solve(reordered, problem, "first-fit", start=first, **options)
            assert (again.objective, again.bound, started.objective) == (optimum,) * 3, seed
            assert wavecol.check(instance, again), seed


def test_one_years_plan_is_the_next_years_lightpaths_in_service():
    instance = triangle(Demand("A", "B", gbps=400))
    this_year = wavecol.solve(instance, protection="dedicated", reach=2500, wavelengths=40)
    assert this_year.objective == 0  # the way round is 2,200 km, which no mode reaches
    next_year = wavecol.solve(replace(instance, existing=wavecol.solve(instance).lightpaths))
    assert [(path.existing, path.wavelengths) for path in next_year.lightpaths] == [(True, (0,)), (None, (7,))]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"problem": "min-rwa"}, "cannot honour a flexible grid; these problems can: max-rsa, min-rsa"),
        ({}, {"problem": "max-rsa"}, "needs a number of slots"),
        ({}, {"converters": "all"}, "A cannot convert"),
        ({"demands": [Demand("A", "B")]}, {}, r"demands\[0\]: on a flexible grid it needs gbps or slots"),
        ({"links": [Link("A", "B")]}, {}, "has no km"),
        ({"spectrum": None, "demands": [Demand("A", "B")]}, {"problem": "min-rsa"}, "has a fixed grid"),
    ],
)
def test_what_makes_no_sense_is_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        wavecol.solve(replace(triangle(Demand("A", "B", gbps=100)), **change), **options)

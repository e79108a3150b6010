"""Protection, lightpaths in service and unusable spectrum: every method against enumeration, and what is refused."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import wavecol
from wavecol import Demand, InputError, Lightpath, Link
from wavecol.cg import Clock
from wavecol.models import PROBLEMS
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.optical import constrained
from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.route_model import all_ways

from support.live_networks import Enumeration, live_case
from support.networks import claw, network

SLOW_TO_ENUMERATE = {6, 11, 13, 17, 21, 24, 28, 35, 57, 59, 65, 71, 74, 96, 97, 100, 109, 111, 112}
SEEDS = sorted(set(range(120)) - SLOW_TO_ENUMERATE)


@cache
def known_case(seed):
    instance, problem, options = live_case(seed)
    return instance, problem, options, Enumeration(instance, options).optimum(problem)


def is_protected(instance, options):
    return "protection" in options or any(demand.protection not in (None, "none") for demand in instance.demands)


@pytest.mark.parametrize("method", ["auto", "protected", "branch-and-price", "rwa-s", "ks1", "path"])
def test_an_exact_method_equals_enumeration_or_refuses(method):
    solved = 0
    for seed in SEEDS[: 40 if method == "protected" else None]:
        instance, problem, options, optimum = known_case(seed)
        if method not in ("auto", "protected") and (is_protected(instance, options) or "disjoint" in options):
            with pytest.raises(InputError, match="these can: auto"):
                wavecol.solve(instance, problem, method, **options)
        elif method in ("auto", "protected", "branch-and-price") or options.keys() <= {"wavelengths"}:
            result, solved = wavecol.solve(instance, problem, method, **options), solved + 1
            assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum), seed
            assert wavecol.check(instance, result).faults == [], seed
    assert solved >= 5


@pytest.mark.parametrize("method", ["cg", "lagrangean", "first-fit"])
def test_the_other_methods_bracket_the_optimum_with_a_certificate(method):
    for seed in SEEDS[:40]:
        instance, problem, options, optimum = known_case(seed)
        result, sign = wavecol.solve(instance, problem, method, **options), 1 if problem == "min-rwa" else -1
        verdict = wavecol.check(instance, result)
        assert (verdict.faults, len(verdict.unverified)) == ([], 0) or result.bound_source == "nothing to route", seed
        if optimum is not None:
            assert (
                sign * (optimum if result.bound is None else result.bound) <= sign * optimum <= sign * result.objective
            )


def test_the_models_over_all_routes_equal_enumeration_by_themselves():
    """From first-fit's plan, with no flow bound and no search to settle the case first."""
    for seed in SEEDS:
        instance, problem, given, optimum = known_case(seed)
        options, entry = wavecol.Options(**given), PROBLEMS[problem]
        rwa = entry.state(instance, options.of(entry.rules), 1)
        run = Run(rwa, options, Clock(), Callbacks())
        rwa.begin(run)
        if not run.solved:
            run.offer(first_plan(rwa, run))
            constrained.solve_over(rwa, run, all_ways(rwa, converting=False), run.clock, pooled=True)
            assert run.least_cost <= run.sign * optimum, seed
            constrained.close_the_gap(rwa, run, run.clock, None)
            claims = {"status": run.status, "objective": run.objective, "bound": run.bound, "options": options}
            assert (run.status, run.objective) == ("optimal", optimum), seed
            assert wavecol.check(instance, wavecol.Result(problem=problem, method="", **claims, **rwa.report(run)))


def test_the_cases_cover_every_feature():
    seen = Counter()
    for instance, _, options, optimum in map(known_case, SEEDS):
        seen.update([*options, options.get("protection"), "no plan" * (optimum is None)])
        seen.update({name for link in instance.links for name in ("risks", "unusable") if getattr(link, name)})
        seen.update({f"{path.protection} in service" for path in instance.existing})
    wanted = "dedicated shared disjoint converters max_hops reach risks unusable"
    assert min(seen[name] for name in [*wanted.split(), "no plan", "shared in service", "None in service"]) >= 5


@pytest.mark.parametrize("method", ["auto", "rwa"])
def test_least_congestion_on_a_live_network_equals_enumeration(method):
    for seed in SEEDS:
        instance, _, options, _ = known_case(seed)
        instance = replace(instance, demands=[replace(demand, protection=None) for demand in instance.demands[:3]])
        kept = ("max_hops", "reach", "converters", "max_conversions")[: 4 if method == "auto" else 2]
        options = {name: options[name] for name in kept if name in options} | {"wavelengths": 3}
        if seed % 2 and (instance.existing or any(link.unusable for link in instance.links)):
            result = wavecol.solve(instance, "min-congestion", method, **options)
            assert result.status in ("optimal", "infeasible"), seed
            assert result.objective == Enumeration(instance, options).optimum("min-congestion"), seed
            assert wavecol.check(instance, result).faults == [], seed


@pytest.mark.parametrize("seed", range(12))
def test_auto_proves_seven_nodes_and_sixteen_requests(seed):
    instance, problem, options = live_case(seed, nodes=[7], requests=[16], chords=[2, 3, 4])
    result = wavecol.solve(instance, problem, shorten=False, **options)
    assert result.status in ("optimal", "infeasible")
    assert wavecol.check(instance, result)


def test_a_backup_may_go_out_of_its_way_to_a_converter():
    """On A-C-B each link has only one usable wavelength, and they differ. The converter E hangs off C."""
    links = [Link("A", "B"), Link("A", "C", unusable=((1, 1),)), Link("C", "B", unusable=((0, 0),)), Link("C", "E")]
    instance = replace(network("AB AC CB CE", "AB", wavelengths=2), links=links)
    for method in ("auto", "protected"):
        (path,) = wavecol.solve(instance, method=method, protection="dedicated", converters=["E"]).lightpaths
        assert tuple("ACECB") in (path.nodes, path.backup.nodes)
    assert wavecol.solve(instance, protection="dedicated").bound == 0


def with_risks(instance, **risks):
    links = [replace(e, risks=tuple(r for r, of in risks.items() if e.source + e.target in of)) for e in instance.links]
    return replace(instance, links=links)


@pytest.mark.parametrize(
    ("instance", "options", "cause"),
    [
        (network("AB BC CA CD", "AD AB"), {}, "the link from C to D, which is a bridge"),
        (network("AB BC CA CD DE EC", "AD AB"), {"disjoint": "node"}, "every route depends on the node C"),
        (with_risks(network("AB BC CA CD DB", "AD AB"), duct="CD DB"), {}, "the risk duct"),
        (network("AB BC CA CE ED DA", "AD AB"), {"max_hops": 2}, "within the limits depends on the link from D to A"),
        (
            with_risks(network("AB BC CA AE BD CD ED", "AD BC"), x="BD CD", y="CD ED", z="BD ED"),
            {},
            "any two routes share a failure, such as the risk",
        ),
    ],
)
def test_a_demand_that_cannot_be_protected_is_named_with_what_is_in_its_way(instance, options, cause):
    most, fewest = (wavecol.solve(instance, protection="shared", wavelengths=w, **options) for w in (4, None))
    assert (most.status, most.objective, fewest.status) == ("optimal", 1, "infeasible")
    for result in (most, fewest):
        (refusal,) = result.refused
        assert (refusal.source, refusal.target, refusal.reason, cause in refusal.cause) == ("A", "D", "no backup", True)
        assert wavecol.check(instance, result)


def test_shared_backups_need_less_than_dedicated_ones_and_a_failure_proves_it():
    ring = network("AB BC CD DA", "AB BC CD DA", symmetric=True)
    dedicated, shared = (wavecol.solve(ring, protection=kind) for kind in ("dedicated", "shared"))
    assert (dedicated.objective, shared.objective, shared.priced_failure.link is not None) == (4, 2, True)
    assert len(wavecol.check(ring, shared).verified) == 2


def test_a_node_price_proves_that_one_wavelength_passes_a_node_of_three_links_once():
    instance = replace(claw(), links=[*claw().links[:2], Link("C", "D", unusable=((7, 7),))])
    result = wavecol.solve(instance)
    assert (result.bound, result.bound_source, result.node_prices[0].node) == (3, "flow", "D")
    assert len(wavecol.check(instance, result).verified) == 2


def test_one_years_result_is_the_next_years_lightpaths_in_service(tmp_path):
    first = wavecol.solve(wavecol.read("nsf-sym"), protection="shared", iterations=3)
    wavecol.write_result(first, tmp_path / "first.json")
    instance = wavecol.read("nsf-sym", existing=tmp_path / "first.json")
    second = wavecol.solve(instance, protection="shared", iterations=3, checkpoint=tmp_path / "c")
    old = [replace(path, existing=None) for path in second.lightpaths if path.existing]
    assert old == [replace(path, demand=None) for path in first.lightpaths]
    assert first.objective < second.bound <= second.objective
    assert wavecol.check(instance, second)
    resumed = wavecol.solve(instance, protection="shared", time_limit=0, checkpoint=tmp_path / "c")
    assert (resumed.objective, resumed.bound, bool(wavecol.check(instance, resumed))) == (
        second.objective,
        second.bound,
        True,
    )


def test_a_long_unusable_range_costs_no_memory_and_a_high_lightpath_in_service_counts():
    triangle = network("AB BC AC", "AB AB AB")
    narrow = replace(triangle, links=[Link("A", "B", unusable=((1, 999_999),)), *triangle.links[1:]])
    assert wavecol.solve(narrow).objective == 2
    result = wavecol.solve(replace(narrow, existing=[Lightpath("C", "A", ("C", "A"), (70,))]))
    assert (result.status, result.objective) == ("optimal", 71)


LIVE = replace(network("AB BC AC", "AB"), existing=[Lightpath("A", "B", ("A", "B"), (0,))])


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (LIVE, {"method": "gpcp-tabu", "wavelengths": 2}, "cannot honour lightpaths in service; these can: auto"),
        (LIVE, {"method": "branch-and-price", "columns": "configuration", "wavelengths": 1}, "choose path columns"),
        (LIVE, {"problem": "wavelength-assignment"}, "these problems can: max-rwa"),
        (LIVE, {"problem": "min-congestion", "protection": "shared"}, "max-rwa and min-rwa do"),
        (replace(claw(), demands=[Demand("A", "B", protection="shared")]), {"method": "rwa-s"}, "protected demands"),
        (claw(), {"disjoint": "node"}, "disjoint goes with protection"),
    ],
)
def test_what_cannot_be_honoured_is_refused(instance, options, message):
    with pytest.raises(InputError, match=message):
        wavecol.solve(instance, **options)


@pytest.mark.parametrize("kind", ["dedicated", "shared"])
def test_a_comparison_under_protection_has_a_compact_baseline(kind):
    ring = network("AB BC CD DA", "AB CD AC", symmetric=True)
    trials = wavecol.compare(ring, protection=kind).trials
    assert [trial.method for trial in trials] == ["cg", "lagrangean", "auto", "protected"]
    assert trials[2].result.bound == trials[3].result.objective
    assert wavecol.build_model(ring, protection=kind).getNVars() == trials[3].result.statistics.variables


@pytest.mark.parametrize("widest", [10, 100])
def test_backups_share_on_as_many_wavelengths_as_the_tables_allow(monkeypatch, widest):
    instance = wavecol.read("nsf-uniform")
    cells = widest * 2 * len(instance.links) ** 2
    monkeypatch.setattr("wavecol.models.optical.placement.partial_plan._MOST_CELLS", cells)
    shared, dedicated = (wavecol.solve(instance, method="first-fit", protection=p) for p in ("shared", "dedicated"))
    assert (shared.objective < dedicated.objective) == (widest == 100)
    assert any("share only in plans of up to 10 " in note for note in shared.notes) == (widest == 10)


def test_a_start_may_have_its_highest_wavelength_on_a_backup():
    links = [Link("A", "B"), Link("B", "C", unusable=((0, 4),)), Link("C", "A")]
    instance = wavecol.Instance(
        nodes=[wavecol.Node(name) for name in "ABC"], links=links, demands=[Demand("A", "B", protection="dedicated")]
    )
    first = wavecol.solve(instance, method="first-fit")
    (path,) = first.lightpaths
    assert (path.wavelengths, path.backup.wavelengths) == ((0,), (5, 5))
    again = wavecol.solve(instance, start=first)
    assert (again.status, again.objective) == ("optimal", 6)


def test_a_start_must_tell_the_two_kinds_of_backup_apart():
    demands = [Demand("A", "B", protection=kind) for kind in ("dedicated", "shared")]
    links = [Link("A", "B"), Link("B", "C"), Link("C", "A")]
    instance = wavecol.Instance(nodes=[wavecol.Node(name) for name in "ABC"], links=links, demands=demands)
    first = wavecol.solve(instance)

    unstated = replace(first, lightpaths=tuple(replace(path, protection=None) for path in first.lightpaths))
    assert wavecol.solve(instance, start=first).lightpaths == first.lightpaths
    with pytest.raises(InputError, match="A to B has both kinds of protection"):
        wavecol.solve(instance, start=unstated)

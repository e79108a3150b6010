"""The checker on lightpaths in service, unusable spectrum, backups and lengths: against enumeration, and by hand."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from wavecol import Backup, Demand, Failure, Lightpath, Link, LinkPrice, NodePrice, Options, Refusal, Result, check
from wavecol.models.optical.checker import pairs
from wavecol.solving.resuming import usable_start

from support import greedy_protection as plain
from support.networks import network
from support.prices import Prices

SEEDS = range(40)


@cache
def planned(seed):
    instance, options = plain.live_case(seed)
    return instance, options, plain.greedy(instance, options)


def test_a_changed_wavelength_is_a_fault_exactly_if_some_failure_overfills_a_channel():
    outcomes = set()
    for seed in SEEDS:
        instance, options, result = planned(seed)
        assert check(instance, result).faults == [], seed
        rng, new = random.Random(seed), list(result.lightpaths[len(instance.existing) :])
        for index, path in enumerate(new):
            route = rng.choice([path, path.backup or path])
            moved = replace(route, wavelengths=(rng.randrange(4),) * len(route.links))
            changed = [*new[:index], moved if route is path else replace(path, backup=moved), *new[index + 1 :]]
            verdict = check(instance, replace(result, lightpaths=(*instance.in_service, *changed)))
            assert bool(verdict) == plain.fits(instance, options, changed), seed
            outcomes.add(bool(verdict))
    assert outcomes == {True, False}


def test_a_plan_need_not_state_its_demands_and_kinds():
    for seed in SEEDS:
        instance, _, result = planned(seed)
        bare = [replace(path, demand=None, protection=None) for path in result.lightpaths]
        assert check(instance, replace(result, lightpaths=bare)).faults == [], seed


def test_the_flow_bound_is_that_of_enumeration():
    minimised = 0
    for seed in SEEDS:
        prices = Prices(seed, planned(seed), with_nodes=True)
        instance, requests = prices.instance, list(prices.requests())
        most = math.floor(prices.rent(4) + sum(d.count * max(0, 1 - p) for d, p in requests if p is not None))
        assert f"the bound of {most}, from the link prices" in check(instance, prices.claiming(most)).verified, seed
        assert f"the link prices prove a bound of {most}, not -1" in check(instance, prices.claiming(-1)).faults, seed
        if all(price is not None for _, price in requests):
            least = prices.fewest()
            bare = {"objective": None, "status": "unknown", "length": None, "lightpaths": instance.in_service}
            options = replace(prices.options, wavelengths=None)
            claim = prices.claiming(least + 1, problem="min-rwa", options=options, **bare)
            assert check(instance, claim).faults == [f"the link prices prove a bound of {least}, not {least + 1}"]
            minimised += 1
    assert minimised > 3


def test_the_length_bound_is_that_of_enumeration():
    for seed in SEEDS:
        prices = Prices(seed, planned(seed), with_nodes=False)
        instance, result, least = prices.instance, prices.result, prices.length(4, tolled=(None, "dedicated"))
        proven = replace(result, length_bound=least, length_prices=prices.links)
        verdict = check(instance, proven)
        assert (verdict.faults, len(verdict.lengths), len(verdict.verified)) == ([], 2, 1), seed
        assert not check(instance, replace(proven, length_bound=least + 0.01)), seed
        assert check(instance, replace(proven, length_bound=least + 0.01), proofs=False)
        assert "the length is given as" in check(instance, replace(result, length=result.length + 0.001)).faults[0]


def test_no_backup_is_confirmed_exactly_where_enumeration_finds_none():
    outcomes = set()
    for seed in SEEDS:
        instance, options, _ = planned(seed)
        for demand in instance.demands:
            case = instance, options, demand.source, demand.target
            alone = replace(instance, demands=[Demand(*case[2:])], existing=())
            refusal = Refusal(*case[2:], 1, "no backup")
            empty = written(options=options, refused=(refusal,))
            truth = bool(plain.routes(*case)) and not plain.pairs(*case)
            assert bool(check(alone, empty)) == truth, seed
            infeasible = written(
                problem="min-rwa", status="infeasible", objective=None, options=replace(options, wavelengths=None)
            )
            assert bool(check(alone, infeasible)) == (not plain.pairs(*case)), seed
            outcomes.add(truth)
    assert outcomes == {True, False}


def path(nodes, wavelength=0, spare=None, spare_wavelength=0, **fields):
    backup = spare and Backup(tuple(spare), (spare_wavelength,) * (len(spare) - 1))
    return Lightpath(nodes[0], nodes[-1], tuple(nodes), (wavelength,) * (len(nodes) - 1), backup=backup, **fields)


def written(*lightpaths, **fields):
    count = sum(not each.existing for each in lightpaths)
    defaults = {"problem": "max-rwa", "status": "feasible", "objective": count, "bound": None}
    return Result(method="written", lightpaths=lightpaths, **defaults | fields)


OLD = path("CD", 1, existing=True)
SQUARE = network("AB BC CD DA AC", "AB AC", wavelengths=3, existing=[OLD])
DEDICATED, SHARED = Options(protection="dedicated"), Options(protection="shared")


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (written(path("AB")), "existing[0], C to D: the result does not list this lightpath in service"),
        (written(path("CD", 2, existing=True)), "the instance has no such lightpath in service"),
        (written(OLD, OLD), "the instance has no such lightpath in service"),
        (written(OLD, path("ACDAB", 1)), "it returns to A"),
        (written(OLD, path("AB"), objective=2), "the plan's is 1"),
        (written(OLD, path("AB"), options=DEDICATED), "1 lightpath(s) with no backup for 0 such request(s)"),
        (written(OLD, path("AB", 0, "ACB")), "with a shared backup for 0 such request(s)"),
        (written(OLD, path("AB", protection="shared"), options=SHARED), "is shared, but it has no backup"),
        (written(OLD, path("AB", 0, "AB", 1), options=SHARED), "the failure of link 0 (A to B) hits both"),
        (written(OLD, path("AB", 0, "ACB", 3), options=SHARED), "its backup: wavelength 3 does not exist"),
        (written(OLD, path("AB", 0, "ADCB"), options=replace(SHARED, max_hops=2)), "its backup: it has 3 hops"),
        (written(OLD, path("AB", 0, "ADCB"), path("AC", 0, "ADC"), options=DEDICATED), "is needed by 2 lightpaths"),
        (written(OLD, path("AB", 0, "ADCB"), path("ABC", 1, "ADC"), options=SHARED), "when link 0 (A to B) fails"),
        (written(OLD, path("AB", demand=1)), "its demand, 1, is from A to C"),
        (written(OLD, path("AB", demand=2)), "there is no demand 2"),
        (written(OLD, path("AB"), length=2), "the plan's is 1 hops"),
        (written(OLD, bound=2, link_prices=(), node_prices=(NodePrice("A", 1),)), "only under symmetric traffic"),
        (written(OLD, bound=2, link_prices=(), priced_failure=Failure(node="A")), "none of the failures"),
        (written(OLD, problem="wavelength-assignment"), "has no lightpaths in service"),
        (written(path("AB", 0, "ACB"), problem="ltd-rwa", options=Options(degree=1)), "has no backups"),
    ],
)
def test_a_fault_is_named(result, fault):
    instance = SQUARE if result.problem == "max-rwa" else replace(SQUARE, existing=())
    assert fault in "\n".join(check(instance, result).faults)


def test_another_problems_plan_may_not_pass_over_what_is_in_service_or_protected():
    result = written(path("AB"), path("AC"), problem="wavelength-assignment", objective=1)
    empty = replace(SQUARE, existing=())
    assert check(empty, result)
    assert "cannot honour lightpaths in service" in check(SQUARE, result).faults[0]
    protected = [replace(demand, protection="shared") for demand in SQUARE.demands]
    assert "cannot honour protected demands" in check(replace(empty, demands=protected), result).faults[0]


def test_backups_share_a_channel_if_no_failure_hits_both_working_routes():
    result = written(OLD, path("AB", 0, "ADCB"), path("AC", 0, "ADC"), options=SHARED)
    assert check(SQUARE, result).verified == ["the plan of 2 lightpaths with 2 backups, beside 1 in service"]
    ducts = [replace(link, risks=["duct"] * (index in (0, 4))) for index, link in enumerate(SQUARE.links)]
    assert "when the risk duct fails" in check(replace(SQUARE, links=ducts), result).faults[0]


def test_a_backup_that_names_no_link_takes_the_parallel_one():
    assert check(network("AB AB", "AB", wavelengths=2), written(path("AB", 0, "AB", 1), options=DEDICATED))


def test_min_rwa_counts_to_the_highest_wavelength_past_a_long_unusable_range():
    instance = replace(network("AB", "AB AB"), links=[Link("A", "B", unusable=[(1, 999_990)])])
    claims = {"problem": "min-rwa", "status": "optimal", "objective": 999_992, "bound": 999_992}
    result = written(path("AB"), path("AB", 999_991), link_prices=(LinkPrice(0, "A", "B", 1),), **claims)
    assert check(instance, result).verified[1] == "the bound of 999992, from the link prices"
    assert "is unusable" in check(instance, replace(result, lightpaths=(path("AB"), path("AB", 7)))).faults[0]


def test_congestion_counts_what_is_in_service_and_not_what_is_unusable():
    old = [path("AB", w, existing=True) for w in (0, 1)]
    instance = replace(network("AB", "AB"), links=[Link("A", "B", unusable=[(2, 8)])], existing=old)
    claims = {"problem": "min-congestion", "link_prices": (LinkPrice(0, "A", "B", 1),)}
    result = written(*old, path("AB", 9), status="optimal", objective=3, bound=3, **claims)
    assert check(instance, result).verified[1] == "the bound of 3, from the link prices"
    assert check(instance, replace(result, link_prices=())).faults == ["the link prices prove a bound of 2, not 3"]
    full = written(*old, status="infeasible", objective=None, options=Options(wavelengths=9), **claims)
    assert check(instance, full).verified == ["infeasibility on 9 wavelengths, from the link prices"]
    assert not check(instance, replace(full, options=Options(wavelengths=10)))


def test_a_claim_that_the_search_cannot_settle_is_unverified(monkeypatch):
    triple = network("AB AB AB", "AB", wavelengths=1)
    links = [replace(link, risks=list(risks)) for link, risks in zip(triple.links, ["rs", "st", "tr"], strict=True)]
    result = written(options=DEDICATED, refused=(Refusal("A", "B", 1, "no backup"),))
    assert check(replace(triple, links=links), result).verified[1] == "that 1 pair(s) of nodes have no backup"
    monkeypatch.setattr(pairs, "MOST_BRANCHES", 1)
    verdict = check(replace(triple, links=links), result)
    assert verdict
    assert "reached its limit" in verdict.unverified[0]


def test_a_start_loses_its_length_and_its_demands():
    stale = written(OLD, path("AB", demand=1), length=7, length_bound=7)
    start = usable_start(stale, SQUARE, "max-rwa", Options())
    assert (start.length, start.length_bound, start.lightpaths[1].demand) == (None, None, None)

"""The checker on a flexible grid: against enumeration, and by hand."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import wavecol
from wavecol import Backup, Demand, FlexGrid, Lightpath, Link, LinkPrice, Mode, Options, Refusal, Result, check
from wavecol.models.optical.checker import pairs

from support import greedy_protection as plain
from support.networks import network
from support.prices import Prices

SEEDS, SLOTS = range(40), 12


def value(demand):
    return Fraction(str(demand.gbps or demand.slots))


def written(*lightpaths, problem="max-rsa", objective=0, **fields):
    fields = {"status": "feasible", "bound": None} | fields
    return Result(problem=problem, method="", objective=objective, lightpaths=lightpaths, **fields)


def first_fit(instance, options, rng):
    """Each request tries one choice of routes and modes, at the lowest slots that fit."""
    new = []

    def blocks(demand, nodes, links):
        mode, width = rng.choice(list(plain.modes(instance, demand, links).items()))
        return [(nodes, (first,) * len(links), links, width, mode) for first in range(SLOTS - width + 1)]

    for index, demand in enumerate(instance.demands):
        ends, kind = (demand.source, demand.target), plain.kind_of(demand, options)
        for route, *spare in plain.choices(instance, options, demand, kind != "none")[:1] * demand.count:
            tries = [Lightpath(*ends, *b[:3], index, slots=b[3], mode=b[4]) for b in blocks(demand, *route)]
            path = next((each for each in tries if plain.fits(instance, options, [*new, each])), None)
            if path and spare:
                tries = [replace(path, protection=kind, backup=Backup(*b)) for b in blocks(demand, *spare[0])]
                path = next((each for each in tries if plain.fits(instance, options, [*new, each])), None)
            new += [path] * bool(path)
    return new


@cache
def planned(seed):
    """A live network with every feature, and a plan of max-rsa for it."""
    (fixed, options), rng = plain.live_case(seed), random.Random(seed)
    modes = [Mode("short", 3, 1, 4), Mode("middle", 1.5, 1, 6.5), Mode("long", 2, 2, rng.choice([None, 11]))]

    def sized(demand):
        size = rng.choice([{"gbps": 1.5}, {"gbps": 3}, {"gbps": 4.5}, {"slots": 3}, {"slots": 1, "gbps": 6}])
        return replace(demand, reach=rng.choice([None, None, None, 7]), **size)

    grid, options = FlexGrid(SLOTS, rng.choice([0, 0, 1]), modes), replace(options, wavelengths=None)
    before = replace(fixed, spectrum=grid, existing=(), demands=[*map(sized, fixed.demands[: rng.randint(0, 2)])])
    instance = replace(before, demands=[*map(sized, fixed.demands)], existing=first_fit(before, options, rng))
    new = first_fit(instance, options, rng)
    carried = float(sum(value(instance.demands[path.demand]) for path in new))
    length = sum(plain.km(instance, route.links) for path in new for route in (path, path.backup) if route)
    return instance, options, written(*instance.in_service, *new, objective=carried, length=length, options=options)


def test_a_moved_block_is_a_fault_exactly_if_it_leaves_the_grid_or_some_failure_overfills_a_slot():
    outcomes = Counter()
    for seed in SEEDS:
        instance, options, result = planned(seed)
        assert check(instance, result).faults == [], seed
        rng, new = random.Random(seed), list(result.lightpaths[len(instance.existing) :])
        for index, path in enumerate(new):
            route = rng.choice([path, path.backup or path])
            moved = replace(route, wavelengths=(route.wavelengths[0] + rng.choice([-1, 1, 2]),) * len(route.links))
            changed = [*new[:index], moved if route is path else replace(path, backup=moved), *new[index + 1 :]]
            legal = 0 <= moved.wavelengths[0] <= SLOTS - moved.slots and plain.fits(instance, options, changed)
            assert bool(check(instance, replace(result, lightpaths=(*instance.in_service, *changed)))) == legal, seed
            outcomes[legal] += 1
    assert min(outcomes[True], outcomes[False]) > 20


def test_the_flow_bound_is_that_of_enumeration():
    minimised = 0
    for seed in SEEDS:
        prices = Prices(seed, planned(seed), with_nodes=True, scale=1 / 8)
        instance, requests = prices.instance, list(prices.requests())
        step = Fraction(math.gcd(*(int(2 * value(demand)) for demand in instance.demands)), 2)
        unpaid = sum(demand.count * max(0, value(demand) - price) for demand, price in requests if price is not None)
        most = float((prices.rent(SLOTS) + unpaid) // step * step)
        assert f"the bound of {most}, from the link prices" in check(instance, prices.claiming(most)).verified, seed
        assert f"the link prices prove a bound of {most:g}, not -1" in check(instance, prices.claiming(-1)).faults, seed

        prices.instance = instance = replace(instance, demands=[d for d, price in requests if price is not None])
        bare = {"objective": None, "status": "unknown", "length": None, "lightpaths": instance.in_service}
        claim = prices.claiming((least := prices.fewest()) + 1, problem="min-rsa", **bare)
        assert check(instance, claim).faults == [f"the link prices prove a bound of {least}, not {least + 1}"], seed
        assert check(instance, replace(claim, bound=least)).verified == [f"the bound of {least}, from the link prices"]
        minimised += least > plain.top(instance.in_service)
    assert minimised > 10


def test_the_length_bound_is_that_of_enumeration():
    raised = 0
    for seed in SEEDS[:24]:
        instance, options, _ = planned(seed)
        options = replace(options, protection=options.protection if seed % 2 else "none", disjoint=None)
        demands = [replace(demand, count=3) for demand in instance.demands]
        new = first_fit(instance := replace(instance, demands=demands), options, random.Random(seed))
        served = Counter(path.demand for path in new)
        instance = replace(instance, demands=[replace(demand, count=served[k]) for k, demand in enumerate(demands)])
        paths = (*instance.in_service, *new)
        result = written(*paths, problem="min-rsa", objective=plain.top(paths), options=options)
        prices = Prices(seed, (instance, options, result), with_nodes=False)
        least = prices.length(result.objective, tolled=[None])
        proven = replace(result, length_bound=least, length_prices=prices.links)
        verdict = check(instance, proven)
        assert (verdict.faults, len(verdict.lengths)) == ([], 1), seed
        assert not check(instance, replace(proven, length_bound=least + 0.001)), seed
        raised += least > 0
    assert raised > 12


def test_no_route_and_no_backup_are_confirmed_exactly_where_enumeration_finds_none():
    truths = set()
    for seed in SEEDS:
        instance, options, _ = planned(seed)
        for demand in instance.demands:
            alone = replace(instance, demands=[replace(demand, count=1, protection=None)], existing=())
            route, pair = (plain.choices(instance, options, demand, protected) for protected in (False, True))
            truths.add(truth := "capacity" if pair else "no backup" if route else "no route")
            for reason in ("no route", "no backup"):
                refusal = Refusal(demand.source, demand.target, 1, reason, demand=0)
                assert bool(check(alone, written(options=options, refused=(refusal,)))) == (reason == truth), seed
            infeasible = written(problem="min-rsa", status="infeasible", objective=None, options=options)
            assert bool(check(alone, infeasible)) == (not pair), seed
    assert len(truths) == 3


def test_a_valid_plan_switches_every_backup_that_a_failure_calls_for():
    switches = 0
    for seed in SEEDS:
        instance, _, result = planned(seed)
        for outage in wavecol.failures(instance, result):
            if outage.kind != "node":
                assert not any(result.lightpaths[index].backup for index in outage.lost), seed
                switches += len(outage.switched)
    assert switches > 100


def block(nodes, first, slots, mode=None, demand=None, **fields):
    hops = (first,) * (len(nodes) - 1)
    return Lightpath(nodes[0], nodes[-1], tuple(nodes), hops, demand=demand, slots=slots, mode=mode, **fields)


def spare(nodes, first, slots, mode=None):
    return Backup(tuple(nodes), (first,) * (len(nodes) - 1), slots=slots, mode=mode)


GRID = FlexGrid(20, 1, [Mode("16QAM", 200, 3, 800), Mode("QPSK", 100, 3, 1500)])
OLD = block("BC", 16, 2, existing=True)
TRIANGLE = replace(
    network("AB BC AC", "", symmetric=True, spectrum=GRID),
    links=[Link("A", "B", 400), Link("B", "C", 400.001), Link("A", "C", 800, unusable=[(12, 13)])],
    demands=[Demand("A", "C", 2, gbps=250.5), Demand("A", "B", slots=2, reach=1000), Demand("C", "A", gbps=100)],
    existing=[OLD],
)
FIRST, SECOND = block("AC", 0, 7, "16QAM", 0, gbps=250.5), block("AB", 0, 3, None, 1)


def faults(*lightpaths, instance=TRIANGLE, objective=252.5, **fields):
    return " | ".join(check(instance, written(*lightpaths, objective=objective, **fields)).faults)


@pytest.mark.parametrize(
    "first", [FIRST, block("CA", 5, 7, "16QAM", 0), block("AC", 2, 10, "QPSK", 0), block("ABC", 6, 10, "QPSK", 0)]
)
def test_any_mode_that_covers_the_route_is_legal(first):
    assert faults(OLD, first, SECOND) == ""


@pytest.mark.parametrize(
    ("first", "fault"),
    [
        (replace(FIRST, demand=None), "it must name its demand"),
        (replace(FIRST, demand=-1), "there is no demand -1"),
        (replace(FIRST, mode=None), "it must name its mode"),
        (replace(FIRST, mode="BPSK"), "there is no mode BPSK"),
        (replace(FIRST, slots=6), "it has 6 slot(s), but its demand, 0, takes 7 in the mode 16QAM"),
        (replace(FIRST, slots=8), "it has 8 slot(s)"),
        (replace(FIRST, slots=None), "it has no slot(s)"),
        (replace(FIRST, gbps=250), "it has 250 Gb/s, but its demand, 0, has 250.5"),
        (block("ABC", 3, 7, "16QAM", 0), "it is 800.001 km long, and the reach in the mode 16QAM is 800.0 km"),
        (replace(block("ABC", 3, 10, "QPSK", 0), wavelengths=(3, 4)), "does not start at the same slot"),
        (block("AC", 14, 7, "16QAM", 0), "slot 20 does not exist: the last is 19"),
        (block("AC", -1, 7, "16QAM", 0), "slot -1 does not exist"),
        (block("AC", 6, 7, "16QAM", 0), "slot 12 from A to C on link 2 is unusable"),
        (block("ABC", 2, 10, "QPSK", 0), "slot 2 from A to B on link 0 is needed by 2 lightpaths"),
        (block("ABC", 7, 10, "QPSK", 0), "slot 16 from B to C on link 1 is needed by 2 lightpaths"),
        (block("AC", 0, 4, "16QAM", 2), "the objective is given as 252.5, but the plan's is 102"),
    ],
)
def test_a_wrong_lightpath_in_a_mode_is_named(first, fault):
    assert fault in faults(OLD, first, SECOND)


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        (replace(SECOND, mode="QPSK"), "it has the mode QPSK, but its demand, 1, is given in slots"),
        (replace(SECOND, slots=2), "takes 3, with the guard"),
        (replace(SECOND, gbps=2), "its demand, 1, has no rate"),
        (block("ACB", 8, 3, None, 1), "and the reach is 1000.0 km"),
        (block("BC", 8, 3, None, 1), "B to C: 1 lightpath(s) for 0 request(s)"),
        (block("ABAB", 8, 3, None, 1), "it returns to A"),
    ],
)
def test_a_wrong_lightpath_in_slots_is_named(second, fault):
    assert fault in faults(OLD, FIRST, second)


def test_the_options_limit_every_mode_and_the_slots():
    assert "the reach in the mode 16QAM is 700.0 km" in faults(OLD, FIRST, SECOND, options=Options(reach=700))
    high = OLD, block("AC", 14, 7, "16QAM", 0), SECOND
    assert faults(*high, options=Options(wavelengths=21)) == ""


def test_a_lightpath_in_service_is_listed_with_its_slots():
    for listed in ([], [replace(OLD, slots=1)], [replace(OLD, slots=None)]):
        assert "does not list this lightpath in service as it is" in faults(*listed, FIRST, SECOND)


def test_min_rsa_is_the_top_slot_and_may_pass_the_end_of_the_grid():
    instance = replace(TRIANGLE, demands=TRIANGLE.demands[1:2])
    for first, top in [(0, 18), (30, 33)]:
        plan = OLD, block("AB", first, 3, None, 0)
        assert faults(*plan, instance=instance, problem="min-rsa", objective=top) == ""
        assert f"the plan's is {top}" in faults(*plan, instance=instance, problem="min-rsa", objective=5)
    assert "0 lightpath(s) for 1 request(s)" in faults(OLD, instance=instance, problem="min-rsa", objective=18)


def test_a_demand_is_served_no_more_often_than_it_asks():
    twice = block("AC", 0, 4, "QPSK", 2), block("AC", 4, 4, "QPSK", 2)
    assert faults(OLD, *twice, objective=200) == "lightpaths[2]: its demand, 2, has only 1 request(s)"


@pytest.mark.parametrize(
    ("numbers", "fault"),
    [
        ((0, 2), ""),
        ((0, None), "refused[1]: on a flexible grid it must name its demand"),
        ((0, 3), "refused[1]: there is no demand 3"),
        ((0, 1), "refused[1]: its demand, 1, is from A to B"),
        ((0, 0), "demands[0]: 1 carried and 2 refused exceed its 2 request(s)"),
        ((0,), "A to C: 1 carried and 1 refused do not add up to 3 request(s)"),
    ],
)
def test_refusals_add_up_for_each_demand(numbers, fault):
    refused = tuple(Refusal("A", "C", 1, "capacity", demand=number) for number in numbers)
    assert faults(OLD, FIRST, SECOND, refused=refused) == fault


def test_a_backup_has_its_own_mode_and_width():
    instance = replace(TRIANGLE, demands=[Demand("A", "C", gbps=200, protection="dedicated")])

    def protected(backup):
        return faults(OLD, block("AC", 0, 4, "16QAM", 0, backup=backup), instance=instance, objective=200)

    assert protected(spare("ABC", 0, 7, "QPSK")) == ""
    assert "its backup: it is 800.001 km long" in protected(spare("ABC", 0, 4, "16QAM"))
    assert "its backup: it has 4 slot(s)" in protected(spare("ABC", 0, 4, "QPSK"))
    assert "its backup: it must name its mode" in protected(spare("ABC", 0, 7))


def test_blocks_that_name_no_link_each_stay_on_one_of_two_parallel_links():
    instance = network("AB AB", "", spectrum=FlexGrid(9))
    instance = replace(instance, demands=[Demand("A", "B", 4, slots=2)])
    staggered = [block("AB", first, 2, None, 0) for first in (0, 3, 1, 2)]
    assert faults(*staggered, instance=instance, objective=8) == ""
    assert [each.lost for each in wavecol.failures(instance, written(*staggered))[:2]] == [(0, 3), (1, 2)]
    named = block("AB", 0, 2, None, 0, links=(0,)), block("AB", 2, 2, None, 0, links=(1,))
    assert "is needed by 2" in faults(*named, block("AB", 1, 2, None, 0), instance=instance, objective=6)


def test_shared_backups_whose_blocks_overlap_in_one_slot_cannot_both_switch():
    instance = replace(network("AB BC AC", "", spectrum=FlexGrid(9)), demands=[Demand("A", "B", 2, slots=3)])
    for first, lost in [(2, (1,)), (3, ())]:
        paths = [block("AB", w, 3, None, 0, backup=spare("ACB", k, 3)) for w, k in [(0, 0), (3, first)]]
        result = written(*paths, objective=6, options=Options(protection="shared"))
        assert wavecol.failures(instance, result)[0].lost == lost
        assert bool(check(instance, result)) == (not lost)
    with pytest.raises(wavecol.InputError, match="it has no slots, but the network has a flexible grid"):
        wavecol.failures(instance, written(block("AB", 0, None)))


def test_a_bound_that_needs_more_search_than_the_limit_is_unverified(monkeypatch):
    """The flow is at the narrow width 4, but the backup takes 7: the pair pays 4 + 2 * 7, where 3 slots are rented."""
    links = [replace(link, unusable=None) for link in TRIANGLE.links]
    instance = replace(TRIANGLE, links=links, existing=(), demands=[Demand("A", "C", gbps=200, protection="dedicated")])
    prices = tuple(LinkPrice(k, link.source, link.target, 1.0) for k, link in enumerate(links))
    claim = written(problem="min-rsa", status="unknown", objective=None, bound=6, link_prices=prices)
    assert check(instance, claim).verified == ["the bound of 6, from the link prices"]
    monkeypatch.setattr(pairs, "MOST_BRANCHES", 0)
    assert check(instance, replace(claim, bound=4)).verified == ["the bound of 4, from the link prices"]
    assert check(instance, claim).unverified == [f"the bound of 6: {pairs.GAVE_UP}"]


@pytest.mark.parametrize(("slots", "least"), [(1, 1.75), (4, 2)])
def test_in_the_length_bound_prices_grow_with_the_width_and_hops_do_not(slots, least):
    """One hop costs 1 + width * 3 / 4, and two cost 2. The priced link has no free slot to pay back."""
    instance = network("AB BC AC", "", spectrum=FlexGrid(40))
    links = [*instance.links[:2], Link("A", "C", unusable=[(0, 39)])]
    instance = replace(instance, links=links, demands=[Demand("A", "C", 8, slots=slots)])
    plan = [block("ABC", k * slots, slots, None, 0) for k in range(8)]
    claim = {"instance": instance, "objective": 8 * slots, "length_prices": (LinkPrice(2, "A", "C", 0.75),)}
    assert faults(*plan, **claim, length_bound=8 * least) == ""
    assert faults(*plan, **claim, length_bound=8 * least + 0.5) != ""


@pytest.mark.parametrize("marks", [{"slots": 1}, {"mode": "QPSK"}, {"gbps": 100}])
def test_a_fixed_grid_has_no_slots_modes_or_rates(marks):
    path = replace(block("AB", 0, None), **marks)
    assert "has a fixed grid" in faults(path, instance=network("AB", "AB"), problem="min-rwa", objective=1)

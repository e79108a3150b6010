import json
import math
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import optimize, stats

import wavecol
from wavecol import Demand, InputError, Lightpath, Link
from wavecol.cli import main
from wavecol.models.simulation.interval import student_quantile
from wavecol.models.simulation.options import ASSIGNMENTS, ROUTINGS
from wavecol.models.simulation.target_load import find_load

from support.networks import network

LINE = network("AB BC", "AB BC AC")


def blocking(instance, load, **options):
    return wavecol.simulate(instance, load, **{"arrivals": 400_000} | options).runs[0]


@pytest.mark.parametrize(
    ("routing", "assignment"), [*product(ROUTINGS, ["first-fit"]), *product(["fixed"], ASSIGNMENTS[1:])]
)
def test_one_link_blocks_as_erlang_b(routing, assignment):
    link = replace(network("AB", "AB"), links=[Link("A", "B", fibres=2)])
    run = blocking(link, 140, wavelengths=70, routing=routing, assignment=assignment, arrivals=200_000)
    exact = stats.poisson.pmf(140, 140) / stats.poisson.cdf(140, 140)
    assert abs(run.blocking - exact) < run.interval[1] - run.interval[0] < 0.25 * exact


def line_chain(rate, choose, threshold=0):
    """A - B - C on two wavelengths. A state has the stream on each (wavelength, link), or None."""
    streams = {"AB": [0], "BC": [1], "AC": [0, 1]}
    states = list(product([*product([None, "AB"], [None, "BC"]), ("AC", "AC")], repeat=2))
    rates, blocked = np.zeros((len(states),) * 2), np.zeros(len(states))

    def moved(state, w, stream, to):
        layer = tuple(to if link in streams[stream] else held for link, held in enumerate(state[w]))
        return states.index(tuple(layer if v == w else state[v] for v in (0, 1)))

    for index, state in enumerate(states):
        for stream, links in streams.items():
            idle = [w for w in (0, 1) if all(state[w][link] is None for link in links)]
            chosen = choose(idle) if len(links) > 1 or len(idle) >= threshold else []
            blocked[index] += (not chosen) / 3
            for w in chosen:
                rates[index, moved(state, w, stream, stream)] += rate / len(chosen)
            for w in (w for w in (0, 1) if stream in state[w]):
                rates[index, moved(state, w, stream, None)] += 1
    balance = np.vstack(((rates - np.diag(rates.sum(axis=1))).T, np.ones(len(states))))
    return np.linalg.lstsq(balance, np.eye(len(states) + 1)[-1])[0] @ blocked


@pytest.mark.parametrize(
    ("options", "exact"),
    [
        ({"assignment": "first-fit"}, line_chain(0.7, lambda idle: idle[:1])),
        ({"assignment": "random"}, line_chain(0.7, list)),
        ({"routing": "adaptive", "threshold": 2}, line_chain(0.7, lambda idle: idle[:1], 2)),
    ],
)
def test_a_line_blocks_as_its_markov_chain(options, exact):
    run = blocking(LINE, 2.1, wavelengths=2, arrivals=3_000_000, **options)
    assert run.blocking == pytest.approx(exact, abs=0.001)


@pytest.mark.parametrize("routing", ["fixed", "adaptive"])
def test_a_line_with_a_converter_has_the_product_form(routing):
    states = [n for n in product(range(3), repeat=3) if max(n[0], n[1]) + n[2] <= 2]
    weight = {n: math.prod(0.7**k / math.factorial(k) for k in n) for n in states}
    exact = sum(w for n, w in weight.items() if max(n[0], n[1]) + n[2] == 2) / sum(weight.values())
    run = blocking(LINE, 2.1, wavelengths=2, converters=["B"], routing=routing, arrivals=2_000_000)
    assert run.blocking_by_hops["2"] == pytest.approx(exact, abs=0.002)


def test_on_single_fibres_min_product_and_least_loaded_are_first_fit():
    nsf = wavecol.read("nsf-uniform")
    runs = {name: blocking(nsf, 80, wavelengths=8, assignment=name, arrivals=30_000) for name in ASSIGNMENTS}
    assert runs["min-product"] == runs["least-loaded"] == runs["first-fit"]
    assert runs["relative-capacity-loss"].blocking < runs["first-fit"].blocking < runs["least-used"].blocking


def decide(links, demands, busy, fibres=1, converters=None, **policy):
    """The route and wavelengths of the first demand on three wavelengths, with ``busy`` such as "AB0" in service."""
    instance = network(links, demands)
    existing = [Lightpath(u, v, (u, v), (int(w),)) for u, v, w in busy.split()]
    instance = replace(instance, links=[replace(link, fibres=fibres) for link in instance.links], existing=existing)
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace.jsonl")
        wavecol.simulate(instance, 1e-6, wavelengths=3, converters=converters, arrivals=10, trace=trace, **policy)
        line = next(line for line in map(json.loads, trace.read_text().splitlines()) if line["demand"] == 0)
    return line["nodes"] and ("".join(line["nodes"]), line["wavelengths"])


@pytest.mark.parametrize(
    ("assignment", "demands", "busy", "fibres", "chosen"),
    [
        ("first-fit", "AB", "AB0", 1, 1),
        ("last-fit", "AB", "AB2", 1, 1),
        ("least-used", "AB", "BC0 CD0 BC1", 1, 2),
        ("most-used", "AB", "BC0 BC1 CD1", 1, 1),
        ("min-product", "AC", "AB0 BC0 AB1 AB1 AB2 BC2", 3, 1),  # 1 x 1, 2 x 0, 1 x 1
        ("least-loaded", "AC", "AB0 AB0 AB1 BC1 BC2 BC2", 3, 1),  # 1, 2 and 1 left on the fuller link
        ("max-sum", "AB AC AD", "CD1 BC2", 1, 2),  # on 2 neither AC nor AD has anything to lose
    ],
)
def test_each_assignment_on_a_worked_case(assignment, demands, busy, fibres, chosen):
    assert decide("ZA AB BC CD DE EF", demands, busy, fibres, assignment=assignment)[1][0] == chosen


def test_relative_loss_spares_a_routes_last_wavelength_where_max_sum_does_not():
    """On 0, BD loses its only wavelength. On 1 or 2, AC loses one of two. Both are one route, and 0 comes first."""
    names = "max-sum", "relative-capacity-loss"
    assert [decide("AB BC CD", "BC BD AC", "CD1 CD2 AB0", assignment=name)[1] for name in names] == [[0], [1]]


@pytest.mark.parametrize(
    ("busy", "policy", "outcome"),
    [
        ("AB0 AB1 AB2", {"routing": "fixed"}, None),
        ("AB0 AB1 AB2 AC0", {"routing": "fixed-alternate"}, ("ACB", [1, 1])),
        ("AB0 AB1 AB2 AC0 AC1 AC2", {"routing": "fixed-alternate", "routes": 2}, None),
        ("AB0 AB1 AC0", {"routing": "least-congested"}, ("ADEB", [0, 0, 0])),
        ("AB0 AB1 AB2 AC0 AC1 CB2", {"routing": "adaptive"}, ("ADEB", [0, 0, 0])),
        (
            "AB0 AB1 AB2 AC0 AC1 CB2",
            {"routing": "adaptive", "converters": ["C"], "conversion_cost": 0.5},
            ("ACB", [2, 0]),
        ),
        (
            "AB0 AB1 AB2 AC0 AC1 CB2",
            {"routing": "adaptive", "converters": ["C"], "conversion_cost": 2},
            ("ADEB", [0, 0, 0]),
        ),
        ("AB0 AB1 AB2 AC0 AC1 CB2", {"routing": "k-shortest"}, ("ADEB", [0, 0, 0])),
        ("AB0 AB1 AB2 AC0 AC1 CB2", {"routing": "k-shortest", "routes": 2}, None),
        ("AB0 AB1 AB2 AC0 AC1 CB2 DE0 DE1 DE2", {"routing": "priced"}, None),
        ("AB0 AB1 AB2 AC0 AC1 CB2 DE0 DE1 DE2", {"routing": "priced", "converters": ["C"]}, ("ACB", [2, 0])),
        ("AB0 AB1", {"routing": "priced", "threshold": 2, "routes": 2, "assignment": "last-fit"}, ("ACB", [2, 2])),
        ("AB0", {"threshold": 2}, ("AB", [1])),
        ("AB0 AB1", {"threshold": 2}, None),
        ("AB0 AB1", {"threshold": 2, "routing": "fixed-alternate"}, ("ACB", [0, 0])),
    ],
)
def test_each_routing_on_a_worked_case(busy, policy, outcome):
    assert decide("AB AC CB AD DE EB", "AB", busy, **policy) == outcome


def test_a_reserved_wavelength_is_its_owners_alone():
    reserve = [("A", "C", 0)]
    assert [decide("AB BC", demands, "", reserve=reserve)[1][0] for demands in ("AB AC", "AC AB")] == [1, 0]
    plain, fairer = (blocking(LINE, 4, wavelengths=3, reserve=each).blocking_by_hops for each in ([], reserve))
    assert plain["1"] < fairer["1"]
    assert fairer["2"] < plain["2"]


def test_the_load_follows_the_demands_and_a_run_repeats_for_any_jobs():
    instance = replace(LINE, demands=[Demand("A", "B", 3), Demand("B", "C", 1)])
    one, two = (wavecol.simulate(instance, [4, 8], wavelengths=1, jobs=jobs).runs for jobs in (1, 2))
    assert one == two
    assert one[0].blocking == pytest.approx(3 / 4 * 3 / 4 + 1 / 4 * 1 / 2, abs=0.003)


@pytest.mark.parametrize("freedom", [1, 2, 9, 999])
def test_the_quantile_is_students(freedom):
    assert student_quantile(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"routing": "adaptve"}, 'did you mean "adaptive"'),
        ({"routes": 2}, "goes with the routing fixed-alternate"),
        ({"load": 0}, "load"),
        ({"wavelengths": None}, "number of wavelengths"),
        ({"reserve": [("C", "A", 0)]}, "no such demand"),
        ({"reserve": [("A", "C", 0), ("A", "B", 0)]}, "another pair"),
    ],
)
def test_a_wrong_simulation_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        wavecol.simulate(LINE, **{"load": 1, "wavelengths": 2} | options)


def test_the_command_repeats_the_stored_sample_and_plots_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored = wavecol.read_simulation(Path(__file__).parents[2] / "samples" / "simulation-1.json")
    for command in (
        "simulate nsf-uniform -w 8 --load 40 80 --arrivals 20000 -o s.json",
        "plot s.json --kind blocking -o s.png",
    ):
        assert CliRunner().invoke(main, command.split(), catch_exceptions=False).exit_code == 0
    assert [run.blocking for run in wavecol.read_simulation("s.json").runs] == pytest.approx(
        [run.blocking for run in stored.runs], abs=0.01
    )


@pytest.mark.parametrize("assignment", ASSIGNMENTS)
def test_no_assignment_makes_a_routing_try_a_route_twice(assignment):
    """A to C finds its first route reserved, and must go on to its second. The figure is the Markov chain's."""
    instance = wavecol.read(Path(__file__).parents[2] / "samples" / "edges" / "reserved.json")
    policy = {"routing": "least-congested", "assignment": assignment, "reserve": [("B", "C", 0)]}
    assert blocking(instance, 0.02, wavelengths=1, arrivals=100_000, **policy).blocking == pytest.approx(
        0.0099, rel=0.15
    )


@pytest.mark.parametrize(("loads", "arrivals"), [([48, 56, 62, 70], 10_000), ([70], 50_000)])
def test_the_interval_holds_erlang_b_also_where_blocking_is_rare(loads, arrivals):
    link, options = network("AB", "AB"), {"wavelengths": 80, "arrivals": arrivals, "jobs": 1}
    by_seed = [wavecol.simulate(link, loads, seed=seed, **options).runs for seed in range(100)]
    for load, *runs in zip(loads, *by_seed, strict=True):
        exact = stats.poisson.pmf(80, load) / stats.poisson.cdf(80, load)
        assert sum(run.interval[0] <= exact <= run.interval[1] for run in runs) >= 92
        warned = sum(run.note is not None for run in runs)
        assert warned == 100 if load < 70 else warned < 5 or arrivals == 10_000


def test_with_too_few_blockings_it_says_how_many_arrivals_would_do():
    link = network("AB", "AB")
    short = blocking(link, 60, wavelengths=80, arrivals=20_000)
    assert f"too few blockings were seen ({short.blocked})" in short.note
    assert blocking(link, 60, wavelengths=80, arrivals=short.arrivals_needed).note is None


def test_truncated_holding_times_offer_less_than_the_nominal_load():
    """Erlang's formula holds for any distribution of the holding times."""
    true_load = 10 * (1 - 3 * math.exp(-2)) / (1 - math.exp(-2))
    run = blocking(network("AB", "AB"), 10, wavelengths=8, truncate_holding=True)
    assert run.blocking == pytest.approx(stats.poisson.pmf(8, true_load) / stats.poisson.cdf(8, true_load), rel=0.02)


@pytest.mark.parametrize(("target", "arrivals"), [(0.01, 10_000), (0.3, 4_000)])
def test_the_interval_of_the_target_load_holds_erlangs(target, arrivals):
    exact = optimize.brentq(lambda load: stats.poisson.pmf(20, load) / stats.poisson.cdf(20, load) - target, 1, 99)
    options = {"wavelengths": 20, "target_blocking": target, "arrivals": arrivals, "replications": 5}
    found = [wavecol.simulate(network("AB", "AB"), None, seed=seed, **options).target for seed in range(30)]
    assert sum(each.interval[0] <= exact <= each.interval[1] for each in found) >= 27
    assert all(each.interval[0] < each.load < each.interval[1] < 1.7 * each.interval[0] for each in found)
    assert np.mean([each.load for each in found]) == pytest.approx(exact, rel=0.02)


def test_a_stopped_search_keeps_its_runs_and_claims_no_load():
    def measure(loads, arrivals, _replications):
        share = min(1.0, (loads[0] / 100) ** 4)
        done = arrivals // 2 if arrivals == 10**6 else arrivals
        return [wavecol.LoadRun(loads[0], share, (share / 2, share * 2), done, 1, 0, {})]

    runs, target = find_load(measure, 0.01, 500, 10**6, 10)
    assert ([run.load for run in runs], target) == ([pytest.approx(31.6, rel=0.01)], None)

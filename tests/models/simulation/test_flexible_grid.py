import csv
import math
import random
import runpy
from collections import Counter
from dataclasses import asdict, replace
from itertools import groupby, permutations
from pathlib import Path

import numba
import numpy as np
import pytest
from click.testing import CliRunner

import wavecol
from wavecol import Backup, Demand, FlexGrid, InputError, Lightpath, Link, Mode, Node, cg
from wavecol.cli import main
from wavecol.models.optical.options import RouteRules
from wavecol.models.simulation.bits import count, masks_of, next_clear, run_below
from wavecol.models.simulation.options import ROUTINGS
from wavecol.models.simulation.tables import make_tables
from wavecol.models.simulation.traffic import OfferedTraffic

from support.replay import Replay, read_trace

ROOT = Path(__file__).parents[3]
PUBLISHED = ROOT.parent / "shared" / "data" / "dynamic" / "published.csv"
MODES = Mode("fast", 100, 2, reach=500), Mode("slow", 25, 1, reach=1400)


def mesh(symmetric=False, slots=70):
    """It has parallel links, two fibres, unusable slots, a protected lightpath in service, and limits on reach."""
    draw = random.Random(1)
    ends = "AB", "BC", "CD", "DE", "EA", "AC", "BD", "BA"
    links = [Link(u, v, km=draw.randrange(150_000, 450_000) / 1000) for u, v in ends]
    links[1], links[2] = replace(links[1], fibres=2), replace(links[2], unusable=[(5, 9), (61, 62)])
    backup = Backup(("A", "E", "D", "C"), (20, 20, 20), slots=4)
    return wavecol.Instance(
        nodes=[Node(name) for name in "ABCDE"],
        links=links,
        demands=[
            Demand(u, v, draw.randint(1, 3), gbps=draw.choice([40, 100, 250]), reach=draw.choice([None, 900]))
            for u, v in permutations("ABCDE", 2)
        ],
        existing=[Lightpath("A", "C", ("A", "C"), (11,), slots=3, backup=backup, protection="shared")],
        spectrum=FlexGrid(slots, guard=1, modes=MODES),
        symmetric=symmetric,
    )


@pytest.fixture
def traced(tmp_path):
    def run(instance, load=40, **options):
        path = tmp_path / "trace.jsonl"
        simulation = wavecol.simulate(instance, load, trace=path, **{"arrivals": 200, "replications": 2} | options)
        return simulation, read_trace(path)

    return run


def best_fit(starts):
    runs = ([start for _, start in run] for _, run in groupby(enumerate(starts), lambda each: each[1] - each[0]))
    return min(runs, key=len)[0]


@pytest.mark.parametrize(
    ("instance", "options", "pick"),
    [
        (mesh(), {"load": 90}, min),
        (mesh(True), {"gbps": (10, 300), "assignment": "last-fit", "order": "hops", "routes": 2}, max),
        (mesh(True, 124), {"widths": "1:5,7,64:0.2", "assignment": "best-fit", "truncate_holding": True}, best_fit),
        (mesh(True, 200), {"widths": {3: 4, 130: 1}, "load": 10}, min),
    ],
)
def test_a_replay_makes_every_decision_of_k_shortest_routing_again(traced, instance, options, pick):
    simulation, trace = traced(instance, routing="k-shortest", **options)
    assert len(trace) == simulation.runs[0].warm_up + 100
    assert 0 < sum(line["nodes"] is None for line in trace) < len(trace) / 2
    replay = Replay(instance)
    for line in replay.lines(trace):
        routes = replay.shortest(line, options.get("routes", 5), options.get("order"))
        starts = ((route, replay.starts(route, replay.width(line, route))) for route in routes)
        room = ((route, pick(some)) for route, some in starts if some)
        assert next(room, None) == (line["nodes"] and ((line["nodes"], line["links"]), line["wavelengths"][0]))


@pytest.mark.parametrize(
    ("routing", "assignment"),
    [("fixed", "random"), ("fixed-alternate", "most-used"), ("least-congested", "least-used"), ("priced", "best-fit")],
)
def test_every_other_policy_is_legal_and_meets_the_same_requests(traced, routing, assignment):
    instance, keys = mesh(True), ("arrival", "departure", "demand", "gbps")
    trace = traced(instance, routing=routing, assignment=assignment, gbps=(10, 300))[1]
    assert sum(line["nodes"] is not None for line in Replay(instance).lines(trace)) > len(trace) / 2
    plain = traced(instance, gbps=(10, 300))[1]
    assert [[line[key] for key in keys] for line in trace] == [[line[key] for key in keys] for line in plain]


def test_priced_routing_takes_the_block_of_the_least_cost_by_its_formula(traced):
    instance, policy = mesh(True), {"routing": "priced", "assignment": "priced", "routes": 4}
    offered = OfferedTraffic(instance, RouteRules(), wavecol.Traffic(), 1)
    flow, replay = make_tables(offered, 70, wavecol.Policy(**policy), cg.Clock()).flow, Replay(instance)

    def price(link):
        fibres = instance.links[link].fibres
        idle = sum(fibres - replay.held[link, None, slot] for slot in free[link])
        return math.exp(1.5 * (1 - idle / (70 * fibres)) + 2 * flow.utilisation[link])

    def gap(link, slots):
        size = next(size for size, slot in enumerate(slots) if slot not in free[link])
        return size and 0.8 * math.sqrt(flow.extra_width) + 0.6 * size * sum(flow.wider[size : size + 1])

    def cost(links, start, width):
        total = 0
        for hop, link in enumerate(links):
            gaps = gap(link, range(start - 1, -2, -1)) + gap(link, range(start + width, 71))
            total += prices[link] * (width * (1 + 0.4 * start / 70) + gaps)
            for turn in range(*flow.first_turn[link : link + 2]):
                if (other := flow.neighbour[turn]) not in links[max(0, hop - 1) : hop + 2]:
                    lost = len(free[other].intersection(range(start, start + width)))
                    total += 0.7 * flow.turn_share[turn] * lost * (prices[link] + prices[other])
        return total

    assert len(flow.neighbour) > 0
    for line in replay.lines(traced(instance, 50, **policy)[1]):
        free = [{slot for slot in range(70) if replay.is_free(link, None, slot)} for link in range(8)]
        prices, costs = [price(link) for link in range(8)], []
        for route in replay.shortest(line, 4, "hops"):
            width, common = replay.width(line, route), set.intersection(*(free[link] for link in route[1]))
            starts = {start for start in common if common.issuperset(range(start, start + width))}
            costs += [cost(route[1], s, width) for s in starts if s - 1 not in starts or s + 1 not in starts]
        chosen = line["nodes"] and cost(line["links"], line["wavelengths"][0], line["slots"])
        assert chosen == pytest.approx(min(costs, default=None))


def test_the_mean_flow_is_spread_by_the_free_channels():
    """A to B has one hop, of whose slots half are unusable, and a way round by C that C to B also needs."""
    links = [Link("A", "B", unusable=[(0, 4)]), Link("A", "C"), Link("C", "B"), Link("A", "B", unusable=[(0, 9)])]
    demands = [Demand("A", "B", 9, slots=2), Demand("C", "B", 1, slots=1)]
    instance = wavecol.Instance(
        nodes=[*map(Node, "ABC")], links=links, demands=demands, symmetric=True, spectrum=FlexGrid(10)
    )
    offered = OfferedTraffic(instance, RouteRules(), wavecol.Traffic(), 1)
    flow = make_tables(offered, 10, wavecol.Policy(routing="priced"), cg.Clock()).flow
    direct, first, second, dead = flow.utilisation
    assert (direct, dead) == (1, 0)
    assert math.exp(3 * first) + math.exp(3 * second) == pytest.approx(math.exp(3), rel=0.1)
    assert flow.neighbour.tolist() == [2, 1]
    assert flow.turn_share.tolist() == pytest.approx([1, first / second])


@pytest.mark.parametrize("fibres", [1, 3])
def test_prices_block_less_than_every_other_routing_on_the_fixed_grid(fibres):
    nsf = wavecol.read("nsf-uniform")
    nsf = replace(nsf, links=[replace(link, fibres=fibres) for link in nsf.links])
    runs = {r: wavecol.simulate(nsf, 270, wavelengths=24 // fibres, routing=r, arrivals=30_000).runs for r in ROUTINGS}
    assert min(runs, key=lambda routing: runs[routing][0].blocking) == "priced"


def test_rates_widths_and_demands_are_drawn_as_asked(traced):
    instance = mesh()
    trace = traced(instance, arrivals=8000, widths="1:14,2:3,4,9:0", truncate_holding=True)[1]
    shares = {slots: n / len(trace) for slots, n in Counter(line["slots"] for line in trace).items()}
    assert shares == pytest.approx({2: 14 / 18, 3: 3 / 18, 5: 1 / 18}, abs=0.02)
    assert 1.95 < max(line["departure"] - line["arrival"] for line in trace) < 2
    assert len(trace) / trace[-1]["arrival"] == pytest.approx(40, rel=0.05)
    frequent = [index for index, demand in enumerate(instance.demands) if demand.count == 3]
    share = sum(line["demand"] in frequent for line in trace) / len(trace)
    assert share == pytest.approx(3 * len(frequent) / instance.requests, abs=0.03)
    assert {line["gbps"] for line in traced(instance, gbps=(25, 28))[1]} == {25, 26, 27, 28}


def test_blocking_by_rate_is_that_of_the_product_form():
    """On two slots a block of 1 or 2 always fits if there is room. At a load of 1 each, the states weigh 3.5."""
    demands = [Demand("A", "B", gbps=25), Demand("A", "B", gbps=50)]
    grid = FlexGrid(2, modes=[Mode("only", 25, 1)])
    instance = wavecol.Instance(nodes=[*map(Node, "AB")], links=[Link("A", "B")], demands=demands, spectrum=grid)
    simulation, narrow, wide = wavecol.simulate(instance, 2, arrivals=400_000), 1.5 / 3.5, 2.5 / 3.5
    run = simulation.runs[0]
    assert (run.blocking, simulation.bandwidth_unit) == (pytest.approx((narrow + wide) / 2, abs=0.003), "Gb/s")
    low, high = run.bandwidth_interval
    assert high - 0.01 < low < (narrow + 2 * wide) / 3 < high
    assert low < run.bandwidth_blocking < high


@pytest.mark.skipif(not PUBLISHED.exists(), reason="needs the benchmark data")
def test_first_fit_blocks_as_published(tmp_path):
    rows = [row for row in csv.DictReader(PUBLISHED.read_text().splitlines()) if row["check_load"]]
    for row in rows:
        words = f"--routing k-shortest --arrivals 200000 --load {row['check_load']} {row['requests']}".split()
        file, output = str(PUBLISHED.with_name(f"{row['instance']}.json")), str(tmp_path / "s.json")
        assert CliRunner().invoke(main, ["simulate", file, *words, "-o", output]).exit_code == 0
        percent = 100 * wavecol.read_simulation(output).runs[0].blocking
        assert percent == pytest.approx(float(row["check_percent"]), abs=float(row["check_deviation"]))
    assert len(rows) == 3


def test_the_command_finds_a_load_and_its_file_repeats_the_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wavecol.write(mesh(), "mesh.json")
    command = "simulate mesh.json --routing priced --widths 1:3,4 --target-blocking 0.01 --arrivals 10000 -o s.json"
    printed = CliRunner().invoke(main, command.split(), catch_exceptions=False).stdout
    stored = wavecol.read_simulation("s.json")
    assert "by slots" in printed
    assert f"blocking reaches 0.01 at {stored.target.load:.4g} Erlang" in printed
    assert stored.runs[0].interval[1] < 0.01 < stored.runs[-1].interval[0]
    options = asdict(stored.policy) | asdict(stored.traffic)
    again = wavecol.simulate(wavecol.read("mesh.json"), stored.runs[0].load, arrivals=10_000, **options)
    assert again.runs == stored.runs[:1]


@pytest.mark.parametrize("words", ["--trace mesh.json", "--trace s.json -o ./s.json", "--trace t.jsonl --gbps 9 1"])
def test_a_refused_command_writes_no_trace(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wavecol.write(mesh(), "mesh.json")
    assert CliRunner().invoke(main, f"simulate mesh.json --load 1 {words}".split()).exit_code
    assert [path.name for path in tmp_path.iterdir()] == ["mesh.json"]
    assert wavecol.read("mesh.json").digest == mesh().digest


def changed(**fields):
    return {"instance": replace(mesh(), **fields)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"routing": "adaptive"}, "adaptive needs a fixed grid"),
        ({"assignment": "max-sum"}, "max-sum needs a fixed grid"),
        ({"assignment": "priced"}, "goes with the routing priced"),
        ({"assignment": "own"}, "give one to wavecol.simulate"),
        ({"order": "hops"}, "order goes with the routing k-shortest or priced"),
        ({"converters": "all"}, "cannot convert"),
        ({"gbps": (1, 2), "widths": "1"}, "not both"),
        ({"gbps": 100}, "the lowest and the highest rate"),
        ({"widths": "1:x"}, "such as 1:14,2:3"),
        ({"widths": "2,2:3"}, "given twice"),
        ({"widths": "2:0"}, "the sum of the weights"),
        ({"widht": "2"}, 'did you mean "widths"'),
        ({"load": None}, "give --load or --target-blocking"),
        ({"target_blocking": 0.1}, "not both"),
        ({"load": None, "target_blocking": 1}, "such as 0.001 for 0.1%"),
        ({"load": None, "target_blocking": 0.001}, "at least 20,000"),
        ({"load": None, "target_blocking": 0.1, "widths": "1,70"}, "may never fit"),
        ({"load": [1, 2], "trace": "unwritten.jsonl"}, "one --load"),
        ({"trace": "no/such/folder.jsonl"}, "folder does not exist"),
        ({"instance": wavecol.read("nsf-sym"), "gbps": (1, 2)}, "goes with a flexible grid"),
        ({"instance": wavecol.read("nsf-sym"), "wavelengths": 2, "routing": "priced", "order": "km"}, "has no km"),
        (changed(demands=[Demand("A", "B")]), "neither gbps nor slots"),
        (changed(demands=[Demand("A", "B", slots=1)], spectrum=FlexGrid(70)) | {"gbps": (1, 2)}, "no modes"),
        (changed(demands=[Demand("A", "B", slots=1, reach=1)]), "no route within reach"),
        (changed(demands=[Demand("A", "B", slots=1, protection="shared")]), "protected demands"),
        ({"policy": "first-fit"}, "expected a function"),
        ({"policy": min, "assignment": "last-fit"}, "takes no assignment"),
        ({"policy": min, "routing": "priced"}, "cannot be priced"),
        ({"policy": min, "threshold": 2}, "no threshold"),
        ({"instance": wavecol.read("nsf-sym"), "policy": min, "converters": "all"}, "no conversion"),
    ],
)
def test_what_cannot_be_honoured_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        wavecol.simulate(**{"instance": mesh(), "load": 1, "arrivals": 1000} | options)


def first_fit(request, spectrum):
    return next(((route, start) for route in request.routes for start in spectrum.starts(route)), None)


@pytest.mark.parametrize("symmetric", [False, True])
def test_first_fit_in_python_decides_as_the_kernel_does(traced, symmetric):
    options = {"instance": mesh(symmetric), "load": 70, "gbps": (10, 300)}
    (own, own_trace), (compiled, trace) = traced(policy=first_fit, **options), traced(routing="k-shortest", **options)
    assert (own.runs, own_trace, own.own_policy) == (compiled.runs, trace, "first_fit")
    assert own.runs[0].blocked


def test_a_policy_may_make_its_own_route_and_look_at_any_link(traced):
    def the_long_way(request, spectrum):
        assert [slot for slot, free in enumerate(spectrum.free(["C", "D"])) if not free][-2:] == [61, 62]
        route = request.route_over(["A", "E", "D", "C"])
        return next(((route, start) for start in spectrum.starts(route)), None)

    instance = replace(mesh(), demands=[Demand("A", "C", gbps=50)])
    trace = traced(instance, 5, policy=the_long_way, routing="fixed")[1]
    assert {("".join(line["nodes"]), line["mode"]) for line in Replay(instance).lines(trace)} == {("AEDC", "slow")}


@pytest.mark.parametrize(
    ("pick", "message"),
    [
        (lambda request: 3, "expected a route and its first slot"),
        (lambda request: (request.routes[0], 1.0), "expected a route and its first slot"),
        (lambda request: (request.routes[0], -1), "slots run from 0 to 69"),
        (lambda request: (request.routes[0], 68), "from slot 68 to 70"),
        (lambda request: (request.route_over("AC"), 9), "from A to C at time .*: slot 11 is not free from A to C"),
        (lambda request: (replace(request.routes[0], slots=1), 0), "not made for this request"),
        (lambda request: (request.route_over("AB"), 0), "the nodes from A to C"),
        (lambda request: (request.route_over("ADC"), 0), "no link from 'A' to 'D'"),
        (lambda request: (request.route_over("AEDBC"), 0), "beyond the request's reach"),
    ],
)
def test_an_illegal_pick_is_an_error_that_names_its_cause(pick, message):
    instance = replace(mesh(), demands=[Demand("A", "C", slots=2, reach=900)])
    with pytest.raises(InputError, match=message):
        wavecol.simulate(instance, 1, policy=lambda request, _: pick(request))


def test_the_example_ranks_its_policy_behind_prices(capsys):
    runpy.run_path(ROOT / "examples" / "own_policy.py", run_name="__main__")
    blocking = {line.split()[0]: float(line.split()[2][:-1]) for line in capsys.readouterr().out.splitlines()}
    assert blocking["first-fit"] > blocking["priced"] < blocking["exact-fit"] < 2 * blocking["first-fit"]


def test_the_operations_on_masks_agree_with_lists_across_words():
    @numba.njit
    def look(mask, place, width, found):
        found[0], found[1], found[2] = next_clear(mask, place), run_below(mask, place), count(mask, place, width)

    draw, found = random.Random(0), np.zeros(3, np.int64)
    for _ in range(300):
        size, full = draw.choice([5, 62, 124, 200]), draw.choice([0.5, 0.99])
        members, place = [draw.random() < full for _ in range(size)], draw.randrange(size)
        look(masks_of(np.array([members]))[0], place, width := draw.randint(1, size - place), found)
        above, below = ([*part, False].index(False) for part in (members[place:], members[:place][::-1]))
        assert found.tolist() == [place + above, below, sum(members[place : place + width])]

"""Plans against the real GNPy, which runs as its command does."""

import json
import runpy
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol import Demand, InputError, Mode
from wavecol.cli import main
from wavecol.instances.readers.gnpy import LineSystem
from wavecol.instances.readers.gnpy_equipment import Equipment
from wavecol.output.gnpy.topology import after_auto_design

gnpy = pytest.importorskip("gnpy")

EQUIPMENT = Path(gnpy.__file__).parent / "example-data/eqpt_config.json"
EXAMPLE = Path(__file__).parent.parent.parent / "examples/coronet"
KINDS = {"trx": "Transceiver", "roadm": "Roadm"}
TRIANGLE = ("A", "B", 80), ("B", "C", 60), ("A", "C", 400)  # the direct link from A to C is not the shortest way


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def network(demands, links=TRIANGLE, reaches="Voyager/mode 1,\nVoyager/mode 2,200", symmetric=True, **options):
    """An instance that is read from a topology of GNPy, in which each line is one fibre."""
    nodes = sorted({end for link in links for end in link[:2]})
    elements = [{"uid": f"{word} {node}", "type": kind} for node in nodes for word, kind in KINDS.items()]
    ends = [(f"{a} {node}", f"{b} {node}") for node in nodes for a, b in (("trx", "roadm"), ("roadm", "trx"))]
    for index, (*pair, km) in enumerate(links):
        for u, v in (pair, pair[::-1]):
            params = {"length": km, "length_units": "km", "loss_coef": 0.2}
            elements.append(
                {"uid": (uid := f"{u}{v}{index}"), "type": "Fiber", "type_variety": "SSMF", "params": params}
            )
            ends += [(f"roadm {u}", uid), (uid, f"roadm {v}")]
    connections = [{"from_node": u, "to_node": v} for u, v in ends]
    Path("net.json").write_text(json.dumps({"elements": elements, "connections": connections}))
    Path("demands.csv").write_text(f"source,target,gbps,protection\n{demands}\n")
    Path("reaches.csv").write_text(f"mode,reach\n{reaches}\n")
    return wavecol.read(
        "net.json", "demands.csv", modes=EQUIPMENT, mode_reaches="reaches.csv", symmetric=symmetric, **options
    )


def planned(instance, **options):
    return instance, wavecol.solve(instance, method="first-fit", **options)


def judged(requests="requests.json"):
    """GNPy's verdict, and for each request that it accepts the nodes and the frequency slots that it has given."""
    from gnpy.tools.cli_examples import path_requests_run

    path_requests_run(["net.json", str(requests), "-e", str(EQUIPMENT), "-o", "response.json"])
    [answers] = json.loads(Path("response.json").read_text()).values()
    given = {}
    for answer in answers["response"] if isinstance(answers, dict) else answers:
        steps = [each["path-route-object"] for each in answer.get("path-properties", {}).get("path-route-objects", ())]
        uids = [step["num-unnum-hop"]["node-id"] for step in steps if "num-unnum-hop" in step]
        nodes = tuple(uid.removeprefix("roadm ") for uid in uids if uid.startswith("roadm "))
        slots = next(([(s["N"], s["M"]) for s in step["label-hop"]] for step in steps if "label-hop" in step), [])
        given |= {name: (nodes, slot) for name, slot in zip(answer["response-id"].split(" | "), slots, strict=False)}
    return wavecol.check_gnpy_response(requests, "response.json"), given


def pinned(instance, result):
    """The same by the plan, with slot 0 at 191.35 THz, which is n = -280."""
    expected = {}
    for index, path in enumerate(result.lightpaths):
        for name, route in ((f"{index}", path), (f"{index} backup", path.backup))[: 1 + bool(path.backup)]:
            m = route.slots - instance.spectrum.guard
            expected[name] = route.nodes, (-280 + 2 * route.wavelengths[0] + m, m)
    return expected


def test_gnpy_accepts_every_lightpath_of_a_plan_on_coronet():
    runpy.run_path(EXAMPLE / "prepare.py", run_name="__main__")
    Path("coronet.json").rename("net.json")
    grid = {"modes": "equipment.json", "mode_reaches": EXAMPLE / "reaches.csv", "guard": 1}
    instance, result = planned(wavecol.read("net.json", "traffic.csv", symmetric=True, **grid), wavelengths=380)
    assert len(result.lightpaths) >= 200
    assert len({path.mode for path in result.lightpaths}) >= 3
    assert max(sum(instance.links[link].km for link in path.links) for path in result.lightpaths) > 2000
    wavecol.write_gnpy_requests(instance, result, "requests.json")
    verdict, given = judged()
    assert (verdict.faults, given) == ([], pinned(instance, result))


def test_gnpy_blocks_a_route_that_is_too_long_for_its_mode_and_the_check_says_so():
    instance = network("A,B,400,\nB,C,400,", links=[("A", "B", 100), ("B", "C", 1500)], reaches="Voyager/mode 2,2000")
    wavecol.write_gnpy_requests(*planned(instance), "requests.json")
    assert judged()[0].faults == ["request 1, trx B to trx C: it is blocked: MODE_NOT_FEASIBLE"]
    assert CliRunner().invoke(main, ["gnpy-check", "requests.json", "response.json"]).exit_code == 1


def test_backups_detours_carriers_like_requests_and_lightpaths_in_service_keep_their_places():
    Path("old.csv").write_text("route,first slot,slots,mode\nA > B,0,7,Voyager/mode 4\nB > C,0,5,\n")
    instance = network("A,C,700,dedicated\nA,B,30,\nA,B,30,\nA,B,30,", guard=1, existing="old.csv")
    wavecol.write_result(result := planned(instance)[1], "plan.json")
    ran = CliRunner().invoke(main, ["gnpy", "net.json", "plan.json", "-o", "requests.json"])
    assert "6 requests in requests.json" in ran.output
    assert "1 route(s) in service are left out, such as lightpath 1: it has no known mode" in ran.output
    verdict, given = judged()
    assert (verdict.faults, given) == ([], {k: v for k, v in pinned(instance, result).items() if k != "1"})
    assert (("A", "C") in [nodes for nodes, _ in given.values()], " | " in Path("response.json").read_text()) == (
        True,
        True,
    )

    text = Path("requests.json").read_text()
    for old, new, fault in (
        ('"M": 6', '"M": 7', "has not got the slot"),
        ("mode 4", "mode 3", "its mode is not"),
        ('"AB0"', '"BC1"', 'does not pass "BC1"'),
        ('"request-id": "0"', '"request-id": "x"', "has no answer"),
    ):
        Path("other.json").write_text(text.replace(old, new, 1))
        [found] = wavecol.check_gnpy_response("other.json", "response.json").faults
        assert fault in found


@pytest.mark.parametrize(
    ("demands", "links", "symmetric"),
    [("A,B,100,\nB,A,100,", TRIANGLE, False), ("A,B,100,\nA,B,100,", [("A", "B", 90), ("A", "B", 70)], True)],
    ids=["opposite directions", "parallel links"],
)
def test_a_slot_that_is_used_twice_between_two_nodes_needs_two_files(demands, links, symmetric):
    instance, result = planned(network(demands, links, symmetric=symmetric))
    with pytest.raises(InputError, match=r"lightpaths 0 and 1 have the same slots.*--split"):
        wavecol.write_gnpy_requests(instance, result, "r.json")
    files = wavecol.write_gnpy_requests(instance, result, "r.json", split=True).files
    assert [file.name for file in files] == ["r-1.json", "r-2.json"]
    assert judged(files[0])[1] | judged(files[1])[1] == pinned(instance, result)
    both = [json.loads(file.read_text())["path-request"][0] for file in files]
    fibres = [each["explicit-route-objects"]["route-object-include-exclude"][1]["num-unnum-hop"] for each in both]
    assert [fibre["node-id"] for fibre in fibres] == [f"{p.source}{p.target}{p.links[0]}" for p in result.lightpaths]
    Path("both.json").write_text(json.dumps({"path-request": both}))
    assert ["NO_SPECTRUM" in fault for fault in judged("both.json")[0].faults] == [True]


def test_without_a_topology_the_roadms_pin_a_route_if_they_can():
    instance, result = planned(replace(network("A,B,100,")))
    assert "as GNPy does for a workbook" in wavecol.write_gnpy_requests(instance, result, "requests.json").notes[1]
    assert judged()[1] == pinned(instance, result)
    with pytest.raises(InputError, match="the ROADMs A and C alone do not pin"):
        wavecol.write_gnpy_requests(*planned(instance, protection="dedicated"), "requests.json")


@pytest.mark.parametrize(
    ("mode", "message"),
    [
        (Mode("mine", 300, 5), None),
        (Mode("mode 3", 300, 6), None),
        (Mode("mine", 100, 3), 'may be "vendorA_trx-type1/mode 1" or "Voyager/mode 1"'),
        (Mode("mine", 800, 8), "is not in"),
        (Mode("Voyager/mode 3", 300, 4), "has 300 Gb/s in 62.5 GHz"),
    ],
)
def test_a_mode_is_found_by_its_name_or_by_its_rate_and_width(mode, message):
    instance = network("A,B,100,")
    plan = planned(replace(instance, spectrum=replace(instance.spectrum, modes=[mode])))
    if message is None:
        wavecol.write_gnpy_requests(*plan, "r.json", equipment=EQUIPMENT)
        assert '"trx_mode": "mode 3"' in Path("r.json").read_text()
    else:
        with pytest.raises(InputError, match=message):
            wavecol.write_gnpy_requests(*plan, "r.json", equipment=EQUIPMENT)


def test_what_gnpy_cannot_judge_is_refused():
    instance = network("A,B,100,")
    fixed = replace(instance, spectrum=None, demands=[Demand("A", "B")])
    for changed, output, message in (
        (fixed, "r.json", "plan a flexible grid"),
        (replace(instance, demands=[Demand("A", "B", slots=4)]), "r.json", "lightpath 0, A to B: it has no known mode"),
        (replace(instance, spectrum=replace(instance.spectrum, lowest_frequency=186)), "r.json", "tunes from 191.35"),
        (instance, "net.json", "would overwrite an input"),
    ):
        with pytest.raises(InputError, match=message):
            wavecol.write_gnpy_requests(*planned(changed), output)
    with pytest.raises(InputError, match="expected a topology of GNPy"):
        wavecol.write_gnpy_requests(*planned(instance), "r.json", topology="demands.csv")
    assert not Path("r.json").exists()


def test_a_long_fibre_is_known_by_the_name_that_gnpy_gives_its_first_span():
    from gnpy.core.network import calculate_new_length

    for shortest, longest in ((50, 150), (55, 135), (50, 80), (100, 120)):
        equipment, bounds = Equipment([], shortest, longest), range(shortest * 1000, longest * 1000)
        for km in (tenths / 10 for tenths in range(10, 15_000, 5)):
            spans = calculate_new_length(km * 1000, bounds, max(bounds.start, min(bounds.stop, 90_000)))[1]
            name = after_auto_design(LineSystem("A", "B", km, [("f", km)]), equipment)
            assert name == ("f" if spans == 1 else f"f_(1/{spans})")


def test_the_derived_reach_ends_where_gnpy_starts_to_block(capsys):
    chain = [(u, v, 150) for u, v in pairwise("ABCDEFG")]
    network("A,B,100,", chain)
    runpy.run_path(EXAMPLE / "reaches.py")["main"]("net.json", EQUIPMENT, "Voyager")
    reach = dict(line.split(",") for line in capsys.readouterr().out.splitlines())["Voyager/mode 2"]
    hops = int(reach) // 150
    demands = f"A,{chain[hops - 1][1]},400,\nA,{chain[hops + 1][1]},400,"
    wavecol.write_gnpy_requests(*planned(network(demands, chain, "Voyager/mode 2,")), "requests.json")
    assert list(judged()[1]) == ["0"]

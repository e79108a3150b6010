"""What the commands show of a flexible grid, and what they remember of it."""

import csv
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol import Demand, plotting
from wavecol.batching.jobs import expand
from wavecol.batching.reuse import read_instance
from wavecol.cli import main
from wavecol.output.summary import lines

ROOT = Path(__file__).parent.parent.parent
INSTANCE, RESULT = (ROOT / f"tests/samples/{kind}-1-flexible.json" for kind in ("instance", "result"))
SQUARE, PLAN = wavecol.read(INSTANCE), wavecol.read_result(RESULT)
TOO_FAR = "its shortest route is 1,100 km long, and no mode reaches beyond 600 km"


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words, status=0):
    ran = CliRunner().invoke(main, [*map(str, words)], catch_exceptions=False)
    assert ran.exit_code == status, ran.output
    return ran.output


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def test_the_summary_speaks_of_slots_rates_and_modes():
    said = dict(lines(SQUARE, PLAN))
    assert (said["problem"], said["plan"]) == ("max-rsa on 24 slots, by auto", "701 Gb/s carried, checked")
    assert said["spectrum"] == "17 slots, 212.5 GHz from 193.1 to 193.3125 THz, with a guard of 1"
    assert (said["carried"], said["modes"]) == ("3 of 5 requests, 701 of 1,801 Gb/s", "3 in 16QAM")
    assert said["no route"] == f"A to far (1 of 100 Gb/s): {TOO_FAR}"
    assert "16QAM: 200 Gb/s on 3 slot(s), up to 250 km" in run("info", INSTANCE)
    assert "5 requests of 100 to 1,000 Gb/s, 1,801 in all" in run("info", INSTANCE)


def test_a_demand_out_of_reach_is_named_though_there_is_no_plan():
    assert TOO_FAR in run("solve", INSTANCE, "--problem", "min-rsa", "-o", "r.json", status=1)
    run("report", INSTANCE, "r.json", "-o", "r.html")
    assert f"There is no route: {TOO_FAR}." in Path("r.html").read_text(encoding="utf-8")


def test_the_report_names_the_links_that_have_no_gap_for_a_block():
    wavecol.write_report(SQUARE, PLAN, "r.html")
    page = " ".join(Path("r.html").read_text(encoding="utf-8").split())
    assert "1 of 1,000 Gb/s</td> <td>Every route crosses one of these links without 31 adjacent free slots" in page
    assert "Slots in use on each link" in page


def test_the_table_has_modes_and_frequencies_for_both_routes():
    run("lightpaths", RESULT, "-o", "t.csv")
    old, protected, *_ = table("t.csv")
    parts = "slots", "mode", "carriers", "centre_thz", "n", "m"
    assert [old[part] for part in (*parts, "gbps")] == ["5", "", "", "193.125", "4", "4", ""]
    assert [protected[part] for part in (*parts, "gbps")] == ["7", "16QAM", "2", "193.2", "16", "6", "400"]
    assert [protected[f"backup_{part}"] for part in parts] == ["13", "QPSK", "4", "193.225", "20", "12"]


def test_a_result_that_records_no_grid_has_no_frequencies_and_one_made_in_python_records_it():
    wavecol.write_lightpaths(replace(PLAN, reading=None), "t.csv")
    assert ("slots" in table("t.csv")[0], "n" in table("t.csv")[0]) == (True, False)
    assert replace(SQUARE).reading.grid == SQUARE.spectrum


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx", "r.json"])
def test_a_plan_is_next_years_lightpaths_in_service_even_with_another_guard(name):
    (wavecol.write_result if name == "r.json" else wavecol.write_lightpaths)(PLAN, name)
    expected = tuple(replace(path, demand=None, existing=True) for path in PLAN.lightpaths)
    assert wavecol.read(INSTANCE, existing=name).in_service == expected
    later = wavecol.read(INSTANCE, existing=name, guard=0)
    assert later.in_service == tuple(replace(path, guard=1) for path in expected)
    wavecol.write_lightpaths(replace(PLAN, lightpaths=later.in_service, reading=later.reading), "later.csv")
    assert [(row["n"], row["m"]) for row in table("later.csv")] == [("4", "4"), ("16", "6"), ("3", "3"), ("3", "3")]


def test_a_result_keeps_its_frequencies_on_a_band_that_starts_lower():
    wavecol.write(replace(SQUARE, existing=(), spectrum=replace(SQUARE.spectrum, slots=None)), "i.json")
    lower = wavecol.read("i.json", existing=RESULT, lowest_frequency=193)
    assert [path.wavelengths[0] for path in lower.in_service] == [8, 13, 8, 8]
    assert (lower.in_service[1].backup.wavelengths, "renumbered" in lower.assumed) == ((12, 12), True)
    for lowest in (193.2, 193.09375):
        with pytest.raises(wavecol.InputError, match=r"give --lowest-frequency 193\.1$"):
            wavecol.read("i.json", existing=RESULT, lowest_frequency=lowest)


def test_the_failures_count_the_gbps_that_are_lost():
    assert "the worst is the link C - D, with 2 lightpath(s) and 301 Gb/s" in run(
        "failures", INSTANCE, RESULT, "-o", "f.csv"
    )
    assert [row["gbps_lost"] for row in table("f.csv")[:5]] == ["0", "0", "301", "0", "0"]


def boxes(axes):
    """By label, the first slot, the width and the height of each."""
    extents = {each.get_label(): [path.get_extents() for path in each.get_paths()] for each in axes.collections}
    return {label: sorted((e.x0 + 0.5, e.width, e.height) for e in found) for label, found in extents.items()}


def test_the_occupancy_shows_each_block_with_its_guard():
    drawn = boxes(plotting.plot_occupancy(SQUARE, PLAN))
    assert drawn["new lightpath"] == [(0, 3, 0.5), (0, 3, 0.5), (5, 6, 1), (5, 6, 1)]
    assert (drawn["in service"], drawn["unusable"]) == ([(0, 4, 1)], [(0, 2, 1)])
    assert drawn["dedicated backup"] == [(4, 12, 0.5), (4, 12, 1)]
    assert [first for first, _, _ in drawn["guard"]] == [3, 3, 4, 11, 11, 16, 16]
    loads = plotting.plot_network(SQUARE, PLAN).collections[0].get_array().tolist()
    assert loads == pytest.approx([7 / 22, 12 / 24, 21 / 48, 13 / 24, 0])


def test_new_lightpaths_alone_have_the_colours_of_their_modes():
    demands = [Demand("B", "C", gbps=400), Demand("B", "D", gbps=100), Demand("A", "D", slots=2)]
    instance = replace(SQUARE, existing=(), demands=demands)
    drawn = boxes(plotting.plot_occupancy(instance, wavecol.solve(instance, "min-rsa", "first-fit")))
    widths = {label: {width for _, width, _ in found} for label, found in drawn.items()}
    assert widths == {"16QAM": {6}, "QPSK": {3}, "no mode": {2}, "guard": {1}, "unusable": {2}}


def test_a_result_remembers_its_modes_though_the_folder_moves():
    shutil.copytree(ROOT / "examples/spreadsheet", "a")
    network = "a/links.csv", "--nodes", "a/nodes.csv", "--traffic", "a/demands.csv", "--guard", 1
    for modes, name in (("a/modes.csv", "own"), ("default", "default")):
        run("solve", *network, "--modes", modes, "--method", "first-fit", "-o", f"a/{name}.json")
    run("convert", *network, "--modes", "default", "-w", 80, "-o", "i.json")
    assert (wavecol.read("i.json").spectrum.slots, wavecol.read("i.json").spectrum.guard) == (80, 1)
    Path("a").rename("b")
    for name in ("own", "default"):
        assert "verified" in run("check", "b/links.csv", f"b/{name}.json")
    assert "would overwrite an input" in run("lightpaths", "b/own.json", "-o", "b/modes.csv", status=2)
    Path("b/modes.csv").unlink()
    assert "say where it is with --modes" in run("check", "b/links.csv", "b/own.json", status=2)


def test_a_batch_sweeps_the_slots_and_its_runs_carry_their_modes():
    Path("in").mkdir()
    shutil.copy(ROOT / "examples/spreadsheet/modes.csv", "in")
    rows = "sndlib/polska,a,default,1,,40 80\nsndlib/polska,b,modes.csv,,191.3,\n"
    Path("in/runs.csv").write_text("instance,name,modes,guard,lowest frequency,wavelengths\n" + rows)
    jobs = [job.loaded() for job in expand("in/runs.csv", "out", {})]
    Path("in/modes.csv").write_text(re.sub(",600", ",650", Path("in/modes.csv").read_text()))
    assert [job.loaded().key == old.key for job, old in zip(expand("in/runs.csv", "out", {}), jobs, strict=True)] == [
        True,
        True,
        False,
    ]
    runs = [(job.name, *read_instance(job)) for job in jobs]
    assert [
        (name, i.spectrum.guard, i.spectrum.modes[0].reach, i.spectrum.frequency(0), rest) for name, i, rest in runs
    ] == [
        ("a-w40", 1, 150, 191.35, {"wavelengths": 40}),
        ("a-w80", 1, 150, 191.35, {"wavelengths": 80}),
        ("b", 0, 600, 191.3, {}),
    ]

import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol import Demand, Instance, Link, Node, plotting
from wavecol.cli import main

from support.networks import claw, ring

NAMES = "<script>document.title='run'</script>", "=1+1 $x^$", 'R&D "<b>"'
ODD = Instance(
    name="<img src=x>",
    nodes=[Node(name) for name in NAMES],
    links=[Link(NAMES[0], NAMES[1]), Link(NAMES[1], NAMES[2], fibres=3)],
    demands=[Demand(NAMES[0], NAMES[2], 3), Demand(NAMES[1], NAMES[2], 1)],
    wavelengths=2,
)


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_pictures_show_the_plans_loads():
    result = wavecol.solve(ODD)
    assert plotting.plot_network(ODD, result).collections[0].get_array().tolist() == [1, 0, 0.5, 0]
    assert plotting.plot_occupancy(ODD, result).images[0].get_array().sum(axis=1).tolist() == [2, 3, 0, 0]
    assert [line.get_ydata()[-1] for line in plotting.plot_history(result).lines] == [3, 3]
    with pytest.raises(wavecol.InputError, match="does not fit"):
        plotting.plot_network(claw(wavelengths=2), result)


def test_a_profile_counts_proofs_by_their_ratio_to_the_fastest():
    rows = "instance,method,status,seconds", "a,x,optimal,1", "a,y,optimal,4", "b,x,feasible,9", "b,y,optimal,2"
    Path("t.csv").write_text("\n".join(rows))
    lines = {line.get_label(): line.get_xydata().tolist() for line in plotting.plot_profile("t.csv").lines}
    assert lines == {"x": [[1, 0], [1, 0.5], [8, 0.5]], "y": [[1, 0], [1, 0.5], [4, 1], [8, 1]]}


@pytest.mark.parametrize("instance", [ODD, claw(), wavecol.read("five-sites")], ids=lambda instance: instance.name)
def test_every_command_shows_every_kind_of_result(instance):
    wavecol.write(instance, "i.json")
    commands = (
        "solve i.json -o r.json",
        "plot i.json -o a.png",
        "plot i.json r.json -o b.svg",
        "plot i.json r.json --kind occupancy -o c.pdf",
        "plot r.json --kind history -o d.png",
        "report i.json r.json -o e.html",
        "lightpaths r.json -o f.csv",
    )
    for command in commands:
        assert CliRunner().invoke(main, command.split(), catch_exceptions=False).exit_code == 0
        assert Path(command.split()[-1]).stat().st_size > 60


def test_a_history_reads_the_instance_that_it_is_given():
    wavecol.write_result(wavecol.solve(claw(), method="first-fit"), "r.json")
    wavecol.write(claw(), "i.json")
    words = ["plot", "i.json", "r.json", "--kind", "history", "-o", "h.png", "--traffic", "missing.csv"]
    assert "missing.csv" in CliRunner().invoke(main, words).stderr


def test_a_name_is_no_formula_in_a_csv_cell():
    wavecol.write_lightpaths(wavecol.solve(ODD), "l.csv")
    last = list(csv.DictReader(Path("l.csv").read_text().splitlines()))[-1]
    assert (last["source"], last["target"], last["nodes"]) == ("'" + NAMES[1], NAMES[2], f"'{NAMES[1]} > {NAMES[2]}")


def test_the_report_tells_full_links_from_wavelengths_that_do_not_line_up():
    for instance, cause in ((ODD, "one of these full links"), (replace(claw(), wavelengths=2), "may not line up")):
        wavecol.write_report(instance, wavecol.solve(instance), "r.html")
        assert cause in Path("r.html").read_text()
    wavecol.write_report(ring(), wavecol.solve(ring()), "r.html")
    page = Path("r.html").read_text()
    assert "Share of the limit" in page
    assert re.findall(r'(?:src|href)="(?!data:|#)', page) == []


def test_a_refusals_shortest_route_is_the_shortest_in_km():
    links = [Link("A", "B", km=900), Link("A", "C", km=100), Link("C", "B", km=100)]
    instance = Instance(nodes=map(Node, "ABC"), links=links, demands=[Demand("A", "B")], wavelengths=1)
    claims = {
        "status": "feasible",
        "objective": 0,
        "bound": None,
        "refused": (wavecol.Refusal("A", "B", 1, "capacity"),),
    }
    wavecol.write_report(instance, wavecol.Result(problem="max-rwa", method="own", **claims), "r.html")
    refusals = Path("r.html").read_text(encoding="utf-8").partition('id="refused"')[2]
    assert re.findall(r">(. → .)<", refusals) == ["A → C", "C → B"]


def test_a_designs_report_ranks_its_failures_by_the_traffic_that_they_lose():
    samples = Path(__file__).parent.parent / "samples"
    instance, result = wavecol.read(samples / "design-1.json"), wavecol.read_result(samples / "design-result-1.json")
    wavecol.write_report(instance, result, "r.html")
    page, lost = (
        Path("r.html").read_text(encoding="utf-8"),
        [o.traffic_lost for o in wavecol.failures(instance, result)],
    )
    listed = [lost[int(index)] for index in re.findall(r'<tr data-failure="(\d+)"', page)]
    assert (listed, "Connections lost" in page) == (sorted(filter(None, lost), reverse=True), True)


@pytest.mark.parametrize(
    ("problem", "options", "phrase"),
    [
        ("min-rwa", {}, "100.0%"),
        ("min-congestion", {"wavelengths": 1}, "There is no plan."),
        ("ltd", {"degree": 1}, "traffic on the busiest lightpath"),
    ],
)
def test_the_report_names_no_idle_link_as_a_bottleneck(problem, options, phrase):
    instance = Instance(nodes=[Node("A"), Node("B")], links=[Link("A", "B")], demands=[Demand("A", "B", 3)])
    wavecol.write_report(instance, wavecol.solve(instance, problem, **options), "r.html")
    page = Path("r.html").read_text(encoding="utf-8")
    bottlenecks = page.partition('id="bottlenecks"')[2].partition("</section>")[0]
    assert (phrase in page, "B → A" in bottlenecks) == (True, False)

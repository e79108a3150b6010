"""Single failures, and how a protected plan on a live network is shown."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol import Backup, Connection, Lightpath, Result, plotting
from wavecol.cli import main
from wavecol.output.summary import lines
from wavecol.output.usage import spans

from support import greedy_protection
from support.networks import network

SAMPLES = Path(__file__).parent.parent / "samples"
FILES = [str(SAMPLES / f"{kind}-1-protection.json") for kind in ("instance", "result")]
SQUARE, PLAN = wavecol.read(FILES[0]), wavecol.read_result(FILES[1])


def path(nodes, wavelength=0, spare=None):
    backup = spare and Backup(tuple(spare), (0,) * (len(spare) - 1))
    return Lightpath(nodes[0], nodes[-1], tuple(nodes), (wavelength,) * (len(nodes) - 1), backup=backup)


def plan(*lightpaths, problem="max-rwa", **fields):
    return Result(
        problem=problem, method="", status="feasible", objective=1, bound=None, lightpaths=lightpaths, **fields
    )


def by_name(instance, result):
    return {each.name: each for each in wavecol.failures(instance, result)}


def test_a_valid_plan_loses_just_the_unprotected_lightpaths_that_a_failure_hits():
    switches = 0
    for seed in range(25):
        instance, options = greedy_protection.live_case(seed)
        result = greedy_protection.greedy(instance, options)
        hits = [greedy_protection.hits(instance, options, each.nodes, each.links) for each in result.lightpaths]
        for outage in wavecol.failures(instance, result):
            if outage.kind != "node" or options.disjoint == "node":
                hit = [k for k, each in enumerate(hits) if (outage.kind, getattr(outage.failure, outage.kind)) in each]
                assert list(outage.switched) == [k for k in hit if result.lightpaths[k].backup], seed
                assert list(outage.lost) == [k for k in hit if not result.lightpaths[k].backup], seed
                switches += len(outage.switched)
    assert switches > 100


def test_a_shared_backup_that_finds_its_channel_taken_is_lost():
    outages = by_name(SQUARE, plan(path("AB", 1, "ADCB"), path("AC", 1, "ADC"), path("BC", 1, "BAC")))
    assert (outages["A - C"].switched, outages["duct-7"].switched, outages["duct-7"].lost) == ((1,), (0,), (1,))
    assert by_name(SQUARE, plan(path("AB", 1, "ADCB"), path("CD")))["A - B"].lost == (0,)


def test_a_backup_that_is_hit_too_is_lost_and_a_nodes_own_lightpaths_are_not():
    outages = by_name(SQUARE, plan(path("AB", 1, "ACB"), path("ABC", 2, "ADC")))
    assert outages["duct-7"].lost == (0,)
    assert (outages["B"].ending, outages["B"].switched, outages["B"].lost) == ((0,), (1,), ())


def test_a_connection_is_lost_where_it_changes_lightpaths():
    flows = Connection("A", "C", 3, (0, 1)), Connection("A", "B", 2, (0,))
    outages = by_name(network("AB BC", "AC"), plan(path("AB"), path("BC"), problem="ltd-rwa", connections=flows))
    assert [outages[name].traffic_lost for name in ("A - B", "B - C", "A", "B")] == [5, 3, 0, 3]


def test_a_design_fails_on_the_links_that_it_builds():
    result = wavecol.read_result(SAMPLES / "design-result-1.json")
    cuts = [each for each in wavecol.failures(wavecol.read(SAMPLES / "design-1.json"), result) if each.kind == "link"]
    assert len(cuts) == len({frozenset((each.source, each.target)) for each in result.fibres})
    assert {k for each in cuts for k in each.connections_lost} == set(range(len(result.connections)))


def test_a_plan_can_be_tried_against_risks_that_it_did_not_know():
    unaware = replace(SQUARE, links=[replace(link, risks=None) for link in SQUARE.links])
    assert by_name(SQUARE, replace(PLAN, digest=unaware.digest))["duct-7"].switched == (1,)


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        (plan(path("BD")), "no link leads from B to D"),
        (plan(problem="ltd"), "puts no lightpath on a link"),
        (replace(PLAN, digest="sha256:0"), "for another instance"),
        (replace(PLAN, objective=None, lightpaths=()), "holds no plan"),
    ],
)
def test_what_is_no_plan_on_these_links_is_refused(result, cause):
    with pytest.raises(wavecol.InputError, match=cause):
        wavecol.failures(SQUARE, result)


def test_the_command_prints_or_writes_the_table(tmp_path):
    summary = "1 of 6 links, 0 of 1 risks, 0 of 5 nodes; the worst is the link B - C, with 1 lightpath(s)\n"
    printed = CliRunner().invoke(main, ["failures", *FILES]).output
    assert "duct-7" in printed
    assert printed.endswith(summary)
    written = CliRunner().invoke(main, ["failures", *FILES, "-o", str(tmp_path / "f.csv")])
    assert (written.exit_code, written.output) == (0, f"failures that lose traffic: {summary}")
    rows = list(csv.DictReader((tmp_path / "f.csv").read_text().splitlines()))
    assert [(row["switched_lightpaths"], row["lost_lightpaths"]) for row in rows[:3]] == [
        ("1", ""),
        ("", "2"),
        ("0", ""),
    ]


def test_the_summary_and_the_check_state_what_is_new():
    summary = dict(lines(SQUARE, PLAN))
    assert summary["length"] == "50 km with the backups, bound 50, gap 0.00%"
    assert summary["backups"] == "1 shared, link-disjoint; 1 lightpath(s) have none"
    assert summary["existing"] == "1 lightpath(s) in service, 1 with backups, up to wavelength 2"
    assert summary["no backup"] == "A to E (1): every route takes the link from D to E"
    assert "verified    the length bound of 50 km" in CliRunner().invoke(main, ["check", *FILES]).output


def test_the_loads_count_what_is_in_service_however_little_a_result_says_of_it():
    old, *new = PLAN.lightpaths
    terse = replace(old, links=None, protection=None, backup=replace(old.backup, links=None))
    held = [span.held for span in spans(SQUARE, replace(PLAN, lightpaths=(*new, terse)))]
    assert held == [span.held for span in spans(SQUARE, PLAN)]
    assert sum(each["backup in service"].total() for each in held) == 2


def test_the_pictures_and_the_report_show_what_holds_each_channel(tmp_path):
    drawn = {each.get_label(): len(each.get_paths()) for each in plotting.plot_occupancy(SQUARE, PLAN).collections}
    assert drawn == {"in service": 1, "backup in service": 2, "new lightpath": 2, "shared backup": 3, "unusable": 1}
    assert {each.get_label() for each in plotting.plot_network(SQUARE, PLAN).collections} >= drawn.keys()
    assert spans(SQUARE, PLAN)[2].load == 1
    wavecol.write_report(SQUARE, PLAN, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    for words in (
        "It cannot be protected: every route",
        "<td>risk duct-7</td>",
        "Shared backup",
        "the length of 50 km",
    ):
        assert words in page

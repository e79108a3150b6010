"""Lightpaths in service, risks, unusable wavelengths and protection: in instances, in tables, and from results."""

import json
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pytest

import wavecol
from wavecol import Backup, Demand, InputError, Instance, Lightpath, Link, Node, Options, Result, read
from wavecol.batching.jobs import expand
from wavecol.batching.reuse import read_instance
from wavecol.instances.rereading import read_again

from support.networks import network

SAMPLES = Path(__file__).parent.parent / "samples"
SQUARE = read(SAMPLES / "instance-1-protection.json")
PLAN = wavecol.read_result(SAMPLES / "result-1-protection.json")


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wavecol.write(SQUARE, "square.json")
    wavecol.write(replace(SQUARE, existing=()), "empty.json")


def saved(name, *lines):
    Path(name).write_text("\n".join(lines), encoding="utf-8")
    return name


def path(nodes, wavelength=0, spare=None, **fields):
    backup = spare and Backup(tuple(spare), (0,) * (len(spare) - 1))
    return Lightpath(nodes[0], nodes[-1], tuple(nodes), (wavelength,) * (len(nodes) - 1), backup=backup, **fields)


def routes(lightpaths):
    return [replace(each, demand=None, existing=True) for each in lightpaths]


def test_the_stored_samples_still_open_and_pass():
    verdict = wavecol.check(SQUARE, PLAN)
    assert (verdict.faults, len(verdict.verified), len(verdict.lengths)) == ([], 3, 2)
    assert read("square.json") == SQUARE
    assert "existing" not in json.loads(Path("empty.json").read_text())


def test_the_digest_covers_each_new_part():
    first, *links = SQUARE.links
    changed = [
        SQUARE,
        replace(SQUARE, existing=()),
        replace(SQUARE, existing=[replace(SQUARE.existing[0], protection="shared")]),
        replace(SQUARE, links=[replace(first, risks=["duct-8"]), *links]),
        replace(SQUARE, links=[replace(first, unusable=[[0, 0]]), *links]),
        replace(SQUARE, demands=[replace(demand, protection=None) for demand in SQUARE.demands]),
    ]
    assert len({each.digest for each in changed}) == len(changed)
    assert replace(SQUARE, existing=SQUARE.in_service).digest == SQUARE.digest


@pytest.mark.parametrize(
    ("existing", "cause"),
    [
        (
            [path("AB"), path("CBA")],
            "existing[1]: wavelength 0 from B to A is taken on every fibre; it clashes with ex",
        ),
        ([path("AX")], 'existing[0]: unknown node "X"'),
        ([path("BD")], "existing[0]: no link can carry it from B to D"),
        ([path("AB", links=(3,))], "existing[0]: link 3 does not lead from A to B"),
        ([path("CD", 2)], "existing[0]: wavelength 2 is unusable from C to D"),
        ([path("AB", 3)], "existing[0]: wavelength 3 is beyond the 3 wavelengths"),
        ([path("AB", -1)], "existing[0], wavelength: expected a whole number of at least 0"),
        ([path("AB", spare="AC")], "existing[0], its backup: its nodes do not lead from A to B"),
        ([path("AB", protection="shared")], "existing[0]: its protection is shared, but it has no backup"),
        ([path("AB", 1, "ADCB"), path("AC", 1, "ADC")], "existing[1], its backup: wavelength 0 from A to D is taken"),
        ([path("AB", 1, "ADCB", protection="dedicated"), path("CD", 1, "CAD")], "existing[1], its backup"),
    ],
)
def test_a_list_that_cannot_be_real_is_refused_by_its_place(existing, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        replace(SQUARE, existing=existing)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"unusable": [[3, 1]]}, "unusable[0]: the range from 3 to 1 runs backwards"),
        ({"unusable": [3]}, "unusable[0]: expected a first and a last wavelength"),
        ({"risks": "duct"}, "risks: expected a list of names"),
    ],
)
def test_a_faulty_link_is_refused(fields, cause):
    with pytest.raises(InputError, match=re.escape(f"links[0].{cause}")):
        replace(network("AB", "AB"), links=[Link("A", "B", **fields)])


def test_backups_of_no_stated_kind_may_share_a_channel():
    assert len(replace(SQUARE, existing=[path("AB", 1, "ADCB"), path("CD", 1, "CAD")]).in_service) == 2


def test_a_hop_takes_the_first_parallel_link_that_the_others_leave():
    instance = network("AB AB AB", "AB", existing=[path("AB"), path("AB", links=(0,)), path("BA", 1, "BA")])
    assert [each.links for each in instance.in_service] == [(1,), (0,), (0,)]
    assert instance.in_service[2].backup.links == (1,)


@pytest.mark.parametrize("file", ["plan.json", "plan.csv", "plan.xlsx"])
def test_one_years_plan_is_the_next_years_lightpaths_in_service(file):
    (wavecol.write_result if file.endswith("json") else wavecol.write_lightpaths)(PLAN, file)
    assert list(read("empty.json", existing=file).in_service) == routes(PLAN.lightpaths)
    both = read("square.json", existing=file)
    assert list(both.in_service) == routes(PLAN.lightpaths)
    assert "2 lightpath(s) in service are added to the instance's 1, and 1 are in both" in both.assumed
    assert read_again("square.json", {}, both.reading, both.digest, "result.json") == both

    wavecol.write(replace(SQUARE, links=SQUARE.links[::-1], existing=()), "reordered.json")
    moved = read("reordered.json", existing=file)
    assert [each.links for each in moved.in_service] == [(3,), (5,), (4,)]
    assert "go by their nodes" in moved.assumed


@pytest.mark.parametrize("file", ["plan.csv", "plan.xlsx"])
def test_any_name_survives_the_table(file):
    names = "=New York", "A > B", "A", "B", "-1", "Saint-Denis, Nord", "7"
    links = [Link(*ends) for ends in pairwise(names)]
    wavecol.write(Instance(nodes=[*map(Node, names)], links=links, demands=[]), "odd.json")
    paths = [path(nodes, w) for w, nodes in enumerate([names, names[::-1], names[1:3], names[2:5]])]
    plan = Result(problem="min-rwa", method="", status="feasible", objective=4, bound=None, lightpaths=paths)
    wavecol.write_lightpaths(plan, file)
    assert [each.nodes for each in read("odd.json", existing=file).in_service] == [each.nodes for each in paths]


def test_a_planner_may_retype_the_table():
    rows = "Circuit;Route;Channel no.;Protection;Backup route;Backup channel", "c1;a-b;0;1+1;A, D, C, B;1"
    found = read("empty.json", existing=saved("lit.csv", "In service 2026", *rows, "c2;A->C->D;2 0;;;", ";Total;2;;;"))
    assert [(each.nodes, each.wavelengths, each.protection) for each in found.in_service] == [
        (("A", "B"), (0,), "dedicated"),
        (("A", "C", "D"), (2, 0), None),
    ]
    assert found.in_service[0].backup == Backup(("A", "D", "C", "B"), (1, 1, 1), (3, 2, 1))
    assert 'the column(s) "Circuit" are not read' in found.assumed


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("B > A,0", "wavelength 0 from B to A is taken on every fibre; it clashes with lit.csv, line 2"),
        ("A > X,0", 'unknown node "X"'),
        ("B > D,0", "no link can carry it from B to D"),
        ("C > D,2", "wavelength 2 is unusable"),
        ("C > D,3", "wavelength 3 is beyond the 3 wavelengths"),
        ("C > D,", "its wavelength is missing"),
        (",1", "its route is missing"),
        ("C > D,C21", "expected its wavelengths as whole numbers"),
        ("A > C > D,1 1 1", "it has 3 wavelength(s) for 2 hop(s)"),
    ],
)
def test_a_faulty_row_is_refused_by_its_line(row, cause):
    with pytest.raises(InputError, match=re.escape(f"lit.csv, line 3: {cause}")):
        read("empty.json", existing=saved("lit.csv", "nodes,wavelengths", "A > B,0", row))


def test_a_row_beyond_the_option_of_wavelengths_is_refused():
    instance = read("empty.json", existing=saved("lit.csv", "nodes,wavelengths", "A > B,0", "A > B,2"))
    verdict = wavecol.check(instance, replace(PLAN, digest=None, options=Options(wavelengths=2)))
    assert "lit.csv, line 3: wavelength 2 is beyond the 2 wavelengths" in verdict.faults[0]


def test_a_run_of_a_batch_takes_the_file_along():
    wavecol.write_result(PLAN, "plan.json")
    job = expand(saved("runs.csv", "instance,existing", "empty.json,plan.json"), "out", {})[0].loaded()
    Path("plan.json").unlink()
    assert list(read_instance(job)[0].in_service) == routes(PLAN.lightpaths)


def test_a_result_with_no_plan_is_no_list_of_lightpaths():
    wavecol.write_result(replace(PLAN, objective=None, lightpaths=()), "none.json")
    with pytest.raises(InputError, match="holds no plan"):
        read("empty.json", existing="none.json")


def test_tables_have_risks_unusable_wavelengths_and_protection():
    links = "From;To;SRLG;Unusable channels", "A;B;Duct 7, bridge;0-3, 40", "B;C;duct 7;", "C;A;-;5"
    demands = "source,target,count,Protection type", "A,B,1,1+1", "A,B,2,Shared", "B,A,3,shared", "A,B,4,", "A,B,5,no"
    found = read(saved("links.csv", *links), saved("demands.csv", *demands), symmetric=True)
    assert [link.risks for link in found.links] == [("Duct 7", "bridge"), ("Duct 7",), None]
    assert [link.unusable for link in found.links] == [((0, 3), (40, 40)), None, ((5, 5),)]
    assert [(d.count, d.protection) for d in found.demands] == [(1, "dedicated"), (3, "shared"), (4, None), (5, "none")]


def test_a_link_that_is_listed_both_ways_has_the_risks_of_both_rows():
    found = read(saved("links.csv", "source,target,risks", "A,B,x", "B,A,y"))
    assert found.links == (Link("A", "B", risks=("x", "y")),)


@pytest.mark.parametrize(
    ("links", "demands", "cause"),
    [
        ("unusable\nA,B,2026-01-03", "count\nA,B,1", "line 2: expected unusable wavelengths"),
        ("unusable\nA,B,5-3", "count\nA,B,1", "line 2: the range 5-3 runs backwards"),
        ("rsiks\nA,B,duct", "count\nA,B,1", 'did you mean "risks"'),
        ("km\nA,B,1", "protection\nA,B,gold", "line 2: expected the protection none, dedicated or shared"),
        ("km\nA,B,1", "protecton\nA,B,shared", 'did you mean "protection"'),
    ],
)
def test_a_faulty_cell_is_refused_by_its_line(links, demands, cause):
    with pytest.raises(InputError, match=cause):
        read(saved("links.csv", f"source,target,{links}"), saved("demands.csv", f"source,target,{demands}"))


def test_other_traffic_leaves_the_network_as_it_is():
    for changed in (
        read("square.json", saved("d.csv", "source,target", "A,C")),
        wavecol.generate(SQUARE, symmetric=True),
    ):
        assert (changed.links, changed.existing) == (SQUARE.links, SQUARE.existing)
    assert read("empty.json", "square.json").demands == SQUARE.demands
    assert [each.nodes for each in wavecol.generate("square.json").in_service] == [("C", "D"), ("D", "C")]


def test_a_table_of_nodes_leaves_a_files_list_of_demands_as_it_is():
    demands = Demand("A", "B", 0), Demand("A", "C"), Demand("A", "C")
    wavecol.write(replace(SQUARE, demands=demands), "twice.json")
    found = read("twice.json", nodes=saved("nodes.csv", "id,converter", "A,yes"))
    assert found.demands == demands
    merged = replace(found, demands=[Demand("A", "C", 2)])
    assert read_again("twice.json", {}, found.reading, merged.digest, "result.json").demands == merged.demands


def test_networkx_keeps_it_all():
    links = [Link("B", "C", risks=["x"]), Link("A", "B", unusable=[[1, 4]]), Link("B", "A", 7)]
    instance = replace(network("AB BC", "AB"), links=links, existing=[path("CBA", links=(0, 2))])
    graph = wavecol.to_networkx(instance)
    for each in (graph, nx.MultiGraph(graph)):
        back = wavecol.from_networkx(each, {("A", "B"): 1})
        assert [(back.links[k].risks, back.links[k].km) for k in back.in_service[0].links] == [
            (("x",), None),
            (None, 7),
        ]
        assert {link.unusable for link in back.links} == {None, ((1, 4),)}

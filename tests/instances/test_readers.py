import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

import wavecol
from wavecol import Demand, InputError, Link
from wavecol.instances import files
from wavecol.instances.files import Content

FORMATS = Path(__file__).parent.parent / "samples" / "formats"
SHARED = Path(__file__).parents[3] / "shared" / "data" / "formats"
LINKS = FORMATS / "links.csv"
DEMANDS = (Demand("Zürich", "Genève", 3), Demand("Genève", "Köln", 1), Demand("Köln", "Zürich", 12))
TRAFFIC = {"demands.csv", "matrix.csv", "services.json"}


def file(text, encoding="utf-8"):
    return Content("file", text.encode(encoding))


def sample(name):
    return (FORMATS / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("network", "traffic"),
    [
        *((name, None) for name in ("sndlib.txt", "sndlib.xml", "first.n2p", "layered.n2p")),
        ("graph.gml", "demands.csv"),
        ("graph.graphml", "matrix.csv"),
        ("node-link.json", "sndlib.xml"),
        ("gnpy.json", "services.json"),
    ],
)
def test_every_format_is_known_by_its_content_and_gives_the_same_instance(network, traffic):
    instance = wavecol.read(file(sample(network)), traffic and file(sample(traffic)), line_rate=100)
    assert [(node.id, node.lon) for node in instance.nodes] == [("Zürich", 8.54), ("Genève", 6.14), ("Köln", 6.96)]
    assert (len(instance.links), instance.demands) == (3, DEMANDS)
    assert not any(link.one_way for link in instance.links)
    assert instance.km(instance.links[0]) == pytest.approx(224.5, abs=1)
    assert "rounded up to lightpaths of 100; demands are one-way" in instance.assumed


def test_tables_give_links_nodes_and_demands():
    instance = wavecol.read(LINKS, FORMATS / "demands.csv", nodes=FORMATS / "nodes.csv", line_rate=100)
    assert instance.links[1] == Link("Genève", "Köln", 1534.25, 2)
    assert (instance.nodes[0].converter, instance.nodes[2].lat, instance.demands) == (True, 50.94, DEMANDS)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace(",", ";").replace(".", ",").replace("1534", "1.534").replace("1200", "1.200"),
        lambda text: text.replace("1534.25", '"1,534.25"').replace("1200", '"1,200"'),
        lambda text: text.replace(",", "\t").replace("1200", "1\u00a0200"),
        lambda text: "sep=;\n" + text.replace(",", ";"),
        lambda text: "Our network, 2030\n,,\n\n" + text.replace("\n", "\n\n,,\n"),
        lambda text: text.replace("source,target", " FROM , To").replace("km", "Length (km)").replace("\n", ",,\r\n"),
        lambda text: text.replace("ü", "u\u0308").replace("\n", "\r"),
    ],
)
@pytest.mark.parametrize("traffic", ["demands.csv", "matrix.csv"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_as_people_save_it_reads_as_the_clean_one(change, traffic, encoding):
    found = wavecol.read(*(file(change(sample(name)), encoding) for name in ("links.csv", traffic)), line_rate=100)
    assert (found.links, found.demands) == (wavecol.read(LINKS).links, DEMANDS)


def test_a_code_page_is_asked_for_unless_the_file_declares_it():
    with pytest.raises(InputError, match=r"line 2: not UTF-8 text.*--encoding cp1252"):
        wavecol.read(file(sample("links.csv"), "cp1252"))
    assert wavecol.read(file(sample("links.csv"), "cp1252"), encoding="cp1252").links == wavecol.read(LINKS).links
    declared = sample("sndlib.xml").replace("UTF-8", "ISO-8859-1")
    for encoding in ("latin-1", "utf-8"):
        assert wavecol.read(file(declared, encoding), line_rate=100).demands == DEMANDS


def test_volumes_become_two_way_lightpaths_or_connections_to_groom():
    traffic = file("from,to,gbps\nKöln,Genève,0.9\nGenève,Köln,0.4\n")
    assert wavecol.read(LINKS, traffic, line_rate=0.3, symmetric=True).demands == (Demand("Köln", "Genève", 3),)
    groomed = wavecol.read(LINKS, traffic, line_rate=1, groom=0.25)
    assert ([(d.count, d.size) for d in groomed.demands], groomed.design.wavelength_capacity) == (
        [(4, 0.25), (2, 0.25)],
        1,
    )
    assert wavecol.solve(groomed, wavelengths=2).status == "optimal"


def test_the_zoos_parallel_edges_loops_and_labels():
    nodes = 'node [ id 0 label "A" Longitude 1 Latitude 2 ] node [ id 1 label "A" ] node [ id 2 ]'
    edges = "".join(f"edge [ source {u} target {v} ]" for u, v in ((0, 1), (1, 0), (1, 2), (2, 2)))
    instance = wavecol.read(file(f"graph [ {nodes} {edges} ]"), file("source,target\n0,2\n"))
    assert [node.id for node in instance.nodes] == ["A#0", "A#1", "2"]
    assert (len(instance.links), instance.demands) == (3, (Demand("A#0", "2"),))
    assert "1 link(s) from a node to itself left out" in instance.assumed


def test_a_graph_marks_converters_as_a_table_does():
    marks = "1", "1.0", '"yes"', '"No"', "0"
    text = "graph [ " + "".join(f"node [ id {key} converter {mark} ] " for key, mark in enumerate(marks)) + "]"
    assert [node.converter for node in wavecol.read(file(text)).nodes] == [True, True, True, False, False]
    assert wavecol.read(file(text.replace("converter", "oeo")), headings={"converter": "oeo"}).nodes[0].converter
    with pytest.raises(InputError, match='node 2, converter: expected yes or no, found "some"'):
        wavecol.read(file(text.replace("yes", "some")))


def test_a_graphs_risks_are_not_passed_over_in_silence():
    text = 'graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 SRLG "duct" ] ]'
    assert '"srlg" is not read' in wavecol.read(file(text)).assumed


@pytest.mark.parametrize(
    ("traffic", "options", "message"),
    [
        (sample("demands.csv"), {}, "say with --line-rate"),
        (sample("matrix.csv"), {}, "say with --line-rate"),
        ("source,target,count\nKöln,Genève,1", {"line_rate": 1}, "--line-rate has no use"),
        ("source,target,count\nKöln,Geneve,1", {}, 'line 2: unknown node "Geneve"; did you mean "Genève"?'),
        ("source,target,cuont\nKöln,Genève,1", {}, 'unknown column "cuont"; did you mean "count"?'),
        ("soruce,target\nKöln,Genève", {}, 'did you mean "source"?'),
        ("source,target,count\nKöln,Genève,1.5", {}, "line 2: expected a whole number"),
        ("source,target,count\nKöln,Genève,-1", {}, "at least 0"),
        ("source,target,count\nKöln,Köln,1", {}, 'both "Köln"'),
        ("source,target,count\nKöln,Genève,1,5", {}, "more cells than the header"),
        ("source;target;volume\nKöln;Genève;1.200", {"line_rate": 1}, "may be a decimal or thousands"),
        ("source,target,volume\nKöln,Genève,nan", {"line_rate": 1}, "expected a number"),
        ("source,target,volume\nKöln,Genève,1e300", {"line_rate": 1e-300}, "pass the limit of 10,000,000"),
        (",Köln,Genève\nKöln,1,1", {}, "on the diagonal"),
        (",Köln,Genève,Basel\nKöln,0,1,1", {}, 'unknown node "Basel"'),
        ("from,to,owner\nKöln,Genève,us", {"line_rate": 1}, "no column of volumes for --line-rate"),
        ("Köln,Genève,1", {}, "needs a header"),
        (sample("demands.csv"), {"line_rate": 1, "groom": 2}, "at least its size"),
    ],
)
def test_wrong_traffic_is_refused_with_its_cause(traffic, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        wavecol.read(LINKS, file(traffic), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY e "text">]><graphml>&e;</graphml>', "declares entities"),
        ("<graphml>" + "<a>" * 10_000, "nested more than 100 deep"),
        ("graph [ " + "a [ " * 10_000, "nested too deeply"),
        ("A,B\nB,C\n", "needs a header"),
        ("<html></html>", "found an XML document of <html>"),
        ("PK\x03\x04", "save the sheet as CSV"),
        (sample("demands.csv"), "give it with --traffic"),
        (sample("sndlib.txt").replace("Köln )", "Köln"), "brackets do not match"),
        (sample("gnpy.json").replace('"to_node": "f01"', '"to_node": "f99"'), 'no element "f99"'),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_network_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        wavecol.read(file(text))


def test_a_file_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 50)
    with pytest.raises(InputError, match="larger than the limit"):
        wavecol.read(LINKS)


def damaged_copies(path):
    """In each, one to three stretches of words are replaced by an odd word, or by another of the file's."""
    draw, words = random.Random(path.name), re.findall(rb"[\w.]+|.", path.read_bytes(), re.DOTALL)
    odd = [b"", b"\n", b"9" * 5000, *b'-1 1e999 null [] {} " ( ) & \xff \xc2\xb2'.split()]
    for _ in range(150):
        pieces = list(words)
        for _ in range(draw.randint(1, 3)):
            start = draw.randint(0, len(pieces))
            pieces[start : start + draw.choice([0, 1, 1, 1, 3, 999])] = [draw.choice(draw.choice([odd, words]))]
        yield Content(path.name, b"".join(pieces))


@pytest.mark.parametrize(
    "path", [*sorted(FORMATS.iterdir()), *sorted(FORMATS.parent.glob("line.*"))], ids=lambda p: p.name
)
def test_any_damage_gives_an_instance_or_our_own_error(path):
    role, others = {
        "nodes.csv": ("nodes", {"source": LINKS}),
        "line.net": ("source", {"traffic": False}),
        "line.trf": ("traffic", {"source": FORMATS.parent / "line.net"}),
        **dict.fromkeys(TRAFFIC, ("traffic", {"source": FORMATS / "gnpy.json", "line_rate": 100})),
    }.get(path.name, ("source", {"line_rate": 100 if path.name.endswith(("n2p", ".xml", "txt")) else None}))
    for damaged in damaged_copies(path):
        with suppress(InputError):
            assert isinstance(wavecol.read(**others, **{role: damaged}), wavecol.Instance)


def test_a_topohub_name_loads():
    instance = wavecol.read("sndlib/germany50", line_rate=10)
    assert (instance.name, len(instance.nodes), len(instance.links), instance.requests) == ("germany50", 50, 88, 732)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public files are not here")
@pytest.mark.parametrize(
    ("name", "endings", "size"),
    [
        ("sndlib/janos-us", (".txt", ".xml"), (26, 42)),
        ("topology-zoo/Kdl", (".gml", ".graphml"), (754, 899)),
        ("topology-zoo/Ntt", (".gml", ".graphml"), (47, 216)),
        ("net2plan/abilene_N12_E30_withTraffic", (".n2p",), (12, 15)),
        ("net2plan/example7nodes_withTraffic", (".n2p",), (7, 8)),
        ("gnpy/CORONET_CONUS_Topology", (".json",), (75, 99)),
    ],
)
def test_the_public_files_open(name, endings, size):
    instances = [wavecol.read(SHARED / (name + ending), traffic=False) for ending in endings]
    assert {(len(each.nodes), len(each.links)) for each in instances} == {size}
    assert instances[0].nodes == instances[-1].nodes

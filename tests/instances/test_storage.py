import gzip
import json
import lzma
import os
import re
from dataclasses import replace
from pathlib import Path

import pytest

import wavecol
from wavecol import Demand, Design, InputError, Link

SAMPLES = Path(__file__).parent.parent / "samples"
TEXT = (SAMPLES / "instance-1.json").read_text(encoding="utf-8")


def test_the_sample_of_format_1_opens_whole():
    instance = wavecol.read(SAMPLES / "instance-1.json")
    assert (instance.name, instance.symmetric, instance.wavelengths, instance.requests) == ("claw", True, 2, 5)
    assert [node.id for node in instance.nodes if node.converter] == ["D"]
    assert (instance.nodes[0].x, instance.nodes[2].lat) == (0, 47.37)
    assert instance.links[0] == Link("A", "D", km=120.5)
    assert instance.links[3] == Link("B", "island", fibres=2, one_way=True)


def test_an_instance_survives_writing_and_reading(tmp_path):
    instance = replace(wavecol.read(SAMPLES / "instance-1.json"), design=Design(48, [3750, 6250], 20000))
    wavecol.write(instance, tmp_path / "copy.json")
    copy = wavecol.read(tmp_path / "copy.json")
    assert (copy, copy.digest) == (instance, instance.digest)


def test_net_and_trf_keep_one_way_arcs_and_repeated_requests():
    instance = wavecol.read(SAMPLES / "line.net", traffic=SAMPLES / "line.trf")
    assert instance.links == (Link("0", "1"), Link("1", "2"), Link("2", "3"), Link("3", "0", one_way=True))
    assert instance.demands == (Demand("0", "2", 2), Demand("3", "1"), Demand("1", "3"))


def test_parallel_arcs_are_not_merged(tmp_path):
    (tmp_path / "n").write_text("4 3\n0 1\n0 1\n1 0\n")
    assert wavecol.read(tmp_path / "n", SAMPLES / "line.trf").links == (Link("0", "1"), Link("0", "1", one_way=True))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be"])
def test_marked_encodings_and_windows_line_ends_read_alike(tmp_path, encoding):
    (tmp_path / "i.json").write_text(TEXT, encoding=encoding, newline="\r\n")
    assert wavecol.read(tmp_path / "i.json") == wavecol.read(SAMPLES / "instance-1.json")


def test_a_count_written_as_a_decimal_is_whole(tmp_path):
    (tmp_path / "i.json").write_text(TEXT.replace('"count": 2', '"count": 2.0'), encoding="utf-8")
    assert wavecol.read(tmp_path / "i.json").requests == 5


def test_every_bundled_example_is_the_nsf_network():
    assert [len(wavecol.read(name).links) for name in wavecol.examples()] == [0] + [21] * 5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"target": "A"', '"target": "Zurich"', 'demands[1].target: unknown node "Zurich"; did you mean "Zürich"?'),
        ('"fibres"', '"fibers"', 'links[3]: unknown key "fibers"; did you mean "fibres"?'),
        ('"demands"', '"demand"', 'unknown key "demand"; did you mean "demands"?'),
        ('"fibres": 2', '"fibres": 0', "links[3].fibres: expected a whole number of at least 1, found 0"),
        ('"count": 2', '"count": 2.5', "demands[0].count: expected a JSON integer, found 2.5"),
        ('"count": 2', '"count": true', "demands[0].count: expected a JSON integer, found true"),
        ('"count": 2', '"count": -1', "demands[0].count: expected a whole number of at least 0"),
        ('"count": 2', '"count": 1e15', "more than the limit"),
        ('"count": 2', '"count": 2, "count": 3', 'the key "count" appears twice'),
        ("120.5", "NaN", "links[0].km: expected a finite number"),
        ("120.5", "-3", "links[0].km: expected at least 0"),
        ("120.5", "1" + "0" * 400, "links[0].km: expected a finite number"),
        ('{"id": "B"}', '{"id": "A"}', 'nodes[1]: the id "A" is already that of nodes[0]'),
        ('{"id": "B"}', '{"id": 7}', "nodes[1].id: expected a JSON string, found 7"),
        ('{"id": "B"}', '{"id": "\\ud800"}', "not valid JSON"),
        ('{"id": "B"}', "{}", 'nodes[1]: the key "id" is missing'),
        ('{"id": "B"}', '"B"', 'nodes[1]: expected an object, found "B"'),
        (', "y": 0', "", "nodes[0]: give both x and y"),
        ('"A", "target": "D"', '"D", "target": "D"', 'links[0]: source and target are both "D"'),
        ('"Zürich", "target": "D"', '"island", "target": "B", "one_way": true', "as one two-way link"),
        ("instance/1", "instance/2", 'reads "wavecol-instance/1" here, found "wavecol-instance/2"'),
        ('"format": "wavecol-instance/1",', "", 'with "format": "wavecol-instance/1"'),
        ('"links": [', '"links": [,', "line 4, column 12: not valid JSON"),
        ('"links": [', '"links": ' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_json_file_is_refused_with_its_place_and_cause(tmp_path, old, new, message):
    (tmp_path / "bad.json").write_text(TEXT.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=r"bad\.json.*" + re.escape(message)):
        wavecol.read(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("net", b"", "the file is empty"),
        ("net", b"4\n", "line 1: expected the number of nodes and the number of arcs"),
        ("net", b"4 2\n0 1\n", "announces 2 arcs, but 1 follow"),
        ("net", b"4 1\n\n0 4\n", "line 3: no node 4; they run from 0 to 3"),
        ("net", b"999999999 0\n", "more than the limit"),
        ("trf", b"1\n0 x\n", 'line 2: expected two node numbers, found "0 x"'),
        ("trf", b"1\n2 2\n", "line 2: the request goes from node 2 to itself"),
        ("trf", b"1\n0 1\n1 0\n", "announces 1 requests, but 2 follow"),
        ("trf", b"1\n0 \xfc\n", "line 2: not UTF-8 text"),
        ("trf", b"1\n\x00\x01\x02", "binary data"),
    ],
)
def test_a_wrong_net_or_trf_file_is_refused_with_its_line(tmp_path, name, content, message):
    files = {"net": SAMPLES / "line.net", "trf": SAMPLES / "line.trf", name: tmp_path / f"bad.{name}"}
    files[name].write_bytes(content)
    with pytest.raises(InputError, match=f"bad.{name}.*" + re.escape(message)):
        wavecol.read(files["net"], files["trf"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nsf-unifrom"], 'did you mean "nsf-uniform"'),
        (["missing.json"], "missing.json: cannot be read"),
        ([SAMPLES], "cannot be read"),
        ([SAMPLES / "line.net"], "--traffic"),
        (["sndlib/germny50"], 'did you mean "germany50"'),
    ],
)
def test_a_wrong_choice_of_files_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        wavecol.read(*arguments)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    path = tmp_path / "i.json"
    wavecol.write(wavecol.read("nsf-sym"), path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        wavecol.write(wavecol.read("nsf-asym"), path)
    assert json.loads(path.read_text())["name"] == "nsf-sym"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("module", [gzip, lzma])
def test_a_compressed_file_reads_alike(tmp_path, module):
    (tmp_path / "i").write_bytes(packed := module.compress(TEXT.encode()))
    assert wavecol.read(tmp_path / "i") == wavecol.read(SAMPLES / "instance-1.json")
    (tmp_path / "i").write_bytes(packed[:-20])
    with pytest.raises(InputError, match="cannot be unpacked"):
        wavecol.read(tmp_path / "i")

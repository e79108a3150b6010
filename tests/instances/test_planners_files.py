"""Invented files, each with one habit of a planner or a program. ``cases.json`` has what each must give."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol.cli import main

FOLDER = Path(__file__).parent.parent / "samples" / "planners"
CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"]))
def test_a_file_gives_the_right_instance_or_a_refusal(case, tmp_path, monkeypatch):
    monkeypatch.chdir(FOLDER)
    done = CliRunner().invoke(main, ["convert", *case["args"], "-o", str(tmp_path / "i.json")], catch_exceptions=False)
    expected = dict(case["expect"])
    if "refusal" in expected:
        assert done.exit_code == 2
        assert expected["refusal"] in done.stderr.partition(", line ")[2]
        return
    instance = wavecol.read(tmp_path / "i.json")
    assert expected.pop("note", "") in instance.assumed.lower()
    lengths = {(*sorted((link.source, link.target)), instance.km(link)) for link in instance.links}
    assert "km" not in expected or sum(km for *_, km in lengths) == pytest.approx(expected.pop("km"), rel=1e-3)
    found = {
        "nodes": len(instance.nodes),
        "ids": sorted(instance.node_index),
        "links": len(instance.links),
        "requests": instance.requests,
        "pairs": sorted([demand.source, demand.target, demand.count] for demand in instance.demands),
    }
    assert {key: found[key] for key in expected} == {
        key: sorted(value) if isinstance(value, list) else value for key, value in expected.items()
    }

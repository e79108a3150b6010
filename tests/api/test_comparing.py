import csv
import io
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol.cli import main
from wavecol.research import comparing

from support.networks import claw, ring


def rows(comparison):
    return list(csv.DictReader(io.StringIO(comparison.to_csv())))


def test_one_row_for_each_instance_and_default_method():
    table = rows(wavecol.compare([ring(name="ring"), claw(name="claw")], wavelengths=2))
    assert [row["method"] for row in table] == ["cg", "lagrangean", "branch-and-price", "rwa-s"] * 2
    assert [(row["plan"], row["bound"], row["gap %"]) for row in table[:4]] == [("4", "5", "20.0")] * 2 + [
        ("4", "4", "0.0")
    ] * 2
    assert (table[0]["LP bound"], table[0]["rows"]) == ("5.0", "10")
    assert (table[3]["variables"], table[2]["nodes"]) == ("50", "1")


def test_a_relaxation_that_leaves_routes_out_says_why_it_has_no_bound():
    [row] = rows(wavecol.compare(ring(), ["path"], wavelengths=2, relax=True, path_hops=2))
    assert (row["LP bound"], row["bound"], "the model proves no bound" in row["note"]) == ("", "", True)


def test_a_method_that_cannot_honour_an_option_is_listed_as_refused():
    table = rows(wavecol.compare(ring(), ["cg", "rwa-s"], wavelengths=2, max_hops=3))
    assert [row["status"] for row in table] == ["feasible", "refused"]
    assert "max_hops" in table[1]["note"]


@pytest.mark.parametrize(("methods", "options"), [(["cg", "cgg"], {}), (["cg"], {"converters": ["Z"]})])
def test_input_that_is_wrong_for_every_method_is_an_error(methods, options):
    with pytest.raises(wavecol.InputError, match="unknown"):
        wavecol.compare(ring(), methods, **options)


def test_names_stay_text_in_every_format():
    comparison = wavecol.compare([ring(name="=a_b|c & 100%"), ring(name="007")], ["first-fit"])
    assert rows(comparison)[0]["instance"] == "'=a_b|c & 100%"
    assert r"=a\_b\|c & 100%" in comparison.to_markdown()
    assert r"=a\_b|c \& 100\%" in comparison.to_latex()
    assert "\n007 " in str(comparison)


@pytest.mark.parametrize("lie", [{"bound": 3, "objective": 3}, {"status": "infeasible", "objective": None}])
def test_a_plan_that_beats_a_bound_fails_loudly_and_keeps_the_table(lie, monkeypatch, tmp_path):
    def solve(instance, problem, method, **options):
        result = wavecol.solve(instance, problem, method, **options)
        return replace(result, **lie) if method == "rwa-s" else result

    monkeypatch.setattr(comparing, "solve", solve)
    wavecol.write(ring(), tmp_path / "ring.json")
    words = ["compare", str(tmp_path / "ring.json"), "-w2", "--methods=cg,rwa-s", "-o", str(tmp_path / "t.csv")]
    failed = CliRunner().invoke(main, words)
    assert failed.exit_code == 1
    assert "ring: cg has a plan of 4" in failed.stderr
    assert (tmp_path / "t.csv").read_text().count("\n") == 3


@pytest.mark.parametrize(
    ("command", "printed", "written"),
    [
        (
            "compare nsf-sym -w 2 --methods cg rwa-s -o t.md -o t.tex",
            "optimal",
            {"t.md": "| rwa-s", "t.tex": r"\toprule"},
        ),
        ("compare nsf-sym -w 2 --methods cr rwa-s --relax", "17.5", {}),
        ("solve nsf-sym -w 2 --method rwa-s --relax", "LP value  17.5", {}),
        ("export nsf-sym -w 2 -o m.lp", "588 variables", {"m.lp": "Maximize"}),
        ("conversion-gap nsf-sym -w 2", "conversion gap      21.43%", {}),
    ],
)
def test_the_commands(command, printed, written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(main, command.split(), catch_exceptions=False)
    assert (done.exit_code, printed in done.stdout) == (0, True)
    assert all(text in Path(name).read_text() for name, text in written.items())

"""The options of reading through every door, a result's memory of them, and the safety of inputs."""

import os
import shutil
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import wavecol
from wavecol.batching.manifest import is_manifest
from wavecol.cli import main
from wavecol.cli.arguments import gather_lists

from support.ring import ROWS

SOLVE = (
    "solve north/links.csv --traffic north/d.csv --line-rate 100 --symmetric --heading volume=Menge --method first-fit"
)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("north").mkdir()
    Path("north/links.csv").write_text("from,to,km\n" + ROWS)
    Path("north/d.csv").write_text("from,to,Menge\nAlder,Cedar,2000\nBirch,Elm,1000\n")


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    "line",
    [
        "check north/links.csv r.json",
        "check north/links.csv r.json --traffic north/d.csv --line-rate 100 --symmetric",
        "plot north/links.csv r.json --kind occupancy -o p.svg",
        "report north/links.csv r.json -o p.html",
    ],
)
def test_a_result_remembers_how_its_instance_was_read(line):
    run(f"{SOLVE} -o r.json")
    assert (wavecol.read_result("r.json").instance, run(line).exit_code) == ("north", 0)


def test_a_flag_wins_over_what_is_remembered():
    run(f"{SOLVE} -o r.json")
    assert "another instance" in run("check north/links.csv r.json --line-rate 400").stdout


def test_the_files_are_found_after_a_move_and_a_lost_one_is_named():
    run(f"{SOLVE} -o north/r.json")
    shutil.copytree("north", "south")
    Path("north/d.csv").write_text("from,to,Menge\nAlder,Cedar,1\n")
    assert run("check south/links.csv south/r.json").exit_code == 0
    assert run("check north/links.csv south/r.json").exit_code == 0
    Path("south/d.csv").rename("other.csv")
    Path("north/d.csv").unlink()
    assert "--traffic north/d.csv, which is not to be found" in run("check south/links.csv south/r.json").stderr
    assert run("check south/links.csv south/r.json --traffic other.csv").exit_code == 0


def test_a_converted_copy_needs_nothing_that_is_remembered():
    run(f"{SOLVE} -o r.json")
    run(SOLVE.replace("solve", "convert").replace("--method first-fit", "-o i.json"))
    shutil.rmtree("north")
    assert "reading" not in Path("i.json").read_text()
    assert run("check i.json r.json").exit_code == 0


@pytest.mark.parametrize(("source", "name"), [("north/links.csv", "europe"), ("nsf-sym", "nsf-sym")])
def test_a_converted_copy_is_named_after_its_file_unless_it_has_a_name(source, name):
    run(f"convert {source} -o europe.json")
    run("convert europe.json -w 8 -o wider.json")
    assert wavecol.read("europe.json").name == name
    assert wavecol.read("wider.json").name == name.replace("europe", "wider")


def test_a_manifest_takes_the_same_options_and_its_results_remember_them():
    Path("north/m.csv").write_text(
        'instance,traffic,line rate,headings,wavelengths\nlinks.csv,d.csv,1 000,volume=Menge,"7..8"\n'
    )
    runs = wavecol.batch("north/m.csv", "out", method="first-fit", jobs=1).runs
    assert [(each.name, each.objective) for each in runs] == [("links-w7", 3), ("links-w8", 3)]
    assert run("check north/links.csv out/links-w8.json").exit_code == 0


@pytest.mark.parametrize(
    ("column", "cell"), [("line_rate", '"1,000"'), ("wavelengths", '"1,000"'), ("reach", '"2,500"')]
)
def test_a_manifest_refuses_a_number_in_doubt(column, cell):
    Path("m.csv").write_text(f"instance,{column}\nnsf-sym,{cell}\n")
    with pytest.raises(wavecol.InputError, match=f"m.csv, line 2: {column}: .* may be"):
        wavecol.batch("m.csv", "out")


@pytest.mark.parametrize(
    ("line", "gathered"),
    [
        ("batch -w 10 12 nsf-sym --seeds=0..2 7", "-w 10,12 nsf-sym --seeds=0..2,7"),
        ("batch --method cg first-fit north", "--method cg,first-fit north"),
        ("simulate --load 120, 160 nsf-sym --converters 1 2 -w 8", "--load 120,160 nsf-sym --converters 1,2 -w 8"),
        ("solve --converters A B north/links.csv --tenure 1,5", "--converters A,B north/links.csv --tenure 1 5"),
    ],
)
def test_a_list_is_written_with_spaces_or_commas(line, gathered):
    name, *words = line.split()
    assert gather_lists(main.commands[name], words) == gathered.split()


@pytest.mark.parametrize(
    "line",
    [
        f"{SOLVE} --traffic other.csv",
        f"{SOLVE} --rate=40",
        "generate ring -o a.json -o b.json",
        "solve nsf-sym --tenure 1 2 --tenure 1 3",
    ],
)
def test_a_flag_with_two_values_is_refused(line):
    refused = run(line)
    assert (refused.exit_code, "is given more than once" in refused.stderr) == (2, True)


def test_a_flag_with_one_value_twice_is_harmless():
    assert run(f"{SOLVE} --traffic ./north/d.csv --rate 100.0 --symmetric").exit_code == 0


@pytest.mark.parametrize(
    "line",
    [
        "batch summary.csv -o .",
        f"{SOLVE} -o hard.csv",
        f"{SOLVE} -o soft.csv",
        f"{SOLVE} --checkpoint north/d.csv",
        f"{SOLVE} --checkpoint r.json --start r.json",
        f"{SOLVE} --checkpoint new.json -o ./new.json",
        "lightpaths r.json -o north/d.csv",
        "lightpaths r.json -o north/links.csv",
        "report north/links.csv r.json -o hard.csv",
    ],
)
def test_no_command_overwrites_its_input(line):
    run(f"{SOLVE} -o r.json")
    Path("summary.csv").write_text("instance\nnsf-sym\n")
    os.link("north/d.csv", "hard.csv")
    Path("soft.csv").symlink_to("north/d.csv")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    assert "would overwrite an input" in run(line).stderr
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_a_result_may_replace_its_start_and_keeps_its_mode():
    run(f"{SOLVE} -o r.json")
    Path("r.json").chmod(0o600)
    assert run(f"{SOLVE} --start r.json -o r.json").exit_code == 0
    assert "started from" in Path("r.json").read_text()
    assert Path("r.json").stat().st_mode & 0o777 == 0o600


def test_names_stay_text_in_a_workbook():
    Path("n.csv").write_text("from,to\n007,=A1\n")
    wavecol.write_lightpaths(wavecol.solve(wavecol.generate("n.csv"), method="first-fit"), "t.xlsx")
    row = openpyxl.load_workbook("t.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in row[1:4]] == [("007", "s"), ("=A1", "s"), (1, "n")]


def test_generate_takes_what_read_takes():
    assert wavecol.generate("topozoo/Abilene").requests == 110


def test_a_title_does_not_make_a_network_a_manifest():
    Path("n.csv").write_text("Small instance\nfrom,to,km\n" + ROWS)
    assert not is_manifest("n.csv")

import json
import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol.cli import main

from support.networks import network, torus

SAMPLES = Path(__file__).parent.parent / "samples"


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words):
    return CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


def test_solve_then_check():
    files = SAMPLES / "line.net", "--traffic", SAMPLES / "line.trf"
    solved, checked = run("solve", *files, "--output", "r.json"), run("check", *files, "r.json")
    assert (solved.exit_code, checked.exit_code) == (0, 0)
    assert "status    optimal" in solved.stdout
    assert "verified    the bound of 3" in checked.stdout


@pytest.mark.parametrize(("key", "value"), [("objective", 181), ("link_prices", []), ("lightpaths", [])])
def test_check_exits_1_on_a_tampered_result(key, value):
    run("solve", "nsf-uniform", "-w", 12, "-o", "r.json")
    Path("r.json").write_text(json.dumps(json.loads(Path("r.json").read_text()) | {key: value}))
    checked = run("check", "nsf-uniform", "r.json")
    assert (checked.exit_code, checked.stdout[:5]) == (1, "FAULT")


def test_check_takes_a_result_with_only_the_required_keys():
    lightpath = {"source": "A", "target": "B", "nodes": ["A", "D", "B"], "wavelengths": [0, 1]}
    claims = {"problem": "max-rwa", "method": "mine", "status": "feasible", "objective": 1, "bound": None}
    Path("r.json").write_text(json.dumps({"format": "wavecol-result/1", **claims, "lightpaths": [lightpath]}))
    assert run("check", SAMPLES / "instance-1.json", "r.json").exit_code == 0


def test_no_plan_exits_1_and_names_the_demand():
    wavecol.write(network("AB", "AB BA", one_way=True), "i.json")
    solved = run("solve", "i.json", "-o", "r.json")
    assert solved.exit_code == 1
    assert "infeasible" in solved.stdout
    assert "no route  B to A" in solved.stdout
    assert run("check", "i.json", "r.json").exit_code == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve nowhere.json", "nowhere.json: cannot be read"),
        ("solve nsf-sym -w 0", "nsf-sym: wavelengths: expected a whole number of at least 1"),
        ("solve nsf-sym --converters 1,99", 'unknown node "99"'),
        ("solve nsf-sym -o missing/r.json", "its folder does not exist"),
        ("solve i.json -o ./i.json", "would overwrite an input"),
        ("check nsf-sym i.json", 'reads "wavecol-result/1" here, found "wavecol-instance/1"'),
    ],
)
def test_bad_input_exits_2_with_one_line(words, message):
    wavecol.write(network("AB", "AB"), "i.json")
    refused = run(*words.split())
    assert (refused.exit_code, refused.stdout, refused.stderr.count("\n")) == (2, "", 1)
    assert message in refused.stderr


def test_examples_are_listed():
    assert "nsf-uniform     14 nodes" in run("examples").stdout


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_plan():
    wavecol.write(torus(8, 2000), "i.json")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "wavecol", "solve", "i.json", "-w", "10", "-o", "r.json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True, env=environment) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"plan [\d,]+   bound [\d,]+   gap [\d.]+%   (subgradient|column gen|search)", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        summary = process.stdout.read()
    os.close(screen)
    assert process.returncode == 0
    assert "stopped by Ctrl-C" in summary
    assert run("check", "i.json", "r.json").exit_code == 0


def test_compiling_is_announced_once_cached_and_not_charged(tmp_path):
    command = [sys.executable, "-m", "wavecol", "solve", "nsf-sym", "--method", "first-fit", "--time-limit", "0.5"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first, second = (subprocess.run(command, capture_output=True, text=True, env=environment) for _ in range(2))
    assert (first.stderr.count("Compiling"), second.stderr) == (1, "")
    assert "status    feasible\n" in first.stdout


def test_a_design_is_generated_solved_checked_compared_and_exported():
    assert run("generate", "--nodes", 3, "--profile", "2/2/0.1", "-o", "d.json").exit_code == 0
    solved = run("solve", "d.json", "-o", "r.json")
    assert [line.split()[0] for line in solved.stdout.splitlines()][5:8] == ["fibres", "optics", "grooming"]
    assert "status    optimal" in solved.stdout
    assert run("check", "d.json", "r.json").exit_code == 0
    assert run("compare", "d.json").stdout.count("optimal") >= 2
    assert "variables" in run("export", "d.json", "-o", "m.lp").stdout


def test_a_fixed_topology_that_is_too_small_shows_what_it_blocks():
    solved = run("solve", SAMPLES / "design-1.json", "--fixed-topology", "-w", 1)
    assert solved.exit_code == 1
    assert "blocked   1 connections, 33.3% of the traffic" in solved.stdout

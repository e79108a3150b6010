import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

import wavecol
from wavecol import InputError

from support.networks import random_case, ring, torus

SAMPLES = Path(__file__).parent.parent / "samples"


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("nsf-uniform", {"wavelengths": 10, "method": "cg"}),
        ("nsf-sym", {"wavelengths": 12, "method": "branch-and-price"}),
        ("five-sites", {"method": "branch-and-price"}),
    ],
)
def test_a_checkpoint_gives_back_the_plan_the_bound_and_the_columns(name, options):
    instance = wavecol.read(name)
    first = wavecol.solve(instance, iterations=2, checkpoint="c.json", **options)
    at_once = wavecol.solve(instance, time_limit=0, checkpoint="c.json", **options)
    assert (at_once.objective, at_once.bound) == (first.objective, first.bound)
    assert wavecol.check(instance, at_once)
    assert " 0 columns" not in at_once.notes[0]
    rounds = []
    resumed = wavecol.solve(instance, checkpoint="c.json", on_round=rounds.append, **options)
    assert resumed.objective == pytest.approx(wavecol.solve(instance, **options).objective)
    assert bool(rounds) == (first.status == "feasible")


def test_a_solve_that_is_killed_has_saved_its_progress():
    wavecol.write(instance := torus(8, 2000), "hard.json")
    process = subprocess.Popen([sys.executable, "-m", "wavecol", "solve", "hard.json", "-w", "20", "--checkpoint", "c"])
    while process.poll() is None and not (Path("c").exists() and b'"feasible"' in Path("c").read_bytes()):
        time.sleep(0.05)
    process.kill()
    assert process.wait() < 0
    assert wavecol.solve(instance, wavelengths=20, time_limit=0, checkpoint="c").notes[0].startswith("it resumed")


def test_the_stored_sample_of_a_checkpoint_resumes():
    shutil.copy(SAMPLES / "checkpoint-1.json", "c.json")
    result = wavecol.solve(ring(), wavelengths=2, time_limit=0, checkpoint="c.json")
    assert (result.status, result.objective, result.bound_source) == ("optimal", 4, "branch-and-price")


@pytest.mark.parametrize(
    ("edit", "options", "message"),
    [
        (('"bound": 4', '"bound": 5'), {}, "has changed since it was saved"),
        (("", ""), {"wavelengths": 3}, "made with wavelengths 2, and this solve has 3"),
        (("", ""), {"problem": "min-congestion"}, "another job"),
        (("checkpoint/1", "result/1"), {}, 'reads "wavecol-checkpoint/1"'),
    ],
)
def test_a_checkpoint_that_does_not_fit_is_refused_and_left_alone(edit, options, message):
    Path("c.json").write_text(text := (SAMPLES / "checkpoint-1.json").read_text().replace(*edit))
    with pytest.raises(InputError, match=message):
        wavecol.solve(ring(), checkpoint="c.json", **{"wavelengths": 2} | options)
    assert Path("c.json").read_text() == text


def test_a_start_is_the_first_plan_under_every_option():
    for seed in range(40):
        instance, problem, options = random_case(seed)
        best = wavecol.solve(instance, problem, **options)
        if best.objective is not None:
            unnamed = tuple(replace(path, links=None) for path in best.lightpaths)
            start = best if "reach" in options else replace(best, lightpaths=unnamed)
            assert wavecol.solve(instance, problem, "first-fit", start=start, **options).objective == best.objective


def test_a_start_serves_more_wavelengths_but_its_bound_does_not():
    instance = wavecol.read("nsf-uniform")
    wavecol.write_result(wavecol.solve(instance, wavelengths=10), "r.json")
    result = wavecol.solve(instance, wavelengths=12, start="r.json")
    assert (result.history[0].objective, result.history[0].bound, result.objective) == (164, None, 180)
    with pytest.raises(InputError, match=r"r\.json: its plan is not valid here.*does not exist"):
        wavecol.solve(instance, wavelengths=9, start="r.json")


def test_a_design_starts_from_the_tabu_searchs_plan():
    instance = wavecol.read("five-sites")
    tabu = wavecol.solve(instance, method="ts-h1")
    result = wavecol.solve(instance, start=tabu)
    assert (result.history[0].objective, result.status) == (tabu.objective, "optimal")

import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

import wavecol
from wavecol import Demand, InputError, Node

from support.networks import claw, network, random_case, ring, torus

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
    program = "import wavecol.cli; wavecol.solving.resuming.INTERVAL = 0.05; wavecol.cli.main()"
    process = subprocess.Popen([sys.executable, "-c", program, "solve", "hard.json", "-w", "20", "--checkpoint", "c"])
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


def line(wavelengths):
    return network("AB", "AB AB AB", wavelengths=wavelengths)


def triangle(height):
    nodes = [Node("A", x=0, y=0), Node("B", x=10, y=0), Node("C", x=5, y=height)]
    return replace(network("AB AC CB", "AB"), nodes=nodes, demands=[Demand("A", "B", 2)])


PARALLEL = wavecol.read(SAMPLES / "edges" / "parallel-links.json")


@pytest.mark.parametrize(
    ("before", "after", "options", "optimum"),
    [
        (line(1), line(3), {}, 3),
        (triangle(500), triangle(5), {"reach": 100}, 1),
        (claw(wavelengths=3), claw(), {"problem": "min-congestion"}, 2),
    ],
)
def test_a_bound_is_dropped_if_the_file_has_changed_in_what_the_digest_leaves_out(before, after, options, optimum):
    first = wavecol.solve(before, checkpoint="c.json", **options)
    result = wavecol.solve(after, checkpoint="c.json", **options)
    assert (result.history[0].objective, result.history[0].bound) == (first.objective, None)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert "but not its bound" in result.notes[0]
    assert wavecol.check(after, result)


def test_a_plan_that_no_longer_fits_leaves_its_checkpoint_alone():
    wavecol.solve(line(3), checkpoint="c.json")
    text = Path("c.json").read_text()
    with pytest.raises(InputError, match="its plan fails its check"):
        wavecol.solve(line(1), checkpoint="c.json")
    assert Path("c.json").read_text() == text


def test_a_bound_is_kept_whether_the_file_or_an_option_gives_the_same_rules():
    wavecol.solve(ring(wavelengths=2, name="first"), checkpoint="c.json")
    moved = replace(ring(), nodes=[Node(letter, x=1, y=2) for letter in "ABCDE"])
    for instance, options in ((moved, {"wavelengths": 2, "converters": []}), (ring(wavelengths=2), {})):
        assert wavecol.solve(instance, checkpoint="c.json", time_limit=0, **options).bound == 4


@pytest.mark.parametrize(
    ("sample", "instance", "options", "plan", "optimum"),
    [
        ("file-wavelengths", line(3), {}, 1, 3),
        ("coordinates", triangle(5), {"reach": 100}, 2, 1),
        ("parallel-links", PARALLEL, {}, 2, 1),
    ],
)
def test_a_released_checkpoint_that_cannot_vouch_for_its_bound_gives_its_plan(sample, instance, options, plan, optimum):
    shutil.copy(SAMPLES / f"checkpoint-1-{sample}.json", "c.json")
    result = wavecol.solve(instance, checkpoint="c.json", **options)
    assert (result.history[0].objective, result.history[0].bound) == (plan, None)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_a_start_does_not_take_the_certificate_from_a_checkpoints_bound():
    instance = wavecol.read("nsf-uniform")
    wavecol.solve(instance, checkpoint="c.json")
    result = wavecol.solve(instance, checkpoint="c.json", start=wavecol.solve(instance, method="first-fit"))
    assert wavecol.check(instance, result).verified[1] == "the bound of 13, from the link prices"


@pytest.mark.parametrize("price", [4e307, 1e150, 1e-200, 5e-324])
@pytest.mark.parametrize(("wavelengths", "optimum"), [(None, 3), (2, 4)])
def test_the_prices_of_a_start_may_have_any_size(price, wavelengths, optimum):
    instance = network("AB AC CB", "AB AB AB AB AB", wavelengths=wavelengths)
    prices = (wavecol.LinkPrice(0, "A", "B", price), wavecol.LinkPrice(1, "A", "C", price))
    result = wavecol.solve(instance, start=replace(wavecol.solve(instance, method="first-fit"), link_prices=prices))
    assert (result.status, result.objective) == ("optimal", optimum)
    assert len(wavecol.check(instance, result).verified) == 2

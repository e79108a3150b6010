"""Signals and a solver's failure cost no work."""

import signal
from pathlib import Path

import pytest
from click.testing import CliRunner

import wavecol
from wavecol import cg
from wavecol.cli import main
from wavecol.models.core.interrupts import listening
from wavecol.models.core.run import Run
from wavecol.models.simulation import replications
from wavecol.pricing.compiler import hot_loop

from support.networks import ring, torus


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wavecol.write(torus(7, 600), "hard.json")


def run(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False)


def signal_after(monkeypatch, owner, name, when, *signals):
    original, left = getattr(owner, name), list(signals)

    def hooked(*arguments):
        answer = original(*arguments)
        while left and when(*arguments):
            signal.raise_signal(left.pop())
        return answer

    monkeypatch.setattr(owner, name, hooked)


@pytest.mark.parametrize(
    ("command", "written"),
    [
        ("solve hard.json --time-limit inf -o r.json", "r.json"),
        ("compare hard.json --methods auto,cg --time-limit inf -o r.csv", "r.csv"),
        ("conversion-gap hard.json --time-limit inf", None),
    ],
)
def test_sigterm_even_twice_writes_the_best_so_far(command, written, monkeypatch):
    signal_after(monkeypatch, Run, "enter", lambda _, phase: phase == "subgradient", signal.SIGTERM, signal.SIGTERM)
    done = run(command)
    assert (done.exit_code, "feasible" in done.stdout) == (0, True)
    assert written is None or Path(written).read_text().count("SIGTERM") == 1
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_a_signal_while_the_result_is_checked_does_not_cost_the_file(monkeypatch):
    signal_after(monkeypatch, Run, "why_stopped", bool, signal.SIGTERM)
    assert run("solve hard.json --method first-fit -o r.json").exit_code == 0
    assert wavecol.read_result("r.json").objective


@pytest.mark.parametrize(("number", "name"), [(signal.SIGINT, "Ctrl-C"), (signal.SIGTERM, "SIGTERM")])
def test_a_stopped_simulation_keeps_its_arrivals(number, name, monkeypatch):
    calls = iter(range(100))
    signal_after(monkeypatch, replications, "advance", lambda *_: next(calls) == 11, number)
    done = run("simulate nsf-uniform -w 4 --load 40 80 --arrivals 100000 --jobs 1 -o s.json")
    assert f"stopped by {name} after 60,000 arrivals" in done.stdout
    assert [(each.load, each.arrivals) for each in wavecol.read_simulation("s.json").runs] == [(40, 30000), (80, 30000)]


def test_ctrl_c_leaves_a_compile_between_passes_and_the_kernel_compiles_later():
    def double(x):
        return 2 * x

    kernel, clock, answers = hot_loop(double), cg.Clock(), []
    kernel._cache.disable()
    with listening(clock, lambda: signal.raise_signal(signal.SIGINT)) as prepared, prepared():
        answers.append(kernel(2))
    assert (answers, clock.interruption, kernel(3)) == ([], "Ctrl-C", 6)


def test_a_solver_that_fails_leaves_wavecols_own_error_and_the_best_plan(monkeypatch):
    def fail(*_):
        raise cg.SolverError("the LP solver failed")

    monkeypatch.setattr(cg.Master, "solve", fail)
    with pytest.raises(wavecol.SolveError, match="cg could not go on: the LP solver failed") as caught:
        wavecol.solve(ring(), method="cg", wavelengths=2)
    assert (caught.value.result.objective, caught.value.result.stopped) == (4, "a solver's failure")
    wavecol.write(ring(), "ring.json")
    assert run("solve ring.json --method cg -w 2 -o r.json").exit_code == 1
    assert wavecol.check(ring(), wavecol.read_result("r.json"))

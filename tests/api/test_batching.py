import csv
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from click.testing import CliRunner

import wavecol
from wavecol import InputError
from wavecol.batching import worker
from wavecol.cli import main

from support.networks import claw, ring, torus

SAMPLES = Path(__file__).parent.parent / "samples"


@pytest.fixture(autouse=True)
def _instances(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    wavecol.write(claw(), "in/claw.v1.json")
    wavecol.write(ring(), "in/ring.json")
    wavecol.write(torus(8, 2000), "hard.json")


def solve_in_this_process(monkeypatch):
    """For what does not concern the workers, whose start takes seconds."""
    monkeypatch.setattr(worker.Worker, "run", lambda _worker, job, _limits, _stop: worker._solve(job))


def summary(folder="out"):
    with Path(folder, "summary.csv").open(newline="", encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def wait_for(condition):
    deadline = time.monotonic() + 150
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def solvers(parent=None):
    children = psutil.Process(parent).children(recursive=True)
    return [p for p in children if p.status() != psutil.STATUS_ZOMBIE and "popen_loky_posix" in " ".join(p.cmdline())]


def test_a_sweep_over_a_folder_goes_on_with_what_is_missing_or_has_changed(monkeypatch):
    for name in ("line.net", "line.trf"):
        shutil.copy(SAMPLES / name, "in")
    Path("in/bad.json").write_text("{")
    sweep = {"wavelengths": [1, 2], "method": "first-fit", "jobs": 2}
    first = wavecol.batch("in", "out", **sweep)
    assert [run.name for run in first.runs[::2]] == ["bad-w1", "claw.v1-w1", "line-w1", "ring-w1"]
    assert [("not valid JSON" in run.error) for run in first.failed] == [True, True]
    assert (summary()["ring-w2"]["objective"], summary()["bad-w1"]["status"]) == ("4", "error")
    assert wavecol.check(wavecol.read("in/ring.json"), wavecol.read_result("out/ring-w2.json"))

    solve_in_this_process(monkeypatch)
    sweep["jobs"] = 1
    Path("in/bad.json").unlink()
    Path("out/line-w1.json").write_text('{"format": "wavecol-res')
    wavecol.write(claw(), "in/ring.json")
    assert wavecol.batch("in", "out", **sweep, time_limit=60.0, seed=0).reused == 3
    assert summary()["ring-w2"]["objective"] == "2"
    assert wavecol.batch("in", "out", **sweep, max_hops=5).reused == 0


def test_a_manifest_gives_each_row_its_files_and_options(monkeypatch):
    solve_in_this_process(monkeypatch)
    Path("in/runs.csv").write_text(
        "Instance;Name;Problem;Wavelengths;Converters;Line rate\n"
        "claw.v1.json;;;2;D;\nclaw.v1.json;fewest;min-rwa;;;\nsndlib/polska;;;1 2;;500\n"
    )
    runs = wavecol.batch("in/runs.csv", "out", method="first-fit", jobs=1).runs
    assert [(run.name, run.objective) for run in runs[:2]] == [("claw.v1", 3), ("fewest", 3)]
    assert [(run.name, run.status) for run in runs[2:]] == [("polska-w1", "feasible"), ("polska-w2", "feasible")]


def test_the_stored_sample_of_a_batch_folder_is_still_finished():
    shutil.copytree(SAMPLES / "batch-1", "out")
    done = wavecol.batch(SAMPLES / "instance-1.json", "out", method="first-fit")
    assert (done.reused, done.runs[0].status) == (1, "feasible")


@pytest.mark.parametrize(
    ("inputs", "options", "message"),
    [
        ("in", {"method": "frist-fit"}, 'did you mean "first-fit"'),
        ("in", {"time_limt": 1}, 'did you mean "time_limit"'),
        ("in", {"seed": []}, "the sweep is empty"),
        ("in", {"output": "in"}, "would mix"),
        ("in/ring.json", {"output": "in"}, "would overwrite an input"),
        ("in", {"scheduler": "tcp://127.0.0.1:1", "jobs": 2}, "its workers decide"),
        ([], {}, "no instance"),
    ],
)
def test_a_wrong_batch_is_refused_before_it_starts(inputs, options, message):
    with pytest.raises(InputError, match=message):
        wavecol.batch(inputs, **{"output": "out"} | options)
    assert not Path("out").exists()


@pytest.mark.parametrize(("blow", "cause", "limit"), [(signal.SIGSEGV, "crash", None), (signal.SIGSTOP, "hang", 4)])
def test_a_crash_or_a_hang_costs_one_run(blow, cause, limit, monkeypatch):
    def strike():
        wait_for(lambda: Path("out/ring.json").exists())
        time.sleep(0.5)
        struck.append(solvers()[0])
        struck[0].send_signal(blow)

    def monotonic():
        """Time passes only for a process that hangs, so that a slow machine does not fail the other runs."""
        return next(seconds) if limit and struck and struck[0].is_running() else 0

    struck, seconds = [], count()
    monkeypatch.setattr(worker, "time", SimpleNamespace(monotonic=monotonic))
    threading.Thread(target=strike, daemon=True).start()
    Path("runs.csv").write_text("instance,method\nin/ring.json,first-fit\nhard.json,auto\nin/claw.v1.json,first-fit\n")
    done = wavecol.batch("runs.csv", "out", jobs=1, hard_limit=limit)
    assert [run.status for run in done.runs] == ["feasible", "error", "feasible"]
    assert summary()["hard"]["error"].startswith(cause)
    assert solvers() == []


def test_a_memory_cap_is_recorded_and_sets_the_exit_status():
    ran = CliRunner().invoke(main, ["batch", "hard.json", "-o", "out", "--memory-limit", "20"])
    assert (ran.exit_code, summary()["hard"]["error"]) == (1, "memory: it used more than 20 MB")


def test_a_relaxation_is_an_answer_and_no_plan_is_not(monkeypatch):
    solve_in_this_process(monkeypatch)
    words = ["batch", "in/ring.json", "-o", "out", "--jobs", "1", "--method", "path"]
    assert [CliRunner().invoke(main, [*words, flag]).exit_code for flag in ("--relax", "--path-hops=1")] == [0, 1]


def test_a_full_disk_loses_nothing(monkeypatch):
    solve_in_this_process(monkeypatch)
    wavecol.batch("in", "out", method="first-fit", jobs=1)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(InputError, match="No space left"):
            wavecol.batch("in", "out", method="first-fit", seed=[0, 1], jobs=1)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_killed_batch_leaves_no_process_and_goes_on(blow, monkeypatch):
    Path("runs.csv").write_text("instance,method\nin/ring.json,first-fit\nhard.json,auto\n")
    words = ["batch", "runs.csv", "-o", "out", "--jobs", "1"]
    process = subprocess.Popen([sys.executable, "-m", "wavecol", *words], stderr=subprocess.DEVNULL)
    wait_for(lambda: Path("out/ring.json").exists())
    workers = solvers(process.pid)
    process.send_signal(blow)
    assert process.wait(30) in (130, -signal.SIGKILL)
    wait_for(lambda: not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in workers))
    assert not Path("out/hard.json").exists()
    wavecol.write(claw(), "hard.json")
    solve_in_this_process(monkeypatch)
    again = CliRunner().invoke(main, words)
    assert again.exit_code == 0
    assert again.stdout == "out/summary.csv: 1 feasible, 1 optimal; 1 of 2 were finished already\n"


def test_a_dask_cluster_outlives_a_worker_and_needs_none_of_the_files(tmp_path):
    def dask(module, *words):
        (folder := tmp_path / f"machine-{len(processes)}").mkdir()
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", f"distributed.cli.dask_{module}", *local, *words]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, start_new_session=True))

    def strike():
        """The first worker dies as it takes up its first run. The second has a nanny, as is usual."""
        wait_for(lambda: solvers(processes[1].pid))
        os.killpg(processes[1].pid, signal.SIGKILL)
        dask("worker", address, "--nthreads", "1")

    processes, contact = [], tmp_path / "scheduler.json"
    try:
        dask("scheduler", "--port", "0", "--scheduler-file", contact)
        address = wait_for(
            lambda: contact.exists() and contact.read_text().partition('"address": "')[2].partition('"')[0]
        )
        dask("worker", address, "--nthreads", "1", "--no-nanny")
        threading.Thread(target=strike, daemon=True).start()
        done = wavecol.batch("hard.json", "out", scheduler=address, seed=range(8), method="first-fit", wavelengths=20)
        assert processes[1].poll() == -signal.SIGKILL
        assert [run.status for run in done.runs] == ["feasible"] * 8
    finally:
        for process in processes:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def test_a_finished_run_is_repeated_if_its_result_is_not_for_todays_problem(monkeypatch):
    solve_in_this_process(monkeypatch)
    shutil.copytree(SAMPLES / "batch-1-parallel-links", "out")
    inputs = [SAMPLES / "edges" / "parallel-links.json", "nsf-sym", "in/ring.json"]
    assert wavecol.batch(inputs, "out", jobs=1).runs[0].objective == 1
    stale = replace(wavecol.read_result("out/nsf-sym.json"), digest=ring().digest)  # as if the name's data had changed
    wavecol.write_result(stale, "out/nsf-sym.json")
    assert wavecol.batch(inputs, "out", jobs=1).reused == 2
    assert wavecol.check(wavecol.read("nsf-sym"), wavecol.read_result("out/nsf-sym.json"))

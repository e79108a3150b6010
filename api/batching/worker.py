"""A process that solves one job after another, and is replaced when one of them ends it."""

import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, wait
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

import psutil
from joblib.externals.loky import ProcessPoolExecutor

from wavecol.batching.jobs import HardLimits, Job
from wavecol.batching.reuse import read_instance
from wavecol.instances import WavecolError
from wavecol.models.core.options import Options
from wavecol.results.result_file import render_result
from wavecol.solving.driver import solve

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_POLL_SECONDS = 0.05


class Outcome(NamedTuple):
    """The text of a result file, or else why there is none."""

    text: str | None = None
    error: str | None = None


class Worker:
    """One process, in a pool of its own, because the death of a process fails every job in its pool."""

    def __init__(self) -> None:
        self._pool: Any = None
        self._process: psutil.Process | None = None

    def run(self, job: Job, limits: HardLimits, stop: threading.Event) -> Outcome:
        limit = job.arguments.get("time_limit", Options.time_limit)
        seconds = limits.seconds or (float("inf") if limit is None else 1.5 * limit + 120)
        try:
            if self._process is None or not self._process.is_running():
                self.close()
                self._pool = ProcessPoolExecutor(1, env=_ONE_THREAD)
                self._process = psutil.Process(self._pool.submit(_initialise, os.getpid()).result())
            future, began = self._pool.submit(_solve, job), time.monotonic()
            cause = None
            while cause is None and not wait([future], _POLL_SECONDS).done:
                cause = "interrupted" if stop.is_set() else self._over_memory(limits.megabytes)
                if time.monotonic() - began > seconds:
                    cause = f"hang: it was stopped after {seconds:g} s"
            if cause is None:
                outcome: Outcome = future.result()
                return outcome
        except BrokenExecutor as error:
            codes = str(error).partition("exit codes of the workers are {")[2].partition("}")[0]
            cause = f"crash: its process died ({codes or 'cause unknown'})"
        self.close()
        return Outcome(error=cause)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
        self._pool = self._process = None

    def _over_memory(self, megabytes: float | None) -> str | None:
        with suppress(psutil.Error):  # a process that has died shows as a crash
            if megabytes and self._process is not None and self._process.memory_info().rss > megabytes * 1e6:
                return f"memory: it used more than {megabytes:g} MB"
        return None


def _initialise(parent: int) -> int:
    """Ignore signals, so that an interrupted run is never stored as finished, and exit when the parent dies."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)

    def watch() -> None:
        with suppress(psutil.Error):
            while psutil.Process(parent).status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    import_module("wavecol.models.core.interrupts")  # and so numba and SCIP, which the hard limit should not count
    return os.getpid()


def _solve(job: Job) -> Outcome:
    try:
        instance, arguments = read_instance(job)
        result = solve(instance, jobs=1, **arguments)
        assumed = [f"assumed: {instance.assumed}"] * bool(instance.assumed)
        return Outcome(render_result(replace(result, batch_key=job.key, notes=(*assumed, *result.notes))))
    except WavecolError as error:
        return Outcome(error=str(error))
    except Exception as error:
        return Outcome(error=f"{'memory' if isinstance(error, MemoryError) else 'crash'}: {error!r}")

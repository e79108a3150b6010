"""A batch's folder. The result files are the record, each with the key of its run; the summary follows from them."""

import json
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wavecol.batching.jobs import Job
from wavecol.batching.reuse import is_current
from wavecol.instances import InputError
from wavecol.instances.files import PathLike, remove_drafts, write_text
from wavecol.models.core.result import relative_gap
from wavecol.output.tables import Table

if TYPE_CHECKING:
    from wavecol.batching.worker import Outcome


@dataclass(frozen=True)
class BatchRun:
    """A row of the summary. ``status`` is the result's; or ``error``, with its cause; or ``pending``."""

    name: str
    instance: str
    problem: str | None
    method: str
    wavelengths: int | None
    seed: int
    status: str = "pending"
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    stopped: str | None = None
    file: str | None = None
    error: str | None = None


@dataclass(frozen=True)
class Batch:
    """The runs, and how many of them this call found finished already."""

    runs: tuple[BatchRun, ...]
    reused: int

    @property
    def failed(self) -> tuple[BatchRun, ...]:
        return tuple(run for run in self.runs if run.error is not None)


class OutputFolder:
    def __init__(self, path: PathLike, jobs: Sequence[Job]) -> None:
        self._path, self._reused, self.failures = Path(path), 0, 0
        self._summarised, self._lock = time.monotonic(), threading.RLock()
        try:
            self._path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot be made a folder: {error.strerror}") from None
        remove_drafts(path)
        self._runs = {job.name: _pending(job) for job in jobs}

    def unfinished(self, job: Job) -> Job | None:
        """The job with its files, unless its result is here already or they cannot be read."""
        try:
            job = job.loaded()
        except InputError as error:
            self._fail(job, str(error))
            return None
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            result = json.loads((self._path / f"{job.name}.json").read_bytes())
            if result["batch_key"] == job.key and is_current(result, job):
                self._finish(job, result)
                self._reused += 1
                return None
        return job

    def record(self, job: Job, outcome: "Outcome") -> None:
        try:
            if outcome.text is None:
                raise InputError(outcome.error)
            write_text(self._path / f"{job.name}.json", outcome.text)
            self._finish(job, json.loads(outcome.text))
        except InputError as error:
            self._fail(job, str(error))
        if time.monotonic() - self._summarised > 1:
            with suppress(InputError):  # the summary at the end of the batch reports a failure to write
                self.summarise()

    def summarise(self) -> None:
        self._summarised = time.monotonic()
        table = Table([field.name for field in fields(BatchRun)], [astuple(run) for run in self._runs.values()])
        write_text(self._path / "summary.csv", table.csv())

    def batch(self) -> Batch:
        return Batch(tuple(self._runs.values()), self._reused)

    def _finish(self, job: Job, result: dict[str, Any]) -> None:
        figures: dict[str, Any] = {
            name: result.get(name) for name in ("problem", "status", "objective", "bound", "seconds", "stopped")
        }
        gap = relative_gap(result["objective"], result["bound"])
        self._runs[job.name] = replace(
            self._runs[job.name], gap=gap and round(gap, 6), file=f"{job.name}.json", **figures
        )

    def _fail(self, job: Job, cause: str) -> None:
        with self._lock:
            self._runs[job.name] = replace(self._runs[job.name], status="error", error=cause)
            self.failures += 1


def _pending(job: Job) -> BatchRun:
    given = job.arguments
    files = " + ".join(str(given[role]) for role in ("source", "traffic") if given.get(role))
    return BatchRun(
        job.name,
        files,
        given.get("problem"),
        given.get("method", "auto"),
        given.get("wavelengths"),
        given.get("seed", 0),
    )

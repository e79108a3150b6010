"""Jobs on this machine's cores."""

import threading
from collections.abc import Generator, Iterator
from queue import SimpleQueue

import joblib

from wavecol.batching.jobs import HardLimits, Job
from wavecol.batching.worker import Outcome, Worker


def run_locally(
    jobs: Iterator[Job], limits: HardLimits, count: int | None
) -> Generator[tuple[Job, Outcome], None, None]:
    """Each of joblib's threads supervises one worker process."""
    count, stop = count or joblib.cpu_count(), threading.Event()
    idle: SimpleQueue[Worker] = SimpleQueue()
    for _ in range(count):
        idle.put(Worker())

    def run(job: Job) -> tuple[Job, Outcome]:
        worker = idle.get()
        try:
            return job, worker.run(job, limits, stop)
        finally:
            idle.put(worker)

    parallel = joblib.Parallel(count, backend="threading", return_as="generator_unordered", batch_size=1)
    outcomes = parallel(joblib.delayed(run)(job) for job in jobs)
    try:
        for outcome in outcomes:  # noqa: UP028 (`yield from` would close joblib's before the workers are told)
            yield outcome
    finally:
        stop.set()
        for _ in range(count):
            idle.get().close()

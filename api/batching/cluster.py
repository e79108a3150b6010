"""Jobs on a Dask cluster. A job carries its files and brings back its result, so no file system is shared."""

import multiprocessing
import threading
from collections.abc import Generator, Iterator
from itertools import islice

from wavecol.batching.jobs import HardLimits, Job
from wavecol.batching.worker import Outcome, Worker
from wavecol.instances import InputError

_IN_FLIGHT = 1_000  # jobs whose files the scheduler holds
_of_this_thread = threading.local()


def run_on_cluster(jobs: Iterator[Job], limits: HardLimits, address: str) -> Generator[tuple[Job, Outcome], None, None]:
    """If a Dask worker dies, the scheduler gives its jobs to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('a scheduler needs Dask: install wavecol with its extra, as "wavecol[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        running = {client.submit(_run, job, limits, pure=False): job for job in islice(jobs, _IN_FLIGHT)}
        for future in (finished := as_completed(running, loop=client.loop)):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = Outcome(error=f"cluster: {error!r}")
            yield running.pop(future), outcome
            for job in islice(jobs, 1):
                running[future := client.submit(_run, job, limits, pure=False)] = job
                finished.add(future)


def _run(job: Job, limits: HardLimits) -> Outcome:
    """Each thread of a Dask worker supervises a process of its own, so that a crash does not reach the worker."""
    if not hasattr(_of_this_thread, "worker"):
        multiprocessing.current_process().daemon = False  # a daemon may not start processes
        _of_this_thread.worker = Worker()
    outcome: Outcome = _of_this_thread.worker.run(job, limits, threading.Event())
    return outcome

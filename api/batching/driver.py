"""`wavecol.batch`: many solves, each in a process that may fail alone. A later call resumes from their folder."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any

from wavecol.batching.jobs import HardLimits, Job, expand
from wavecol.batching.output_folder import Batch, OutputFolder
from wavecol.instances import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.validation import positive, whole
from wavecol.output.terminal import progress_bar


def batch(
    inputs: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    hard_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
    **options: Any,
) -> Batch:
    """Solve files, folders of them, or the rows of manifests, into ``output/<name>.json`` and ``summary.csv``.

    A run whose result is there already, from the same files and options, is not repeated. One that fails is
    recorded with its cause. Ctrl-C keeps what is finished, and raises `KeyboardInterrupt`.

    Args:
        jobs: Worker processes, each on one thread; by default, one a core.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.
        hard_limit: Seconds after which a run is taken to hang; by default 1.5 times its time limit and 120 more.
        memory_limit: Megabytes that a run may use.
        options: Those of `read` and of `solve`. A list of ``wavelengths``, ``method`` or ``seed`` is a sweep.
    """
    for name, value in (("hard_limit", hard_limit), ("memory_limit", memory_limit)):
        if value is not None:
            positive(value, name)
    if jobs is not None:
        whole(jobs, "jobs", 1)
        if scheduler is not None:
            raise InputError("jobs: with a scheduler, its workers decide how many run at once")
    every = expand(inputs, output, options)
    folder, limits = OutputFolder(output, every), HardLimits(hard_limit, memory_limit)
    with ExitStack() as stack:
        stack.callback(folder.summarise)
        advance = stack.enter_context(progress_bar(len(every))) if progress else lambda _: None

        def waiting() -> Iterator[Job]:
            for job in every:
                if (loaded := folder.unfinished(job)) is not None:
                    yield loaded
                else:
                    advance(folder.failures)

        if scheduler is None:
            from wavecol.batching.local import run_locally

            outcomes = run_locally(waiting(), limits, jobs)
        else:
            from wavecol.batching.cluster import run_on_cluster

            outcomes = run_on_cluster(waiting(), limits, scheduler)
        for job, outcome in stack.enter_context(closing(outcomes)):
            folder.record(job, outcome)
            advance(folder.failures)
    return folder.batch()

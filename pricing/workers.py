"""Running kernels side by side."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")

# A joblib call costs about 10 ms, in which one thread relaxes about this many arcs.
WORTH_A_WORKER = 1_000_000


def worker_count(jobs: int | None, work: float) -> int:
    """How many of ``jobs`` workers (by default, one a core) pay off on ``work`` arc relaxations."""
    useful = int(work // WORTH_A_WORKER)
    if useful < 2:
        return 1
    import joblib

    return min(useful, jobs or int(joblib.cpu_count()))


def run_all(tasks: Sequence[Callable[[], T]], workers: int) -> list[T]:
    """The results of the tasks, in their order. Kernels release the GIL, so the workers are threads."""
    if workers == 1:
        return [task() for task in tasks]
    import joblib

    return list(joblib.Parallel(workers, require="sharedmem")(joblib.delayed(task)() for task in tasks))

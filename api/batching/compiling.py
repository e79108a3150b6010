"""Compiling every kernel beforehand, by solving the small cases in each problem's ``warm_up.py``."""

import os
import tempfile
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from wavecol import models
from wavecol.instances import WavecolError
from wavecol.instances.validation import whole
from wavecol.research.simulating import simulate
from wavecol.solving.driver import solve


class Kernels(NamedTuple):
    """The full names of the kernels that were compiled and of those that were cached already, and where they are."""

    compiled: list[str]
    loaded: list[str]
    cache: str


def compile_kernels(jobs: int | None = None) -> Kernels:
    """Fill the cache. Each folder of the models is one task, and a kernel that two tasks share is compiled by one."""
    from joblib import cpu_count
    from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor, as_completed

    if jobs is not None:
        whole(jobs, "jobs", 1)
    folders = sorted(path.parent.name for path in Path(models.__file__).parent.glob("*/warm_up.py"))
    with tempfile.TemporaryDirectory() as locks:
        pool = ProcessPoolExecutor(min(jobs or cpu_count(), len(folders)))
        try:
            done = [task.result() for task in as_completed([pool.submit(_warm_up, each, locks) for each in folders])]
        except BrokenProcessPool:
            raise WavecolError("a process died while it compiled; if memory is short, give --jobs 1") from None
        finally:
            pool.shutdown(kill_workers=True)
    compiled = {name for each in done for name in each.compiled}
    loaded = {name for each in done for name in each.loaded} - compiled
    return Kernels(sorted(compiled), sorted(loaded), os.path.commonpath([each.cache for each in done]))


def _warm_up(folder: str, locks: str) -> Kernels:
    """Run a folder's cases. One that has a ``load`` is a simulation, and any other is a solve."""
    from wavecol.pricing.cache import KernelCache
    from wavecol.pricing.compiler import KERNELS

    KernelCache.locks = Path(locks)
    for instance, options in import_module(f"wavecol.models.{folder}.warm_up").cases():
        try:
            (simulate if "load" in options else solve)(instance, jobs=1, **options)
        except OSError as error:
            advice = "set NUMBA_CACHE_DIR to a folder that can, here and wherever wavecol runs"
            raise WavecolError(f"the cache {error.filename} cannot be written: {error.strerror}; {advice}") from None
    used = [kernel for kernel in KERNELS.values() if kernel.signatures]
    for kernel in used:  # one that only other kernels call is part of their machine code
        called = [kernel.py_func.__globals__.get(name) for name in kernel.py_func.__code__.co_names]
        used += [each for each in KERNELS.values() if each not in used and any(each is other for other in called)]
    return Kernels(
        compiled=[name for name, kernel in KERNELS.items() if kernel.stats.cache_misses],
        loaded=[name for name, kernel in KERNELS.items() if kernel in used],
        cache=os.path.commonpath([kernel.stats.cache_path for kernel in used]),
    )

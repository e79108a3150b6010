"""How kernels are compiled, and a way to hear of it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from wavecol.pricing.cache import KernelCache

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime, nothing counts references to arrays.
_COMMON = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

KERNELS: dict[str, Any] = {}
"""numba's dispatcher for each `hot_loop` of the modules imported so far, by its full name."""


def hot_loop(function: F) -> F:
    """Compile a kernel, which Python calls. It releases the GIL, allocates nothing, and is cached on disk."""
    kernel = numba.njit(**_COMMON)(function)
    with suppress(OSError):  # it has no source file, as at the Python prompt
        kernel._cache = KernelCache(function)
        KERNELS[f"{function.__module__}.{function.__qualname__}"] = kernel
    return cast(F, kernel)


def inline(function: F) -> F:
    """Compile a helper of kernels. It allocates nothing, and Python cannot call it."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_COMMON)(function))


class _Listener(event.Listener):  # type: ignore[misc]
    def __init__(self, start: Callable[[], None], end: Callable[[], None]) -> None:
        self._start, self._end = start, end

    def on_start(self, _: object) -> None:
        self._start()

    def on_end(self, _: object) -> None:
        self._end()


@contextmanager
def watch_compiler(
    busy: Callable[[], None], idle: Callable[[], None], compiling: Callable[[], None], between: Callable[[], None]
) -> Iterator[None]:
    """Call ``busy`` and ``idle``, in nested pairs, around the time spent loading or compiling kernels.

    ``compiling`` is called whenever a kernel is not in the cache, and ``between`` before each of the compiler's
    passes. Only there is it safe to raise: LLVM's callbacks swallow an exception, and leave a kernel half made.
    """
    with (
        event.install_listener("numba:compiler_lock", _Listener(busy, idle)),
        event.install_listener("numba:compile", _Listener(compiling, lambda: None)),
        event.install_listener("numba:run_pass", _Listener(between, lambda: None)),
    ):
        yield

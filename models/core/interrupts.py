"""Hearing Ctrl-C during a solve or a simulation, also while kernels compile."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from wavecol.cg import Clock
from wavecol.pricing.compiler import watch_compiler


@contextmanager
def listening(
    clock: Clock, compiling: Callable[[], None] = lambda: None
) -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Let Ctrl-C stop the clock, and charge it nothing for compiling.

    The work comes in two parts. The first makes something to return, such as a run with the plans that were given,
    and goes on to its end. The second is inside the context that this yields: Ctrl-C leaves that in mid-compile.
    """
    abandonable = False

    def between_passes() -> None:
        if clock.interrupted and abandonable:
            raise KeyboardInterrupt

    @contextmanager
    def prepared() -> Iterator[None]:
        nonlocal abandonable
        abandonable = True
        try:
            yield
        except KeyboardInterrupt:
            if not clock.interrupted:
                raise
        finally:
            abandonable = False

    compiler = watch_compiler(partial(clock.pause, raising=False), clock.resume, compiling, between_passes)
    with clock.catching_ctrl_c(), compiler:
        yield prepared

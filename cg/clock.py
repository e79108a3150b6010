"""A time limit that can be shared out, paused and interrupted."""

import copy
import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from wavecol.cg.errors import require_number


@dataclass
class _Watch:
    """What a clock and its shares have in common."""

    origin: float = field(default_factory=time.perf_counter)
    pauses: int = 0
    paused_at: float = 0.0
    stopped: bool = False
    interrupted: bool = False
    lock: threading.RLock = field(default_factory=threading.RLock)


class Clock:
    """Runs from its creation, and expires after ``seconds`` or once it is stopped.

    >>> clock = Clock(60)
    >>> half = clock.share(0.5)
    >>> clock.stop()
    >>> half.expired
    True
    """

    def __init__(self, seconds: float = math.inf) -> None:
        require_number(seconds, "a clock's seconds")
        self._watch = _Watch()
        self._deadline = seconds

    @property
    def elapsed(self) -> float:
        watch = self._watch
        with watch.lock:
            return (watch.paused_at if watch.pauses else time.perf_counter()) - watch.origin

    @property
    def remaining(self) -> float:
        return 0.0 if self._watch.stopped else max(0.0, self._deadline - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C stopped the clock."""
        return self._watch.interrupted

    def share(self, fraction: float) -> "Clock":
        """A clock that expires after a fraction of the time that remains, or with this one."""
        part = copy.copy(self)
        part._deadline = self.elapsed + fraction * self.remaining
        return part

    def stop(self) -> None:
        """Expire now, with every share. A callback or another thread may call this."""
        self._watch.stopped = True

    def expire(self) -> None:
        """Expire now, alone."""
        self._deadline = 0.0

    def pause(self) -> None:
        """Charge no time until the matching `resume`."""
        watch = self._watch
        with watch.lock:
            if not watch.pauses:
                watch.paused_at = time.perf_counter()
            watch.pauses += 1

    def resume(self) -> None:
        watch = self._watch
        with watch.lock:
            if watch.pauses == 1:
                watch.origin += time.perf_counter() - watch.paused_at
            watch.pauses = max(0, watch.pauses - 1)

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let Ctrl-C stop the clock, so that the work ends where it is consistent.

        A second Ctrl-C, or one during a pause (when nothing looks at the clock), raises `KeyboardInterrupt`.
        A handler that the program installed itself is left in place.
        """
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return

        def handle(*_: object) -> None:
            urgent = self._watch.interrupted or self._watch.pauses
            self._watch.interrupted = self._watch.stopped = True
            if urgent:
                raise KeyboardInterrupt

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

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

_SIGNALS = {signal.SIGINT: "Ctrl-C", signal.SIGTERM: "SIGTERM"}


@dataclass(eq=False)
class _Watch:
    """What a clock and its shares have in common."""

    origin: float = field(default_factory=time.perf_counter)
    pauses: int = 0
    paused_at: float = 0.0
    raising: bool = True  # whether Ctrl-C raises during the present pause
    stopped: bool = False
    interruption: str | None = None
    lock: threading.RLock = field(default_factory=threading.RLock)


_listening: list[_Watch] = []  # the clocks that catch Ctrl-C now, the outermost first


def _hear(number: int, _frame: object) -> None:
    """``timeout`` sends its SIGTERM twice, so only a second Ctrl-C is urgent."""
    again = number == signal.SIGINT and any(watch.interruption for watch in _listening)
    for watch in _listening:
        watch.interruption, watch.stopped = watch.interruption or _SIGNALS[signal.Signals(number)], True
    paused = [watch.raising for watch in _listening if watch.pauses]
    if all(paused) and (again or paused):
        raise KeyboardInterrupt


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
        return self._watch.interruption is not None

    @property
    def interruption(self) -> str | None:
        """The signal that stopped the clock: ``Ctrl-C`` or ``SIGTERM``."""
        return self._watch.interruption

    def share(self, fraction: float) -> "Clock":
        """A clock that expires after a fraction of the time that remains, or with this one."""
        require_number(fraction, "a clock's share", 0)
        part = copy.copy(self)
        part._deadline = self.elapsed + fraction * self.remaining
        return part

    def allow(self, seconds: float, within: "Clock") -> None:
        """Expire so many seconds from now, or with the clock that this is a share of."""
        self._deadline = min(self.elapsed + seconds, within._deadline)

    def stop(self) -> None:
        """Expire now, with every share. A callback or another thread may call this."""
        self._watch.stopped = True

    def expire(self) -> None:
        """Expire now, alone."""
        self._deadline = 0.0

    def pause(self, raising: bool = True) -> None:
        """Charge no time until the matching `resume`. Unless ``raising``, Ctrl-C raises nothing until then."""
        watch = self._watch
        with watch.lock:
            if not watch.pauses:
                watch.paused_at, watch.raising = time.perf_counter(), raising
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
        Clocks may do this one inside another, and then all stop. A handler that the program installed itself is
        left in place. SIGTERM is caught too, if the program has given it `signal.default_int_handler`.
        """
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        caught = [number for number in _SIGNALS if signal.getsignal(number) is signal.default_int_handler]
        _listening.append(self._watch)
        if _listening[0].interruption:
            self._watch.interruption, self._watch.stopped = _listening[0].interruption, True
        try:
            for number in caught:
                signal.signal(number, _hear)
            yield
        finally:
            for number in caught:
                signal.signal(number, signal.default_int_handler)
            _listening.pop()

import math
import signal
import time

import pytest

from wavecol.cg import Clock
from wavecol.cg.rounding import round_up


def test_a_pause_is_not_charged():
    clock = Clock(60)
    clock.pause()
    clock.pause()
    before = clock.elapsed
    time.sleep(0.02)
    clock.resume()
    assert clock.elapsed == before
    clock.resume()
    time.sleep(0.001)
    assert clock.elapsed > before


def test_a_share_expires_without_its_clock():
    clock = Clock(60)
    assert clock.share(0).expired
    assert clock.share(0.5).remaining <= 30
    assert not clock.expired
    assert Clock().share(0.5).remaining == math.inf


def test_ctrl_c_stops_the_clock_and_a_second_one_raises():
    clock = Clock()
    with clock.catching_ctrl_c():
        signal.raise_signal(signal.SIGINT)
        assert clock.expired
        assert clock.interrupted
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("bound", "proven"), [(22.0000001, 22), (21.9999999, 22), (22.0001, 23), (-721.5, -721), (-163.9999999, -164)]
)
def test_a_bound_rounds_in_the_safe_direction(bound, proven):
    assert round_up(bound) == proven

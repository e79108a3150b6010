import signal

import pytest


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_is_heard():
    """A job in the background inherits an ignored SIGINT, and would pass that on to its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)

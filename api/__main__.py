"""The ``wavecol`` program, and ``python -m wavecol``: the command line, set up to start and end quickly."""

import gc
import os

from wavecol.cli import main

_OBJECTS_OF_IMPORTS = 500_000


def run() -> None:
    """Run a command and exit."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's idle threads spin, and --jobs does not count them
    _postpone_garbage_collection()
    try:
        main()
    finally:
        gc.freeze()  # or else the interpreter would search all of numba for garbage as it exits


def _postpone_garbage_collection() -> None:
    """Importing numba makes many objects and little garbage. After the first collection, all is as usual."""
    usual = gc.get_threshold()

    def restore(*_: object) -> None:
        gc.set_threshold(*usual)
        gc.callbacks.remove(restore)

    gc.set_threshold(_OBJECTS_OF_IMPORTS)
    gc.callbacks.append(restore)


if __name__ == "__main__":
    run()

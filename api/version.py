"""The versions that a result records."""

import platform
from functools import cache
from importlib import import_module

__version__ = "0.1.0"


@cache
def versions() -> dict[str, str]:
    """A solve has imported these libraries, so asking them is quicker than searching the installed packages."""
    libraries = {name: import_module(name).__version__ for name in ("pyscipopt", "numba", "numpy")}
    return {"wavecol": __version__, "python": platform.python_version(), **libraries}

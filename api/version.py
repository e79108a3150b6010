"""The versions that a result records."""

import platform
from functools import cache

__version__ = "0.1.0"


@cache
def versions() -> dict[str, str]:
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("pyscipopt", "numba", "numpy")}
    return {"wavecol": __version__, "python": platform.python_version(), **libraries}

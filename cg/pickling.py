"""Pickling the functions and classes of a user's branches, which are often lambdas, closures or local."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NoReturn

_packing = ContextVar("packing", default=False)


@dataclass(frozen=True)
class _Packed:
    """Unpickles as the object that ``data`` holds."""

    data: bytes

    def __reduce__(self) -> tuple[Callable[[bytes], Any], tuple[bytes]]:
        return pickle.loads, (self.data,)


@dataclass(frozen=True)
class _Missing:
    """Stands for a coefficient or a restriction that holds something which no pickle can, such as a solver."""

    name: str

    def __call__(self, _: object) -> NoReturn:
        raise TypeError(f"{self.name} was left behind by pickling: it refers to something that cannot be pickled")

    allows = __call__


def portable(thing: Any) -> Any:
    """What to pickle in place of a thing: itself if that works, or else its code and all that it refers to."""
    if _packing.get():  # the thing that is being packed refers back to its owner
        return thing
    token = _packing.set(True)
    try:
        with suppress(Exception):  # what pickle raises depends on the object
            pickle.dumps(thing)
            return thing
        from joblib import wrap_non_picklable_objects

        with suppress(Exception):
            return _Packed(pickle.dumps(wrap_non_picklable_objects(thing, keep_wrapper=False)))
        return _Missing(repr(thing))
    finally:
        _packing.reset(token)

"""The engine's own error, and its checks of what it is given."""

import math
from collections.abc import Iterable
from typing import Any, TypeVar

T = TypeVar("T")


class SolverError(ArithmeticError):
    """SCIP or its LP solver failed on a sound model, and no restart helped."""


def require_number(value: Any, name: str, least: float = -math.inf, most: float = math.inf) -> None:
    """Refuse what is no number in a range. NaN is in none."""
    try:
        missing = math.isnan(value)
    except TypeError:
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if missing:
        raise ValueError(f"{name} must be a number, not NaN")
    if not least <= value <= most:
        raise ValueError(f"{name} must be at {f'least {least:g}' if value < least else f'most {most:g}'}, not {value}")


def count_of(value: Any, name: str, least: int) -> int | None:
    """A limit as a whole number, or None if there is no limit."""
    if value is None:
        return None
    require_number(value, name, least)
    if value != math.inf and value != int(value):
        raise ValueError(f"{name} must be a whole number, not {value}")
    return None if value == math.inf else int(value)


def require_kind(value: object, name: str, kind: type, optional: bool = False) -> None:
    if not isinstance(value, kind) and not (optional and value is None):
        raise TypeError(f"{name} must be of the type {kind.__name__}, not {value!r}")


def require_function(value: object, name: str, optional: bool = False) -> None:
    if not callable(value) and not (optional and value is None):
        raise TypeError(f"{name} must be a function, not {value!r}")


def listed(values: Iterable[T], name: str, kind: type = object) -> list[T]:
    """The items of a collection, each of which must be of one type."""
    if isinstance(values, str) or not (isinstance(values, Iterable) or hasattr(values, "__getitem__")):
        raise TypeError(f"{name} must be a list, not {values!r}")
    items = list(values)
    for item in items:
        if not isinstance(item, kind):
            raise TypeError(f"each of {name} must be a {kind.__name__}, not {item!r}")
    return items


def functions(values: Iterable[T], name: str) -> list[T]:
    items = listed(values, name)
    for item in items:
        require_function(item, f"each of {name}")
    return items

"""The exceptions that wavecol raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class WavecolError(Exception):
    """The base of wavecol's own errors."""


class InputError(WavecolError, ValueError):
    """A file, an instance or an option is wrong. The message names the place and the cause."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, and suggest the nearest known one.

    >>> unknown("node", "Pariss", ["Paris", "Rome"])
    'unknown node "Pariss"; did you mean "Paris"?'
    """
    spelling = {word.casefold(): word for word in known}
    message = f'unknown {kind} "{name}"'
    if close := get_close_matches(name.casefold(), spelling, n=1):
        return f'{message}; did you mean "{spelling[close[0]]}"?'
    if 0 < len(spelling) <= 16:
        return f"{message}; choose from {', '.join(spelling.values())}"
    return message

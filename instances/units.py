"""Numbers and units as people write them: either decimal mark, grouped thousands, ``85 mi``, ``100G``."""

import math
import re
from collections.abc import Callable, Iterable

from wavecol.instances.errors import InputError

KM = {"km": 1.0, "m": 1e-3, "mi": 1.609344, "ft": 0.0003048}
GBPS = {"b/s": 1e-9, "kb/s": 1e-6, "Mb/s": 1e-3, "Gb/s": 1.0, "Tb/s": 1e3}

_LENGTHS = {
    "km": r"kms?|kilomet(er|re)s?",
    "m": r"m|met(er|re)s?",
    "mi": r"mi|miles?",
    "ft": r"ft|feet",
}
_WIDTHS = {"ghz": "GHz"} | dict.fromkeys(("slots", "slot", "fs", "fsu", "fsus"), "slots")
_PREFIXES = {"": "b/s", "k": "kb/s", "m": "Mb/s", "g": "Gb/s", "t": "Tb/s"}
_RATE = re.compile(r"([kmgt]?)(?:bps|b(?:its?)?(?:/|per)?s(?:ec)?)|([kmgt])(?:b|bits?|b?e)?")
_FULL_WIDTH = {code + 0xFEE0: code for code in b"+,-.0123456789"}
_WITH_UNIT = re.compile(r"(.*[\d.])\s*([A-Za-z][A-Za-z/]*)\.?")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3})")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}
_NUMBER_LIKE = re.compile(r"[+\-\u2212]?[.,]?\d([\d.,'\u2019]|[^\S\t](?=\d{3}))*([eE][+-]?\d+)?")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


class CellError(InputError):
    """A value is wrong. Whoever catches it knows where it stands."""


def length_unit(word: str) -> str | None:
    return next((unit for unit, pattern in _LENGTHS.items() if re.fullmatch(pattern, word.casefold())), None)


def rate_unit(word: str) -> str | None:
    """
    >>> [rate_unit(word) for word in ("Mbps", "Gbit/s", "GbE", "T", "km")]
    ['Mb/s', 'Gb/s', 'Gb/s', 'Tb/s', None]
    """
    found = _RATE.fullmatch(word.casefold())
    return None if found is None else _PREFIXES[found[1] or found[2] or ""]


def width_unit(word: str) -> str | None:
    return _WIDTHS.get(word.casefold())


def split_unit(text: str) -> tuple[str, str]:
    """The number, and the letters after it."""
    found = _WITH_UNIT.fullmatch(text) if len(text) < 60 else None
    return (text, "") if found is None else (found[1], found[2])


def with_unit(text: str, unit_of: Callable[[str], str | None]) -> tuple[str, str | None]:
    """The number and its unit, if it has one of that kind. If not, the text stays whole.

    >>> with_unit("37.5 ghz", width_unit), with_unit("85 miles", length_unit), with_unit("100G", length_unit)
    (('37.5', 'GHz'), ('85', 'mi'), ('100G', None))
    """
    digits, letters = split_unit(text)
    unit = unit_of(letters) if letters else None
    return digits if unit else text, unit


def is_number(text: str) -> bool:
    """Whether it is a number in some notation, with or without a known unit."""
    digits, unit = split_unit(text)
    known = not unit or length_unit(unit) or rate_unit(unit)
    return bool(known) and _NUMBER_LIKE.fullmatch(digits) is not None


def parse_number(text: str, is_decimal: Callable[[str, str], bool]) -> float:
    """``is_decimal(mark, text)`` is asked only about a number such as 1,234 or 1.234, which could be either."""
    digits = _SPACED_THOUSANDS.sub("", text.translate(_FULL_WIDTH)).replace("\u2212", "-")
    for mark, other in (".,", ",."):
        if _GROUPED[mark].fullmatch(digits) and (
            other in digits or digits.count(mark) > 1 or not is_decimal(mark, digits)
        ):
            digits = digits.replace(mark, "")
            break
    if len(digits) < 400 and _NUMBER.fullmatch(digits) and math.isfinite(value := float(digits.replace(",", "."))):
        return value
    if text.startswith("="):
        raise CellError(f"the formula {text!r:.40} has no saved value; open the file in a spreadsheet and save it")
    raise CellError(f"expected a number, found {text!r:.40}")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers show beyond doubt.

    >>> decimal_marks(["1,234", "12,5"]), decimal_marks(["1,234"]), decimal_marks(["1,234,567"])
    ({','}, set(), {'.'})
    """
    marks = set()
    for cell in cells:
        if ("." in cell or "," in cell) and is_number(cell):
            digits = split_unit(cell)[0]
            last = max(".,", key=digits.rfind)
            if digits.count(last) > 1:
                marks.add("." if last == "," else ",")
            elif last in digits and not _GROUPED[last].fullmatch(digits):
                marks.add(last)
    return marks


def in_doubt(mark: str, text: str) -> str:
    return f'"{text}" may be a decimal or thousands; write {text.replace(mark, "")} or {text.replace(mark, ".")}0'


def point_only(mark: str, text: str) -> bool:
    """For `parse_number`, where programs write the numbers: a point is decimal, and 1,234 is refused."""
    if mark == ",":
        raise CellError(in_doubt(mark, text))
    return True


def parse_frequency(given: float | str) -> float:
    """In THz.

    >>> parse_frequency("191.3 THz"), parse_frequency("191325GHz"), parse_frequency(186)
    (191.3, 191.325, 186)
    """
    if not isinstance(given, str):
        return given
    digits, letters = split_unit(given.strip())
    if letters.casefold() not in ("", "thz", "ghz"):
        raise CellError(f"expected a frequency such as 191.35 or 191350GHz, found {given!r:.40}")
    return parse_number(digits, point_only) / (1000 if letters.casefold() == "ghz" else 1)


def parse_rate(given: float | str) -> tuple[float, str | None]:
    """An option's value, and its unit if it has one.

    >>> parse_rate("100G"), parse_rate(2.5)
    ((100.0, 'Gb/s'), (2.5, None))
    """
    if not isinstance(given, str):
        return given, None
    digits, unit = with_unit(given.strip(), rate_unit)
    if split_unit(digits)[1]:
        raise CellError(f"expected a number, or a rate such as 100G or 2500Mbps, found {given!r:.40}")
    return parse_number(digits, point_only), unit

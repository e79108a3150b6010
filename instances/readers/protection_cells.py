"""The cells that protection and a live network add to tables: risks, unusable wavelengths, and kinds of protection."""

import re

from wavecol.instances.readers.table import BLANKS
from wavecol.instances.units import CellError
from wavecol.instances.validation import MAX_COUNT

_KINDS = {
    "none": ("none", "no", "unprotected", "false", "0", "1+0"),
    "dedicated": ("dedicated", "1+1", "1:1", "dpp"),
    "shared": ("shared", "1:n", "m:n", "sbpp", "spp"),
}
_RANGE = re.compile(r"(\d{1,9})(?:\.0)?(?:-(\d{1,9}))?")
_TO = re.compile(r"\s*(?:[-\u2010-\u2015\u2212]|\.\.|\bto\b)\s*")


def is_blank(cell: str) -> bool:
    return cell in BLANKS or cell.casefold() in ("none", "nan")


def protection_in(cell: str) -> str | None:
    """A blank cell leaves it to the option.

    >>> protection_in("1+1"), protection_in("Shared protection"), protection_in("")
    ('dedicated', 'shared', None)
    """
    if cell in BLANKS:
        return None
    word = re.sub(r"protection|path|backup|\s", "", cell.casefold())
    for kind, spellings in _KINDS.items():
        if word in spellings:
            return kind
    raise CellError(f'expected the protection none, dedicated or shared, found "{cell:.40}"')


def ranges_in(cell: str) -> tuple[tuple[int, int], ...]:
    """
    >>> ranges_in("0-3, 40")
    ((0, 3), (40, 40))
    """
    ranges = []
    for part in () if is_blank(cell) else re.findall(r"[^\s,;|]+", _TO.sub("-", cell)):
        if (found := _RANGE.fullmatch(part)) is None:
            advice = "if a spreadsheet has made a date of it, format the column as text"
            raise CellError(f'expected unusable wavelengths such as "0-3, 40", found "{cell:.40}"; {advice}')
        first, last = int(found[1]), int(found[2] or found[1])
        if not first <= last <= MAX_COUNT:
            raise CellError(f"the range {part} " + ("runs backwards" if last < first else f"passes {MAX_COUNT:,}"))
        ranges.append((first, last))
    return tuple(ranges)


def risks_in(cell: str) -> list[str]:
    """Spaces part names only if each of them has a digit.

    >>> risks_in("duct 7; Rhine bridge"), risks_in("d7 d8")
    (['duct 7', 'Rhine bridge'], ['d7', 'd8'])
    """
    names: list[str] = []
    for part in () if is_blank(cell) else re.split(r"[,;|\n]", cell):
        words = part.split()
        names += words if all(re.search(r"\d", word) for word in words) else [" ".join(words)]
    return names

"""Lists of values, written the same way on the command line, in a manifest and in Python."""

import re

from wavecol.instances import InputError

SWEPT = {"wavelengths": "-w{}", "method": "-{}", "seed": "-s{}"}  # each with the suffix that it gives a run's name


def split_list(text: str) -> list[str]:
    return re.findall(r"[^\s,]+", text)


def whole_numbers(text: str) -> list[int]:
    """
    >>> whole_numbers("8,16"), whole_numbers("0..2 7")
    ([8, 16], [0, 1, 2, 7])
    """
    numbers: list[int] = []
    for word in split_list(text) or [text]:
        found = re.fullmatch(r"(\d{1,30})(?:\.0|\.\.(\d{1,30}))?", word)
        if found is None or not 0 <= int(found[2] or found[1]) - int(found[1]) < 10**4:
            raise InputError(f'expected whole numbers, such as 8,16 or 0..4, found "{word}"')
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return numbers

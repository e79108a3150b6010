"""Files of whole numbers, a few on each line."""

from collections.abc import Iterator

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike

Lines = Iterator[tuple[int, list[str]]]


def split_lines(text: str) -> Lines:
    for number, line in enumerate(text.splitlines(), start=1):
        if words := line.split():
            yield number, words


def numbers(line: tuple[int, list[str]], path: PathLike, count: int, meaning: str) -> list[int]:
    number, words = line
    digits = "".join(words)
    if len(words) != count or not (digits.isascii() and digits.isdigit() and len(digits) < 40):
        raise InputError(f'{path}, line {number}: expected {meaning}, found "{" ".join(words)[:60]}"')
    return [*map(int, words)]

"""Text by the line, without a second copy of it, and lines of a few whole numbers."""

import io
import re
from collections.abc import Iterator
from itertools import chain

from wavecol.instances.readers.parsed import ParsedFile

Line = tuple[int, list[str]]  # the number of a line, and its words or cells

COMMENT_MARKS = "#", "%", "//"
_COMMENT = re.compile(r"(^|\s)(#|%|//).*")
_CHUNK = 1 << 18


def lines_of(text: str) -> Iterator[str]:
    """Each line with its ending. A file that is refused early is never split any further."""

    def chunks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _CHUNK) + 1 or len(text)
            yield io.StringIO(text[start:end])
            start = end

    return chain.from_iterable(chunks())


def uncommented(line: str) -> str:
    return _COMMENT.sub("", line) if "#" in line or "%" in line or "//" in line else line


def split_lines(text: str) -> Iterator[Line]:
    """The words of each line that has any outside a comment."""
    for number, line in enumerate(lines_of(text), start=1):
        if words := uncommented(line).split():
            yield number, words


def are_whole(words: list[str]) -> bool:
    digits = "".join(words)
    return digits.isascii() and digits.isdigit() and len(digits) < 40 and all(words)


def whole_numbers(line: Line, parsed: ParsedFile, count: int, meaning: str) -> list[int]:
    number, words = line
    if len(words) != count or not are_whole(words):
        raise parsed.error(number, f'expected {meaning}, found "{" ".join(words)[:60]}"')
    return [*map(int, words)]

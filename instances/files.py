"""Text in and out of files: the one place that decodes, and the one that writes."""

import codecs
import os
import unicodedata
import uuid
from pathlib import Path

from wavecol.instances.errors import InputError

PathLike = str | os.PathLike[str]

# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: PathLike) -> str:
    """The text of a file in UTF-8, or in the encoding that its byte-order mark declares."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    try:
        text = content.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not {encoding.upper()} text; save it as UTF-8") from error
    if "\0" in text:
        raise InputError(f"{path}: binary data, or UTF-16 with no byte-order mark; save it as UTF-8")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return unicodedata.normalize("NFC", text)  # an accent may be stored with its letter or after it


def require_writable(path: PathLike) -> None:
    """Refuse a path that cannot be written, before any work is spent on its content."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: its folder does not exist")
    if not os.access(target if _is_stream(Path(path)) else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")


def write_text(path: PathLike, text: str) -> None:
    """Write a file atomically: a reader, or a crash, sees the old content or the new and never a part."""
    try:
        if _is_stream(Path(path)):
            Path(path).write_text(text, encoding="utf-8")
        else:
            _replace(Path(path).resolve(), text)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def _is_stream(path: Path) -> bool:
    """Pipes and devices take text as it comes, and must not be replaced by a file."""
    return path.is_fifo() or path.is_char_device()


def _replace(target: Path, text: str) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)

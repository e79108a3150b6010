"""Text in and out of files: the one place that decodes, and the one that writes."""

import codecs
import gzip
import io
import lzma
import os
import re
import stat
import unicodedata
import uuid
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from wavecol.instances.errors import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 500_000_000

WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # .xlsx is a zip archive, and .xls a compound document

# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Content:
    """A file that has been read already, so that it can be sent to another machine."""

    name: str
    data: bytes = field(repr=False)

    def __fspath__(self) -> str:
        return self.name

    __str__ = __fspath__


def read_bytes(path: PathLike) -> bytes:
    if isinstance(path, Content):
        return path.data
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe
            content = b"" if size > MAX_BYTES else file.read() if size else file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from error
    content = _unpacked(content, path)
    if max(size, len(content)) > MAX_BYTES:
        raise InputError(f"{path}: the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    return content


def _unpacked(content: bytes, path: PathLike) -> bytes:
    """What gzip or xz has compressed, up to just past the limit."""
    if not content.startswith((b"\x1f\x8b", b"\xfd7zXZ")):
        return content
    try:
        with (gzip.open if content[0] == 0x1F else lzma.open)(io.BytesIO(content), "rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{path}: cannot be unpacked: {error}") from None


def read_text(path: PathLike, encoding: str | None = None) -> str:
    return decode(read_bytes(path), path, encoding)


def decode(content: bytes, path: PathLike, encoding: str | None = None) -> str:
    """The text of a file: in the encoding that it declares, else in UTF-8 if it can be, else in the one given."""
    if content.startswith(WORKBOOK_MARKS):
        raise InputError(f"{path}: this is a workbook or a zip archive, not text")
    try:
        choices = [codecs.lookup(name).name for name in (_declared(content) or "utf-8", encoding) if name]
        for choice in choices:
            try:
                text = content.decode(choice).lstrip("\ufeff")
                break
            except UnicodeError as error:
                line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        else:
            advice = "save it as UTF-8, or name its code page, such as --encoding cp1252"
            raise InputError(f"{path}, line {line}: not {choice.upper()} text; {advice}")
    except LookupError as error:
        raise InputError(f"{path}: {error}") from None
    if "\0" in text:
        raise InputError(f"{path}: this is binary data, not text")
    if not (text := text.rstrip("\x1a")) or text.isspace():
        raise InputError(f"{path}: the file is empty")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)  # an accent may be stored with its letter or after it


def _declared(content: bytes) -> str | None:
    """By a byte-order mark, by the zeros that UTF-16 has in plain letters, or by an XML declaration."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    for name, zeros, letters in (
        ("utf-16-le", content[1:8:2], content[:8:2]),
        ("utf-16-be", content[:8:2], content[1:8:2]),
    ):
        if zeros == bytes(4) and all(letters):
            return name
    declaration = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", content[:200])
    # An editor that saves as UTF-8 leaves the declaration as it was.
    if declaration and content.decode("utf-8", "ignore").encode() != content:
        return declaration[1].decode()
    return None


def require_writable(path: PathLike) -> None:
    """Refuse a path that cannot be written, before any work is spent on its content."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: its folder does not exist")
    if not os.access(target if _is_stream(Path(path)) else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")


def protect_inputs(outputs: Iterable[PathLike], inputs: Iterable[PathLike | None]) -> None:
    """Refuse an output that is one of the inputs, under any name or link."""
    taken = {_identity(path) for path in inputs if path}
    for output in outputs:
        if _identity(output) in taken and not _is_stream(Path(output)):
            raise InputError(f"{output}: the output would overwrite an input")


def _identity(path: PathLike) -> object:
    try:
        found = Path(path).stat()
    except (OSError, ValueError):
        return os.path.realpath(str(path).replace("\0", ""))
    return found.st_dev, found.st_ino


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode(errors="backslashreplace"))  # a file's name need not be valid text


def write_bytes(path: PathLike, content: bytes) -> None:
    """Write a file atomically: a reader, or a crash, sees the old content or the new and never a part."""
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(content)
        else:
            _replace(Path(path).resolve(), content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def remove_drafts(folder: PathLike) -> None:
    """Clear away the unfinished files of a writer that was killed."""
    for draft in Path(folder).glob(f".{'[0-9a-f]' * 32}.tmp"):
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """Pipes and devices take text as it comes, and must not be replaced by a file."""
    return path.is_fifo() or path.is_char_device()


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            _inherit_access(draft, target)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _inherit_access(draft: Path, target: Path) -> None:
    """A replaced file keeps its mode, and its group where that is allowed. Some file systems have neither."""
    with suppress(OSError):
        old = target.stat()
        with suppress(OSError, AttributeError):
            os.chown(draft, -1, old.st_gid)
        draft.chmod(stat.S_IMODE(old.st_mode))

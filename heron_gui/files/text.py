"""Reading text in any usual encoding, and writing files whole or not at all."""

import codecs
import contextlib
import errno
import locale
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

from heron_gui import limits
from heron_gui.errors import SceneError, shown
from heron_gui.formatting import one_line

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
TOO_LARGE = f"the file is larger than the limit of {limits.FILE_BYTES // 2**20} MiB"


@contextlib.contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before any fault found in it."""
    try:
        yield
    except SceneError as error:
        raise SceneError(one_line(f"{os.fspath(path)}: {error}")) from None


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        if os.path.getsize(path) > limits.FILE_BYTES:
            raise SceneError(TOO_LARGE)
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise SceneError(f"cannot be read: {error.strerror}") from None
    if len(data) > limits.FILE_BYTES:
        raise SceneError(TOO_LARGE)
    return data


def _known_encoding(data: bytes, given: str | None) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if given:
        return given
    head = data[:4096]
    if 8 * head.count(0) > len(head):  # digits and separators are half zero bytes in UTF-16
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    return None


def _assumed_text(data: bytes) -> tuple[str, str]:
    """Bytes that are not all UTF-8: either a few are damaged, or they are in a Windows code page."""
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 3 * damaged:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        return text, f"Line {line} has a byte that is not UTF-8, which was replaced."
    page = locale.getencoding() if locale.getencoding().startswith("cp125") else "cp1252"
    return data.decode(page, errors="replace"), f"The file is not UTF-8, so it was read as {page}."


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a notice if its code page had to be assumed."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise SceneError("this is a workbook or an archive, not text; save the sheet as CSV")
    known, notices = _known_encoding(data, encoding), []
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise SceneError(f"{shown(encoding)} is not known", "the encoding") from None
    except UnicodeError as error:
        if known:
            raise SceneError(f"the file is not {known} text: {error}") from None
        text, assumed = _assumed_text(data)
        notices.append(f"{assumed} If names look wrong, set the encoding.")
    if "\0" in text.rstrip("\0"):
        raise SceneError("this is not a text file")
    return text.lstrip("\ufeff").rstrip("\0\x1a"), notices


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(os.path.realpath(path))  # a link keeps pointing at the new content
    draft = target.parent / f".heron-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "It is read-only, or not an ordinary file")
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()

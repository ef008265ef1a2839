"""Reading text in any usual encoding, and writing files whole or not at all."""

import codecs
import contextlib
import errno
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from heron_gui.common import limits
from heron_gui.common.formatting import one_line
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PIECE_BYTES = 2**18
_FIRST_PIECE_BYTES = 2**15  # smaller, since a table's first piece is read the slow way
_OPENING_BYTES = 2**16
_GUESSED_BYTES = 2**20  # on each side of the first that is not UTF-8
_GUESSED_LINES = 500
_SIGN_BESIDE_NUMBER = re.compile(
    rb"[\x80\xa3\xa5] ?\d|\d ?[\x80\x92\x94\xa0\xa3\xb0\xba]"
)  # € £ ¥ ° and primes
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "mac-roman")
_OTHER_PAGES = (
    "cp1252",
    "cp1251",
    "koi8-r",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "euc-jp",
    "gb18030",
    "big5",
    "cp949",
)
_NON_LATIN_SHARE = 0.6  # of the bytes above 127 stand beside another; accented letters mostly stand alone
_SHARING_VIOLATIONS = (32, 33)  # Windows' error codes

TOO_LARGE = f"the file is larger than the limit of {limits.FILE_BYTES // 2**20} MiB"


@contextlib.contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before any error found in it."""
    try:
        yield
    except SceneError as error:
        raise SceneError(one_line(f"{os.fspath(path)}: {error}")) from None


def _cause(error: OSError) -> str:
    """Windows reports a file that Excel has open as a sharing violation, or as a lack of permission."""
    code = getattr(error, "winerror", None)
    if code in _SHARING_VIOLATIONS or error.errno in (errno.EBUSY, errno.ETXTBSY):
        return "Another program has it open; close it there and try again"
    if sys.platform == "win32" and error.errno == errno.EACCES and error.filename:
        return "Another program has it open, or permission is denied; close it there and try again"
    return error.strerror or str(error)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        if (size := os.path.getsize(path)) > limits.FILE_BYTES:
            raise SceneError(TOO_LARGE)
        with open(path, "rb") as file:
            data = file.read() if size else file.read(limits.FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise SceneError(f"cannot be read: {_cause(error)}") from None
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


def _guess_code_page(lines: list[bytes]) -> str:
    """From lines that are not ASCII. chardet alone would take "Zürich, Café" for Greek."""
    if all(_SIGN_BESIDE_NUMBER.sub(b"", line).isascii() for line in lines):
        return "cp1252"
    import chardet  # slow to import, and few files need it

    runs = [run for line in lines for run in re.findall(rb"[\x80-\xff]+", line)]
    in_long_runs = sum(len(run) for run in runs if len(run) > 1) / sum(map(len, runs))
    in_words = any(re.search(rb"[a-z]{3}[\x80-\xff]", line) for line in lines)
    pages = _OTHER_PAGES if in_long_runs > _NON_LATIN_SHARE and not in_words else _LATIN_PAGES
    words = [word for line in lines for word in re.split(rb"[,;\t]", line) if not word.isascii()]
    found = chardet.detect(b" ".join(words), include_encodings=pages)["encoding"]
    return codecs.lookup(found or "cp1252").name


def assumed_encoding(data: bytes, first_fault: int) -> tuple[str, str]:
    """For bytes that are not all UTF-8: either a few are damaged, or they are in a legacy code page."""
    start = max(first_fault - _GUESSED_BYTES, 0)
    lines = [line for line in data[start : first_fault + _GUESSED_BYTES].splitlines() if not line.isascii()]
    text = b"\n".join(lines).decode(errors="replace")
    if len(text) - len(text.encode("ascii", errors="ignore")) > 3 * text.count("\ufffd"):
        line = data.count(b"\n", 0, first_fault) + 1
        return "utf-8", f"Line {line} has a byte that is not UTF-8, which was replaced."
    page = _guess_code_page(lines[:_GUESSED_LINES])
    return page, f"The file is not UTF-8, so it was read as {page}."


def _pieces(data: bytes, encoding: str, errors: str, progress: Progress | None) -> list[str]:
    b"x".decode(encoding, "ignore")  # raises LookupError also for codecs such as zlib, which are not of text
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    pieces: list[str] = []
    unfinished: list[str] = []
    for start, stop in pairwise([0, *range(_FIRST_PIECE_BYTES, len(data), _PIECE_BYTES), len(data)]):
        if progress:
            progress(start / (len(data) or 1))
        try:
            text = decoder.decode(data[start:stop], final=stop == len(data))
        except UnicodeDecodeError as error:
            offset = stop - len(error.object)
            raise UnicodeDecodeError(
                encoding, data, offset + error.start, offset + error.end, error.reason
            ) from None
        if end := text.rfind("\n") + 1 or text.rfind("\r", 0, -1) + 1:
            pieces.append("".join([*unfinished, text[:end]]))
            unfinished = []
        unfinished.append(text[end:])
    return [*pieces, "".join(unfinished).rstrip("\0\x1a")]


def decode_pieces(
    data: bytes, encoding: str | None = None, progress: Progress | None = None
) -> tuple[list[str], list[str]]:
    """The text in pieces of whole lines, and a notice if its encoding had to be assumed."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise SceneError("this is a workbook or an archive, not text")
    known, notices = _known_encoding(data, encoding), []
    try:
        pieces = _pieces(data, known or "utf-8", "strict", progress)
    except LookupError:
        raise SceneError(f"{shown(encoding)} is not known", "the encoding") from None
    except UnicodeError as error:
        if known or not isinstance(error, UnicodeDecodeError):
            raise SceneError(f"the file is not {known} text: {error}") from None
        assumed, notice = assumed_encoding(data, error.start)
        pieces = _pieces(data, assumed, "replace", progress)
        notices.append(f"{notice} If names look wrong, set the encoding (--encoding).")
    if any("\0" in piece for piece in pieces):
        raise SceneError("this is not a text file")
    pieces[0] = pieces[0].lstrip("\ufeff")
    return list(filter(None, pieces)), notices


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The whole text, and a notice if its encoding had to be assumed."""
    pieces, notices = decode_pieces(data, encoding)
    return "".join(pieces), notices


def opening_text(data: bytes) -> str:
    """Enough of the start to tell the format by, whatever the encoding."""
    text = data[:_OPENING_BYTES].decode(_known_encoding(data, None) or "utf-8", errors="replace")
    return text.lstrip("\ufeff \t\r\n")


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(os.path.realpath(path))  # a link keeps pointing at the new content
    temporary = target.parent / f".heron-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "It is read-only, or not an ordinary file")
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, _cause(error), os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()

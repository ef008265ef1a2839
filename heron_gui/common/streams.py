"""Standard output and error where they lack characters, are full or are closed."""

import codecs
import contextlib
import io
import os
import sys
import unicodedata
from typing import TextIO

_ERROR_HANDLER = "heron-plain-letters"
_SPELLINGS = {
    "Σ": "sum ", "−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-",
    "∂": "subdifferential of ", "∩": "and", "∞": "infinity", "½": "1/2", "°": " deg", "′": "'", "″": '"',
    "‘": "'", "’": "'", "“": '"', "”": '"', "ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "đ": "d", "Đ": "D",
    "ß": "ss", "λ": "lambda", "‖": "|",
}  # fmt: skip
_SCRIPT_SIGNS = {"<sub>": "_", "<super>": "^"}


def _script_sign(character: str) -> str:
    return _SCRIPT_SIGNS.get(unicodedata.decomposition(character).partition(" ")[0], "") if character else ""


def _spelled(before: str, character: str, after: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    plain = unicodedata.normalize("NFKD", character).encode("ascii", errors="ignore").decode()
    if sign := _script_sign(character):
        ends_here = after.isalpha() and not _script_sign(after)
        return sign * (_script_sign(before) != sign) + plain + " " * ends_here
    words = unicodedata.name(character, "").split()
    if words[:1] == ["GREEK"] and len(words) == 4:
        return words[-1].capitalize() if character.isupper() else words[-1].lower()
    return plain or character.encode("ascii", errors="backslashreplace").decode()


def _in_plain_letters(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, at = error.object, error.start
    return _spelled(text[at - 1 : at], text[at], text[at + 1 : at + 2]), at + 1


def spell_missing_characters() -> None:
    """Where the encoding has no Ω or aᵢ, write Omega and a_i."""
    codecs.register_error(_ERROR_HANDLER, _in_plain_letters)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERROR_HANDLER)


def discard(stream: TextIO) -> None:
    """After a failed write, or Python would complain again when it flushes at exit."""
    with contextlib.suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class OutputError(Exception):
    """Standard output is full or closed."""


def write_output(text: str) -> None:
    """A reader that has left, as `head` does, is no error."""
    if sys.stdout is None or sys.stdout.closed:
        raise OutputError("standard output is closed")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise OutputError(f"standard output cannot be written: {error.strerror}") from None

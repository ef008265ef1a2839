"""Numbers as spreadsheets write them: either decimal mark, and grouped thousands."""

import contextlib
import re
from collections.abc import Iterable, Sequence

import numpy as np

from heron_gui.numerics import Array

_SPACERS = " '’\u00a0\u202f\u2009"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    group = f"[{other}{_SPACERS}]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:,\d\d)+{group}\d{{3}})"  # the last: lakhs
    return re.compile(rf"[-+−–]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?°?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_BARE = {mark: re.compile(f"[-0-9{mark}]*") for mark in ".,"}
_TO_PLAIN = {
    mark: str.maketrans({mark: ".", "−": "-", "–": "-"} | dict.fromkeys(f"{other}{_SPACERS}°"))
    for mark, other in (".,", ",.")
}


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read one way only."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
    return None


def read_numbers(cells: Sequence[str], mark: str) -> Array:
    """The cells' values, and NaN for each that is no number."""
    if _BARE[mark].fullmatch("".join(cells)):  # the usual column, read five times faster
        with contextlib.suppress(ValueError):
            return np.array(
                list(map(float, cells if mark == "." else (cell.replace(",", ".") for cell in cells)))
            )
    matches, plain = _PATTERNS[mark].fullmatch, _TO_PLAIN[mark]
    return np.array([float(cell.translate(plain)) if matches(cell) else np.nan for cell in cells])

"""Numbers as spreadsheets write them: either decimal mark, grouped thousands, a currency or a unit."""

import contextlib
import re
from collections.abc import Sequence

import numpy as np

from heron_gui.common.numerics import Array

_SPACERS = " '’\u00a0\u202f\u2009"
_LONGEST_NUMBER = 400  # characters; a longer cell is not worth a search for a unit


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
_CURRENCY_SIGN = "[$¢£¤¥\u20a0-\u20c0฿]"
_CURRENCY_CODE = (
    "USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|kr|Fr|Rs|Rp|RM|R(?= )|zł|Kč"
)
_CURRENCY = re.compile(rf"[A-Z]{{0,2}}{_CURRENCY_SIGN}|(?:{_CURRENCY_CODE})\.?", re.IGNORECASE)
_UNIT_WORD = rf"(?:[^\W\d_]|[%/]|{_CURRENCY_SIGN}|(?<=[mO])[23]){{1,16}}\.?"  # also m3 and CO2
_QUANTITY = re.compile(
    rf"(?P<sign>[-+−]?)(?P<currency>{_CURRENCY.pattern})?\s*(?P<number>[-+−–]?[.,]?\d(?:[\d.,{_SPACERS}]*\d)?"
    rf"(?:[eE][-+]?\d+)?)(?:[.,]-)?\s*(?P<unit>{_UNIT_WORD}(?: {_UNIT_WORD}){{0,2}})?"
)
_LENGTHS = {
    "mm": "mm",
    "cm": "cm",
    "m": "m meter meters metre metres",
    "km": "km kms kilometer kilometers kilometre kilometres",
    "in": "inch inches",
    "ft": "ft feet foot",
    "yd": "yd yard yards",
    "mi": "mi mile miles",
}
LENGTH_UNITS = {spelling: unit for unit, spellings in _LENGTHS.items() for spelling in spellings.split()}


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def possible_marks(cell: str) -> list[str]:
    """The decimal marks with which the cell is a number."""
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]


def split_unit(cell: str) -> tuple[str, str]:
    """ "$1,200" as ("1,200", "$"), and "5 Kg" as ("5", "kg"). Any other cell is returned with no unit."""
    if (currency := cell.rstrip("-– ")) != cell and is_currency(currency):
        return "0", currency.casefold()  # as accounts write it
    found = _QUANTITY.fullmatch(cell) if len(cell) < _LONGEST_NUMBER else None
    if not (found and is_number(found["sign"] + found["number"])):
        return cell, ""
    unit = (found["unit"] or "").rstrip(".").casefold()
    unit = LENGTH_UNITS.get(unit) or (re.sub(r"(?<=x|h)es$|s$", "", unit) if len(unit) > 2 else unit)
    return found["sign"] + found["number"], (found["currency"] or "").rstrip(".").casefold() + unit


def is_currency(unit: str) -> bool:
    return bool(_CURRENCY.fullmatch(unit))


def read_numbers(cells: Sequence[str], mark: str) -> Array:
    """The cells' values, and NaN for each that is no number."""
    if _BARE[mark].fullmatch("".join(cells)):  # the usual column, read five times faster
        with contextlib.suppress(ValueError):
            plain_cells = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
            return np.array([float(cell or "nan") for cell in plain_cells])
    matches, plain = _PATTERNS[mark].fullmatch, _TO_PLAIN[mark]
    return np.array([float(cell.translate(plain)) if matches(cell) else np.nan for cell in cells])

"""Numbers and names as people read and type them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from heron_gui.errors import SceneError, shown

_FLOAT_DIGITS = 16
_GROUPED = (1e3, 1e15)  # such numbers are written out, with their thousands grouped
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STROKES = str.maketrans("łøđı", "lodi")  # letters that Unicode does not split into a base and an accent
_TYPED_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
# Between digits a space may only group thousands: "3 4" is two numbers, not 34.
_NEEDLESS_SPACE = re.compile(r"(?<!\d)\s+|\s+(?![\d\s])|\s(?=\d{3}(?!\d))")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029\ufffe\uffff]+")


def exact(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(value) + 0.0).removesuffix(".0")


def tabular(value: float, scale: float) -> str:
    """Five decimals, as in the paper's tables, unless numbers of about `scale` would lose by that."""
    return f"{value:z.5f}" if scale == 0 or 0.1 <= scale < 1e10 else f"{value:z.6e}"


def rounded(value: float, scale: float = 0.0, digits: int = 12) -> str:
    """`digits` significant digits of `scale` or of the value, so that rounding noise about 0 reads 0."""
    scale = max(scale, abs(value))
    if not 0 < scale < math.inf:
        return exact(value)
    return f"{round(float(value), digits - 1 - math.floor(math.log10(scale))):z.{digits}g}"


def readable(value: float, digits: int = 7) -> str:
    """`digits` significant digits, or all those before the decimal point."""
    if not _GROUPED[0] <= abs(value) < _GROUPED[1]:
        return rounded(value, digits=digits)
    decimals = max(digits - len(str(int(abs(value)))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def point_text(point: Iterable[float], length: float, digits: int = 10, most: int = 1000) -> str:
    """To so many digits of the scene's own `length`, however far from the origin the point lies."""

    def coordinate(value: float) -> str:
        beyond = 0
        if abs(value) > length > 0:
            beyond = math.floor(math.log10(abs(value))) - math.floor(math.log10(length))
        return rounded(value, length, min(digits + beyond, _FLOAT_DIGITS))

    return bracketed(map(coordinate, point), most)


def known_digits(value: float, rounding: float, most: int = 14) -> int:
    """How many digits of a value are more than rounding."""
    return min(max(round(math.log10(value / rounding)), 1), most) if value > 0 < rounding else most


def bracketed(parts: Iterable[str], most: int = 1000) -> str:
    texts = list(parts)
    return "(" + ", ".join(texts if len(texts) <= most else [*texts[:most], "…"]) + ")"


def short_number(value: float) -> str:
    """Two significant digits, written out from 0.00001 to a trillion."""
    if not 1e-5 <= (two_digits := float(f"{value:.2g}")) < 1e12:
        return f"{value:.2g}"
    return f"{two_digits:,.6f}".rstrip("0").rstrip(".")


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def power_of_ten(power: int) -> str:
    return str(10**power) if 0 <= power <= 2 else "10" + superscript(power)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def sentence(clause: str) -> str:
    return clause and clause[0].upper() + clause[1:].removesuffix(".") + "."


def without_flags(message: str) -> str:
    """Messages name flags in brackets, for the command line's users."""
    text = re.sub(r" \(--[^)]*\)", "", message)
    return text[:1].upper() + text[1:]


def axis_names(dimension: int) -> list[str]:
    return list("xyz"[:dimension]) if dimension <= 3 else [f"x{axis + 1}" for axis in range(dimension)]


def one_line(text: str, most: int = 10_000) -> str:
    """A user's text without line breaks or the control characters that XML and terminals choke on."""
    line = _UNPRINTABLE.sub(" ", text[: most + 1])
    return line if len(text) <= most else line[: most - 1] + "…"


def folded(text: str) -> str:
    """Without case or accents, for searching."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return letters.translate(
        _STROKES | {ord(one): None for one in set(letters) if unicodedata.combining(one)}
    )


def typed_number(text: str) -> float:
    """Read a number with either decimal mark, whatever the locale. 12,345 could be either, and is refused."""
    if thousands := re.fullmatch(r"\s*([-+−]?[1-9]\d{0,2}),(\d{3})\s*", text):
        whole, rest = thousands.groups()
        raise SceneError(f"is ambiguous: write {whole}{rest}, or {whole}.{rest}")
    plain = _NEEDLESS_SPACE.sub("", text).replace("−", "-").replace(",", ".")
    if not _TYPED_NUMBER.fullmatch(plain):
        raise SceneError(f"must be a number such as 1.5, 1,5 or 2e-3, got {shown(text)}")
    return float(plain)


def typed_count(text: str) -> float:
    """Read a whole number, in which marks can only group thousands."""
    grouped = re.fullmatch(r"\s*\d{1,3}([,.']\d{3})+\s*", text)
    return typed_number(re.sub("[,.']", "", text) if grouped else text)


def typed_amount(text: str) -> float:
    """Like `typed_number`, but also as `readable` writes it: 1,234,567 or 1,234.5."""
    is_grouped = re.fullmatch(r"\s*\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d+)\s*", text)
    return typed_number(text.replace(",", "") if is_grouped else text)

"""Degrees, minutes and seconds in one cell. The parser is strict: what it is unsure of is no angle."""

import re
from typing import NamedTuple

_HEMISPHERE_WORDS = {
    "N": "n north nord norte noord nb nördlich nördliche сш",
    "S": "s south sud süd sur sul zuid zb südlich südliche юш",
    "E": "e east est este ost oost leste ol ö ø östlich östliche вд",
    "W": "w west ouest oeste ovest wl westlich westliche зд",
    "O": "o",  # east in German and Dutch, west in French, Spanish, Italian and Portuguese
}
HEMISPHERES = {word: letter for letter, words in _HEMISPHERE_WORDS.items() for word in words.split()}
AXIS_LETTERS = {"latitude": "NS", "longitude": "EWO"}
PART_MARKS = "'\"′″’” "  # after minutes or seconds in a column of their own

_LONGEST_ANGLE = 56  # characters
_MARKS = str.maketrans(
    dict.fromkeys("º˚⁰∘*", "°") | dict.fromkeys("′’‘´`ʹʼ", "'") | dict.fromkeys("″”“ʺ˝", '"')
    | dict.fromkeys("−–", "-") | dict.fromkeys("\u00a0\u202f\u2009", " ")
)  # fmt: skip
_LETTER = "|".join(sorted(HEMISPHERES, key=len, reverse=True))
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?:(?P<before>{_LETTER})\.?\ *)?(?P<sign>[-+]?)\ *(?P<degrees>{_NUMBER})
    (?:(?:\ *(?:°|deg|d|:)\ *|\ +|-)(?P<minutes>{_NUMBER})
        (?:(?:\ *(?:'|min|m|:)\ *|\ +|-)(?P<seconds>{_NUMBER})\ *(?:"|''|'|sec)?|\ *(?:'|min|m))?
    |\ *(?:°|deg(?:rees)?))?
    [ ,]*(?:(?P<after>{_LETTER})\.?)?""",
    re.VERBOSE | re.IGNORECASE,
)
# Other spellings, and what `_ANGLE` knows them as.
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (
            r"^'|Â|[()]",
            "",
        ),  # a spreadsheet's mark of text, UTF-8 read as Latin-1, and brackets round a letter
        (r"([сювз])\. ?([шд])\.?", r"\1\2"),
        (r"^(\d+)\.(\d\d)\.(\d\d(?:[.,]\d+)? ?[NSEW])$", r"\1 \2 \3"),
        (r"(\d)\"([.,]\d+)", r'\1\2"'),
        (r"(?<=\d)(o(?= ?\d+ ?')| degrees?)", "°"),
        (r"(?<=\d) minutes?", "'"),
        (r"(?<=\d) seconds?", '"'),
        (r"(?<=[°']), |_", " "),
    )
]
_SECONDS_LETTER = re.compile(r"(?<=\d)(m *[\d.,]+) *s")  # as in 51d30m26s, where s is not south


class Angle(NamedTuple):
    degrees: float  # with the sign that was written, but not that of the hemisphere
    hemisphere: str  # one of NSEWO, or ""


def _unpacked(digits: str, hemisphere: str) -> list[str]:
    """DDMM or DDMMSS, with three digits for a longitude's degrees, as in 4230N and 0013115E."""
    whole, _, fraction = digits.replace(",", ".").partition(".")
    width = 2 if hemisphere in "NS" or len(whole) == 6 else 3
    if len(whole) - width not in (2, 4):
        return [digits]
    parts = [whole[:width], *re.findall("..", whole[width:])]
    return [*parts[:-1], f"{parts[-1]}.{fraction or 0}"]


def read_angle(cell: str) -> Angle | None:
    if len(cell) > _LONGEST_ANGLE:
        return None
    text = _SECONDS_LETTER.sub(r'\1"', cell.translate(_MARKS))
    if not (found := _ANGLE.fullmatch(text)) and any(map(str.isdigit, text)):
        for pattern, replacement in _RESPELLINGS:
            text = pattern.sub(replacement, text)
        found = _ANGLE.fullmatch(text)
    if not found or (found["before"] and found["after"]):
        return None
    hemisphere = HEMISPHERES.get((found["before"] or found["after"] or "").lower(), "")
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    if len(parts) == 1 and hemisphere:
        parts = _unpacked(parts[0], hemisphere)
    if not all(map(str.isdecimal, parts[:-1])):
        return None
    degrees, minutes, seconds = [*(float(part.replace(",", ".")) for part in parts), 0.0, 0.0][:3]
    if minutes >= 60 or seconds > 60:  # 59.996 seconds are often rounded to 60
        return None
    size = degrees + minutes / 60 + seconds / 3600
    if hemisphere and size > 180 and len(parts) > 1:  # 22108E is no DDDMM
        return None
    return Angle(-size if found["sign"] == "-" else size, hemisphere)


def is_marked_angle(cell: str) -> bool:
    """Whether the cell is an angle whatever its heading. Road numbers such as "N7" and times are not."""
    angle = read_angle(cell)
    if not angle or abs(angle.degrees) > 360:
        return False
    return "°" in cell.translate(_MARKS) or bool(angle.hemisphere and re.search(r"\d[-.,: ]\d|\d{4}", cell))

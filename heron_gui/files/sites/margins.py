"""Rows at the top and the foot of a table that may not be sites."""

import math
import re
from collections.abc import Iterable

from heron_gui.errors import SceneError
from heron_gui.files.sites.delimited import Sheet
from heron_gui.files.sites.headings import meaning
from heron_gui.numerics import Array

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt)\W*", re.IGNORECASE)


def skipped_lines(sheet: Sheet) -> list[str]:
    """Without a known header below it, a title cannot be told from a site that lacks its numbers."""
    if not sheet.title_lines or any(map(meaning, sheet.header)):
        return []
    first, last = sheet.title_lines[0], sheet.title_lines[-1]
    lines = f"Line {first} has" if first == last else f"Lines {first} to {last} have"
    return [f"{lines} no coordinates, and became the title."]


def _adds_up(numbers: Array) -> bool:
    above = sum(numbers[:-1].tolist())
    return above != 0 and math.isclose(above, numbers[-1], rel_tol=1e-4)


def closing_total(sheet: Sheet, values: Iterable[Array]) -> list[str]:
    """Refuse a last row that is both named and summed as a total, and warn of one that is either."""
    if len(sheet.lines) < 3:
        return []
    named = any(_TOTAL.fullmatch(cells[-1]) for cells in sheet.columns)
    summed = list(map(_adds_up, values))
    if named and any(summed):
        raise SceneError(f"line {sheet.lines[-1]} is a total, not a site; delete it")
    if named or (all(summed) and len(sheet.lines) > 4):  # a parallelogram's corners add up too
        return [f"Line {sheet.lines[-1]} looks like a total, but was counted as a site."]
    return []

"""Rows that are not sites: those without coordinates, a closing total, placeholders and bad cells."""

import math
import re
from collections.abc import Mapping
from functools import partial
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from heron_gui.common import fields, limits
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.angles import is_marked_angle, read_angle
from heron_gui.files.sites.cells.degrees import LARGEST_DEGREES, look_like_degrees
from heron_gui.files.sites.cells.numerals import is_number
from heron_gui.files.sites.cells.pairs import is_geometry
from heron_gui.files.sites.columns.choose import Columns
from heron_gui.files.sites.columns.coordinate_choice import DEGREES
from heron_gui.files.sites.table import Table

Mask = NDArray[np.bool_]

_COMMENT = re.compile(r"#(?!\s*\d)|//")
_MOST_EDITED_ROWS = 20_000  # nobody comments rows out in a longer table
_TOTAL = re.compile(
    r"(grand |sub-?|gesamt|gran )?"
    r"(totals?|totale|totaal|totalt|sum|summe|summa|somme|suma|soma|gesamt|insgesamt|razem"
    r"|celkem|yhteensä|итого|всего|gesamtergebnis|average|mean|mittelwert|moyenne|promedio)\b"
    r"( g[eé]n[eé]rale?| geral)?\W*",
    re.IGNORECASE,
)
_MOST_TOTALS = 3
_YEARS = range(1900, 2101)
_TOTAL_ROUNDING = 1e-4  # relative
_FEWEST_SUMMED = 4  # sites; the fourth corner of a parallelogram is the sum of the others too
# Rising, and of either sign.
_SENTINELS = (99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999, 99999999)
_FAR_DEGREES = 5  # from (0, 0), which is in the open sea
_FAR_ON_A_GRID = 10_000  # units; national grids keep their sites further than this from the origin
_FAR_IN_EXTENTS = 5
_FEWEST_OTHERS = 4  # sites, whose extent says what is far
_AXES = dict(zip("xy", DEGREES, strict=True))


def rows_without_coordinates(
    table: Table, columns: Columns, values: Mapping[str, Array], progress: Progress | None
) -> Mask:
    """Both cells are empty or words, such as "NA" or a footnote, or both are -999 in place of degrees."""
    x, y = values["x"], values["y"]
    missing = np.isnan(x) & np.isnan(y)
    for role in "xy":
        for start, block in table.columns[columns.chosen[role]].spans(progress):
            if len(rows := np.flatnonzero(missing[start : start + block.size])):
                cells = block.cells()
                missing[start + rows] = [_is_no_coordinate(cells[row]) for row in rows.tolist()]
    for row in range(len(x) - 1, 0, -1):  # a comma in a footnote moves its date into a coordinate's column
        if not missing[row]:
            halves = [value for value in (x[row], y[row]) if not math.isnan(value)]
            if len(halves) > 1 or not (halves and halves[0] in _YEARS and " " in table.columns[0][row]):
                break
            missing[row] = True
    if columns.in_degrees:
        missing |= (np.abs(y) > LARGEST_DEGREES["latitude"]) & (x == y) & np.isin(np.abs(y), _SENTINELS)
    return missing


def _is_no_coordinate(cell: str) -> bool:
    if not re.search(r"\d", cell):
        return True
    return bool(re.search(r"[^\W\d_]{3}", cell)) and not (is_geometry(cell) or read_angle(cell))


def _matches(last: float, expected: float) -> bool:
    return expected != 0 and math.isclose(expected, last, rel_tol=_TOTAL_ROUNDING)


def _is_named_total(table: Table, row: int) -> bool:
    texts = (column for column in table.columns if not _is_numbers(column.blocks[-1].numbers))
    return any(_TOTAL.match(column[row][:40]) for column in texts)


def closing_totals(table: Table, values: Mapping[str, Array], kept: Mask) -> list[tuple[int, bool]]:
    """The last rows that may be totals or means, and whether each surely is: both named and summed as one.

    A name alone is not enough, for a filling station may be called Total.
    """
    rows = np.flatnonzero(kept)
    if len(rows) < 3:
        return []
    latest = rows[max(len(rows) - _MOST_TOTALS, 2) :][::-1].tolist()
    named = list(takewhile(partial(_is_named_total, table), latest))
    closing = named[::-1] or latest[:1]
    first, count = closing[0], len(rows) - len(closing)
    sums = [
        float(np.sum(numbers[:first], where=kept[:first] & np.isfinite(numbers[:first])))
        for numbers in values.values()
    ]
    found = []
    for row in closing:
        ends = [float(numbers[row]) for numbers in values.values()]
        summed = list(map(_matches, ends, sums))
        averaged = all(_matches(end, total / count) for end, total in zip(ends[:2], sums, strict=False))
        if named:
            is_certain = any(summed) or averaged or math.isnan(sum(ends[:2]))
            if is_certain or any(_TOTAL.fullmatch(column[row][:40]) for column in table.columns):
                found.append((row, is_certain))
        elif all(summed) and count >= _FEWEST_SUMMED:
            found.append((row, False))
    return found


def _is_numbers(numbers: Array | None) -> bool:
    return numbers is not None and not np.isnan(numbers).any()


def _gap(value: Array | float, others: Array) -> Array:
    """How far outside the others' range a value lies."""
    return np.maximum(np.maximum(others.min() - value, value - others.max()), 0)


def _is_sentinel(numbers: Array) -> Mask:
    sizes = np.abs(numbers)
    found = sizes == _SENTINELS[0]
    rows = np.flatnonzero(sizes >= _SENTINELS[1])  # often few, which spares ten passes over all
    found[rows] = np.isin(sizes[rows], _SENTINELS)
    return found


def placeholders(x: Array, y: Array, kept: Mask, in_degrees: bool) -> Mask:
    """Rows at (0, 0), or with a coordinate such as -999, that lie far from all the others."""
    found = np.zeros(len(x), bool)
    zeros = [kept & (axis == 0) for axis in (x, y)]
    sentinels = [kept & _is_sentinel(axis) for axis in (x, y)]
    # One axis may come by a short positive one honestly.
    sentinels = [
        one & ((x == y) | (axis < 0) | (axis > 1000)) for one, axis in zip(sentinels, (x, y), strict=True)
    ]
    origin = zeros[0] & zeros[1]
    if in_degrees:
        origin |= kept & (((x == y) & (np.abs(x) == 1)) | ((np.abs(x) == 180) & (np.abs(y) == 90)))
    suspects = sentinels[0] | sentinels[1] | origin | ((zeros[0] | zeros[1]) & in_degrees)
    rest = kept & ~suspects
    if not suspects.any() or rest.sum() < 2:
        return found
    others = x[rest], y[rest]
    extent = math.hypot(*map(np.ptp, others))
    many = len(others[0]) >= _FEWEST_OTHERS
    for axis, theirs, zero, sentinel in zip((x, y), others, zeros, sentinels, strict=True):
        gaps = _gap(axis[sentinel], theirs)
        lone_negative = (axis[sentinel] <= -999) & (theirs.min() >= 0)
        found[sentinel] |= lone_negative | (
            (gaps > np.ptp(theirs)) & (many | (gaps > _FAR_IN_EXTENTS * extent))
        )
        if in_degrees and many and _gap(0.0, theirs) > max(_FAR_DEGREES, _FAR_IN_EXTENTS * extent):
            found |= zero
    nearest = np.hypot(*others).min()
    if in_degrees or look_like_degrees(*others):
        on_a_graticule = all((axis == axis.round()).all() for axis in others)
        far = nearest > _FAR_DEGREES and (nearest > extent or not on_a_graticule)
    else:
        on_a_grid = min(np.abs(axis).min() for axis in others) > _FAR_ON_A_GRID and nearest > extent / 2
        far = on_a_grid or (many and nearest > _FAR_IN_EXTENTS * extent)
    return found | origin if far else found


def bad_cells(columns: Columns, values: Mapping[str, Array]) -> dict[str, Mask]:
    bad = {}
    for role, numbers in values.items():
        largest = LARGEST_DEGREES[_AXES[role]] if columns.in_degrees and role in _AXES else limits.MAGNITUDE
        bad[role] = ~((numbers >= -largest) & (numbers <= largest))
        if role == "weight":
            bad[role] |= (numbers < limits.SMALLEST_WEIGHT) & (numbers != 0)
    return bad


def _cause(cell: str, value: float, role: str, columns: Columns) -> str:
    axis = _AXES.get(role) if columns.in_degrees else None
    if not cell:
        return "is empty"
    if math.isnan(value):
        if axis and columns.parts.get(role):
            return f"must make a {axis} with the minutes, seconds or hemisphere beside it, got {shown(cell)}"
        if is_number(cell):
            return f"must be a number with the column's decimal mark, got {shown(cell)}"
        if axis:
            return f"must be a {axis} such as {_EXAMPLES[axis]}, got {shown(cell)}"
        advice = ". If x and y are longitude and latitude, say so (--lonlat)" if is_marked_angle(cell) else ""
        return f"must be a number, got {shown(cell)}{advice}"
    try:
        (fields.weight if role == "weight" else fields.number)(value)
    except SceneError as error:
        return error.cause
    if axis is None or abs(value) <= LARGEST_DEGREES[axis]:
        return f"is outside the coordinate system, got {shown(value)}"
    return f"must be a {axis} within ±{LARGEST_DEGREES[axis]}, got {shown(value)}"


_EXAMPLES = {"longitude": "-0.128 or 0°7′40″W", "latitude": "51.507 or 51°30′26″N"}


def describe_bad_row(
    table: Table, columns: Columns, values: Mapping[str, Array], bad: Mapping[str, Mask], row: int
) -> str:
    """The place and the cause."""
    if row in table.faults:
        return f"{table.name_rows([row])}, {table.faults[row]}"
    role = next(role for role in bad if bad[role][row])
    column = columns.chosen[role]
    cause = _cause(table.columns[column][row], float(values[role][row]), role, columns)
    return f"{table.place(row, column)} {cause}"


def advice_for_bad_rows(
    columns: Columns, values: Mapping[str, Array], bad: Mapping[str, Mask], kept: Mask
) -> str:
    """What would mend the table, which depends on whether its bad rows are a few or most."""
    x, y = (np.abs(values[role][kept]) for role in "xy")
    beyond = (x > LARGEST_DEGREES["longitude"]) | (y > LARGEST_DEGREES["latitude"])
    if columns.in_degrees and beyond.mean() > 0.5:
        if np.mean((x <= LARGEST_DEGREES["latitude"]) & (y <= LARGEST_DEGREES["longitude"])) > 0.9:
            return "Longitude and latitude seem to be swapped (--swap-xy)"
        return "If these are not degrees, give their system (--crs), or read them as a plane (--no-lonlat)"
    if not any((mask & kept).any() for role, mask in bad.items() if role != "weight") and "weight" in bad:
        return "Bad rows can be skipped (--skip-bad-rows), or the weights left out (--weight none)"
    return "Bad rows can be skipped (--skip-bad-rows)"


def commented_rows(table: Table, kept: Mask) -> list[int]:
    """The few that begin with a comment's mark. "#12" is a name, and so is a mark that most rows have."""
    if len(table) > _MOST_EDITED_ROWS:
        return []
    rows = [row for row, cell in enumerate(table.columns[0]) if kept[row] and _COMMENT.match(cell)]
    return rows if 2 * len(rows) < len(table) else []

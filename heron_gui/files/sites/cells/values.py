"""A column's cells as numbers: its decimal mark, its unit, and the parts of its angles."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from heron_gui.common.formatting import exact
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.angles import AXIS_LETTERS, HEMISPHERES, PART_MARKS, read_angle
from heron_gui.files.sites.cells.headings import read_heading, stated_hemisphere
from heron_gui.files.sites.cells.numerals import (
    LENGTH_UNITS,
    is_currency,
    possible_marks,
    read_numbers,
    split_unit,
)
from heron_gui.files.sites.table import Block, Column, Table

_MINUTES_AFTER_POINT = re.compile(r"\b(d+|g+|deg)[.,](m+|min|mm+ss+)\b", re.IGNORECASE)  # as in DD.MM
# The starts of German and Dutch headings.
_WHERE_O_IS_EAST = ("lange", "laenge", "lengte", "ort", "standort", "stadt", "koordinaten", "plaats", "naam")
_LEAST_UNGROUPED = 100  # a whole number this large beside 1.234 suggests that the mark groups thousands
_BRACKETED = re.compile(r"\(\s*(\d*[.,]?\d+)°?\s*\)°?")


class Quantities(NamedTuple):
    values: Array  # NaN where a cell is no number
    unit: str


def _shows_decimal_point(numbers: Array) -> bool:
    """Whether a number has a point that cannot be grouping thousands, unlike that in 12.345."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != numbers.round())])
    return bool(((sizes < 1) | (sizes >= 1000) | (sizes != sizes.round(3))).any())


def _marked_cells(start: int, block: Block) -> Iterator[tuple[int, str]]:
    """The rows and numbers, without their units, of the cells that were written with a point or a comma."""
    numbers = np.full(block.size, np.nan) if block.numbers is None else block.numbers
    unmarked = ~np.isnan(numbers) if block.typed else np.full(block.size, (numbers == numbers.round()).all())
    if unmarked.all():
        return
    for index, cell in enumerate(block.cells()):
        if ("." in cell or "," in cell) and not unmarked[index]:
            yield start + index, split_unit(cell)[0]


def _evident_mark(column: Column, progress: Progress | None) -> str | None:
    """The decimal mark of the first cell that can be read one way only."""
    for start, block in column.spans(progress):
        if block.numbers is not None and not block.typed:
            if _shows_decimal_point(block.numbers):
                return "."
            continue
        for _, number in _marked_cells(start, block):
            if len(marks := possible_marks(number)) == 1:
                return marks[0]
    return None


def _customary_mark(table: Table, column: int, notices: list[str]) -> str:
    """For a column in which every mark stands before exactly three digits, as in 1,234."""
    marked = (found for span in table.columns[column].spans() for found in _marked_cells(*span))
    row, number = next(((row, number) for row, number in marked if possible_marks(number)), (0, ""))
    if not number:
        return "."
    mark = "," if "," in number else "."
    doubt = f"{table.place(row, column)}: {number} may have a decimal mark or a thousands separator"
    if mark == "," and table.separator not in ",;":
        raise SceneError(f"{doubt}; choose the decimal mark (--decimal)")
    if (mark, table.separator) == (".", ","):
        return mark
    decimal = "." if mark == table.separator else mark
    value = exact(read_numbers([number], decimal)[0])
    notices.append(
        f"In {doubt}. It was read as {value}; if that is wrong, choose the decimal mark (--decimal)."
    )
    return decimal


def weights_mark(table: Table, column: int, borrowed: str, notices: list[str]) -> str:
    """Geocoded coordinates often have another decimal mark than the amounts beside them."""
    sample = [split_unit(cell) for cell in table.columns[column].sample]
    marked = [(number, unit) for number, unit in sample if borrowed in number]
    is_text = any(_marked_cells(*next(table.columns[column].spans())))
    if not (marked and is_text) or _evident_mark(table.columns[column], None):
        return borrowed
    whole = [int(number) for number, _ in sample if number.isdecimal()]
    number, unit = marked[0]
    # Three decimals are too many for money, and a zero at the end would be written in every cell or in none.
    padded = bool(whole) and any(number.endswith("0") for number, _ in marked)
    mark = ".,"[borrowed == "."] if padded or is_currency(unit) else borrowed
    if mark != borrowed or max(whole, default=0) >= _LEAST_UNGROUPED:
        notices.append(
            f"In {table.label(column)}, {number} was read as {exact(read_numbers([number], mark)[0])}. "
            "If that is wrong, choose the decimal mark (--decimal)."
        )
    return mark


def decimal_marks(
    table: Table,
    columns: list[int],
    angles: list[int],
    given: str | None,
    notices: list[str],
    progress: Progress | None,
) -> dict[int, str]:
    """A column's own cells decide, then the other columns', then the separator's custom."""
    evident = {column: given or _evident_mark(table.columns[column], progress) for column in columns}
    for column in angles:  # no angle runs to thousands, so any mark in it is the decimal one
        if not evident[column]:
            cells = (cell for span in table.columns[column].spans() for _, cell in _marked_cells(*span))
            evident[column] = next(
                ("." if "." in cell else "," for cell in cells if possible_marks(cell)), None
            )
    others = set(filter(None, evident.values()))
    return {
        column: mark or (next(iter(others)) if len(others) == 1 else _customary_mark(table, column, notices))
        for column, mark in evident.items()
    }


def _plain_numbers(
    column: Column, mark: str, values: Array, progress: Progress | None
) -> Iterator[tuple[int, str]]:
    """Fill `values`, and yield the row and text of each filled cell that is no plain number."""
    for start, block in column.spans(progress):
        numbers = values[start : start + block.size]
        known = block.numbers is not None and (block.typed or mark == ".")
        numbers[:] = block.numbers if known else np.nan
        if len(unread := np.flatnonzero(np.isnan(numbers))):
            cells = block.cells()
            cells = [cells[index] for index in unread] if len(unread) < len(cells) else cells
            numbers[unread] = read_numbers(cells, mark)
            for index in np.flatnonzero(np.isnan(numbers[unread])).tolist():
                if cells[index]:
                    yield start + int(unread[index]), cells[index]


def read_quantities(
    table: Table, column: int, mark: str, lengths: bool, progress: Progress | None
) -> Quantities:
    """Numbers that may carry a currency or a unit, or with `lengths` only a unit of length."""
    values = np.empty(len(table))
    has_unit = np.zeros(len(table), bool)
    first_rows: dict[str, int] = {}
    for row, cell in _plain_numbers(table.columns[column], mark, values, progress):
        number, unit = split_unit(cell)
        if number != cell and (unit in LENGTH_UNITS or not lengths):
            values[row], has_unit[row] = read_numbers([number], mark)[0], bool(unit)
            if unit:
                first_rows.setdefault(unit, row)
    # A bare number may stand for the same currency, but 900 beside 1.2k or 3 t may not be on their scale.
    if first_rows and not is_currency(next(iter(first_rows))):
        for row in np.flatnonzero(~has_unit & (np.abs(values) > 0))[:1]:
            first_rows[""] = int(row)
    if len(first_rows) > 1:
        first, second = sorted(first_rows.values())[:2]
        cells = table.columns[column]
        raise SceneError(
            f"mixes units: {shown(cells[first])} in {table.name_rows([first])} and {shown(cells[second])} in "
            f"{table.name_rows([second])}. Write the whole column in one unit",
            table.label(column),
        )
    return Quantities(values, next(iter(first_rows), ""))


def _add_minutes_and_seconds(
    table: Table, degrees: Array, parts: Mapping[str, int], marks: Mapping[int, str]
) -> Array:
    size = np.abs(degrees)
    for part, per_degree in (("minutes", 60), ("seconds", 3600)):
        if part in parts:
            column, values = table.columns[parts[part]], np.empty(len(table))
            unreadable = np.zeros(len(table), bool)
            for row, cell in _plain_numbers(column, marks[parts[part]], values, None):
                values[row] = read_numbers([cell.rstrip(PART_MARKS)], marks[parts[part]])[0]
                unreadable[row] = np.isnan(values[row])
            values = np.where(np.isnan(values) & ~unreadable, 0, values)  # an empty cell is none
            # The sign of less than a degree can only stand on the minutes or the seconds.
            degrees = np.where((size == 0) & (values < 0), -0.0, degrees)
            valid = (np.abs(values) <= 60) & ((values >= 0) | np.signbit(degrees))
            size = np.where(valid, size + np.abs(values) / per_degree, np.nan)
    return np.copysign(size, degrees)


def read_degrees(
    table: Table,
    column: int,
    axis: str,
    parts: Mapping[str, int],
    marks: Mapping[int, str],
    notices: list[str],
    progress: Progress | None,
) -> Array:
    """Signed degrees, and NaN for what is no angle or contradicts its hemisphere."""
    values, letters, bracketed = np.empty(len(table)), np.zeros(len(table), "U1"), []
    for row, cell in _plain_numbers(table.columns[column], marks[column], values, part_of(progress, 0, 0.9)):
        if found := _BRACKETED.fullmatch(cell):
            values[row] = -read_numbers([found[1]], "," if "," in found[1] else ".")[0]
            bracketed.append(row)
        elif angle := read_angle(cell):
            values[row], letters[row] = angle
    if bracketed:
        notices.append(
            f"In {table.label(column)}, numbers in brackets were read as negative, as accounts write them: "
            f"{table.name_rows(bracketed)}."
        )
    if "minutes" in parts:
        values = _add_minutes_and_seconds(table, values, parts, marks)
    if "hemisphere" in parts:
        cells = table.columns[parts["hemisphere"]]
        written = np.array(
            [HEMISPHERES.get(cell.lower().rstrip("."), "?" if cell else "") for cell in cells], "U1"
        )
        letters = np.where(
            letters == "", written, np.where((written == "") | (written == letters), letters, "?")
        )
    heading = read_heading(table.header[column])
    if {"rad", "radian", "radians"}.intersection(heading.words) and not (np.abs(values) > 2 * np.pi).any():
        values = np.degrees(values)
    if _MINUTES_AFTER_POINT.search(heading.text) and "minutes" not in parts:
        notices.append(
            f"The heading of {table.label(column)} speaks of minutes, but a plain number there was read as "
            "decimal degrees. Write 50°10′ if 50.10 means that."
        )
    stated = stated_hemisphere(heading, axis) if not (letters != "").any() else ""
    if stated == "O" or (letters == "O").any():
        german = any(
            word.startswith(_WHERE_O_IS_EAST) for text in table.header for word in read_heading(text).words
        )
        letter = "E" if (german or (letters == "W").any()) and not (letters == "E").any() else "W"
        notices.append(f"In {table.label(column)}, O was read as {'east' if letter == 'E' else 'west'}.")
        letters[letters == "O"], stated = letter, stated and letter
    if stated in ("S", "W"):
        side = "south" if stated == "S" else "west"
        if np.sum(values < 0) > np.sum(values > 0):
            notices.append(
                f"The heading of {table.label(column)} says {side}, "
                f"and its minus signs were read as {side} too."
            )
            return values
        if not re.search(r"[(\[°]|[^\W\d_]{4}$|^[^\W\d_]{4}", heading.text.replace(axis, "")):
            notices.append(f"The heading of {table.label(column)} was taken to mean {side}.")
        return -values
    if not (letters != "").any():
        return values
    negative = np.isin(letters, ("S", "W"))
    valid = np.isin(letters, ("", *AXIS_LETTERS[axis])) & (negative | (letters == "") | (values >= 0))
    return np.where(valid, np.where(negative, -np.abs(values), values), np.nan)

"""A table of sites as a scene."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from heron_gui import fields, limits
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.columns import ROLES, Columns, choose_columns
from heron_gui.files.sites.delimited import Sheet, read_sheet
from heron_gui.files.sites.margins import closing_total, skipped_lines
from heron_gui.files.sites.numerals import evident_mark, is_number, read_numbers
from heron_gui.files.text import decode
from heron_gui.formatting import exact
from heron_gui.geo.projection import MapProjection
from heron_gui.numerics import Array
from heron_gui.progress import Progress
from heron_gui.run_settings import RunSettings
from heron_gui.scene import Scene
from heron_gui.sets import ConvexSet, Point, Points

MOST_SEPARATE_SITES = 100
_CLOUD_RUN = RunSettings(iterations=1000)  # every step passes over all the sites
_CHUNK = 50_000
_DEGREES = {"x": ("longitude", 360), "y": ("latitude", 90)}


@dataclass(frozen=True)
class TableOptions:
    """What the user has settled about a table. A column is a heading, a number from 1, or "none"."""

    x: str | int | None = None
    y: str | int | None = None
    z: str | int | None = None
    weight: str | int | None = None
    name: str | int | None = None
    lonlat: bool | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise SceneError(f"must be '.' or ',', got {shown(self.decimal)}", "decimal")
        if self.lonlat not in (None, True, False):
            raise SceneError(f"must be True or False, got {shown(self.lonlat)}", "lonlat")


def columns_of(options: Any, sheet: Sheet) -> Columns:
    wanted = {role: getattr(options, role) for role in ROLES if getattr(options, role) is not None}
    return choose_columns(sheet, wanted, options.lonlat)


def read_sites(data: bytes, options: TableOptions, title: str) -> tuple[Scene, list[str]]:
    text, notices = decode(data, options.encoding)
    scene, more = sites_scene(read_sheet(text), options, title)
    return scene, notices + more


def sites_scene(
    sheet: Sheet,
    options: TableOptions,
    title: str,
    projection: MapProjection | None = None,
    progress: Progress | None = None,
) -> tuple[Scene, list[str]]:
    """The scene, and every assumption made. Degrees go onto `projection`, or onto one fitted to them."""
    chosen, lonlat, notices = columns_of(options, sheet)
    numeric = {role: column for role, column in chosen.items() if role != "name"}
    degrees = [chosen["x"], chosen["y"]] if lonlat else []
    marks = _decimal_marks(sheet, list(numeric.values()), degrees, options.decimal, notices)
    values = {role: np.empty(len(sheet.lines)) for role in numeric}
    for first in range(0, len(sheet.lines), _CHUNK):
        for role, column in numeric.items():
            rows = slice(first, first + _CHUNK)
            values[role][rows] = read_numbers(sheet.columns[column][rows], marks[column])
        if progress:
            progress(first / len(sheet.lines))
    notices += skipped_lines(sheet) + closing_total(sheet, values.values())
    _require_sound(sheet, numeric, values, lonlat)
    at, weights = np.column_stack([values[role] for role in "xyz" if role in values]), values.get("weight")
    if lonlat:
        projection = projection or MapProjection.around(at, np.ones(len(at)) if weights is None else weights)
        at = projection.to_plane(at)
    names = sheet.columns[chosen["name"]] if "name" in chosen else None
    targets: list[ConvexSet]
    if len(at) > MOST_SEPARATE_SITES:
        targets, run = [Points(at, weights, tuple(names) if names else None, name="Sites")], _CLOUD_RUN
    else:
        targets, run = _separate_points(at, weights, names), RunSettings()
    return Scene(
        targets, run=run, title=sheet.title or title, projection=projection if lonlat else None
    ), notices


def _separate_points(at: Array, weights: Array | None, names: list[str] | None) -> list[ConvexSet]:
    return [
        Point(tuple(site), name=names[row] if names else "", weight=1.0 if weights is None else weights[row])
        for row, site in enumerate(at)
    ]


def _decimal_marks(
    sheet: Sheet, columns: list[int], degrees: list[int], given: str | None, notices: list[str]
) -> dict[int, str]:
    """A column's own cells decide, then the other columns', then the separator's custom."""
    evident = {column: given or evident_mark(sheet.columns[column]) for column in columns}
    for column in degrees:  # no angle runs to thousands, so any mark in it is the decimal one
        cells = sheet.columns[column]
        evident[column] = evident[column] or next((m for cell in cells for m in ".," if m in cell), None)
    others = set(filter(None, evident.values()))
    marks = {}
    for column, mark in evident.items():
        marks[column] = mark or (
            next(iter(others)) if len(others) == 1 else _customary_mark(sheet, column, notices)
        )
    return marks


def _customary_mark(sheet: Sheet, column: int, notices: list[str]) -> str:
    """For a column in which every mark stands before exactly three digits, as in 1,234."""
    cells = sheet.columns[column]
    row = next(
        (row for row, cell in enumerate(cells) if ("." in cell or "," in cell) and is_number(cell)), None
    )
    if row is None:
        return "."
    mark = "," if "," in cells[row] else "."
    doubt = f"{sheet.place(row, column)}: {cells[row]} may have a decimal mark or a thousands separator"
    if mark == "," and sheet.separator not in ",;":
        raise SceneError(f"{doubt}; choose the decimal mark")
    if (mark, sheet.separator) == (".", ","):
        return mark
    decimal = "." if mark == sheet.separator else mark
    value = exact(read_numbers([cells[row]], decimal)[0])
    notices.append(f"In {doubt}. It was read as {value}; if that is wrong, choose the decimal mark.")
    return decimal


def _require_sound(sheet: Sheet, columns: dict[str, int], values: dict[str, Array], lonlat: bool) -> None:
    faults = {}
    for role, numbers in values.items():
        largest = _DEGREES[role][1] if lonlat and role in _DEGREES else limits.MAGNITUDE
        faults[role] = ~(np.abs(numbers) <= largest)
        if role == "weight":
            faults[role] |= (numbers < limits.SMALLEST_WEIGHT) & (numbers != 0)
    rows = np.flatnonzero(np.any(list(faults.values()), axis=0))
    if len(rows) == 0:
        return
    row = int(rows[0])
    role = next(role for role in faults if faults[role][row])
    cause = _cause(sheet.columns[columns[role]][row], float(values[role][row]), role)
    more = ", ".join(str(sheet.lines[other]) for other in rows[1:6]) + (", …" if len(rows) > 6 else "")
    ending = f" ({len(rows):,} bad rows; also line {more})" if more else ""
    raise SceneError(cause + ending, sheet.place(row, columns[role]))


def _cause(cell: str, value: float, role: str) -> str:
    if not cell:
        return "is empty"
    if np.isnan(value):
        kind = "a number with the column's decimal mark" if is_number(cell) else "a number"
        return f"must be {kind}, got {shown(cell)}"
    try:
        (fields.weight if role == "weight" else fields.number)(value)
    except SceneError as error:
        return error.cause
    return "must be a {} within ±{}, got {}".format(*_DEGREES[role], shown(value))

"""From a table and its columns' roles to the checked numbers of its sites."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from heron_gui.common.formatting import counted, without_flags
from heron_gui.common.numerics import Array
from heron_gui.common.other_columns import OtherColumns
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.sites import row_checks
from heron_gui.files.sites.cells.degrees import fit_degrees, look_like_degrees
from heron_gui.files.sites.cells.headings import read_heading, stated_length_unit
from heron_gui.files.sites.cells.values import decimal_marks, read_degrees, read_quantities, weights_mark
from heron_gui.files.sites.columns.amount_columns import read_amounts
from heron_gui.files.sites.columns.choose import Columns, choose_columns
from heron_gui.files.sites.columns.coordinate_choice import DEGREES
from heron_gui.files.sites.columns.text_columns import kept_cells, unused_columns
from heron_gui.files.sites.crs import area_notices, northing_comes_first, to_lonlat
from heron_gui.files.sites.options import ROLES, TableOptions
from heron_gui.files.sites.plausibility import are_radians, doubts
from heron_gui.files.sites.row_checks import Mask
from heron_gui.files.sites.shapes import shape_notices, shapes_of, transformed
from heron_gui.files.sites.table import PLANE, Rows, Table, require_site_count

_MOST_OTHER_ROWS_NAMED = 5


class BadRowError(SceneError):
    """A refusal that skipping bad rows would lift. `row` is the first of them in the table."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class SiteList(NamedTuple):
    at: Array  # a row for each site: WGS 84 longitude and latitude on a map, and else as written
    weights: Array | None
    names: tuple[str, ...] | None
    shapes: Mapping[int, Any]  # by site, the shapely geometry of each that is not one point, like `at`
    on_map: bool
    title: str
    skipped: Mask  # over the table's rows
    notices: list[str]  # every assumption made
    amounts: Mapping[str, Array]  # see `read_amounts`
    others: OtherColumns | None
    sources: str  # which column gave what

    def assumptions(self, file: str) -> tuple[str, ...]:
        """For a report."""
        read = f"{counted(len(self.at), 'row')} read, with {self.sources}."
        others = (
            without_flags(one) for one in self.notices if not one.startswith("The weights are taken from")
        )
        return tuple(f"{file}: {text}" for text in (read, *others))


def _read_values(
    table: Table, columns: Columns, decimal: str | None, notices: list[str], progress: Progress | None
) -> dict[str, Array]:
    numeric = {role: columns.chosen[role] for role in ROLES if role != "name" and role in columns.chosen}
    axes = dict(zip("xy", DEGREES, strict=True)) if columns.in_degrees else {}
    parts = [
        column for found in columns.parts.values() for part, column in found.items() if part != "hemisphere"
    ]
    angles = [numeric[role] for role in axes] + parts
    # WKT and GeoJSON always write a decimal point.
    standard = list(columns.pair[:2]) if columns.pair and columns.pair.kind != "text" else []
    free = [column for column in (*numeric.values(), *parts) if column not in standard]
    notice_count = len(notices)
    marks = decimal_marks(
        table, free, [one for one in angles if one in free], decimal, notices, part_of(progress, 0, 0)
    )
    marks |= dict.fromkeys(standard, ".")
    if "weight" in numeric and not decimal and len(notices) == notice_count:
        marks[numeric["weight"]] = weights_mark(table, numeric["weight"], marks[numeric["weight"]], notices)
    values, units = {}, {}
    for index, (role, column) in enumerate(numeric.items()):
        share = part_of(progress, index / len(numeric), (index + 1) / len(numeric))
        if role in axes:
            values[role] = read_degrees(
                table, column, axes[role], columns.parts.get(role, {}), marks, notices, share
            )
        else:
            values[role], unit = read_quantities(table, column, marks[column], role != "weight", share)
            if role != "weight" and (unit := unit or stated_length_unit(read_heading(table.header[column]))):
                units[role] = unit
    if len(set(units.values())) > 1:
        listed = ", ".join(f"{role} in {unit}" for role, unit in units.items())
        notices.append(
            f"The axes have different units: {listed}. Nothing was converted, so distances mix them."
        )
    return values


def _sentence(table: Table, rows: Rows | list[int], one: str, several: str) -> str:
    return f"{table.name_rows(rows).capitalize()} {one if len(rows) == 1 else several}"


def _refusal(table: Table, first_fault: str, rows: Rows, advice: str) -> BadRowError:
    others = ", ".join(map(str, table.lines[rows[1 : _MOST_OTHER_ROWS_NAMED + 1]]))
    others += ", …" if len(rows) > _MOST_OTHER_ROWS_NAMED + 1 else ""
    ending = f" ({len(rows):,} bad rows; also {table.row_word} {others})" if others else ""
    return BadRowError(
        f"{first_fault}{ending}. {advice}" + f". {table.hint}" * bool(table.hint), int(rows[0])
    )


def _drop_non_sites(
    table: Table, values: Mapping[str, Array], missing: Mask, skip: bool, notices: list[str]
) -> Mask:
    kept = ~missing
    if not kept.any():
        raise SceneError(f"no row has coordinates. {table.hint}".rstrip(". "))
    if missing.any():
        rows = np.flatnonzero(missing)
        notices.append(
            _sentence(
                table, rows, "has no coordinates, and was skipped.", "have no coordinates, and were skipped."
            )
        )
    for row, certain in row_checks.closing_totals(table, values, kept):
        if certain or (skip and len(table) > 4 and _is_unnamed(table, row)):
            kept[row] = False
            notices.append(_sentence(table, [row], "is a total, and was skipped.", ""))
        else:
            notices.append(_sentence(table, [row], "looks like a total, but was counted as a site.", ""))
    if commented := row_checks.commented_rows(table, kept):
        one, several = "looks like a comment, but was counted.", "look like comments, but were counted."
        notices.append(_sentence(table, commented, one, several))
    return kept


def _is_unnamed(table: Table, row: int) -> bool:
    return not any(letter.isalpha() for column in table.columns for letter in column[row][:40])


def _plane_notices(table: Table, columns: Columns, options: TableOptions, at: Array) -> list[str]:
    x, y = at[:, 0], at[:, 1]
    if columns.system and not columns.in_degrees and table.crs is None and look_like_degrees(x, y):
        return [f"x and y look like degrees, but were read in the units of {columns.system.name}."]
    if columns.system or options.lonlat is not None or table.crs == PLANE or not look_like_degrees(x, y):
        return []
    order = "longitude and latitude" if fit_degrees(x, y) else "latitude and longitude"
    return [
        f"x and y look like degrees, but were read as plane coordinates. "
        f"If they are {order}, say so (--lonlat)."
    ]


def _judged_on_map(
    table: Table, columns: Columns, options: TableOptions, at: Array, written: Array, has_shapes: bool
) -> tuple[Array, list[str]]:
    """The sites' degrees, mended if they were radians, and any doubt about where they lie."""
    system = columns.system
    assert system
    notices = area_notices(system, at)
    if options.as_written:
        return at, notices
    if not has_shapes and are_radians(system, written):
        return to_lonlat(system, np.degrees(written)), [
            "The coordinates were read as radians: as degrees they would lie in the sea off West Africa. "
            "To keep them as degrees, say so (--as-written)."
        ]
    notices += doubts(system, written)
    words = read_heading(table.header[columns.chosen["x"]]).words
    is_unnamed = not (columns.pair or options.swap_xy) and (not words or any("x" in word for word in words))
    if is_unnamed and northing_comes_first(system):
        notices.append(
            f"In {system.name} X is usually the northing, but {table.label(columns.chosen['x'])} was read as "
            "the easting. If the sites are misplaced, exchange x and y (--swap-xy)."
        )
    return at, notices


def _placeholder_notices(table: Table, columns: Columns, rows: Rows, skipped: bool) -> list[str]:
    if not len(rows):
        return []
    cells = ", ".join(table.columns[columns.chosen[role]][rows[0]] for role in "xy")
    words = f"a placeholder such as ({cells}), far from the other sites"
    if skipped:
        return [_sentence(table, rows, f"has {words}, and was skipped.", f"have {words}, and were skipped.")]
    advice = "Such rows count unless bad rows are skipped (--skip-bad-rows)."
    return [f"{_sentence(table, rows, 'has', 'have')} {words}. {advice}"]


def _shapes_by_site(
    table: Table, columns: Columns, by_row: dict[int, Any], kept: Mask, notices: list[str]
) -> dict[int, Any]:
    if not by_row:
        return {}
    if "z" in columns.chosen:
        raise SceneError("z cannot be used with areas and lines")
    notices += shape_notices(table, by_row)
    swapped = bool(columns.pair and columns.chosen["x"] == columns.pair.second)
    sites = (np.cumsum(kept) - 1)[list(by_row)].tolist()
    return dict(zip(sites, transformed(list(by_row.values()), columns.system, swapped), strict=True))


def _sources(table: Table, columns: Columns) -> str:
    words = dict(zip("xy", DEGREES, strict=True)) if columns.in_degrees else {}
    by_town = [] if table.town_column is None else [f"the place from {table.label(table.town_column)}"]
    parts = by_town + [
        f"the {words.get(role, role)} from {table.label(columns.chosen[role])}"
        for role in ROLES
        if role in columns.chosen and not (by_town and role in "xy")
    ]
    return ", ".join(parts) + (f", in {columns.system.name}" if columns.system and columns.system.crs else "")


def read_site_list(
    table: Table,
    options: TableOptions,
    progress: Progress | None = None,
    columns: Columns | None = None,
    of_facilities: bool = False,
) -> SiteList:
    """`columns` saves choosing them again, where the caller has."""
    columns = columns or choose_columns(table, options)
    notices = [*table.notices, *columns.notices]
    values = _read_values(table, columns, options.decimal, notices, part_of(progress, 0, 0.6))
    missing = row_checks.rows_without_coordinates(table, columns, values, part_of(progress, 0.6, 0.6))
    faulty = np.zeros(len(table), bool)
    faulty[list(table.faults)] = True
    kept = _drop_non_sites(table, values, missing & ~faulty, options.skip_bad_rows, notices)
    require_site_count(int(kept.sum()))

    bad = row_checks.bad_cells(columns, values)
    at = written = np.column_stack([values[role] for role in "xyz" if role in values])
    if columns.system and columns.system.crs:
        at = to_lonlat(columns.system, written, part_of(progress, 0.6, 0.8))
        bad["x"] |= ~(np.isfinite(at).all(axis=1) | bad["y"])
    shapes = shapes_of(table, columns.pair, part_of(progress, 0.8, 0.9))
    if len(bad_rows := np.flatnonzero(kept & (faulty | np.any(list(bad.values()), axis=0)))):
        fault = row_checks.describe_bad_row(table, columns, values, bad, int(bad_rows[0]))
        advice = row_checks.advice_for_bad_rows(columns, values, bad, kept)
        kept[bad_rows] = False
        if not (options.skip_bad_rows and kept.any()):
            raise _refusal(table, fault, bad_rows, "No row is a site" if options.skip_bad_rows else advice)
        notices.append(
            _sentence(table, bad_rows, "is bad, and was skipped: ", "are bad, and were skipped. The first: ")
            + f"{fault}."
        )
    if table.crs != PLANE:
        far = row_checks.placeholders(values["x"], values["y"], kept, columns.in_degrees)
        far[list(shapes)] = False
        notices += _placeholder_notices(table, columns, np.flatnonzero(far), options.skip_bad_rows)
        kept &= ~(far & options.skip_bad_rows)

    weights = values.get("weight")
    if not kept.all():
        at, written, weights = at[kept], written[kept], None if weights is None else weights[kept]
    notices += _plane_notices(table, columns, options, written)
    if columns.system:
        at, more = _judged_on_map(table, columns, options, at, written, bool(shapes))
        notices += more
    if weights is not None and not weights.any():
        notices.append(
            f"Every weight in {table.label(columns.chosen['weight'])} is 0, so every point is optimal."
        )
    shapes = _shapes_by_site(
        table, columns, {row: one for row, one in shapes.items() if kept[row]}, kept, notices
    )
    names = None
    if "name" in columns.chosen:
        names = kept_cells(
            table.columns[columns.chosen["name"]], kept, table.escapes_formulas, part_of(progress, 0.9, 1)
        )
    amounts, others = (
        read_amounts(table, options, kept, of_facilities, notices),
        unused_columns(table, columns, kept),
    )
    on_map, sources = bool(columns.system), _sources(table, columns)
    return SiteList(at, weights, names, shapes, on_map, table.title, ~kept, notices, amounts, others, sources)

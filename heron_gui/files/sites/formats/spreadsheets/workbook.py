"""Excel and OpenDocument workbooks."""

import contextlib
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from heron_gui.common import limits
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.sites.formats.archive import Archive
from heron_gui.files.sites.formats.spreadsheets.grid import Merged, grid_table
from heron_gui.files.sites.formats.spreadsheets.sheet_markup import (
    column_index,
    formula_hint,
    hidden_notices,
    markup_of,
)
from heron_gui.files.sites.table import (
    Cell,
    EmptySheetError,
    Sheet,
    Table,
    require_column_count,
)

_FAR_CELL = re.compile(rb"""r=["'](?:[A-Z]{2}|[A-Z]\d{8})""")  # beyond column Z, or Excel's last row
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\sr=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_SCANNED_BYTES = 2**20
_ENCRYPTED = "EncryptedPackage".encode(
    "utf-16-le"
)  # the name of a stream; calamine takes such a file for damaged
_PROTECTED = "the workbook is protected by a password; save a copy without one"


def is_workbook(archive: Archive) -> bool:
    names = {name.lower() for name in archive.names}
    return bool(names & {"xl/workbook.xml", "xl/workbook.bin"}) or {"content.xml", "mimetype"} <= names


def _require_cell_count(count: int) -> None:
    if count > limits.SHEET_CELLS:
        raise SceneError(f"a sheet spans more than the limit of {limits.SHEET_CELLS:,} cells")


def _require_bounded_sheets(archive: Archive, progress: Progress | None) -> None:
    """calamine allocates the whole rectangle of a sheet's cells, so one far cell could exhaust the memory.

    Unpacking every member here also shows that none is larger than it claims.
    """
    for name in archive.names:
        xml = archive.read(name, progress, limits.UNPACKED_BYTES)
        if "worksheets/" not in name.lower():
            continue
        chunks = [
            memoryview(xml)[start : start + _SCANNED_BYTES + 200]
            for start in range(0, len(xml), _SCANNED_BYTES)
        ]
        if not any(map(_FAR_CELL.search, chunks)):
            continue
        width = height = 0
        for chunk in chunks:
            cells = _FILLED_CELL.findall(chunk)
            width = max([width, *(column_index(one) + 1 for one in {letters for letters, _ in cells})])
            height = max([height, *(int(row[:12]) for row in {row for _, row in cells})])
            _require_cell_count(width * height)


@contextlib.contextmanager
def _calamine_errors() -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except PasswordError:
        raise SceneError(_PROTECTED) from None
    except BaseException as error:
        # A panic in Rust arrives as a BaseException whose class cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise SceneError(f"the workbook cannot be read: {error}") from None
        raise


def _cell(value: Any) -> Cell:
    """A date or a truth value is text: as a number it could pass for a coordinate or a weight."""
    return float(value) if type(value) in (float, int) else str(value).strip().replace("\u200b", "")


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    """With their numbers, and their cells from column A on, so that both are as the user sees them."""
    width = sheet.end[1] + 1
    for number, values in enumerate(sheet.iter_rows(), 1):
        if values.count("") < len(values):
            cells = [value if type(value) is float else _cell(value) for value in values]
            if cells.count("") < len(cells):
                yield number, [""] * (width - len(cells)) + cells


def _read_sheet(
    workbook: Any, source: Archive | bytes, name: str, index: int, progress: Progress | None
) -> Table:
    with _calamine_errors():
        sheet = workbook.get_sheet_by_name(name)
    if sheet.end is None:
        raise EmptySheetError("the sheet is empty")
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    _require_cell_count(height * width)
    require_column_count(width, "the sheet")
    markup = markup_of(source, name, index)
    try:
        ranges = sheet.merged_cell_ranges or ()
        merged = [Merged(left, top + 1, bottom + 1) for (top, left), (bottom, _) in ranges if left < width]
        table = grid_table(_filled_rows(sheet), width, height, progress, merged)
    except EmptySheetError:
        if markup.uncalculated_columns:
            raise SceneError(
                "the sheet's formulas have no stored values; save it from a spreadsheet program"
            ) from None
        raise
    hint = formula_hint(table, markup)
    return replace(
        table, hint=hint, notices=[*table.notices, *hidden_notices(table, markup), *[f"{hint}."] * bool(hint)]
    )


def workbook_sheets(data: bytes, archive: Archive | None, progress: Progress | None) -> list[Sheet]:
    """`archive` is the same file, unless it is an .xls, which is no archive."""
    import python_calamine as calamine  # few files need it

    if not archive and _ENCRYPTED in data:
        raise SceneError(_PROTECTED)
    if archive:
        _require_bounded_sheets(archive, part_of(progress, 0, 0))
    with _calamine_errors():
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(
            sheet.name,
            partial(_read_sheet, workbook, archive or data, sheet.name, index),
            sheet.visible != calamine.SheetVisibleEnum.Visible,
        )
        for index, sheet in enumerate(
            one for one in workbook.sheets_metadata if one.typ == calamine.SheetTypeEnum.WorkSheet
        )
    ]

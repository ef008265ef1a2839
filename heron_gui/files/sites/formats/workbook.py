"""Excel and OpenDocument workbooks."""

import contextlib
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from heron_gui.common import limits
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.sites.formats.archive import Archive
from heron_gui.files.sites.formats.header_row import find_layout
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    SAMPLE_ROWS,
    Block,
    Cell,
    Column,
    EmptySheetError,
    Sheet,
    Table,
    cell_text,
    require_column_count,
)

_FAR_CELL = re.compile(rb"""r=["'](?:[A-Z]{2}|[A-Z]\d{8})""")  # beyond column Z, or Excel's last row
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\sr=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>""")
_SCANNED_BYTES = 2**20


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
            width = max([width, *map(_column_number, {letters for letters, _ in cells})])
            height = max([height, *(int(row[:12]) for row in {row for _, row in cells})])
            _require_cell_count(width * height)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters[:8])))


@contextlib.contextmanager
def _calamine_errors() -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except PasswordError:
        raise SceneError("the workbook is protected by a password") from None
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


def _read_sheet(workbook: Any, name: str, progress: Progress | None) -> Table:
    with _calamine_errors():
        sheet = workbook.get_sheet_by_name(name)
    if sheet.end is None:
        raise EmptySheetError("the sheet is empty")
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    _require_cell_count(height * width)
    require_column_count(width, "the sheet")
    rows = _filled_rows(sheet)
    head = list(islice(rows, SAMPLE_ROWS))
    layout = find_layout([(number, list(map(cell_text, cells))) for number, cells in head], "row")
    rows = chain(head[layout.first :], rows)
    blocks: list[list[Block]] = [[] for _ in range(width)]
    numbers: list[int] = []
    while chunk := list(islice(rows, BLOCK_ROWS)):
        numbers += [number for number, _ in chunk]
        for column, cells in zip(blocks, zip(*(cells for _, cells in chunk), strict=True), strict=True):
            column.append(Block.of_cells(cells))
        if progress:
            progress(numbers[-1] / height)
    if not numbers:
        raise EmptySheetError("the sheet has no row of numbers")
    header = layout.header or [""] * width
    return Table(
        header,
        list(map(Column, blocks)),
        np.array(numbers),
        "row",
        title=layout.title,
        notices=layout.notices,
    )


def workbook_sheets(data: bytes, archive: Archive | None, progress: Progress | None) -> list[Sheet]:
    """`archive` is the same file, unless it is an .xls, which is no archive."""
    import python_calamine as calamine  # few files need it

    if archive:
        _require_bounded_sheets(archive, part_of(progress, 0, 0))
    with _calamine_errors():
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(
            sheet.name,
            partial(_read_sheet, workbook, sheet.name),
            sheet.visible != calamine.SheetVisibleEnum.Visible,
        )
        for sheet in workbook.sheets_metadata
        if sheet.typ == calamine.SheetTypeEnum.WorkSheet
    ]

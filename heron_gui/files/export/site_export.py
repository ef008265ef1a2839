"""Writes the sites with their facility and distance, and the facilities, as CSV, a workbook or GeoJSON."""

import io
import json
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from heron_gui.answer import Answer
from heron_gui.common.formatting import one_line
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.export.results import ResultTable, as_csv
from heron_gui.files.export.site_export_tables import (
    AnswerTables,
    Columns,
    answer_tables,
    flat_table,
    with_numbers,
)
from heron_gui.files.text import write_atomically
from heron_gui.scene import Scene, packed_problem

_SHEET_ROWS = 2**20 - 1  # Excel's limit, less the headings
_CELL_CHARACTERS = 32_767  # Excel's limit
_ROWS_PER_REPORT = 5000
_COLUMN_WIDTHS = {"name": 28, "nearest_town": 44}  # in characters


def require_exportable(scene: Scene, suffix: str) -> None:
    """Raises `SceneError` if the scene's answer cannot go into such a file. Ask before a long solve."""
    suffix = suffix.lower()
    if suffix not in EXPORT_SUFFIXES:
        raise SceneError(f"sites are written as {', '.join(EXPORT_SUFFIXES)}, not as {shown(suffix)}")
    if suffix == ".geojson" and scene.dimension not in (2, 3):
        raise SceneError("GeoJSON holds two or three coordinates; write a .csv file")
    if suffix == ".xlsx" and packed_problem(scene).target_rows > _SHEET_ROWS:
        raise SceneError(f"a workbook's sheet holds at most {_SHEET_ROWS:,} sites; write a .csv file")


def site_file(answer: Answer, suffix: str, progress: Progress | None = None) -> bytes:
    require_exportable(answer.scene, suffix)
    return _WRITERS[suffix.lower()](answer_tables(answer), progress)


def write_sites(answer: Answer, path: str | os.PathLike[str]) -> None:
    """If writing fails it raises `OSError`, and any old file stays whole."""
    write_atomically(path, site_file(answer, Path(path).suffix))


def _rows(columns: Columns, progress: Progress | None = None) -> Iterator[tuple[Any, ...]]:
    count = len(next(iter(columns.values())))
    for index, row in enumerate(zip(*columns.values(), strict=True)):
        if progress and index % _ROWS_PER_REPORT == 0:
            progress(index / count)
        yield row


def _csv(tables: AnswerTables, progress: Progress | None) -> bytes:
    columns = flat_table(tables, with_idle=True)
    return as_csv(ResultTable(list(columns), [], list(_rows(columns, progress))))


def _workbook(tables: AnswerTables, progress: Progress | None) -> bytes:
    import xlsxwriter  # few runs write a workbook

    summary = {heading: [value] for heading, value in tables.summary.items()}
    output = io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        xlsxwriter.Workbook(output, {"constant_memory": True, "tmpdir": folder}) as book,
    ):
        bold = book.add_format({"bold": True})
        for title, columns in (
            ("Sites", tables.sites | {key: with_numbers(cells) for key, cells in tables.others.items()}),
            ("Facilities", tables.facilities),
            ("Answer", summary),
        ):
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(columns):
                sheet.set_column(column, column, _COLUMN_WIDTHS.get(heading, max(len(heading) + 2, 12)))
                _write_cell(sheet, 0, column, heading, bold)
            for row, cells in enumerate(_rows(columns, progress if title == "Sites" else None), 1):
                for column, cell in enumerate(cells):
                    _write_cell(sheet, row, column, cell)
    return output.getvalue()


def _write_cell(sheet: Any, row: int, column: int, cell: Any, *style: Any) -> None:
    if not isinstance(cell, str):
        sheet.write(row, column, cell)
    elif cell.startswith("<r>") and cell.endswith("</r>"):  # XlsxWriter would copy this in as markup
        text = one_line(cell, _CELL_CHARACTERS)
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    elif cell:  # `write` would make a formula or a link of some texts
        sheet.write_string(row, column, one_line(cell, _CELL_CHARACTERS), *style)


def _geojson(tables: AnswerTables, progress: Progress | None) -> bytes:
    """Points whose `role` is "site" or "facility", one a line."""
    on_map = "longitude" in tables.axes
    axes = ["longitude", "latitude"] if on_map else tables.axes
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def features(role: str, columns: Columns, progress: Progress | None) -> Iterator[str]:
        for cells in _rows(columns, progress):
            properties = {"role": role, **dict(zip(columns, cells, strict=True))}
            geometry = {"type": "Point", "coordinates": [properties.pop(axis) for axis in axes]}
            yield encode({"type": "Feature", "geometry": geometry, "properties": properties})

    # A null "crs" is how GeoJSON's first specification says that coordinates are not degrees.
    members = {"type": "FeatureCollection", **({} if on_map else {"crs": None}), "answer": tables.summary}
    lines = [
        *features("site", tables.sites | tables.others, progress),
        *features("facility", tables.facilities, None),
    ]
    text = encode(members).removesuffix("}") + ', "features": [\n' + ",\n".join(lines) + "\n]}\n"
    return text.encode(errors="replace")


_WRITERS: dict[str, Callable[[AnswerTables, Progress | None], bytes]] = {
    ".csv": _csv,
    ".xlsx": _workbook,
    ".geojson": _geojson,
}
EXPORT_SUFFIXES = tuple(_WRITERS)

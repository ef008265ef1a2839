"""The tables of a web page, which many programs save under the name of a workbook."""

import re
from html.parser import HTMLParser

from heron_gui.common import limits
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.sites.formats.spreadsheets.grid import Merged, grid_table
from heron_gui.files.sites.table import Sheet, Table, require_column_count

_FED_CHARACTERS = 2**18
_UNSHOWN = ("script", "style", "sup")  # the last holds the marks of footnotes
_NOT_DISPLAYED = re.compile(r"display\s*:\s*none", re.IGNORECASE)  # as a table's keys for sorting are


def _span(value: str | None) -> int:
    return min(int(value), limits.TABLE_COLUMNS) if value and value.isdecimal() and len(value) < 9 else 1


class _Grid:
    """A merged cell has its text at the top left, as in a workbook."""

    def __init__(self) -> None:
        self.rows: list[list[list[str]]] = []  # each cell is the pieces of its text
        self.cell: list[str] | None = None
        self._merged: list[Merged] = []
        self._covered_until: dict[int, int] = {}  # by column, the count of rows up to which it is merged

    def add_cell(self, columns: int, rows: int) -> None:
        if not self.rows:
            self.rows.append([])
        row, self.cell = self.rows[-1], []
        while self._covered_until.get(len(row), 0) >= len(self.rows):
            row.append([])
        self._covered_until |= dict.fromkeys(range(len(row), len(row) + columns), len(self.rows) + rows - 1)
        self._merged += [Merged(len(row), len(self.rows), len(self.rows) + rows - 1)] * (rows > 1)
        row += [self.cell, *[[]] * (columns - 1)]
        require_column_count(len(row))

    def table(self, progress: Progress | None) -> Table:
        width = max(map(len, self.rows))
        texts = (
            [" ".join("".join(cell).split()) for cell in row] + [""] * (width - len(row)) for row in self.rows
        )
        return grid_table(
            ((n, cells) for n, cells in enumerate(texts, 1) if any(cells)),
            width,
            len(self.rows),
            progress,
            self._merged,
        )


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self._open: list[_Grid] = []
        self._hidden: list[str] = []  # the open tags from the outermost that is not shown

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.grids.append(_Grid())
            self._open.append(self.grids[-1])
        elif tag == "tr" and self._open:
            self._open[-1].rows.append([])
        elif tag in ("td", "th") and self._open:
            self._open[-1].add_cell(*(max(_span(dict(attrs).get(key)), 1) for key in ("colspan", "rowspan")))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        style = dict(attrs).get("style") or ""
        if tag in ("table", "tr", "td", "th"):
            self._hidden.clear()
        elif (
            tag in self._hidden
            or tag in _UNSHOWN
            or (tag in ("span", "div") and _NOT_DISPLAYED.search(style))
        ):
            self._hidden.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if self._hidden[-1:] == [tag]:
            self._hidden.pop()
        if tag == "table" and self._open:
            self._open.pop()
        elif tag in ("td", "th") and self._open:
            self._open[-1].cell = None

    def handle_data(self, data: str) -> None:
        if self._open and not self._hidden and self._open[-1].cell is not None:
            self._open[-1].cell.append(data)


def html_sheets(text: str, progress: Progress | None) -> list[Sheet]:
    parser = _Tables()
    for start in range(0, len(text), _FED_CHARACTERS):
        if progress:
            progress(start / len(text))
        parser.feed(text[start : start + _FED_CHARACTERS])
    parser.close()
    grids = [grid for grid in parser.grids if any(grid.rows)]
    if not grids:
        raise SceneError(
            "this is a web page with no table. A download may have saved a page in place of the file"
        )
    return [Sheet(f"table {number}", grid.table) for number, grid in enumerate(grids, 1)]

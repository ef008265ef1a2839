"""A table's text as cells: its separator, its title, its header and its rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from heron_gui import limits
from heron_gui.errors import SceneError
from heron_gui.files.sites.headings import names_coordinates
from heron_gui.files.sites.numerals import is_number
from heron_gui.progress import Progress

_SEPARATORS = "\t;|, "
_SAMPLE_ROWS = 200

Row = tuple[int, list[str]]  # its line in the file, and its cells


@dataclass(frozen=True)
class Sheet:
    separator: str
    title: str
    header: list[str]  # empty if there is none
    lines: list[int]
    columns: list[list[str]]
    title_lines: tuple[int, ...] = ()

    def label(self, column: int) -> str:
        heading = self.header[column] if self.header else ""
        return f"column {column + 1}" + (f" ({heading[:40]})" if heading else "")

    def place(self, row: int, column: int) -> str:
        return f"line {self.lines[row]}, {self.label(column)}"

    def numeric_columns(self) -> list[int]:
        """Those in which at least half of the first filled cells are numbers."""
        samples = [list(filter(None, cells[:_SAMPLE_ROWS])) for cells in self.columns]
        return [
            i for i, cells in enumerate(samples) if cells and 2 * sum(map(is_number, cells)) >= len(cells)
        ]


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for written in reader:
            cells = [cell.strip() for cell in written]
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) > limits.TABLE_COLUMNS:
                raise SceneError(f"line {line} has more than the limit of {limits.TABLE_COLUMNS} columns")
            if reader.line_num > line:
                _require_closed_quote(written, separator, line)
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise SceneError(f"line {line} cannot be read, perhaps for an unclosed quote: {error}") from None


def _require_closed_quote(cells: list[str], separator: str, line: int) -> None:
    """A stray quote swallows the rows after it into one cell, which would drop them unseen."""
    for column, cell in enumerate(cells):
        for rest in cell.splitlines()[1:]:
            if separator != " " and sum(is_number(part.strip()) for part in rest.split(separator)) >= 2:
                raise SceneError(f"line {line}, column {column + 1} opens a quote that is not closed")


def _all_decimals(rows: list[list[str]]) -> bool:
    """Whether some row has several numbers with a comma, and no comma stands outside a number."""
    with_comma = [
        [cell for cell in cells if "," in cell] for cells in rows if sum(map(is_number, cells)) >= 2
    ]
    return any(len(cells) > 1 for cells in with_comma) and all(
        is_number(cell) and not cell.endswith(",") for cells in with_comma for cell in cells
    )


def _separator(text: str) -> str:
    """The one that gives the most rows of one width with two numbers, or failing that a known header."""
    head = text[:200_000]

    def fitness(separator: str) -> tuple[bool, int, bool]:
        rows: list[list[str]] = []
        try:
            for _, cells in islice(_rows(head, separator), _SAMPLE_ROWS):
                rows.append(cells)
        except SceneError:
            pass  # reading in earnest reports it, if this is the separator
        named = separator != " " and any(map(names_coordinates, rows))
        widths = Counter(len(cells) for cells in rows if sum(map(is_number, cells)) >= 2)
        # "1,5;2,5" splits at commas too, but then the stronger separator is left inside the cells.
        split = sum(len(cells) > 1 for cells in rows) if separator in "\t;" else 0
        score = max(sum(widths.values()), split) if widths else 0
        # So does "1,5 2,5", into 1, "5 2" and 5.
        return named, score, (separator == "," and not widths) or (separator == " " and _all_decimals(rows))

    return max(_SEPARATORS, key=fitness)


def _header_and_first_row(rows: list[Row], separator: str) -> tuple[int | None, int]:
    for index, (_, cells) in enumerate(rows[:_SAMPLE_ROWS]):
        numbers = sum(map(is_number, cells))
        if names_coordinates(cells):
            return index, index + 1
        if numbers >= 2:
            break
    else:
        index = min(len(rows), _SAMPLE_ROWS)
    # A row with a number in a cell of its own is a bad site, not a title.
    while index > 0 and any(map(is_number, cells := rows[index - 1][1])):
        if separator == " " and len(cells) < len(rows[-1][1]) and not all(map(is_number, cells)):
            break
        index -= 1
    headed = index > 0 and len(rows[index - 1][1]) >= 2
    return (index - 1 if headed else None), index


def read_sheet(text: str, progress: Progress | None = None) -> Sheet:
    text = text.replace("\ufeff", "").replace(
        "\u200b", ""
    )  # unseen, and left by joining files or by a web page
    declared = re.match(r'"?sep=([^"\r\n])"?(?=[\r\n])', text, re.IGNORECASE)  # Excel's hint
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    rows: list[Row] = []
    line_count = max(text.count("\n"), text.count("\r"), 1)
    for row in _rows(text, separator):
        rows.append(row)
        if len(rows) > limits.TABLE_ROWS:
            raise SceneError(f"the table has more than the limit of {limits.TABLE_ROWS:,} rows")
        if progress and len(rows) % 10_000 == 0:
            progress(row[0] / line_count)
    header_row, first = _header_and_first_row(rows, separator)
    header = [] if header_row is None else rows[header_row][1]
    above = rows[: first if header_row is None else header_row]
    rows = rows[first:]
    if not rows:
        raise SceneError("the table has no row of numbers")
    width = _width(rows, header)
    columns = [[cells[i] if i < len(cells) else "" for _, cells in rows] for i in range(width)]
    title = (separator if separator == " " else ", ").join(filter(None, above[0][1])) if above else ""
    header = header and header + [""] * (width - len(header))
    lines, title_lines = [line for line, _ in rows], tuple(line for line, _ in above)
    return Sheet(separator, title.lstrip("# "), header, lines, columns, title_lines)


def _width(rows: list[Row], header: list[str]) -> int:
    """A row with cells to spare may have a separator inside a name or number, and so be shifted."""
    width = len(header) or Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    widest = width
    for line, cells in rows:
        if len(cells) > width:
            if header or any(map(is_number, cells[width:])):
                raise SceneError(
                    f"line {line}, column {width + 1} is one too many: the table has {width} columns. "
                    "Give the column a heading, or put quotes round a cell that holds the separator"
                )
            widest = max(widest, len(cells))
    return widest

"""CSV, TSV and their like.

The text comes in pieces of whole lines. numpy splits and converts a regular piece at once. The first
piece, which holds the header, and any irregular one go through the `csv` module.
"""

import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from heron_gui.common import limits
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.sites.cells.headings import Match, coordinate_match
from heron_gui.files.sites.cells.numerals import is_number
from heron_gui.files.sites.formats.header_row import (
    Row,
    find_layout,
    has_pair,
    header_match,
    number_count,
    trimmed,
)
from heron_gui.files.sites.table import (
    SAMPLE_ROWS,
    Block,
    Column,
    EmptySheetError,
    Rows,
    Table,
    require_column_count,
    require_site_count,
)

_SEPARATORS = "\t;|, "
_SNIFFED_CHARACTERS = 200_000
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?(?=[\r\n])', re.IGNORECASE)
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_HEADING_ENDING = re.compile(r"[(\[].*|no\.?|id|name|code|time|date", re.IGNORECASE)


@contextlib.contextmanager
def _long_cells() -> Iterator[None]:
    """An outline in WKT can pass the `csv` module's own limit of 131,072 characters."""
    previous = csv.field_size_limit(limits.UNPACKED_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(previous)


def _require_closed_quote(cells: list[str], separator: str, line: int) -> None:
    """A stray quote swallows the rows after it into one cell, which would drop them unseen."""
    for column, cell in enumerate(cells):
        for rest in cell.splitlines()[1:]:
            parts = [part.strip() for part in rest.split(None if separator == " " else separator)]
            if len(parts) >= len(cells) and number_count(parts) >= 2:
                raise SceneError(f"line {line}, column {column + 1} opens a quote that is not closed")


class _Splitter:
    """Splits pieces into rows with the `csv` module, which asks for the next piece if a cell runs on."""

    def __init__(self, pieces: list[str], separator: str) -> None:
        self.pieces, self.separator = pieces, separator
        self.next_piece, self.next_line = 0, 1
        self._lines_left = 0

    def _lines(self) -> Iterator[str]:
        while self.next_piece < len(self.pieces):
            lines = io.StringIO(self.pieces[self.next_piece], newline="").readlines()
            self.next_piece += 1
            self._lines_left = len(lines)
            for line in lines:
                self._lines_left -= 1
                yield line.strip().replace("\t", " ") + "\n" if self.separator == " " else line

    def rows(self) -> Iterator[Row]:
        """Those that are not empty, up to the first that ends a piece."""
        reader = csv.reader(self._lines(), delimiter=self.separator, skipinitialspace=True)
        before = self.next_line - 1
        try:
            for written in reader:
                line, self.next_line = self.next_line, before + reader.line_num + 1
                cells = list(map(str.strip, written))
                if len(cells) > limits.TABLE_COLUMNS:
                    cells = trimmed(cells)
                    require_column_count(len(cells), f"line {line}")
                if self.next_line > line + 1:
                    _require_closed_quote(cells, self.separator, line)
                if any(cells):
                    yield line, cells
                if not self._lines_left:
                    return
        except csv.Error as error:
            raise SceneError(f"line {self.next_line} cannot be read: {error}") from None


def _all_decimals(rows: list[list[str]]) -> bool:
    """Whether some row has several numbers with a comma, and no comma stands outside a number."""
    with_comma = [[cell for cell in cells if "," in cell] for cells in rows if number_count(cells) >= 2]
    return any(len(cells) > 1 for cells in with_comma) and all(
        is_number(cell) and not cell.endswith(",") for cells in with_comma for cell in cells
    )


def _find_separator(head: str) -> str:
    """The one that gives a known header, or failing that the most rows with coordinates."""

    def fitness(separator: str) -> tuple[bool, float, bool, bool]:
        rows: list[list[str]] = []
        with contextlib.suppress(SceneError):  # reading in earnest reports it, if this is the separator
            for _, cells in islice(_Splitter([head], separator).rows(), SAMPLE_ROWS):
                rows.append(trimmed(cells))
        numbered = sum(number_count(cells) >= 2 for cells in rows)
        paired = sum(has_pair(cells) for cells in rows if len(cells) > 1 or not cells[0][-1].isalnum())
        # "1,5;2,5" splits at commas too, but then the stronger separator is left inside the cells.
        split = sum(len(cells) > 1 for cells in rows) if separator in "\t;" else 0
        has_coordinates = bool(numbered or paired)
        score: float = max(numbered, paired, split) if has_coordinates else 0
        match = Match.NONE if separator == " " else max(map(header_match, rows), default=Match.NONE)
        named = match == Match.WHOLE or bool(match and score)
        if separator != " " and not has_coordinates:
            # A table of towns, or of amounts to join. A row counts half, as names hold commas too.
            score = sum(len(cells) > 1 and len(cells) == len(rows[-1]) for cells in rows) / 2
        # So does "1,5 2,5", into 1, "5 2" and 5.
        wins_ties = (separator == "," and not numbered) or (separator == " " and _all_decimals(rows))
        return named, score, has_coordinates, wins_ties

    return max(_SEPARATORS, key=fitness)


def _aligned_header(header: list[str], rows: list[Row], separator: str) -> list[str]:
    """Put each heading over its column, where the header has more or fewer cells than every row."""
    widths = {len(cells) for _, cells in rows}
    row_names = [cells[0] for _, cells in rows] == [str(row + 1) for row in range(len(rows))]
    row_names |= bool(header and coordinate_match(header[:2])) and not number_count([c[0] for _, c in rows])
    if header and widths == {len(header) + 1} and len(rows) > 1 and row_names and rows[0][1][-1]:
        return ["", *header]  # R writes no heading over its row names
    if separator != " " or len(header) <= max(widths):
        return header
    joined: list[str] = []
    for word in header[header[0] in ("#", "%", "//") :]:
        if joined and _HEADING_ENDING.fullmatch(word) and coordinate_match([*joined[-2:], word]) == 0:
            joined[-1] += " " + word
        else:
            joined.append(word)
    if len(joined) == max(widths):
        return joined
    if coordinate_match(header[:2]):
        return header
    raise SceneError(
        f"the header has {len(header)} words but the rows have {max(widths)} cells, so it is not clear "
        "which heading is which. Put quotes round a heading that has a space"
    )


def _refuse_early(pieces: list[str], separator: str, sites: int) -> None:
    """Refuse a file far sooner than by reading it, if its lines with two numbers pass the limit."""
    if sites + sum(max(piece.count("\n"), 1) + 1 for piece in pieces) <= limits.TABLE_ROWS:
        return
    two_numbers = re.compile(rf"\d{re.escape(separator)}[^\d\n]{{0,200}}\d[^\n]*")
    for piece in pieces:
        if '"' not in piece:  # a quoted cell may span lines
            sites += two_numbers.subn("", piece)[1]
            require_site_count(sites)


def _column_of(piece: str, separator: str, column: int) -> list[str]:
    if separator != " " and '"' not in piece:  # several times quicker
        return [line.split(separator)[column].strip() for line in piece.removesuffix("\n").split("\n")]
    with _long_cells():
        return [cells[column] for _, cells in _Splitter([piece], separator).rows()]


def _with_name_joined(cells: list[str], width: int) -> list[str]:
    """Where spaces separate cells, a name such as New York is several. Only one run of words may be long."""
    spare = len(cells) - width
    starts = [i for i in range(len(cells) - spare) if not any(map(is_number, cells[i : i + spare + 1]))]
    if spare <= 0 or not starts or starts[-1] - starts[0] >= len(starts):
        return cells
    first, after = starts[0], starts[0] + spare + 1
    return [*cells[:first], " ".join(cells[first:after]), *cells[after:]]


class _Body:
    """The rows below the header, gathered into columns."""

    def __init__(self, header: list[str], head: list[Row], separator: str) -> None:
        self.separator, self.headed = separator, bool(header)
        sample = [cells for _, cells in head[:SAMPLE_ROWS]]
        # A row with more cells than this may have a separator inside a name or number, and so be shifted.
        self.usual_width = len(header) or Counter(map(len, sample)).most_common(1)[0][0]
        fitting = [trimmed(cells) for _, cells in head if not self._is_shifted(cells)]
        self.width = max([len(trimmed(header)), *map(len, fitting)])
        self.blocks: list[list[Block]] = [[] for _ in range(self.width)]
        self.lines: list[Rows] = []
        self.faults: dict[int, str] = {}
        self.count = 0
        regular = [cells for cells in sample if len(cells) == self.usual_width]
        self._dtype = [
            (str(column), float if all(_PLAIN_NUMBER.fullmatch(row[column]) for row in regular) else object)
            for column in range(self.usual_width)
        ]

    def _is_shifted(self, cells: list[str]) -> bool:
        spare = cells[self.usual_width :]
        return any(spare) if self.headed else any(map(is_number, spare))

    def _add(self, lines: Rows, blocks: list[Block]) -> None:
        for column, block in zip(self.blocks, blocks, strict=True):
            column.append(block)
        self.lines.append(lines)
        self.count += len(lines)
        require_site_count(self.count // 2)  # rows without coordinates are no sites, but there is an end

    def add_rows(self, rows: list[Row]) -> None:
        for index, (_, cells) in enumerate(rows):
            if self.separator == " " and len(cells) > self.width:
                cells[:] = _with_name_joined(cells, self.width)
            if len(cells) < self.width:
                cells += [""] * (self.width - len(cells))
            elif len(cells) > self.usual_width and self._is_shifted(cells):
                self.faults[self.count + index] = (
                    f"column {self.usual_width + 1} is one too many: "
                    f"the table has {self.usual_width} columns. "
                    "Give the column a heading, or put quotes round a cell that holds the separator"
                )
        if rows:
            columns = islice(zip(*(cells for _, cells in rows), strict=False), self.width)
            self._add(np.array([line for line, _ in rows], np.int32), list(map(Block.of_texts, columns)))

    def add_regular(self, piece: str, first_line: int) -> int:
        """Add a piece in which every line is one row like the first ones. Return their number, or 0."""
        quoted = '"' in piece
        if self.width > self.usual_width or (quoted and (' "' in piece or piece.count('"') % 2)):
            return 0
        lines = piece.removesuffix("\n").split("\n")
        if not (lines[0].strip() and any(kind is float for _, kind in self._dtype)):
            return 0
        separator = None if self.separator == " " else self.separator
        try:
            records = np.loadtxt(
                lines, self._dtype, None, separator, quotechar='"' if quoted else None, ndmin=1
            )
        except ValueError:
            return 0
        if len(records) != len(lines):
            return 0
        blocks = []
        for column, (name, kind) in enumerate(self._dtype[: self.width]):
            if kind is float:
                cells = partial(_column_of, piece, self.separator, column)
                blocks.append(Block(len(lines), cells, records[name].copy()))
            else:
                blocks.append(Block.of_texts(list(map(str.strip, records[name].tolist()))))
        self._add(np.arange(first_line, first_line + len(lines), dtype=np.int32), blocks)
        return len(lines)


def read_delimited(pieces: list[str], progress: Progress | None = None) -> Table:
    # Byte-order marks and zero-width spaces are unseen, and left by joining files or by a web page.
    pieces = [piece.replace("\ufeff", "").replace("\u200b", "") for piece in pieces] or [""]
    if declared := _EXCEL_HINT.match(pieces[0]):
        pieces[0] = pieces[0][declared.end() :]
    with _long_cells():
        separator = declared[1] if declared else _find_separator("".join(pieces[:2])[:_SNIFFED_CHARACTERS])
        splitter = _Splitter(pieces, separator)
        head: list[Row] = []
        while len(head) < 2 * SAMPLE_ROWS and splitter.next_piece < len(pieces):
            head += splitter.rows()
            if progress:
                progress(0)
        layout = find_layout(head[:SAMPLE_ROWS], "line", spaced=separator == " ")
        head = head[layout.first :]
        if not head:
            raise EmptySheetError("the table has no row of numbers, and no heading such as 'city' over towns")
        _refuse_early(
            pieces[splitter.next_piece :], separator, len(head) * (splitter.next_piece < len(pieces))
        )
        header = _aligned_header(layout.header, head, separator)
        body = _Body(header, head, separator)
        body.add_rows(head)
        while splitter.next_piece < len(pieces):
            if progress:
                progress(splitter.next_piece / len(pieces))
            if count := body.add_regular(pieces[splitter.next_piece], splitter.next_line):
                splitter.next_piece += 1
                splitter.next_line += count
            else:
                body.add_rows(list(splitter.rows()))
    return Table(
        (header + [""] * body.width)[: body.width],
        list(map(Column, body.blocks)),
        np.concatenate(body.lines),
        separator=separator,
        escapes_formulas=True,
        title=layout.title,
        faults=body.faults,
        notices=layout.notices,
    )

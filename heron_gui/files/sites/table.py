"""The table that every format is read into.

A column is held in blocks of some thousand rows. That keeps millions of cells compact, and lets
long work report progress between blocks.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heron_gui.common import limits
from heron_gui.common.formatting import exact, one_line
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError

Cell: TypeAlias = str | float  # a float where the format itself says that the cell is a number
Rows: TypeAlias = NDArray[np.integer]

SAMPLE_ROWS = 200  # what a column holds is judged from so many filled cells
BLOCK_ROWS = 10_000
LARGEST_EXACT_INTEGER = 2**53  # a longer id is kept as text
PLANE = "plane"  # the coordinate system of a format whose coordinates are not on the Earth
WGS84 = "EPSG:4326"
_MOST_NAMED = 12  # runs of rows, or columns, in one message


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else exact(cell)


def number_or_text(text: str) -> Cell:
    """A number if it is one, and else the text, for a message to quote."""
    try:
        return float(text)
    except ValueError:
        return text.strip()


class Block(NamedTuple):
    """Consecutive cells of one column."""

    size: int
    cells: Callable[[], list[str]]
    numbers: Array | None = None  # those known without parsing `cells`, and NaN for the others
    typed: bool = False  # `numbers` are the format's own, so no decimal mark applies to them

    @classmethod
    def of_texts(cls, cells: Sequence[str]) -> "Block":
        joined = "\0".join(cells)  # one string takes a sixth of the memory of many short ones
        if joined.count("\0") >= len(cells):
            joined = "\0".join(cell.replace("\0", "") for cell in cells)
        return cls(len(cells), lambda: joined.split("\0"))

    @classmethod
    def of_numbers(cls, numbers: Array) -> "Block":
        return cls(
            len(numbers), lambda: ["" if n != n else exact(n) for n in numbers.tolist()], numbers, True
        )

    @classmethod
    def of_cells(cls, cells: Sequence[Any]) -> "Block":
        kinds = set(map(type, cells))
        if str not in kinds:
            return cls.of_numbers(np.array(cells, dtype=float))
        if kinds == {str}:
            return cls.of_texts(cells)
        numbers = np.array([np.nan if isinstance(cell, str) else cell for cell in cells])
        return cls.of_texts(list(map(cell_text, cells)))._replace(numbers=numbers, typed=True)


class Column:
    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self._starts = list(accumulate((block.size for block in blocks), initial=0))
        self._cached: tuple[int, list[str]] = (-1, [])

    @classmethod
    def of_cells(cls, cells: Sequence[Cell]) -> "Column":
        return cls([Block.of_cells(cells[i : i + BLOCK_ROWS]) for i in range(0, len(cells), BLOCK_ROWS)])

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, row: int) -> str:
        index, cached = bisect_right(self._starts, row) - 1, self._cached
        if cached[0] != index:
            cached = self._cached = index, self.blocks[index].cells()
        return cached[1][row - self._starts[index]]

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks:
            yield from block.cells()

    def spans(self, progress: Progress | None = None) -> Iterator[tuple[int, Block]]:
        """Each block with its first row."""
        for start, block in zip(self._starts, self.blocks, strict=False):
            if progress:
                progress(start / len(self))
            yield start, block

    @cached_property
    def sample(self) -> list[str]:
        """The first filled cells."""
        return list(islice(filter(None, self), SAMPLE_ROWS))


class Unsettled(NamedTuple):
    name: str  # as the file has it, with its state and country
    choices: Mapping[str, str]  # by a description, what `TableOptions.places` would take


class Pair(NamedTuple):
    """Two columns made from something that holds both coordinates."""

    first: int
    second: int
    kind: Literal["geometry", "wkt", "text"]  # the format's own; WKT or GeoJSON in a cell; "lat, lon"
    source: int | None = None  # the column that they were split from


@dataclass(frozen=True, eq=False)
class Table:
    header: list[str]  # a heading for each column, "" where there is none
    columns: list[Column]
    lines: Rows  # each row's number in its file
    row_word: str = "line"  # what that number counts
    separator: str = ","  # it settles numbers such as 1,234 when nothing else does
    title: str = ""
    faults: Mapping[int, str] = field(default_factory=dict)  # rows that could not be read, and why
    pairs: Sequence[Pair] = ()
    shapes: Mapping[int, Any] = field(default_factory=dict)  # shapely geometries of rows that are no point
    crs: str | None = None  # the coordinate system that the file states
    default_crs: str | None = None  # the one that its format implies
    notices: Sequence[str] = ()
    town_column: int | None = None  # the one that the coordinates were looked up by
    hint: str = ""  # a likely cause, to add to any refusal
    likely_weight: int | None = None  # the column that a join brought for it
    unsettled: Mapping[int, "Unsettled"] = field(
        default_factory=dict
    )  # the faulty rows whose town is in doubt
    escapes_formulas: bool = False  # whether '=1+1 stands for the text =1+1

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def has_header(self) -> bool:
        split = {column for pair in self.pairs if pair.source is not None for column in pair[:2]}
        return any(heading for column, heading in enumerate(self.header) if column not in split)

    def label(self, column: int) -> str:
        heading = one_line(self.header[column], 40)
        return f"column {column + 1}" + (f" ({heading})" if heading else "")

    def labels(self, columns: Sequence[int] | None = None, most: int = 30) -> str:
        listed = range(len(self.columns)) if columns is None else columns
        return ", ".join(map(self.label, listed[:most])) + (", …" if len(listed) > most else "")

    def place(self, row: int, column: int) -> str:
        return f"{self.row_word} {self.lines[row]}, {self.label(column)}"

    def name_rows(self, rows: Rows | Sequence[int]) -> str:
        return name_lines(self.row_word, self.lines[rows])


class NoCoordinatesError(SceneError):
    """No columns are surely the coordinates, so the table may yet be placed by its towns."""


class EmptySheetError(SceneError):
    """A sheet has no rows that could be sites, which is no fault if another sheet has."""


class Sheet(NamedTuple):
    """One of the tables in a file: a workbook's sheet, a layer, or a member of an archive."""

    name: str
    read: Callable[[Progress | None], Table]
    on_request: bool = False  # read only when asked for by name, as a hidden sheet is


def name_lines(word: str, lines: Rows) -> str:
    """As in "line 7", "lines 7 and 8" or "lines 3, 10 to 14 and 20"."""
    breaks = np.flatnonzero(np.diff(lines) != 1) + 1
    bounds = [0, *breaks[:_MOST_NAMED].tolist(), len(lines)][: _MOST_NAMED + 1]
    parts: list[str] = []
    for start, stop in pairwise(bounds):
        parts += [f"{lines[start]} to {lines[stop - 1]}"] if stop - start > 4 else map(str, lines[start:stop])
    if bounds[-1] < len(lines):
        parts.append(f"{len(lines) - bounds[-1]:,} more")
    listed = parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"
    return f"{word}{'s' if len(lines) > 1 else ''} {listed}"


def require_site_count(count: int) -> None:
    if count > limits.TABLE_ROWS:
        raise SceneError(f"the file has more than the limit of {limits.TABLE_ROWS:,} sites")


def require_column_count(count: int, place: str = "the table") -> None:
    if count > limits.TABLE_COLUMNS:
        raise SceneError(f"has more than the limit of {limits.TABLE_COLUMNS} columns", place)

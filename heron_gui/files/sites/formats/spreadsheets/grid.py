"""A table from rows of cells, as a workbook's sheet or an HTML table has them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from heron_gui.common.progress import Progress
from heron_gui.files.sites.cells.headings import is_identifier, is_site_noun, read_heading
from heron_gui.files.sites.cells.numerals import is_number, split_unit
from heron_gui.files.sites.formats.header_row import find_layout
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    SAMPLE_ROWS,
    Block,
    Cell,
    Column,
    EmptySheetError,
    Table,
    cell_text,
)


class Merged(NamedTuple):
    """Cells of one column, between the rows with these numbers."""

    column: int
    top: int
    bottom: int


def _filled_down(
    rows: Iterator[tuple[int, Sequence[Cell]]], merged: Sequence[Merged], header: Sequence[str]
) -> Iterator[tuple[int, Sequence[Cell]]]:
    """A merged name or id belongs to each of its rows. A merged amount must not count several times."""
    starting: dict[int, list[Merged]] = {}
    for one in merged:
        starting.setdefault(one.top, []).append(one)
    held: dict[int, tuple[int, Cell]] = {}  # by column: the last row, and the value
    for number, cells in rows:
        for column, _, bottom in starting.get(number, ()):
            heading = read_heading(header[column] if header else "")
            is_text = isinstance(cell := cells[column], str) and not is_number(split_unit(cell)[0])
            if is_text or is_identifier(heading) or is_site_noun(heading):
                held[column] = bottom, cell
        if held := {column: one for column, one in held.items() if one[0] >= number}:
            cells = [held[column][1] if column in held else cell for column, cell in enumerate(cells)]
        yield number, cells


def grid_table(
    rows: Iterator[tuple[int, Sequence[Cell]]],
    width: int,
    height: int,
    progress: Progress | None,
    merged: Iterable[Merged] = (),
) -> Table:
    """`rows` are those that are not empty, each with its number and `width` cells."""
    head = list(islice(rows, SAMPLE_ROWS))
    layout = find_layout([(number, list(map(cell_text, cells))) for number, cells in head], "row")
    first = head[layout.first][0] if layout.first < len(head) else 0
    rows = _filled_down(
        chain(head[layout.first :], rows), [one for one in merged if one.top >= first], layout.header
    )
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
    header, columns = layout.header or [""] * width, list(map(Column, blocks))
    return Table(header, columns, np.array(numbers), "row", title=layout.title, notices=layout.notices)

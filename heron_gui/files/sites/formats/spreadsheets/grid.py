"""A table from rows of cells, as a workbook's sheet or an HTML table has them."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from heron_gui.common.progress import Progress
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


def grid_table(
    rows: Iterator[tuple[int, Sequence[Cell]]], width: int, height: int, progress: Progress | None
) -> Table:
    """`rows` are those that are not empty, each with its number and `width` cells."""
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
    header, columns = layout.header or [""] * width, list(map(Column, blocks))
    return Table(header, columns, np.array(numbers), "row", title=layout.title, notices=layout.notices)

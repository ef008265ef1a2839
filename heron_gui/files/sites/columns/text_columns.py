"""The columns that are kept as text: the names, and those that have no role."""

from functools import partial
from itertools import compress, count

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.other_columns import Cells, OtherColumns
from heron_gui.common.progress import Progress
from heron_gui.files.formula_escape import unescaped
from heron_gui.files.sites.columns.choose import Columns
from heron_gui.files.sites.table import Column, Table


def kept_cells(
    column: Column, kept: NDArray[np.bool_], is_escaped: bool, progress: Progress | None = None
) -> Cells:
    texts: list[str] = []
    for start, block in column.spans(progress):
        wanted, cells = kept[start : start + block.size], block.cells()
        if is_escaped and "\0'" in "\0".join(["", *cells]):
            cells = list(map(unescaped, cells))
        texts += cells if wanted.all() else compress(cells, wanted)
    return tuple(texts)


def unused_columns(table: Table, columns: Columns, kept: NDArray[np.bool_]) -> OtherColumns | None:
    """A column with no heading goes by its number, and a repeated heading gets one."""
    used: set[int | None] = {
        *columns.chosen.values(),
        *(one for parts in columns.parts.values() for one in parts.values()),
    }
    used |= {one for pair in table.pairs for one in pair[:2]} | {
        columns.pair.source if columns.pair else None
    }
    makers = {}
    for index, (heading, column) in enumerate(zip(table.header, table.columns, strict=True)):
        if index not in used and (heading or column.sample):
            heading = (unescaped(heading) if table.escapes_formulas else heading) or f"column {index + 1}"
            choices = (f"{heading} {number}" if number > 1 else heading for number in count(1))
            makers[next(one for one in choices if one not in makers)] = partial(
                kept_cells, column, kept, table.escapes_formulas
            )
    return OtherColumns(int(kept.sum()), makers) or None

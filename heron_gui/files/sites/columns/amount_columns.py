"""The columns that a plan needs: a site's demand, and a facility's capacity and opening cost."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.values import decimal_marks, read_quantities, weights_mark
from heron_gui.files.sites.columns.choose import find_column
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.table import Table

_HEADINGS = {
    "capacity": r"(max\w* )?capacit(y|ies)\b.*",
    "opening cost": r"(opening|fixed|setup) ?costs?\b.*",
}


def facility_columns(table: Table) -> Iterator[tuple[str, int]]:
    for column, heading in enumerate(table.header):
        words = " ".join(re.split(r"[\W_]+", heading.casefold())).strip()
        yield from ((role, column) for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, words))


def read_amount_column(table: Table, column: int, decimal: str | None, notices: list[str]) -> Array:
    """With NaN for each cell that is no number."""
    doubts: list[str] = []
    mark = decimal_marks(table, [column], [], decimal, doubts, None)[column]
    mark = mark if decimal else weights_mark(table, column, mark, doubts)
    notices += doubts[-1:]  # the last says how it was read in the end
    return read_quantities(table, column, mark, False, None)[0]


def read_amounts(
    table: Table, options: TableOptions, kept: NDArray[np.bool_], of_facilities: bool, notices: list[str]
) -> dict[str, Array]:
    """By role, for the kept rows. A facility's empty cell is NaN."""
    columns: dict[str, int] = {}
    for role, column in facility_columns(table):
        if not of_facilities:
            notices.append(
                f"These rows were read as sites to serve, though {table.label(column)} "
                "suggests candidates (--candidates)."
            )
            break
        if columns.setdefault(role, column) != column:
            raise SceneError(
                f"the {role} could be {table.label(columns[role])} or {table.label(column)}; rename one"
            )
    if options.demand is not None:
        columns["demand"] = find_column(table, "demand", options.demand)
    amounts = {}
    for role, column in columns.items():
        values = read_amount_column(table, column, options.decimal, notices)
        for row in np.flatnonzero(kept & ~((values >= 0) & np.isfinite(values))).tolist():
            if (cell := table.columns[column][row].strip()) or role == "demand":
                raise SceneError(
                    f"must be a {role} of 0 or more, got {shown(cell)}", table.place(row, column)
                )
            values[row] = np.nan
        amounts[role] = values[kept]
    return amounts

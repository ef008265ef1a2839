"""Tables of results, as CSV, LaTeX or plain text."""

import csv
import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heron_gui.common.formatting import axis_names, bracketed, exact, one_line, tabular
from heron_gui.common.numerics import Array
from heron_gui.files.export.latex_text import latex_text, requirements
from heron_gui.files.formula_escape import escaped
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, packed_problem, row_name
from heron_gui.solvers.problem import SeveralFacilities, problem_of
from heron_gui.solvers.result import Batch

Cell = str | int | float | None
_COSINE_HEADINGS = ("cos_u%d", r"$\cos(a_i, u_{%d})$")
_PRODUCT_HEADINGS = ("dot_u%d", r"$\langle a_i, u_{%d} \rangle$")
_LONGEST_TABULAR = 40  # more rows than this run off a page


class ResultTable(NamedTuple):
    headings: list[str]
    latex_headings: list[str]
    rows: list[Sequence[Cell]]


def iterates_table(k: Sequence[int], x: Array, best: Array) -> ResultTable:
    axes = range(1, x.shape[1] + 1)
    return ResultTable(
        ["k", *axis_names(len(axes)), "V_k"],
        ["$k$", *(f"$x_{{k,{axis}}}$" for axis in axes), "$V_k$"],
        [[step, *point, value] for step, point, value in zip(k, x.tolist(), best.tolist(), strict=True)],
    )


def run_table(scene: Scene, run: Batch, in_degrees: bool = False) -> ResultTable:
    """`iterates_table`, but several facilities each have their columns. On a map those are `in_degrees`."""
    if not (in_degrees or isinstance(problem_of(scene), SeveralFacilities)):
        return iterates_table(run.k.tolist(), run.x, run.best)
    coordinates = metric_of(scene).coordinates(run.x.reshape(-1, scene.dimension))
    columns = [(axis, number) for number in range(1, scene.facilities + 1) for axis in coordinates]
    points = np.column_stack(list(coordinates.values())).reshape(len(run.k), -1)
    return ResultTable(
        ["k", *(f"{axis}_{number}" for axis, number in columns), "V_k"],
        ["$k$", *(f"{axis} {number}" for axis, number in columns), "$V_k$"],
        iterates_table(run.k.tolist(), points, run.best).rows,
    )


def cosines_table(
    scene: Scene,
    distances: Array,
    cosines: Array,
    multipliers: Array | None = None,
    facility: int | None = None,
) -> ResultTable:
    """A row for each target, and a last with the weighted sums. A maximum weighs each row by λᵢ too."""
    weights = packed_problem(scene).target_weights
    numbers = np.column_stack([weights, distances, cosines])
    rows: list[list[Cell]] = [[row_name(scene, row), *cells] for row, cells in enumerate(numbers.tolist())]
    coefficients = weights if multipliers is None else multipliers * weights
    label = "Weighted sum" if multipliers is None else "Sum weighted by multiplier and weight"
    label += "" if facility is None else f" for facility {facility}"
    rows.append([label, None, *(coefficients @ numbers[:, 1:]).tolist()])
    directions = range(1, cosines.shape[1] + 1)
    # Under another norm aᵢ is no unit vector, so its product with u is no cosine.
    plain, latex = _COSINE_HEADINGS if metric_of(scene).is_euclidean else _PRODUCT_HEADINGS
    headings = ["target", "weight", "distance", *(plain % j for j in directions)]
    latex_headings = ["Target", "$w_i$", "$d_i$", *(latex % j for j in directions)]
    if multipliers is not None:
        headings.append("multiplier")
        latex_headings.append("$\\lambda_i$")
        for cells, multiplier in zip(rows, [*multipliers.tolist(), None], strict=True):
            cells.append(multiplier)
    return ResultTable(headings, latex_headings, [*rows])


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return escaped(cell)
    return exact(cell) if isinstance(cell, float) else cell


def as_csv(table: ResultTable) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in (table.headings, *table.rows))
    written = text.getvalue()  # Excel reads UTF-8 only after a mark
    return written.encode("ascii" if written.isascii() else "utf-8-sig", errors="replace")


def printed_rows(table: ResultTable) -> list[list[str]]:
    """Each number to the precision that suits its column."""
    columns = zip(*table.rows, strict=True)
    scales = [max((abs(cell) for cell in cells if isinstance(cell, float)), default=0) for cells in columns]
    if table.headings[0] == "k":  # a coordinate that stays near 0 is no reason for exponents
        scales[1:-1] = [max(scales[1:-1])] * (len(scales) - 2)
    else:
        scales[3:] = [1.0] * len(scales[3:])

    def printed(cell: Cell, scale: float) -> str:
        if isinstance(cell, float):
            return tabular(cell, scale)
        return f"{cell:,}" if isinstance(cell, int) else one_line(cell or "")

    rows = [list(map(printed, row, scales)) for row in table.rows]
    for texts, (_, weight, *_) in zip(rows, table.rows, strict=True) if table.headings[1] == "weight" else ():
        texts[1] = exact(weight) if isinstance(weight, float) else ""  # as it was given
    return rows


def _latex_cell(cell: Cell, text: str) -> str:
    if cell is None or isinstance(cell, str):
        return latex_text(text)
    mantissa, _, exponent = text.replace(",", "{,}").partition("e")
    return f"${mantissa} \\times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def as_latex(table: ResultTable) -> bytes:
    long = len(table.rows) > _LONGEST_TABULAR
    environment = "longtable" if long else "tabular"
    named = isinstance(table.rows[0][0], str)
    body = [
        " & ".join(map(_latex_cell, cells, texts)) + r" \\"
        for cells, texts in zip(table.rows, printed_rows(table), strict=True)
    ]
    if named:
        body.insert(-1, r"\hline")
    lines = [
        f"\\begin{{{environment}}}{{{'l' if named else 'r'}{'r' * (len(table.headings) - 1)}}}",
        r"\hline",
        " & ".join(table.latex_headings) + r" \\",
        r"\hline",
        *([r"\endhead"] if long else []),
        *body,
        r"\hline",
        f"\\end{{{environment}}}\n",
    ]
    return "\n".join([*requirements(lines), *lines]).encode()


def as_paper_table(iterates: ResultTable) -> str:
    """k, x_k and V_k in aligned columns."""
    rows = [("k", "x_k", "V_k"), *((k, bracketed(x), best) for k, *x, best in printed_rows(iterates))]
    k_width, x_width, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(f"{k:>{k_width}}  {x:<{x_width}}  {best}" for k, x, best in rows)

"""The model of the cosine table: each target's weight, distance and cosines at the checked point."""

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter

from heron_gui.common.formatting import bracketed, one_line, readable, tabular
from heron_gui.ui.models import Models
from heron_gui.ui.panels.selection import Indices
from heron_gui.ui.panels.tables import ObjectModel
from heron_gui.ui.render.overlays.theorem import direction_name
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.table import Role
from heron_gui.ui.widgets.theme import tint
from heron_gui.ui.workers.analysis import AnalysisResult

_TOOLTIPS = {
    "Target": "The target or site",
    "wᵢ": "Its weight",
    "dᵢ": "The distance to it",
    "dᵢ, km": "The distance to it",
    "λᵢ": "Its multiplier. They sum to 1, and only the targets with the largest wᵢdᵢ have one",
}
_ROWS_IN_VIEW = 6  # in a longer table the farthest targets of a maximum come first
_MEASURED_ROWS = 20  # the column of names is fitted to these
_NARROWEST_BAR_PIXELS = 26
_BAR_OPACITY = 0.25
_TERM_BAR_PIXELS = 2


@guard_exceptions
class CosineModel(ObjectModel):
    words = 1
    _result: AnalysisResult  # there are no rows before the first

    def __init__(self, models: Models) -> None:
        super().__init__(models)
        self._order: Indices | None = None  # the check's row for each row of the table, if they differ
        self._sites: Indices | None = None  # likewise the row of the whole scene
        self._first_rows: Indices = np.empty(0, np.intp)
        self._first_cosine = 3  # a column
        self._decimals = 5

    def show_result(self, result: AnalysisResult | None) -> None:
        if result is None:
            self._first_cosine = 3
            self.reshape(0, ["Target", "wᵢ", "dᵢ", "cos(aᵢ, u)"])
            return
        check, group, before = result.check, result.checked_rows, (self._sites, self._first_rows)
        self._result, self._first_rows = result, result.answer.first_rows
        self._weights = result.answer.weights if group is None else result.answer.weights[group]
        self._multipliers = check.multipliers
        self._coefficients = check.coefficients
        self._largest_coefficient = float(self._coefficients.max(initial=0)) or 1.0
        self._order = None
        if self._multipliers is not None and len(self._weights) > _ROWS_IN_VIEW:
            self._order = np.argsort(~check.farthest, kind="stable")
        self._sites = self._order if group is None else group if self._order is None else group[self._order]
        self.reshape(len(self._weights), self._lay_out_columns())
        if not all(map(np.array_equal, before, (self._sites, self._first_rows))):  # type: ignore[arg-type]
            self.rows_reassigned.emit()

    def _lay_out_columns(self) -> list[str]:
        scene, count = self._result.scene, len(self._result.check.directions)
        leading = ["Target", "wᵢ", "dᵢ, km" if scene.projection else "dᵢ"]
        if self._multipliers is not None:
            leading.append("λᵢ")
        narrow = len(leading) + count + bool(scene.projection) > 5
        self._first_cosine, self._decimals = len(leading), 3 if narrow else 5
        # Under another norm aᵢ is no unit vector, so its product with u is no cosine.
        heading = (
            "⟨aᵢ, {}⟩" if not self._result.check.facts.euclidean else "cos {}" if narrow else "cos(aᵢ, {})"
        )
        return [*leading, *(heading.format(direction_name(index, count)) for index in range(count))]

    @property
    def cosine_columns(self) -> range:
        return range(self._first_cosine, len(self.headings))

    def keys_of(self, rows: Indices) -> Indices:
        sites = rows if self._sites is None else self._sites[rows]
        return np.searchsorted(self._first_rows, sites, side="right") - 1

    def sites_of(self, rows: Indices) -> Indices:
        return (rows if self._sites is None else self._sites[rows]) - self._first_rows[self.keys_of(rows)]

    def site_of(self, row: int) -> int:
        return row if self._sites is None else int(self._sites[row])

    def _check_row(self, row: int) -> int:
        return row if self._order is None else int(self._order[row])

    def text(self, row: int, column: int) -> str:
        if column == 0:
            return one_line(self._result.answer.row_name(self.site_of(row)), 200)
        check, index = self._result.check, self._check_row(row)
        if column == 1:
            return readable(self._weights[index])
        if column == 2:
            return "touches" if check.touching[index] else _distance_text(check.distances[index])
        if column < self._first_cosine and self._multipliers is not None:
            return f"{self._multipliers[index]:.3f}" if self._multipliers[index] > 0 else "0"
        return f"{self._cosine(row, column):z.{self._decimals}f}"

    def _cosine(self, row: int, column: int) -> float:
        check = self._result.check
        return float(check.subgradients[self._check_row(row)] @ check.directions[column - self._first_cosine])

    def decorate(self, painter: QPainter, row: int, column: int, cell: QRect) -> None:
        """A signed bar for the cosine, and along its foot a thin one for the target's term of the sum."""
        if column < self._first_cosine:
            return
        width = cell.width() - painter.fontMetrics().horizontalAdvance(" -0." + "0" * self._decimals)
        has_room = width >= _NARROWEST_BAR_PIXELS  # or else the thin bar alone runs under the number
        width = width if has_room else cell.width()
        theme, middle = self.models.options.theme, cell.left() + width // 2
        cosine = min(max(self._cosine(row, column), -1.0), 1.0)
        colour = theme.target if cosine > 0 else theme.constraint
        bar = QRectF(middle, cell.top() + 2, cosine * width / 2, cell.height() - 2)
        if has_room:
            painter.fillRect(middle, cell.top(), 1, cell.height(), theme.border)
            painter.fillRect(bar.normalized(), tint(colour, _BAR_OPACITY))
        bar.setTop(bar.bottom() - _TERM_BAR_PIXELS)
        bar.setWidth(bar.width() * self._coefficients[self._check_row(row)] / self._largest_coefficient)
        painter.fillRect(bar.normalized(), colour)

    def widest_texts(self) -> list[str]:
        names = (self.text(row, 0) for row in range(min(self.count, _MEASURED_ROWS)))
        heaviest = readable(self._weights.max()) if self.count else ""
        cosine, name = "-0." + "0" * self._decimals, max(["Target", *names], key=len) + " "
        widest = [name, max(heaviest, "0.0", key=len), "0.000000", "0.000"]
        return [*widest[: self._first_cosine], *[cosine] * (len(self.headings) - self._first_cosine)]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.ToolTipRole or not self.count:
            return super().headerData(section, orientation, role)
        if section < self._first_cosine:
            return _TOOLTIPS[self.headings[section]]
        direction = self._result.check.directions[section - self._first_cosine]
        meaning = (
            "the unit vector from the target's nearest point"
            if self._result.check.facts.euclidean
            else "a subgradient of the distance: a normal of the target with dual norm 1"
        )
        coordinates = bracketed((tabular(one, 1) for one in direction), most=8)
        return (
            f"aᵢ is {meaning}.\nThe direction is {coordinates}.\n"
            "The pale bar shows this number, and the thin bar its weighted term of the sum."
        )


def _distance_text(value: float) -> str:
    if not 1e-3 <= value < 1e7:
        return f"{value:.1e}"
    return f"{value:.{max(6 - len(str(int(value))), 0)}f}"

"""The cosine-sum check: the verdict, a row for each target, and the sums."""

import html

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from heron_gui.formatting import bracketed, one_line, tabular
from heron_gui.scene import packed_problem, row_name
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits import CONSTRAINT
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.tables import ObjectCells, ObjectTable
from heron_gui.ui.render.theorem import direction_name
from heron_gui.ui.widgets.basic import Choice, Label, Throttle, row
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.table import Role
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation

_SPOTS = {
    CheckLocation.ITERATE: "Check the run's present iterate",
    CheckLocation.OPTIMUM: "Check the answer",
    CheckLocation.PROBE: "Check a point that you drag along Ω",
}
_MOST_SUMS = 3


@guard_exceptions
class _Cosines(ObjectCells):
    words = 1
    _findings: AnalysisResult  # there are no rows before the first

    def show_findings(self, analysis_result: AnalysisResult | None) -> None:
        if analysis_result is None:
            self.reshape(0, ["Target", "wᵢ", "dᵢ", "cos(aᵢ, u)"])
            return
        self._findings, self._table, count = (
            analysis_result,
            packed_problem(analysis_result.scene),
            len(analysis_result.check.directions),
        )
        heading = "cos(aᵢ, {})" if count <= 2 else "cos {}"
        cosines = [heading.format(direction_name(index, count)) for index in range(count)]
        self.reshape(len(analysis_result.check.distances), ["Target", "wᵢ", "dᵢ", *cosines])

    def key_of(self, row: int) -> int:
        return self._table.target_of(row)

    def row_of(self, key: int) -> int | None:
        known = self.count and CONSTRAINT < key < len(self._findings.scene.targets)
        return int(self._table.first_rows[key]) if known else None

    def text(self, row: int, column: int) -> str:
        check = self._findings.check
        if column == 0:
            return one_line(row_name(self._findings.scene, row), 200)
        if column == 1:
            return f"{self._table.weights[row]:.7g}"
        if column == 2:
            return "touches" if check.touching[row] else _distance_text(check.distances[row])
        decimals = 5 if len(check.directions) <= 2 else 3
        return f"{check.subgradients[row] @ check.directions[column - 3]:z.{decimals}f}"

    def widest_texts(self) -> list[str]:
        """For each column after the first."""
        heaviest = f"{self._table.weights[:-1].max():.7g}" if self.count else ""
        cosine = "cos(aᵢ, u₂)" if len(self.headings) <= 5 else "-0.000 "
        return [max(heaviest, "0.0", key=len), "0.000000", *[cosine] * (len(self.headings) - 3)]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.ToolTipRole or not self.count:
            return super().headerData(section, orientation, role)
        if section < 3:
            return ("The target", "Its weight", "The distance to it")[section]
        direction = bracketed(
            (tabular(one, 1) for one in self._findings.check.directions[section - 3]), most=8
        )
        return f"aᵢ is the unit vector from the target's nearest point.\nThe direction is {direction}."


class OptimalityPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Optimality", models)
        self.spots = Choice(
            {spot: (spot.value, tip) for spot, tip in _SPOTS.items()}, models.analysis.check_at
        )
        self.heading.addWidget(Label("at", "muted"))
        self.heading.addWidget(self.spots)
        self.verdict = Label(wrap=True)
        self.verdict.setTextFormat(Qt.TextFormat.RichText)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.verdict.setMinimumHeight(
            3 * self.fontMetrics().lineSpacing() + 2
        )  # so that the table holds still
        self._cells = _Cosines(models)
        self.table = ObjectTable(self._cells, "Distances and cosines", "Each target, from the checked point")
        self._sum_name, self.sums, self.residual = Label(), Label(scale=1.45), Label(tone="muted")
        self.sums.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.sums.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.residual.setToolTip(
            "The distance from 0 to Σwᵢ∂d + N(x; Ω), over Σwᵢ. It is 0 exactly at an optimum."
        )
        self.heading.insertWidget(1, self.residual)
        total = row(self._sum_name)
        total.addWidget(self.sums, 1)
        self.body.addWidget(self.verdict)
        self.body.addWidget(self.table, 1)
        self.body.addLayout(total)
        Throttle(self, self._refresh, models.analysis.changed, models.options.theme_changed)

    def _refresh(self) -> None:
        analysis_result, theme = self.models.analysis.result, self.models.options.theme
        self.spots.show_value(self.models.analysis.spot)
        self.spots.setEnabled(analysis_result is not None)
        self._cells.show_findings(analysis_result)
        self.table.fit_columns(self._cells.widest_texts())
        self._sum_name.setText("Σ wᵢ cos(aᵢ, u)")
        if analysis_result is None:
            self.verdict.say("The check appears here once there is an answer.", "muted")
            self.sums.say("–", "muted")
            self.residual.clear()
            return
        check = analysis_result.check
        headline, reason = map(html.escape, check.verdict)
        colour = theme.optimum if check.facts.optimal else theme.ink
        self.verdict.say(f'<b style="color: {colour}">{headline}</b> {reason}', "")
        self.residual.setText(
            f"residual {check.facts.residual:.0e}" if check.facts.residual else "residual 0"
        )
        sums = [_sum_text(value, len(check.cosine_sums)) for value in check.cosine_sums[:_MOST_SUMS]]
        if len(check.cosine_sums) > _MOST_SUMS:
            self._sum_name.setText(f"Largest of {len(check.cosine_sums)} sums")
            sums = [_sum_text(check.cosine_sums[np.abs(check.cosine_sums).argmax()], 1)]
        self.sums.say("   ".join(sums) or "–", "good" if check.facts.optimal and check.facts.level else "")


def _distance_text(value: float) -> str:
    if not 1e-3 <= value < 1e7:
        return f"{value:.1e}"
    return f"{value:.{max(6 - len(str(int(value))), 0)}f}"


def _sum_text(value: float, count: int) -> str:
    decimals = 5 if count < 3 else 3
    return f"{value:z.{decimals}f}" if abs(value) < 100 else f"{value:.{decimals - 1}g}"

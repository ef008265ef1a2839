"""The Optimality panel: the verdict, the cosine table, its sums and the residual."""

import html

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from heron_gui.ui.gestures.probe import MoveProbe
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import Models
from heron_gui.ui.panels.base import OptionCheckBox, Panel
from heron_gui.ui.panels.cosines import CosineModel
from heron_gui.ui.panels.tables import ObjectTable
from heron_gui.ui.widgets.controls import Choice, row
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation

_LOCATIONS = {
    CheckLocation.ITERATE: "Check the run's present iterate",
    CheckLocation.OPTIMUM: "Check the answer",
    CheckLocation.PROBE: "Check a point that you drag along Ω",
}
_MOST_SUMS = 3
_FEWEST_VERDICT_LINES = 2


@guard_exceptions
class OptimalityPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Optimality", models)
        self.locations = Choice(
            {location: (location.value, tip) for location, tip in _LOCATIONS.items()},
            models.analysis.check_at,
        )
        self.heading.addWidget(Label("at", "muted"))
        self.heading.addWidget(self.locations)
        self.verdict = Label(wrap=True)
        self.verdict.setTextFormat(Qt.TextFormat.RichText)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._cells = CosineModel(models)
        self.table = ObjectTable(self._cells, "Distances and cosines", "Each target, from the checked point")
        self.sum_name, self.sums, self.residual = Label(), Label(scale=1.3), Label(tone="muted")
        for label in (self.sums, self.residual):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.head_to_tail = OptionCheckBox(
            models.options,
            "head_to_tail",
            "Head to tail",
            "Chain the arrows wᵢaᵢ on the canvas. At an optimum the chain closes, or ends on Ω's normal",
        )
        self.body.addWidget(self.verdict)
        self.body.addWidget(self.table, 1)
        for left, right in ((self.sum_name, self.sums), (self.head_to_tail, self.residual)):
            line = row(left)
            line.addWidget(right, 1)
            self.body.addLayout(line)
        self.body.setSpacing(2)
        models.document.settled.connect(self._shrink_verdict)
        self._shrink_verdict()
        self.follow_analysis(self._refresh, models.options.theme_changed)

    def _refresh(self) -> None:
        analysis, result = self.models.analysis, self.models.analysis.result
        self.locations.show_value(analysis.location)
        self.locations.setEnabled(result is not None)
        self._cells.show_result(result)
        self.table.fit_columns(self._cells.widest_texts(), self._cells.cosine_columns)
        self.head_to_tail.setVisible(result is not None)
        if result is None:
            self.verdict.show_text("The check appears here once there is an answer.", "muted")
            for label in (self.sum_name, self.sums, self.residual):
                label.clear()
            return
        self.locations.buttons[CheckLocation.PROBE].setVisible(MoveProbe in kind_of(result.scene).gestures)
        self._show_verdict(result)
        self._show_sums(result)

    def _show_verdict(self, result: AnalysisResult) -> None:
        theme, optimal = self.models.options.theme, result.check.facts.optimal
        headline, reason = result.check.verdict
        if result.group:  # the check says nothing about the placement as a whole
            noun = "Facility" if result.group.facility < result.checked.placed else "Fixed facility"
            number = result.checked.facilities[result.group.facility].number
            headline = f"{noun} {number}, for its own targets: {headline.lower()}"
            if result.checked.label:
                headline = f"Not the best placement. {headline}"
        colour = theme.optimum if optimal and not result.checked.label else theme.text
        self.verdict.show_text(
            f'<b style="color: {colour}">{html.escape(headline)}</b> {html.escape(reason)}', ""
        )

        # It only grows during a run or a drag, so that the table holds still.
        needed = self.verdict.heightForWidth(self.verdict.width())
        if self.isVisible() and needed > self.verdict.minimumHeight():
            self.verdict.setMinimumHeight(needed)

    def _shrink_verdict(self) -> None:
        self.verdict.setMinimumHeight(_FEWEST_VERDICT_LINES * self.fontMetrics().lineSpacing())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._shrink_verdict()

    def _show_sums(self, result: AnalysisResult) -> None:
        check, factor, sums = result.check, result.answer.objective.coefficient, result.check.cosine_sums
        name = f"Σ {factor} cos(aᵢ, u)" if check.facts.euclidean else f"Σ {factor} ⟨aᵢ, u⟩"
        if len(sums) > _MOST_SUMS:
            name, sums = f"Largest of {len(sums)} sums", sums[[np.abs(sums).argmax()]]
        self.sum_name.setText(name)
        text = "   ".join(_sum_text(value, len(sums)) for value in sums)
        self.sums.show_text(
            text or "–",
            "good" if check.facts.optimal and check.facts.level and not result.checked.label else "",
        )
        self.residual.setText(f"residual {check.facts.residual:.1g}")
        self.residual.setToolTip(
            f"The distance from 0 to Σ{factor}∂d + N(x; Ω), over Σ{factor}. It is 0 at an optimum,\n"
            f"and counts as 0 up to {check.facts.tolerance:.0e}."
        )


def _sum_text(value: float, count: int) -> str:
    decimals = 5 if count < 3 else 3
    return f"{value:z.{decimals}f}" if abs(value) < 100 else f"{value:.{decimals - 1}g}"

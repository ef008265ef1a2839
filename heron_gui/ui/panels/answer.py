"""x*, D* and the proved gap."""

import contextlib

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from heron_gui.formatting import bracketed, exact, point_text, value_text
from heron_gui.progress import Cancelled
from heron_gui.ui.dialogs.current_result import current_result
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits import all_keys, shape_of
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.widgets.basic import Label, Throttle, small_button
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.workers.analysis import AnalysisResult


def answer_text(analysis_result: AnalysisResult) -> str:
    """With every digit."""
    best = analysis_result.answer.best
    star = "*" * (best.status == "optimal")
    lines = [f"x{star} = {bracketed(map(exact, best.x))}", f"D{star} = {exact(best.value)}"]
    if best.lonlat:
        lines.append(f"longitude, latitude = {bracketed(map(exact, best.lonlat))}")
    lines.append(
        f"proved gap = {analysis_result.answer.optimal_value.gap_text(best.gap)}"
        if star
        else f"not proved: {best.reason}"
    )
    return "\n".join(lines)


def copy_answer(parent: QWidget, models: Models) -> None:
    with contextlib.suppress(Cancelled):
        if analysis_result := current_result(parent, models):
            QGuiApplication.clipboard().setText(answer_text(analysis_result))
            models.toolbox.announced.emit("The answer is on the clipboard, with every digit.")


def _proof(analysis_result: AnalysisResult) -> str:
    best, scene = analysis_result.answer.best, analysis_result.scene
    if best.status != "optimal":
        return f"Not proved: {best.reason}."
    words = analysis_result.answer.optimal_value.gap_text(best.gap)
    words += (f" ({best.gap / best.value:.0e} of D*)" if best.gap else "") + ", proved"
    words += " in the plane" * bool(scene.projection)
    bounded = any(shape_of(scene, key).bounded for key in all_keys(scene))
    return words if bounded else f"{words}, though no set is bounded"


@guard_exceptions
class AnswerPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Answer", models)
        self.point, self.place, self.value, self.gap = values = [Label(wrap=True) for _ in range(4)]
        self._names = [Label(name, "muted") for name in ("x*", "Place", "D*", "Gap")]
        self._rows = QFormLayout()
        self._rows.setVerticalSpacing(1)
        self._rows.setHorizontalSpacing(10)
        tips = (
            "The best point",
            "The best point in degrees",
            "Its summed distance to the targets",
            "No point of Ω has a sum lower than D* by more than this",
        )
        for name, label, tip in zip(self._names, values, tips, strict=True):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            label.setToolTip(tip)
            self._rows.addRow(name, label)
        self._copy = small_button(
            "Copy", "Copy the answer with every digit", lambda: copy_answer(self, models)
        )
        self.heading.addWidget(self._copy)
        self.body.addLayout(self._rows)
        Throttle(self, self._refresh, models.analysis.changed)

    def _refresh(self) -> None:
        analysis_result = self.models.analysis.result
        self._copy.setEnabled(analysis_result is not None)
        self._rows.setRowVisible(self.place, bool(analysis_result and analysis_result.answer.best.lonlat))
        if analysis_result is None:
            for label in (self.point, self.value, self.gap):
                label.say("–", "muted")
        else:
            self._show(analysis_result)
        self._fit_height()

    def _show(self, analysis_result: AnalysisResult) -> None:
        best, proved = analysis_result.answer.best, analysis_result.answer.optimal_value.proved
        self._names[0].setText("x*" if proved else "x")
        self._names[2].setText("D*" if proved else "D")
        point = point_text(best.x, analysis_result.answer.length, most=5)
        self.point.say(point + " km" * bool(best.lonlat), "")
        if best.lonlat:
            self.place.setText("longitude {:.5f}°, latitude {:.5f}°".format(*best.lonlat))
        self.value.say(value_text(best.value, analysis_result.answer.optimal_value.rounding), "")
        self.gap.say(_proof(analysis_result), "good" if proved else "fault")

    def _fit_height(self) -> None:
        """A dock does not ask how tall wrapped text is."""
        room = (
            self.width()
            - self._rows.geometry().left()
            - 20
            - max(name.sizeHint().width() for name in self._names if not name.isHidden())
        )
        for label in (self.point, self.place, self.value, self.gap):
            box = label.fontMetrics().boundingRect(
                0, 0, max(room, 150), 0, Qt.TextFlag.TextWordWrap, label.text()
            )
            label.setFixedHeight(box.height())
        self.setFixedHeight(self.body.minimumSize().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

"""The Answer panel: the best point, its value and whether it is proved."""

import contextlib
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QWidget

from heron_gui.answer.summary import ROW_ORDER, Row
from heron_gui.common.formatting import exact, typed_number
from heron_gui.common.progress import Cancelled
from heron_gui.scene import packed_problem
from heron_gui.solvers.status import SAVED
from heron_gui.ui.dialogs.current_result import current_result
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.answer_text import answer_rows, clipboard_text
from heron_gui.ui.panels.base import OptionCheckBox, Panel
from heron_gui.ui.widgets.controls import row, small_button
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.text_fields import Field


def copy_answer(parent: QWidget, models: Models) -> None:
    with contextlib.suppress(Cancelled):
        if result := current_result(parent, models):
            QGuiApplication.clipboard().setText(clipboard_text(result.shown))
            models.status.announced.emit("The answer is on the clipboard, with every digit.")


class _NearOptimalControl(QWidget):
    """Shades the points of Ω whose value is within a percentage of the best."""

    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__()
        self._models = models
        tooltip = "Shade the part of Ω where the cost is within this percentage of the best"
        self.switch = OptionCheckBox(models.options, "near_optimal", "Shade within", tooltip)
        self._percent = Field("Percentage", tooltip, self._set_percent, refusal)
        self._percent.setMaximumWidth(self.fontMetrics().horizontalAdvance("00000"))
        self.setLayout(row(self.switch, self._percent, Label("%"), gap=3))
        models.planning.changed.connect(self._show_percent)
        self._show_percent()

    def refuse(self, refused: bool) -> None:
        self.switch.setEnabled(not refused)
        self._percent.setEnabled(not refused)
        self.setToolTip("The shading needs convex targets" * refused)

    def _set_percent(self, text: str) -> None:
        self._models.planning.set_near_optimal_percent(typed_number(text.strip().removesuffix("%")))
        self._models.options["near_optimal"] = True

    def _show_percent(self) -> None:
        self._percent.show_value(exact(self._models.planning.near_optimal_percent))


@guard_exceptions
class AnswerPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Answer", models)
        self._rows = {key: (Label(tone="muted"), Label(wrap=True)) for key in ROW_ORDER}
        labels = [label for _, label in self._rows.values()]
        self.shown, self.point, self.place, self.town, self.distances, self.within = labels[:6]
        self.value, self.costs, self.baseline, self.gap, self.weights, self.uniqueness, self.water = labels[
            6:
        ]
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setHorizontalSpacing(8)
        grid.setColumnStretch(1, 1)
        for line, (name, label) in enumerate(self._rows.values()):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            for column, part in enumerate((name, label)):
                part.setAlignment(Qt.AlignmentFlag.AlignTop)
                grid.addWidget(part, line, column)
        self.to_land = small_button("Keep on land", "Allow no place in a sea or lake", self._keep_on_land)
        grid.addWidget(
            self.to_land, len(labels) - 1, 1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
        )
        self.water.setContentsMargins(0, 1, self.to_land.sizeHint().width() + 4, 3)
        self.notice, self.refusal = Label(wrap=True), Label(tone="error", wrap=True)
        self.refusal.hide()
        self.near_optimal = _NearOptimalControl(models, self.refusal)
        analysis = models.analysis
        self._stop = small_button("Stop", "Keep the best answer so far", lambda: analysis.cancel_refining())
        self._search = small_button(
            "Search longer", "Look further for a better placement", lambda: analysis.search_longer()
        )
        self._copy = small_button(
            "Copy", "Copy the answer with every digit", lambda: copy_answer(self, models)
        )
        for control in (self.near_optimal, self._stop, self._search, self._copy):
            self.heading.addWidget(control)
        self.body.addWidget(self.refusal)
        self.body.addWidget(self.notice)
        self.body.addLayout(grid)
        self.body.addStretch()
        self.follow_analysis(self._refresh, models.document.settled)

    def _keep_on_land(self) -> None:
        self.models.document.apply("Keep on Land", partial(edits.change_problem, on_land=True))

    def _refresh(self) -> None:
        result, obstacle = self.models.analysis.result, self.models.analysis.obstacle
        final = result is not None and result.answer.final
        several = result is not None and result.answer.has_several
        is_saved = result is not None and result.answer.result.reason == SAVED
        self._search.setText("Prove" if is_saved else "Search longer")
        self._copy.setEnabled(result is not None)
        self.to_land.setVisible(
            bool(result and result.shown.water_note and not (result.scene.on_land or result.shown.is_kept))
        )
        self.near_optimal.refuse(result is not None and not packed_problem(result.scene).has_convex_targets)
        self._stop.setVisible(result is not None and not final)
        self._search.setVisible(
            final
            and several
            and result is not None
            and result.answer.result.status != "optimal"
            and not result.shown.is_kept
        )
        self.near_optimal.setVisible(final and not several and self.models.document.scene.dimension == 2)
        self._show_rows(answer_rows(result) if result else {})
        if result:
            self.notice.show_text("")
        elif obstacle:
            self.notice.show_text(obstacle, "error")
        else:
            has_targets = bool(self.models.document.scene.targets)
            self.notice.show_text(
                "Solving…" if has_targets else "Draw a target, or open a file of sites.", "muted"
            )
        self._fit_height()

    def _show_rows(self, rows: dict[str, Row]) -> None:
        for key, (name, label) in self._rows.items():
            shown = rows.get(key, Row("", "", ""))
            name.show_text(shown.name)
            label.show_text(shown.text, shown.tone)
            label.setToolTip(shown.tooltip)

    def _fit_height(self) -> None:
        """A dock does not ask how tall wrapped text is."""
        height = self.body.totalHeightForWidth(self.width())
        if self.models.document.in_gesture:  # so that the panels below hold still during a drag
            height = max(height, self.height())
        self.setFixedHeight(max(height, 3 * self.fontMetrics().lineSpacing() + 6))

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._fit_height()
        return handled

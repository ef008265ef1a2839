"""The Convergence panel: k, x_k and V_k, their plot, and the settings of the run."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QWidget

from heron_gui.common.formatting import (
    bracketed,
    exact,
    readable,
    rounded,
    tabular,
    typed_count,
    typed_number,
)
from heron_gui.sets import Ball
from heron_gui.solvers.iterative.subgradient import Subgradient, step_warning
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.run.convergence_plot import ConvergencePlot
from heron_gui.ui.widgets.controls import row, small_button, with_tab_focus
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.text_fields import Field
from heron_gui.ui.workers.analysis import AnalysisResult

_MOST_COORDINATES = 4
_LARGE_VALUE = 1e3  # from here on, the paper's five decimals are more than can be read
_SAME_COST = 5e-5  # a smaller share would read 0.00%


class PrintedFormula(QCheckBox):
    """Shown only where it applies: to the subgradient method, with a ball as the constraint."""

    def __init__(self, models: Models, parent: QWidget) -> None:
        super().__init__("The paper's printed disk formula", parent)
        self._document, self._playback = models.document, models.playback
        with_tab_focus(
            self,
            self.text(),
            "Sends every iterate to the ball's surface, even one inside it.\n"
            "This gives the paper's tables, but it is not the projection of Theorem 4.1.",
        )
        self.clicked.connect(self._switch)
        self._document.settled.connect(self._refresh)
        self._playback.methods_changed.connect(self._refresh)
        self._refresh()

    def _switch(self, on: bool) -> None:
        self._document.apply("Change Formula", lambda scene: edits.change_run(scene, onto_boundary=on))

    def _refresh(self) -> None:
        scene = self._document.scene
        self.setVisible(isinstance(scene.constraint, Ball) and Subgradient.name in self._playback.methods)
        self.setChecked(scene.run.onto_boundary)


class ConvergencePanel(Panel):
    table_requested = Signal()

    def __init__(self, models: Models) -> None:
        super().__init__("Convergence", models)
        self.k, self.value, self.point = Label(), Label(), Label()
        self.point.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.plot = ConvergencePlot(models.options.theme)
        self.refusal, self.warning = Label(tone="error", wrap=True), Label(tone="error", wrap=True)
        self.scale = self._field(
            "step_scale", "The first step size, α₁. Empty: fitted to the scene", _optional
        )
        self.power = self._field(
            "step_power", "How fast the step size shrinks. The theorem needs ½ < power ≤ 1", typed_number
        )
        self.count = self._field("iterations", "The last k of the run", typed_count)
        digit = self.fontMetrics().horizontalAdvance("0")
        self.power.setMaximumWidth(6 * digit)
        self.count.setMaximumWidth(11 * digit)
        self._last_k, self.step_size = QWidget(self), QWidget(self)
        self._last_k.setLayout(row(Label("up to k =", "muted"), self.count, gap=4))
        name, over = Label("Step size αₖ =", "muted"), Label("÷ k to the power", "muted")
        self.step_size.setLayout(row(name, self.scale, over, self.power, gap=4))
        self.formula = PrintedFormula(models, self)
        self.heading.addWidget(self._last_k)
        self.heading.addWidget(
            small_button("Table", "Show k, xₖ and Vₖ as in the paper's tables", self.table_requested.emit)
        )
        self.body.addLayout(row(self.k, None, self.value))
        for part in (self.point, self.plot, self.step_size, self.formula, self.refusal, self.warning):
            self.body.addWidget(part, int(part is self.plot))
        self.body.setSpacing(2)
        self.refusal.hide()
        models.options.theme_changed.connect(self._follow_theme)
        models.document.settled.connect(self._show_settings)
        models.playback.methods_changed.connect(self._show_settings)
        self._show_settings()
        self.follow_analysis(self._refresh)

    def _field(self, key: str, tooltip: str, read: Callable[[str], Any]) -> Field:
        def apply(text: str) -> None:
            self.models.document.apply(
                "Change Run", lambda scene: edits.change_run(scene, **{key: read(text)})
            )

        return Field(key.replace("_", " ").capitalize(), tooltip, apply, self.refusal)

    def _follow_theme(self) -> None:
        self.plot.set_theme(self.models.options.theme)

    def _show_settings(self) -> None:
        scene = self.models.document.scene
        has_step_size = Subgradient.name in self.models.playback.methods
        self.step_size.setVisible(has_step_size)
        self._last_k.setVisible(not self.models.playback.settles)
        self.scale.show_value("" if scene.run.step_scale is None else exact(scene.run.step_scale))
        self.power.show_value(exact(scene.run.step_power))
        self.count.show_value(f"{scene.run.iterations:,}")
        self.warning.show_text(step_warning(scene.run) if has_step_size else "")

    def _refresh(self) -> None:
        result = self.models.analysis.result
        self.plot.show_result(result)
        self.k.setText(f"k = {result.trail.k[-1]:,}" if result else "k = –")
        self.value.setText(f"Vₖ = {_value_text(result.trail.best[-1]) if result else '–'}")
        self.point.setText(_iterate_text(result) if result else "xₖ = –")
        self.scale.setPlaceholderText(f"auto {rounded(result.step_scale, digits=2)}" if result else "auto")


def _value_text(value: float) -> str:
    if math.isnan(value):  # it is worked out when a drag ends
        return "…"
    return readable(value, 8) if value >= _LARGE_VALUE else tabular(value, value)


def _iterate_text(result: AnalysisResult) -> str:
    scene, x, length = result.scene, result.trail.x[-1], result.answer.mean_distance
    if result.group:
        has_ended = result.trails and not result.shown.label
        if has_ended and (extra := result.trail.best[-1] / (result.answer.value or 1.0) - 1) > _SAME_COST:
            return f"The run is {extra:.2%} above the best, which is on show"
        return "Each step assigns, then relocates"
    if scene.projection:
        text = result.answer.metric.place_text(x, length)
    else:  # with a fixed number of decimals, so that the line holds still during a run
        text = bracketed((tabular(one, length) for one in x[: _MOST_COORDINATES + 1]), _MOST_COORDINATES)
    method = f"{ITERATIVE_SOLVERS[next(iter(result.trails))].title}: " if len(result.trails) > 1 else ""
    return f"{method}xₖ = {text}"


def _optional(text: str) -> float | None:
    return None if text.strip().lower() in ("", "auto") else typed_number(text)

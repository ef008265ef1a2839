"""The run: k, x_k and V_k, their plot, and the step."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QSizePolicy

from heron_gui.formatting import bracketed, exact, rounded, tabular, typed_count, typed_number
from heron_gui.sets import Ball
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.solvers.subgradient import step_warning
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.plot import ConvergencePlot
from heron_gui.ui.widgets.basic import Choice, Label, Throttle, row, small_button, unobtrusive
from heron_gui.ui.widgets.text_fields import Field

_PLOTS = {
    False: ("Vₖ", "Plot the least value so far"),
    True: ("Vₖ − D*", "Plot how far that is above the least value, on a log scale"),
}


class PrintedFormula(QCheckBox):
    def __init__(self, models: Models) -> None:
        super().__init__("The paper's printed disk formula")
        self._document = models.document
        unobtrusive(
            self,
            self.text(),
            "Sends every iterate to the ball's surface, even one inside it.\n"
            "This gives the paper's tables, but it is not the projection of Theorem 4.1.",
        )
        self.clicked.connect(self._switch)
        self._document.settled.connect(self._follow)
        self._follow()

    def _switch(self, on: bool) -> None:
        self._document.apply("Change Formula", lambda scene: edits.change_run(scene, onto_boundary=on))

    def _follow(self) -> None:
        self.setEnabled(isinstance(self._document.scene.constraint, Ball))
        self.setChecked(self._document.scene.run.onto_boundary)


class ConvergencePanel(Panel):
    table_wanted = Signal()

    def __init__(self, models: Models) -> None:
        super().__init__("Convergence", models)
        self.plots = Choice(_PLOTS, partial(models.options.__setitem__, "gap_plot"))
        self.heading.addWidget(self.plots)
        self.k, self.value, self.point = Label(), Label(), Label()
        self.point.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.plot = ConvergencePlot(models.options.theme)
        self.refusal, self.warning = Label(tone="fault", wrap=True), Label(tone="fault", wrap=True)
        self.scale = self._field("step_scale", "C in the step C / k^P. Empty: fitted to the scene", _optional)
        self.power = self._field(
            "step_power", "P in the step C / k^P. The theorem needs ½ < P ≤ 1", typed_number
        )
        self.count = self._field("iterations", "The last k of the run", typed_count)
        self.power.setMaximumWidth(44)
        self.formula = PrintedFormula(models)
        table = small_button("Table", "Show k, xₖ and Vₖ as in the paper's tables", self.table_wanted.emit)
        step, over, until = (Label(words, "muted") for words in ("Step", "/ k^", "up to k ="))
        self.body.addLayout(row(self.k, None, self.value))
        self.body.addWidget(self.point)
        self.body.addWidget(self.plot, 1)
        self.body.addLayout(row(step, self.scale, over, self.power, until, self.count, gap=4))
        self.body.addLayout(row(self.formula, None, table))
        self.body.addWidget(self.refusal)
        self.body.addWidget(self.warning)
        self.refusal.hide()
        models.options.theme_changed.connect(self._follow_theme)
        models.document.settled.connect(self._show_settings)
        self._show_settings()
        Throttle(self, self._refresh, models.analysis.changed, models.options.changed)

    def _field(self, key: str, tooltip: str, read: Callable[[str], Any]) -> Field:
        def take(text: str) -> None:
            self.models.document.apply(
                "Change Run", lambda scene: edits.change_run(scene, **{key: read(text)})
            )

        return Field(key.replace("_", " ").capitalize(), tooltip, take, self.refusal)

    def _follow_theme(self) -> None:
        self.plot.set_theme(self.models.options.theme)

    def _show_settings(self) -> None:
        run = self.models.document.scene.run
        self.scale.show_value("" if run.step_scale is None else exact(run.step_scale))
        self.power.show_value(exact(run.step_power))
        self.count.show_value(f"{run.iterations:,}")
        self.warning.say(step_warning(run))

    def _refresh(self) -> None:
        analysis_result, gap = self.models.analysis.result, self.models.options["gap_plot"]
        self.plots.show_value(gap)
        self.plot.show_findings(analysis_result, gap)
        texts = ["–"] * 3
        if analysis_result:
            k, x, value = (column[-1] for column in analysis_result.lead)
            point = bracketed((tabular(one, analysis_result.answer.length) for one in x), most=4)
            texts = [f"{k:,}", point, tabular(value, value)]
        for label, name, text in zip((self.k, self.point, self.value), ("k", "xₖ", "Vₖ"), texts, strict=True):
            label.setText(f"{name} = {text}")
        if analysis_result and len(analysis_result.trails) > 1:
            self.point.setText(
                f"{ITERATIVE_SOLVERS[next(iter(analysis_result.trails))].title}: {self.point.text()}"
            )
        self.scale.setPlaceholderText(
            f"auto {rounded(analysis_result.step_scale, digits=2)}" if analysis_result else "auto"
        )


def _optional(text: str) -> float | None:
    return None if text.strip().lower() in ("", "auto") else typed_number(text)

"""The Plans tab: the current answer and the plans that were kept, side by side."""

from functools import partial

from PySide6.QtCore import QItemSelection, QSignalBlocker
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHeaderView

from heron_gui.answer.comparison import CURRENT, comparison_cells
from heron_gui.common.formatting import one_line
from heron_gui.errors import SceneError
from heron_gui.problem.equivalence import same_problem
from heron_gui.scene import packed_problem
from heron_gui.ui.dialogs.current_result import current_result
from heron_gui.ui.dialogs.messages import reporting_errors
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits.plans import keep_plan, proposed_name, remove_plan, rename_plan
from heron_gui.ui.panels.planning.table_panel import TablePanel
from heron_gui.ui.widgets.controls import small_button
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.table import CellEditing, Role, Table, TableModel
from heron_gui.ui.widgets.text_fields import Field, attempt

_NAME_DIGITS = 16


class PlanModel(TableModel):
    words = 1

    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__()
        self._models, self._refusal = models, refusal
        self.names: list[str] = []
        self.rows: list[dict[str, str]] = []
        self.answers[Role.EditRole] = lambda row, _column: self.names[row]

    def refresh(self) -> None:
        """A figure that does not hold for the scene as it is now is never shown."""
        scene, result, comparison = (
            self._models.document.scene,
            self._models.analysis.result,
            self._models.comparison,
        )
        answers = {CURRENT: result.answer if result and same_problem(result.scene, scene) else None}
        answers |= {plan.name: comparison.answers.get(plan) for plan in scene.plans}
        rows = packed_problem(scene).target_rows
        answers = {name: one if one and len(one.weights) == rows else None for name, one in answers.items()}
        baseline, self.names = answers.get(scene.baseline), list(answers)
        self.rows = [
            comparison_cells(one, baseline) if one else {"Plan": one_line(name, 60), "Cost": "…"}
            for name, one in answers.items()
        ]
        fullest = max(self.rows, key=len)
        self.reshape(len(self.rows), list(fullest))

    def text(self, row: int, column: int) -> str:
        return self.rows[row].get(self.headings[column], "")

    def is_editable(self, row: int, column: int) -> bool:
        return column == 0 and self.names[row] != CURRENT

    def take_text(self, row: int, column: int, text: str) -> bool:
        def rename() -> None:
            self._models.document.apply("Rename Plan", partial(rename_plan, old=self.names[row], new=text))
            self._models.comparison.choose(text.strip())

        return attempt(rename, "The plan's name", self._refusal)


@guard_exceptions
class PlansPanel(TablePanel):
    def __init__(self, models: Models) -> None:
        super().__init__("Plans", models)
        self.cells = PlanModel(models, self.refusal)
        self.table = CellEditing(
            self.cells, "Plans", "Choose one to show it. Double-click its name to change that."
        )
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.body.addWidget(self.table)
        self.baseline = small_button(
            "Make baseline", "Compare the others with this plan", self._make_baseline
        )
        self.remove = small_button("Remove", "Forget this plan", self._remove)
        self.name = Field(
            "The plan's name", "Enter keeps the placement on show", self._keep, self.refusal, on_enter=True
        )
        self.name.setFixedWidth(_NAME_DIGITS * self.fontMetrics().horizontalAdvance("0"))
        self.keep = small_button(
            "Keep as a plan", "Keep the placement on show, under this name", self.keep_shown
        )
        for control in (self.baseline, self.remove, self.name, self.keep):
            self.heading.addWidget(control)
        self.follow_analysis(self._refresh, models.comparison.changed, models.document.settled)

    def keep_shown(self) -> None:
        if reporting_errors(
            self, lambda: attempt(partial(self._keep, self.name.text()), "The plan's name", self.refusal)
        ):
            self.name.revert()

    def _keep(self, name: str) -> None:
        models = self.models
        if not (result := current_result(self, models)):
            raise SceneError("needs an answer to keep")
        name = name.strip() or proposed_name(models.document.scene)
        models.document.apply("Keep Plan", partial(keep_plan, answer=result.shown, name=name))
        models.status.announced.emit(f"Kept as {name}. Change the question, and compare.")

    def _make_baseline(self) -> None:
        self.models.document.apply(
            "Change Baseline", partial(edits.change_problem, baseline=self.models.comparison.chosen)
        )

    def _remove(self) -> None:
        self.models.document.apply("Remove Plan", partial(remove_plan, name=self.models.comparison.chosen))

    def _choose(self, selected: QItemSelection) -> None:
        if indexes := selected.indexes():
            self.models.comparison.choose(self.cells.names[indexes[0].row()])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_columns()

    def _size_columns(self) -> None:
        """None is narrower than its text, and they share what is left."""
        table, header = self.table, self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        widths = [
            max(table.sizeHintForColumn(one), header.sectionSizeHint(one)) for one in range(header.count())
        ]
        spare = max(table.viewport().width() - sum(widths), 0)
        for column, width in enumerate(widths):
            header.resizeSection(column, width + spare // len(widths))

    def _refresh(self) -> None:
        scene, chosen, result = (
            self.models.document.scene,
            self.models.comparison.chosen,
            self.models.analysis.result,
        )
        self.cells.refresh()
        self._size_columns()
        with QSignalBlocker(self.table.selectionModel()):
            if chosen not in self.cells.names:
                self.table.clearSelection()
            elif not self.table.selectionModel().isRowSelected(row := self.cells.names.index(chosen)):
                self.table.selectRow(row)
        self.table.viewport().update()
        is_plan = chosen in (plan.name for plan in scene.plans)
        self.baseline.setVisible(is_plan and chosen != scene.baseline)
        self.remove.setVisible(is_plan)
        self.keep.setEnabled(result is not None)
        self.name.setPlaceholderText(proposed_name(scene))
        if scene.plans and self.models.comparison.busy:
            self.note.show_text("Costing the plans…")
        elif result and result.changed_sites is not None and len(result.changed_sites):
            self.note.show_text("Ringed sites change facility")
        else:
            self.note.show_text(
                "Choose a row to show it" if scene.plans else "Keep an answer to compare others with it"
            )

"""The table of facilities. Its selected row is the facility that the check and a tried place are about."""

from functools import partial

from PySide6.QtCore import QItemSelection
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from heron_gui.answer import Answer, FacilityRow
from heron_gui.ui.gestures.facilities import fixed_index
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.render.overlays.facilities import facility_colour
from heron_gui.ui.widgets.controls import small_button
from heron_gui.ui.widgets.labels import ElidedLabel
from heron_gui.ui.widgets.table import Role, Table, TableModel
from heron_gui.ui.widgets.theme import LIGHT, Theme

_MEASURED_ROWS = 30  # for the widths of the columns
_NUMERIC_COLUMNS = 3


class FacilityModel(TableModel):
    def __init__(self) -> None:
        super().__init__()
        self.summaries: list[FacilityRow] = []
        self.rows: list[int] = []  # the table's, as places in `summaries`
        self._answer: Answer | None = None
        self._theme = LIGHT
        self.answers[Role.DecorationRole] = self._swatch

    def show_answer(self, answer: Answer | None, theme: Theme) -> None:
        self._answer, self._theme, self.summaries = answer, theme, answer.facilities if answer else []
        headings = list(map(str.capitalize, answer.facility_cells(0))) if answer else self.headings
        self.rows = answer.rows_by_number if answer else []
        self.words = len(headings) - _NUMERIC_COLUMNS
        self.reshape(len(self.summaries), headings)

    def text(self, row: int, column: int) -> str:
        return (
            self._answer.facility_cells(self.rows[row])[self.headings[column].lower()] if self._answer else ""
        )

    def _swatch(self, row: int, column: int) -> QColor | None:
        return (
            QColor(facility_colour(self._theme, self.summaries[self.rows[row]].number))
            if column == 0
            else None
        )


class FacilitiesPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Facilities", models)
        self.cells = FacilityModel()
        self.table = Table(self.cells, "Facilities", "Select a facility to see the check for its own targets")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.note = ElidedLabel(tone="muted")
        self.put_back = small_button(
            "Put back", "Return the facility to its best place", partial(models.analysis.try_place, None)
        )
        self.pin = small_button(
            "Pin", "Keep this facility where it is, or let it move again", self._toggle_pin
        )
        self.remove = small_button("Remove", "Close this fixed facility", self._remove)
        self.heading.insertWidget(1, self.note, 1000)
        for button in (self.put_back, self.remove, self.pin):
            self.heading.addWidget(button)
        self.body.addWidget(self.table)
        self._shown: tuple[object, ...] = ()
        self.follow_analysis(self._refresh, models.options.theme_changed)

    def _selected(self) -> tuple[int, FacilityRow] | None:
        """Nothing while the table is behind the document, since its rows may then mean other facilities."""
        self._refresh()
        result, row = self.models.analysis.result, self.models.analysis.facility
        if result and result.scene is self.models.document.scene and row < len(self.cells.summaries):
            return row, self.cells.summaries[row]
        return None

    def _select(self, selected: QItemSelection) -> None:
        if (indexes := selected.indexes()) and self.cells.rows[
            indexes[0].row()
        ] != self.models.analysis.facility:
            self.models.analysis.select_facility(self.cells.rows[indexes[0].row()])

    def _toggle_pin(self) -> None:
        if not (selected := self._selected()):
            return
        (row, facility), document = selected, self.models.document
        if facility.fixed:
            document.apply(
                "Unpin Facility", partial(edits.unpin_facility, index=fixed_index(self.models, row))
            )
        else:
            document.apply(
                "Pin Facility", partial(edits.pin_facility, row=row, point=tuple(facility.x.tolist()))
            )
            self.models.analysis.select_facility(document.scene.facilities + len(document.scene.fixed) - 1)

    def _remove(self) -> None:
        if (selected := self._selected()) and selected[1].fixed:
            document = self.models.document
            index = fixed_index(self.models, selected[0])
            document.apply("Remove Facility", partial(edits.remove_fixed, index=index))

    def _refresh(self) -> None:
        analysis, theme = self.models.analysis, self.models.options.theme
        result, row = analysis.result, analysis.facility
        if (shown := (result.shown if result else None, theme)) != self._shown:
            self._shown, headings = shown, self.cells.headings
            self.cells.show_answer(*shown)
            if headings != self.cells.headings:
                self._size_columns()
        exists = row < len(self.cells.summaries)
        if exists and [self.cells.rows[one.row()] for one in self.table.selectionModel().selectedRows()] != [
            row
        ]:
            self.table.selectRow(self.cells.rows.index(row))
        is_fixed = exists and self.cells.summaries[row].fixed
        label = result.shown.label if result else ""
        is_plan = bool(result and result.shown.is_plan)
        self.pin.setEnabled(exists)
        self.pin.setVisible(is_fixed or not is_plan)
        self.pin.setText("Unpin" if is_fixed else "Pin here" if label else "Pin")
        self.remove.setVisible(is_fixed)
        self.put_back.setVisible(bool(label and analysis.trial))
        if result and label:
            self.note.show_text(f"{label.capitalize()} costs {result.extra_cost_text}", "")
        elif is_plan:
            self.note.show_text(
                "Right-click a candidate to force it open or shut" * bool(result and result.scene.candidates),
                "muted",
            )
        else:
            self.note.show_text("Drag one on the canvas to try another place", "muted")

    def _size_columns(self) -> None:
        """The last column of words takes the spare width."""
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(self.cells.words - 1, QHeaderView.ResizeMode.Stretch)

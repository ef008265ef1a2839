"""The table of facilities. Its selected row is the facility that the check and a tried place are about."""

from functools import partial

from PySide6.QtCore import QItemSelection, QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from heron_gui.answer import NUMERIC_CELLS, Answer, FacilityRow
from heron_gui.errors import SceneError
from heron_gui.files.typed_places import position_to_type, town_typed, typed_position
from heron_gui.placement import Facility
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits.facilities import (
    add_fixed,
    move_fixed,
    pin_facility,
    remove_fixed,
    rename_facility,
    unpin_facility,
)
from heron_gui.ui.panels.planning.table_panel import TablePanel
from heron_gui.ui.render.overlays.facilities import facility_colour
from heron_gui.ui.render.overlays.overlay import style_of
from heron_gui.ui.widgets.controls import small_button
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.table import CellEditing, Role, Table, TableModel
from heron_gui.ui.widgets.text_fields import attempt

_MEASURED_ROWS = 30  # for the widths of the columns
_NAME, _PLACE = 1, 2  # columns
_LEAST_NAME_DIGITS = 12


def _record(facility: FacilityRow, name: str) -> Facility:
    return Facility(facility.number, tuple(facility.x.tolist()), name)


class FacilityModel(TableModel):
    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__()
        self._models, self._refusal = models, refusal
        self.summaries: list[FacilityRow] = []
        self.rows: list[int] = []  # the table's, as places in `summaries`
        self.answer: Answer | None = None
        self.answers |= {Role.DecorationRole: self._swatch, Role.EditRole: self._typed_text}

    def show_answer(self, answer: Answer | None) -> None:
        self.answer, self.summaries = answer, answer.facilities if answer else []
        headings = (
            list(map(str.capitalize, answer.facility_cells(0, with_name=True))) if answer else self.headings
        )
        self.rows = answer.rows_by_number if answer else []
        self.words = len(headings) - NUMERIC_CELLS
        self.reshape(len(self.summaries), headings)

    def text(self, row: int, column: int) -> str:
        return (
            list(self.answer.facility_cells(self.rows[row], with_name=True).values())[column]
            if self.answer
            else ""
        )

    def _typed_text(self, row: int, column: int) -> str:
        facility = self.summaries[self.rows[row]]
        return facility.name if column == _NAME else position_to_type(facility.x, self._models.document.scene)

    def _swatch(self, row: int, column: int) -> QColor | None:
        number = self.summaries[self.rows[row]].number
        return QColor(facility_colour(self._models.options.theme, number)) if column == 0 else None

    def is_editable(self, row: int, column: int) -> bool:
        if self.answer is None or self.answer.is_kept:
            return False
        can_move = self.summaries[self.rows[row]].fixed or not self.answer.is_plan
        return column == _NAME or (column == _PLACE and can_move)

    def take_text(self, row: int, column: int, text: str) -> bool:
        return attempt(
            partial(self._edit, self.rows[row], column, text),
            f"The {self.headings[column].lower()}",
            self._refusal,
        )

    def _edit(self, row: int, column: int, text: str) -> None:
        """A typed place moves a fixed facility, and is tried for a placed one."""
        document, analysis, facility = self._models.document, self._models.analysis, self.summaries[row]
        if not (self.answer and analysis.result and self.answer.scene is document.scene):
            raise SceneError("cannot be changed until the answer has followed the last edit")
        index = row - self.answer.placed
        if column == _NAME:
            best = _record(analysis.result.answer.facilities[row], text.strip())
            document.apply("Rename Facility", partial(rename_facility, facility=best, fixed_index=index))
        elif facility.fixed:
            point = typed_position(text, document.scene)
            document.apply("Move Facility", partial(move_fixed, index=index, point=point))
        else:
            analysis.try_place(typed_position(text, document.scene))


class FacilitiesPanel(TablePanel):
    def __init__(self, models: Models) -> None:
        super().__init__("Facilities", models)
        self.cells = FacilityModel(models, self.refusal)
        self.table = CellEditing(self.cells, "Facilities", "Double-click a name or a place to change it")
        for part in (self.table, self.table.horizontalHeader()):
            part.setObjectName("padded")
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.put_back = small_button(
            "Put back", "Return the facility to its best place", partial(models.analysis.try_place, None)
        )
        self.pin = small_button(
            "Pin", "Keep this facility where it is, or let it move again", self._toggle_pin
        )
        self.remove = small_button("Remove", "Close this fixed facility", self._remove)
        for button in (self.put_back, self.remove, self.pin):
            self.heading.addWidget(button)
        self.body.addWidget(self.table)
        self.follow_analysis(self._refresh, models.options.theme_changed)

    def as_tab(self) -> None:
        super().as_tab()
        self.new_facility = self.add_place_field("The new facility", "Put one at", self._add)

    def _add(self, text: str) -> None:
        document = self.models.document
        at, name = typed_position(text, document.scene), town_typed(text, document.scene)
        document.apply("Add Facility", partial(add_fixed, fixed=[at], fixed_names=[name]))
        self.announce_place("Added a fixed facility", at)

    def _selected(self) -> tuple[int, FacilityRow] | None:
        """With its place among the fixed ones. Nothing while the table is behind the document."""
        self._refresh()
        answer, row = self.cells.answer, self.models.analysis.facility
        if answer and answer.scene is self.models.document.scene and row < len(self.cells.summaries):
            return row - answer.placed, self.cells.summaries[row]
        return None

    def _select(self, selected: QItemSelection) -> None:
        if (indexes := selected.indexes()) and self.cells.answer and not self.cells.answer.is_kept:
            self.models.analysis.select_facility(self.cells.rows[indexes[0].row()])

    def _toggle_pin(self) -> None:
        if not (selected := self._selected()):
            return
        (index, facility), document = selected, self.models.document
        if facility.fixed:
            document.apply("Unpin Facility", partial(unpin_facility, index=index))
        else:
            document.apply("Pin Facility", partial(pin_facility, facility=_record(facility, facility.name)))
            self.models.analysis.select_facility(document.scene.facilities + len(document.scene.fixed) - 1)

    def _remove(self) -> None:
        if (selected := self._selected()) and selected[1].fixed:
            self.models.document.apply("Remove Facility", partial(remove_fixed, index=selected[0]))

    def _refresh(self) -> None:
        result, row = self.models.analysis.result, style_of(self.models).selected_facility
        shown, headings = result.shown if result else None, self.cells.headings
        if shown is not self.cells.answer:
            self.cells.show_answer(shown)
            self._size_columns(headings != self.cells.headings)
        if row is not None and not (shown and not shown.is_kept and row < len(self.cells.summaries)):
            row = None
        with QSignalBlocker(self.table.selectionModel()):
            if row is None:
                self.table.clearSelection()
            elif not self.table.selectionModel().isRowSelected(self.cells.rows.index(row)):
                self.table.selectRow(self.cells.rows.index(row))
        self.table.viewport().update()
        is_fixed = row is not None and self.cells.summaries[row].fixed
        self.pin.setVisible(row is not None and shown is not None and (is_fixed or not shown.is_plan))
        self.pin.setText("Unpin" if is_fixed else "Pin here" if shown and shown.label else "Pin")
        self.remove.setVisible(is_fixed)
        self.put_back.setVisible(
            bool(row is not None and shown and shown.label and self.models.analysis.trial)
        )
        self.note.show_text(*self._note())

    def _note(self) -> tuple[str, str]:
        result = self.models.analysis.result
        if result is None:
            return "", "muted"
        if result.shown.is_kept:
            return "A kept plan cannot be edited", "muted"
        if result.shown.label:
            return f"{result.shown.label.capitalize()} costs {result.extra_cost_text}", ""
        if result.scene.candidates:
            return "Right-click a candidate to force it open or shut", "muted"
        return "Drag one on the canvas to try another place" * (not result.shown.is_plan), "muted"

    def _size_columns(self, is_new: bool) -> None:
        """The last column of words takes the spare width. An empty name still has room to be typed."""
        header = self.table.horizontalHeader()
        if is_new:
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.setSectionResizeMode(self.cells.words - 1, QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Fixed)
        least = _LEAST_NAME_DIGITS * self.fontMetrics().horizontalAdvance("0")
        is_wide = self.width() > 8 * least
        header.resizeSection(
            _NAME, max(self.table.sizeHintForColumn(_NAME), least if is_wide else least // 2)
        )

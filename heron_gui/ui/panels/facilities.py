"""The table of facilities. Its selected row is the facility that the check and a tried place are about."""

from functools import partial

from PySide6.QtCore import QItemSelection
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from heron_gui.geo.towns import nearest_town
from heron_gui.scene import Scene, has_several_facilities
from heron_gui.solvers.facilities import FacilitySummary, summarise
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.wording import kilometres, position_text, readable
from heron_gui.ui.render.facilities import facility_colour
from heron_gui.ui.render.overlay import extra_cost_text
from heron_gui.ui.widgets.controls import small_button
from heron_gui.ui.widgets.labels import ElidedLabel
from heron_gui.ui.widgets.table import Role, Table, TableModel
from heron_gui.ui.widgets.theme import LIGHT, Theme
from heron_gui.ui.widgets.throttle import Throttle
from heron_gui.ui.workers.analysis import AnalysisResult

_MEASURED_ROWS = 30  # for the widths of the columns


class FacilityModel(TableModel):
    def __init__(self) -> None:
        super().__init__()
        self.summaries: list[FacilitySummary] = []
        self._result: AnalysisResult | None = None
        self._theme = LIGHT
        self.answers[Role.DecorationRole] = self._swatch

    def show_result(self, result: AnalysisResult | None, theme: Theme) -> None:
        self._result, self._theme = result, theme
        self.summaries = summarise(result.scene, result.placement) if result and result.placement else []
        words = ["Facility", "Place", *["Nearest town"] * bool(result and result.scene.projection)]
        self.words = len(words)
        self.reshape(len(self.summaries), [*words, "Sites", "Weight", "Mean distance"])

    def text(self, row: int, column: int) -> str:
        assert self._result
        scene, facility = self._result.scene, self.summaries[row]
        match self.headings[column]:
            case "Facility":
                return f"{row + 1}" + "  fixed" * facility.fixed
            case "Place":
                return position_text(scene, facility.x, self._result.answer.length)
            case "Nearest town" if scene.projection:
                return nearest_town(*scene.projection.to_degrees(facility.x)).short_text
            case "Sites":
                return f"{facility.targets:,}"
            case "Weight":
                return readable(facility.weight, 5)
        if not facility.weight:
            return "serves nothing"
        return kilometres(facility.mean_distance) if scene.projection else readable(facility.mean_distance, 4)

    def _swatch(self, row: int, column: int) -> QColor | None:
        return QColor(facility_colour(self._theme, row)) if column == 0 else None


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
        Throttle(self, self._refresh, models.analysis.changed, models.options.theme_changed)

    @staticmethod
    def applies(scene: Scene) -> bool:
        return has_several_facilities(scene)

    def _selected(self) -> tuple[int, FacilitySummary] | None:
        """Nothing while the table is behind the document, since its rows may then mean other facilities."""
        self._refresh()
        result, row = self.models.analysis.result, self.models.analysis.facility
        if result and result.scene is self.models.document.scene and row < len(self.cells.summaries):
            return row, self.cells.summaries[row]
        return None

    def _select(self, selected: QItemSelection) -> None:
        if (indexes := selected.indexes()) and indexes[0].row() != self.models.analysis.facility:
            self.models.analysis.select_facility(indexes[0].row())

    def _toggle_pin(self) -> None:
        if not (selected := self._selected()):
            return
        (row, facility), document = selected, self.models.document
        if facility.fixed:
            document.apply(
                "Unpin Facility", partial(edits.unpin_facility, index=row - document.scene.facilities)
            )
        else:
            document.apply("Pin Facility", partial(edits.pin_facility, point=tuple(facility.x.tolist())))
            self.models.analysis.select_facility(document.scene.facilities + len(document.scene.fixed) - 1)

    def _remove(self) -> None:
        if (selected := self._selected()) and selected[1].fixed:
            document = self.models.document
            index = selected[0] - document.scene.facilities
            document.apply("Remove Facility", partial(edits.remove_fixed, index=index))

    def _refresh(self) -> None:
        result, theme, row = (
            self.models.analysis.result,
            self.models.options.theme,
            self.models.analysis.facility,
        )
        shown = (result and result.placement, result and result.scene, theme)
        if list(map(id, shown)) != list(map(id, self._shown)):
            self._shown, headings = shown, self.cells.headings
            self.cells.show_result(result, theme)
            if headings != self.cells.headings:
                self._size_columns()
        exists = row < len(self.cells.summaries)
        if exists and [index.row() for index in self.table.selectionModel().selectedRows()] != [row]:
            self.table.selectRow(row)
        is_fixed = exists and self.cells.summaries[row].fixed
        extra = extra_cost_text(result) if result and result.extra_cost is not None else ""
        self.pin.setEnabled(exists)
        self.pin.setText("Unpin" if is_fixed else "Pin here" if extra else "Pin")
        self.remove.setVisible(is_fixed)
        self.put_back.setVisible(bool(extra))
        if extra:
            self.note.show_text(f"Facility {row + 1} here costs {extra}", "")
        else:
            self.note.show_text("Drag one on the canvas to try another place", "muted")

    def _size_columns(self) -> None:
        """The last column of words takes the spare width."""
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(self.cells.words - 1, QHeaderView.ResizeMode.Stretch)

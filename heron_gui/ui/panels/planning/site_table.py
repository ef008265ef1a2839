"""The table of sites. It holds only the order of the rows, so a million cost little more than a few."""

import csv
import io
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent

from heron_gui.answer import Answer
from heron_gui.common.formatting import counted, folded
from heron_gui.errors import SceneError
from heron_gui.files.formula_escape import escaped, unescaped
from heron_gui.files.sites.formats.header_row import header_match, names_a_locality
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, packed_problem
from heron_gui.ui.dialogs.messages import reporting_errors
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits import Edit
from heron_gui.ui.panels.planning.site_columns import SiteColumn, listed_rows, site_columns
from heron_gui.ui.panels.selection import Indices
from heron_gui.ui.panels.tables import ObjectModel, ObjectTable
from heron_gui.ui.render.overlays.facilities import facility_colour
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.widgets.table import CellEditing, Role
from heron_gui.ui.widgets.text_fields import attempt

_PATIENCE = 0.05
_MEASURED_ROWS = 60
_COLUMN_DIGITS = (8, 30)  # the least and the greatest width
_SWATCH = 9  # pixels
_Key = QKeySequence.StandardKey


class SiteModel(ObjectModel):
    listed = Signal()  # other rows are in the table

    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__(models)
        self.refusal, self.search = refusal, ""
        self.sorted_by: tuple[int, bool] | None = None  # the column, and whether it descends
        self.scene, self.answer = Scene([]), None
        self.columns: list[SiteColumn] = []
        self.rows: Indices = np.empty(0, np.intp)  # the scene's, in the table's order
        self._first_rows: Indices = np.zeros(1, np.intp)
        self._task: object = None
        self.answers[Role.EditRole] = self.typed_text
        models.table_jobs.done.connect(self._take_rows)
        models.document.opened.connect(self._forget)

    answer: Answer | None

    @property
    def total(self) -> int:
        return int(self._first_rows[-1])

    @property
    def busy(self) -> bool:
        return self._task is not None

    def refresh(self) -> None:
        """An edited row keeps its place, so that it does not jump from under the keyboard."""
        scene, result, before = self.models.document.scene, self.models.analysis.result, self.total
        first_rows = packed_problem(scene).first_rows
        answer = result.shown if result and len(result.shown.weights) == first_rows[-1] else None
        if scene is self.scene and answer is self.answer:
            return
        old_headings, is_new_answer = self.headings, answer is not self.answer
        was_by_answer = self._is_listed_by_answer()
        self.scene, self.answer, self._first_rows = scene, answer, first_rows
        self.columns = site_columns(scene, answer)
        if (headings := [one.heading for one in self.columns]) != old_headings:
            self.sorted_by = None
        if self.total != before or headings != old_headings:
            self.rows = self.rows[:0]
            self.list_rows()
        elif is_new_answer and (was_by_answer or self._is_listed_by_answer()):
            self.list_rows()
        self.reshape(len(self.rows), headings)

    def _is_listed_by_answer(self) -> bool:
        facilities = self.answer.facilities if self.answer and self.search else ()
        names = folded(" ".join(f"{one.number} {one.name}" for one in facilities))
        is_sorted = self.sorted_by and self.columns[self.sorted_by[0]].follows_answer
        return bool(is_sorted) or any(word in names for word in folded(self.search).split())

    def list_rows(self) -> None:
        self._task = task = object()
        work = partial(listed_rows, self.columns, self.total, self.search, self.sorted_by)
        if self.search or self.sorted_by:
            self.models.table_jobs.submit(lambda: (task, work()), _PATIENCE)
            self.listed.emit()
        else:
            self._take_rows((task, work()))

    def _forget(self) -> None:
        self.search, self.sorted_by, self._first_rows = "", None, np.array([-1])
        self.refresh()

    def _take_rows(self, outcome: tuple[object, Indices]) -> None:
        if outcome[0] is self._task:
            self._task, is_same = None, np.array_equal(outcome[1], self.rows)
            self.rows = outcome[1]
            self.reshape(len(self.rows), [one.heading for one in self.columns])
            if not is_same:
                self.rows_reassigned.emit()
            self.listed.emit()

    def keys_of(self, rows: Indices) -> Indices:
        return self._first_rows.searchsorted(self.rows[rows], side="right") - 1

    def site_of(self, row: int) -> int:
        return int(self.rows[row])

    def sites_of(self, rows: Indices) -> Indices:
        return self.rows[rows] - self._first_rows[self.keys_of(rows)]

    def text(self, row: int, column: int) -> str:
        return self.columns[column].text(self.site_of(row))

    def typed_text(self, row: int, column: int) -> str:
        return (self.columns[column].typed_text or self.columns[column].text)(self.site_of(row))

    def alignment(self, _row: int, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.columns[column].is_number else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def decorate(self, painter: QPainter, row: int, column: int, cell: QRect) -> None:
        own = self.columns[column]
        if self.answer and own.follows_answer and not own.is_number:
            facility = self.answer.facilities[self.answer.assignment[self.site_of(row)]]
            colour = QColor(facility_colour(self.models.options.theme, facility.number))
            painter.fillRect(cell.left(), cell.center().y() - _SWATCH // 2, _SWATCH, _SWATCH, colour)
            cell.setLeft(cell.left() + _SWATCH + 5)

    def is_editable(self, row: int, column: int) -> bool:
        return self.columns[column].change is not None

    def take_text(self, row: int, column: int, text: str) -> bool:
        return self.take_cells(row, column, [[text]])

    def take_cells(self, top: int, left: int, cells: Sequence[Sequence[str]]) -> bool:
        """As one undo step. If any is refused, none is taken."""
        columns, rows = (
            self.columns[left : left + max(map(len, cells))],
            self.rows[top : top + len(cells)].tolist(),
        )

        def edit(scene: Scene) -> Edit:
            if len(rows) < len(cells) or len(columns) < max(map(len, cells)):
                raise SceneError("the cells reach beyond the table; paste new sites with their headings")
            for index, column in enumerate(columns):
                texts = {row: line[index] for row, line in zip(rows, cells, strict=True) if index < len(line)}
                try:
                    scene = column.edit(scene, texts).scene
                except SceneError as error:
                    raise SceneError(f"the {column.heading.lower()} {error.cause}") from None
            return Edit(scene)

        return attempt(partial(self.models.document.apply, "Change Sites", edit), "Refused:", self.refusal)

    def as_text(self, rows: Indices, progress: Callable[[float], object]) -> str:
        """With headings, for a spreadsheet. The place has a column for each coordinate."""
        at = metric_of(self.scene).coordinates(packed_problem(self.scene).target_anchors[self.rows[rows]])
        writer = csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n")
        writer.writerow(map(escaped, [self.headings[0], *at, *self.headings[2:]]))
        for done, row in enumerate(rows.tolist()):
            progress(done / len(rows))
            name, _, *rest = (escaped(self.typed_text(row, column)) for column in range(len(self.columns)))
            writer.writerow([name, *(float(axis[done]) for axis in at.values()), *rest])
        return text.getvalue()


@guard_exceptions
class SiteTable(ObjectTable, CellEditing):
    cell_padding = 10  # or a number and the text after it would read as one

    def __init__(self, cells: SiteModel) -> None:
        tooltip = "Type to change a cell. Delete removes the selected sites, and a heading sorts."
        self.cells, self._measured = cells, list[str]()
        super().__init__(cells, "Sites", tooltip)
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.setObjectName("padded")
        header.setStretchLastSection(True)
        header.sectionClicked.connect(self._sort)
        self.setHorizontalScrollMode(ObjectTable.ScrollMode.ScrollPerPixel)
        cells.listed.connect(self._show_sorting)
        cells.dataChanged.connect(self._resize_columns)

    def _sort(self, column: int) -> None:
        """Ascending, descending, and then the file's own order."""
        cycle = [(column, False), (column, True), None]
        cells = self.cells
        cells.sorted_by = (
            cycle[(cycle.index(cells.sorted_by) + 1) % 3] if cells.sorted_by in cycle else cycle[0]
        )
        cells.list_rows()
        self.scrollToTop()

    def _show_sorting(self) -> None:
        header, (column, descends) = self.horizontalHeader(), self.cells.sorted_by or (-1, False)
        header.setSortIndicatorShown(column >= 0)
        header.setSortIndicator(
            column, Qt.SortOrder.DescendingOrder if descends else Qt.SortOrder.AscendingOrder
        )

    def _resize_columns(self) -> None:
        """Once for each set of headings. Later only the answer's columns grow, so the user's widths stay."""
        cells, header, measure = self.cells, self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        header.setSectionResizeMode(header.ResizeMode.Interactive)
        is_new, (least, most) = (
            cells.headings != self._measured,
            (measure("0" * one) for one in _COLUMN_DIGITS),
        )
        for index, column in enumerate(cells.columns if cells.count else ()):
            if is_new or column.follows_answer or header.sectionSize(index) == header.defaultSectionSize():
                texts = (cells.text(row, index) for row in range(min(cells.count, _MEASURED_ROWS)))
                width = min(max(least, *map(measure, (column.heading, *texts))), most) + 2 * (
                    _SWATCH + self.cell_padding
                )
                header.resizeSection(index, width if is_new else max(width, header.sectionSize(index)))
                self._measured = cells.headings

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.hasFocus() and self.currentIndex().isValid():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.cells.models.options.theme.target)
                painter.drawRect(self.visualRect(self.currentIndex()).adjusted(0, 0, -1, -1))

    def _pasted_cells(self) -> list[list[str]]:
        """Nothing for a scene, or a table with headings, which the window adds as new sites."""
        text = QGuiApplication.clipboard().text()
        if not (self.selectionModel().hasSelection() and text.strip()) or text.lstrip().startswith("{"):
            return []
        lines = text.rstrip("\r\n").splitlines(keepends=True)
        cells = [
            [unescaped(cell.strip()) for cell in row] or [""] for row in csv.reader(lines, delimiter="\t")
        ]
        first = cells[0] if len(cells[0]) > 1 else cells[0][0].split(",")
        return [] if header_match(first) or (len(cells) > 1 and names_a_locality(first)) else cells

    def takes_key(self, event: QKeyEvent) -> bool:
        is_own = event.matches(_Key.SelectAll) or event.matches(
            _Key.Copy
        )  # the window's would pass the search
        return is_own or bool(event.matches(_Key.Paste) and self._pasted_cells()) or super().takes_key(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        announce, selected = self.cells.models.status.announced.emit, self._selection.selected_rows
        if event.matches(_Key.Copy) and len(rows := selected()):
            work = partial(with_progress, self, "Copying…", partial(self.cells.as_text, rows))
            if text := reporting_errors(self, work):
                QGuiApplication.clipboard().setText(text)
                announce(f"Copied {counted(len(rows), 'site')}.")
        elif event.matches(_Key.Paste) and (cells := self._pasted_cells()):
            if len(cells) > 1 and (np.diff(selected()[: len(cells)]) > 1).any():
                self.cells.refusal.show_text(
                    "Refused: several rows can be pasted only over rows that follow each other."
                )
            elif self.cells.take_cells(int(selected()[0]), max(self.currentIndex().column(), 0), cells):
                announce(f"Pasted over {counted(len(cells), 'row')}.")
        else:
            super().keyPressEvent(event)

"""Tables with a row for each object, whose selection is the document's."""

from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QIcon, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from heron_gui.ui.models import Models
from heron_gui.ui.widgets.basic import as_rich_text
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.table import Cells, Index, Role, Table
from heron_gui.ui.widgets.theme import blend


class ObjectCells(Cells):
    """Each row belongs to an object of the scene, and is tinted as that object is on the canvas."""

    def __init__(self, models: Models) -> None:
        super().__init__()
        self.models = models
        self.marks: dict[int, float] = {}
        self.answers[Role.BackgroundRole] = self.tint
        self.answers[Role.ToolTipRole] = lambda row, column: as_rich_text(self.text(row, column))

    def key_of(self, row: int) -> int:
        raise NotImplementedError

    def row_of(self, key: int) -> int | None:
        raise NotImplementedError

    def icon(self, row: int) -> QIcon | None:
        return None

    def tint(self, row: int, _column: int) -> Any:
        if self.marks and (strength := self.marks.get(self.key_of(row))):
            theme = self.models.options.theme
            return blend(theme.target, theme.paper, strength if strength > 0.2 else 0.12)
        return None


def _seen(first: int, last: int, count: int) -> range:
    """Qt gives −1 for a place beyond the table."""
    return range(max(first, 0), last + 1 if last >= 0 else count)


@guard_exceptions
class ObjectTable(Table):
    """Its selection and hover are the document's. Qt's own would walk every row of a cloud."""

    def __init__(self, cells: ObjectCells, name: str, tooltip: str) -> None:
        super().__init__(cells, name, tooltip, narrowest=24)
        self._cells, self._document = cells, cells.models.document
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setMouseTracking(True)
        self._widest: list[str] = []
        self._document.selection_changed.connect(self._follow_selection)
        cells.modelReset.connect(self._fit)
        self._document.hover_changed.connect(self._show_marks)

    def fit_columns(self, widest: list[str]) -> None:
        """Size each column after the first to a text. The first takes what is left."""
        if widest != self._widest:
            self._widest = widest
            self._fit()

    def _fit(self) -> None:
        columns, measure = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        columns.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        widths = [max(measure(text) + 10, columns.minimumSectionSize()) for text in self._widest]
        first = max(self.viewport().width() - sum(widths), measure("Target") + 10)
        for column, width in enumerate([first, *widths]):
            columns.resizeSection(column, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt's own painting asks Python seven questions a cell, which is too slow during a drag."""
        cells, size = self._cells, self.viewport().size()
        rows = _seen(self.rowAt(0), self.rowAt(size.height()), cells.count)
        columns = _seen(self.columnAt(0), self.columnAt(size.width()), len(cells.headings))
        spans = [
            (self.columnViewportPosition(column) + 4, self.columnWidth(column) - 8) for column in columns
        ]
        height, metrics = self.verticalHeader().defaultSectionSize(), self.fontMetrics()
        with QPainter(self.viewport()) as painter:
            painter.setPen(cells.models.options.theme.ink)
            for row in rows:
                top = self.rowViewportPosition(row)
                if tint := cells.tint(row, 0):
                    painter.fillRect(0, top, size.width(), height, tint)
                for column, (left, width) in zip(columns, spans, strict=True):
                    if column == 0 and (icon := cells.icon(row)):
                        icon.paint(painter, left, top, height, height)
                        left, width = left + height + 4, width - height - 4
                    text = metrics.elidedText(cells.text(row, column), Qt.TextElideMode.ElideRight, width)
                    painter.drawText(left, top, width, height, cells.alignment(row, column), text)

    def _show_marks(self) -> None:
        self._cells.marks = self._document.marks()
        self.viewport().update()

    def _follow_selection(self) -> None:
        self._show_marks()
        keys = self._document.selection
        if len(keys) == 1 and not self.hasFocus() and (row := self._cells.row_of(keys[0])) is not None:
            self.setCurrentIndex(self._cells.index(row, 0))

    def _key_at(self, index: Index) -> int | None:
        key = self._cells.key_of(index.row()) if index.isValid() else None
        return key if key is not None and key < len(self._document.scene.targets) else None  # rows may lag

    def _choose(self, key: int | None, modifiers: Qt.KeyboardModifier) -> None:
        chosen = self._document.selection
        if key is None:
            self._document.select([])
        elif modifiers & Qt.KeyboardModifier.ControlModifier:
            self._document.select({key}.symmetric_difference(chosen))
        elif modifiers & Qt.KeyboardModifier.ShiftModifier:
            self._document.select(range(min((key, *chosen)), max((key, *chosen)) + 1))
        else:
            self._document.select([key])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        key = self._key_at(self.indexAt(event.position().toPoint()))
        if event.button() == Qt.MouseButton.LeftButton or key not in self._document.selection:
            self._choose(key, event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._document.set_hover(self._key_at(self.indexAt(event.position().toPoint())))

    def leaveEvent(self, event: QEvent) -> None:
        self._document.set_hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self._choose(self._key_at(self.currentIndex()), event.modifiers())

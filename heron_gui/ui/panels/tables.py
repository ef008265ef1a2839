"""Tables whose rows belong to the scene's objects, and share their selection and hover."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from heron_gui.ui.models import Models
from heron_gui.ui.panels.selection import DocumentSelection, Indices
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import as_rich_text
from heron_gui.ui.widgets.table import Role, Table, TableModel
from heron_gui.ui.widgets.theme import blend

_SELECTED_TINT, _HOVERED_TINT = 0.3, 0.12


class ObjectModel(TableModel):
    rows_reassigned = Signal()  # the rows stand for other objects

    def __init__(self, models: Models) -> None:
        super().__init__()
        self.models = models
        self.answers[Role.ToolTipRole] = lambda row, column: as_rich_text(self.text(row, column))
        self.modelReset.connect(self.rows_reassigned)

    def keys_of(self, rows: Indices) -> Indices:
        """The key of the object that each row belongs to."""
        raise NotImplementedError

    def site_of(self, row: int) -> int | None:
        """The row of the objective's arrays, if the table has a row for each site of a cloud."""
        return None

    def sites_of(self, rows: Indices) -> Indices | None:
        """Each row's place in its cloud, if the table has a row for each site."""
        return None

    def decorate(self, painter: QPainter, row: int, column: int, cell: QRect) -> None:
        """Paint behind a cell's text. Narrowing `cell` moves the text aside."""


def _visible(first: int, last: int, count: int) -> range:
    """Qt gives −1 for a position beyond the table."""
    return range(max(first, 0), last + 1 if last >= 0 else count)


@guard_exceptions
class ObjectTable(Table):
    cell_padding = 4

    def __init__(self, cells: ObjectModel, name: str, tooltip: str) -> None:
        super().__init__(cells, name, tooltip, narrowest=24)
        self._cells, self._document = cells, cells.models.document
        self._widest: list[str] = []
        self._stretched = range(0)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self._selection = DocumentSelection(self, self._document, cells.keys_of, cells.sites_of)
        self.setSelectionModel(self._selection)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # A header asks whether whole columns are selected, which visits every selected row.
            header.setSelectionModel(QItemSelectionModel(cells, header))
            header.setSectionsClickable(False)
        self.setMouseTracking(True)
        cells.rows_reassigned.connect(self._selection.reload)
        cells.modelReset.connect(self._resize_columns)
        self._document.hover_changed.connect(self.viewport().update)

    def fit_columns(self, widest: list[str], stretched: range = range(1)) -> None:
        """Size each column to a text. The `stretched` ones share what is left; the first gives way."""
        if (widest, stretched) != (self._widest, self._stretched):
            self._widest, self._stretched = widest, stretched
            self._resize_columns()

    def row_colour(self, row: int) -> QColor | None:
        """The background of a row that is selected or hovered over."""
        theme, document = self._cells.models.options.theme, self._document
        if document.selection and self._selection.isSelected(self._cells.index(row, 0)):
            return blend(theme.target, theme.base, _HOVERED_TINT * self._is_hovered(row) + _SELECTED_TINT)
        return blend(theme.target, theme.base, _HOVERED_TINT) if self._is_hovered(row) else None

    def _is_hovered(self, row: int) -> bool:
        if self._document.hover is None:
            return False
        site = self._cells.site_of(row)
        if site is not None and self._document.hover_row is not None:
            return site == self._document.hover_row
        return self._key_of(row) == self._document.hover

    def _key_of(self, row: int) -> int:
        return int(self._cells.keys_of(np.array([row]))[0])

    def _resize_columns(self) -> None:
        header, measure = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        padding = 2 * self.cell_padding + 2
        texts = zip(self._widest, self._cells.headings, strict=False)
        widths = [max(max(map(measure, pair)) + padding, header.minimumSectionSize()) for pair in texts]
        widths = [0 if self.isColumnHidden(column) else width for column, width in enumerate(widths)]
        spare = self.viewport().width() - sum(widths)
        stretched = [column for column in self._stretched if column < len(widths)]
        if spare > 0 and stretched:
            for column in stretched:
                widths[column] += spare // len(stretched)
        elif widths:
            widths[0] = max(widths[0] + spare, measure("Target") + padding)
        for column, width in enumerate(widths):
            if width:
                header.resizeSection(column, width)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._selection.catch_up()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._resize_columns()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt's own painting calls into Python seven times a cell, which is too slow during a drag."""
        cells, size = self._cells, self.viewport().size()
        rows = _visible(self.rowAt(0), self.rowAt(size.height()), cells.count)
        in_view = _visible(self.columnAt(0), self.columnAt(size.width()), len(cells.headings))
        columns = [column for column in in_view if not self.isColumnHidden(column)]
        spans = [(self.columnViewportPosition(column), self.columnWidth(column)) for column in columns]
        height, metrics = self.verticalHeader().defaultSectionSize(), self.fontMetrics()
        theme, current = cells.models.options.theme, self.currentIndex().row() if self.hasFocus() else -1
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme.text)
            for row in rows:
                top = self.rowViewportPosition(row)
                if colour := self.row_colour(row):
                    painter.fillRect(0, top, size.width(), height, colour)
                if row == current:
                    painter.fillRect(0, top, 2, height, theme.target)
                for column, (left, width) in zip(columns, spans, strict=True):
                    cell = QRect(left + self.cell_padding, top, width - 2 * self.cell_padding, height)
                    cells.decorate(painter, row, column, cell)
                    text = metrics.elidedText(
                        cells.text(row, column), Qt.TextElideMode.ElideRight, cell.width()
                    )
                    painter.drawText(cell, cells.alignment(row, column), text)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        """Qt's own would list every changed cell for a screen reader."""
        self.viewport().update()

    def keyboardSearch(self, search: str) -> None:
        """Letters choose tools. Qt's search would also read every row."""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        row = self.rowAt(round(event.position().y()))
        if row >= 0 and (key := self._key_of(row)) < len(self._document.scene.targets):
            self._document.set_hover(key, self._cells.site_of(row))
        else:
            self._document.set_hover(None)

    def leaveEvent(self, event: QEvent) -> None:
        self._document.set_hover(None)

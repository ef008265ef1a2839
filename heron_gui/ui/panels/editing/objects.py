"""The list of the scene's objects: the constraints, and then the targets."""

import numpy as np
from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent

from heron_gui.common.formatting import one_line, readable
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits import constraint_keys, is_constraint, label_of, shape_of
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.selection import Indices
from heron_gui.ui.panels.tables import ObjectModel, ObjectTable
from heron_gui.ui.render.primitives import role_colour
from heron_gui.ui.render.sets.adapters import noun_of
from heron_gui.ui.widgets.assets import icon
from heron_gui.ui.widgets.exception_guard import guard_exceptions

_ICON_SIZE = 16
_LEAST_DIGITS_WITH_SHAPE = 29
_MEASURED_ROWS = 200  # the columns are fitted to the first rows only


class _ObjectList(ObjectModel):
    words = 2

    def __init__(self, models: Models) -> None:
        super().__init__(models)
        self._constraints: tuple[int, ...] = ()
        self.refresh()

    def refresh(self) -> None:
        self._scene = self.models.document.scene
        before, self._constraints = self._constraints, constraint_keys(self._scene)
        self.reshape(len(self._constraints) + len(self._scene.targets), ["Name", "Shape", "wᵢ"])
        if before != self._constraints:
            self.rows_reassigned.emit()

    def follow_gesture(self) -> None:
        """A drag changes no cell, unless it draws a shape."""
        scene = self.models.document.scene
        if (constraint_keys(scene), len(scene.targets)) != (self._constraints, len(self._scene.targets)):
            self.refresh()

    def keys_of(self, rows: Indices) -> Indices:
        count = len(self._constraints)
        return np.where(rows < count, np.take((*self._constraints, 0), rows, mode="clip"), rows - count)

    def _key_of(self, row: int) -> int:
        return self._constraints[row] if row < len(self._constraints) else row - len(self._constraints)

    def text(self, row: int, column: int) -> str:
        key = self._key_of(row)
        if column == 0:
            return one_line(label_of(self._scene, key), 200)
        shape = shape_of(self._scene, key)
        if column == 1:
            return noun_of(shape)
        return "" if is_constraint(key) else readable(shape.weight)

    def widest_texts(self) -> list[str]:
        rows = range(min(self.count, _MEASURED_ROWS))
        return [
            max([self.headings[column], *(self.text(row, column) for row in rows)], key=len) + " "
            for column in range(3)
        ]

    def decorate(self, painter: QPainter, row: int, column: int, cell: QRect) -> None:
        if column == 0:
            key, theme = self._key_of(row), self.models.options.theme
            colour = role_colour(theme, key)
            picture = icon(shape_of(self._scene, key).type_names[0], colour, _ICON_SIZE)
            picture.paint(painter, cell.left(), cell.top(), cell.height(), cell.height())
            cell.setLeft(cell.left() + cell.height() + 4)


@guard_exceptions
class ObjectsPanel(Panel):
    context_menu_requested = Signal(QPoint, object)

    def __init__(self, models: Models) -> None:
        super().__init__("Objects", models)
        self._cells = _ObjectList(models)
        self.table = ObjectTable(
            self._cells, "Objects", "The constraints and the targets. Shift or Ctrl selects several."
        )
        self.body.addWidget(self.table)
        models.document.changed.connect(self._cells.follow_gesture)
        models.document.settled.connect(self._refresh)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._request_menu)
        self._refresh()

    def _refresh(self) -> None:
        self._cells.refresh()
        self.table.fit_columns(self._cells.widest_texts())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The icon tells the shape too, so in a narrow panel its column makes way for the names."""
        narrow = self.width() < _LEAST_DIGITS_WITH_SHAPE * self.fontMetrics().horizontalAdvance("0")
        self.table.setColumnHidden(1, narrow)

    def _request_menu(self, at: QPoint) -> None:
        self.context_menu_requested.emit(self.mapToGlobal(at), [])

"""The list of the scene's objects."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QIcon

from heron_gui.formatting import one_line
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits import CONSTRAINT, all_keys, label_of, shape_of
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.tables import ObjectCells, ObjectTable
from heron_gui.ui.render.adapters import noun_of
from heron_gui.ui.render.primitives import role_colour
from heron_gui.ui.widgets.assets import icon

_ICON_SIZE = 16


class _Objects(ObjectCells):
    words = 2

    def __init__(self, models: Models) -> None:
        super().__init__(models)
        self.follow()

    def follow(self) -> None:
        self._scene = self.models.document.scene
        self._keys = all_keys(self._scene)
        self.reshape(len(self._keys), ["Name", "Shape", "wᵢ"])

    def follow_gesture(self) -> None:
        """A drag changes no cell, unless it draws a shape."""
        if all_keys(self.models.document.scene) != self._keys:
            self.follow()

    def key_of(self, row: int) -> int:
        return self._keys[row]

    def row_of(self, key: int) -> int | None:
        return key - self._keys[0] if self._keys else None

    def text(self, row: int, column: int) -> str:
        key = self._keys[row]
        shape = shape_of(self._scene, key)
        if column == 0:
            return one_line(label_of(self._scene, key), 200)
        if column == 1:
            return noun_of(shape)
        return "" if key == CONSTRAINT else f"{shape.weight:.8g}"

    def widest_texts(self) -> list[str]:
        rows = range(min(self.count, 200))
        return [
            max([self.headings[column], *(self.text(row, column) for row in rows)], key=len) + " "
            for column in (1, 2)
        ]

    def icon(self, row: int) -> QIcon:
        key = self._keys[row]
        colour = role_colour(self.models.options.theme, key)
        return icon(shape_of(self._scene, key).type_names[0], colour, _ICON_SIZE)


class ObjectsPanel(Panel):
    menu_wanted = Signal(QPoint, object)

    def __init__(self, models: Models) -> None:
        super().__init__("Objects", models)
        cells = _Objects(models)
        models.document.changed.connect(cells.follow_gesture)
        models.document.settled.connect(cells.follow)
        self.table = ObjectTable(cells, "Objects", "The constraint Ω and the targets. Click one to edit it.")
        models.document.settled.connect(lambda: self.table.fit_columns(cells.widest_texts()))
        self.table.fit_columns(cells.widest_texts())
        self.body.addWidget(self.table)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._want_menu)

    def _want_menu(self, at: QPoint) -> None:
        self.menu_wanted.emit(self.mapToGlobal(at), None)

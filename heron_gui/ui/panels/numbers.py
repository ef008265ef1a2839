"""Editors for the numbers of one declared field: a few as separate fields, many as a table."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QGridLayout, QWidget

from heron_gui.formatting import axis_names, exact, rounded, typed_number
from heron_gui.numerics import Array
from heron_gui.ui.widgets.basic import Label
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.table import Cells, Index, Role, Table
from heron_gui.ui.widgets.text_fields import Field, attempt

_MOST_FIELDS = 24
_PER_LINE = 3
_TYPING = {*map(ord, "0123456789+-.,"), Qt.Key.Key_Backspace, Qt.Key.Key_Delete, Qt.Key.Key_F2}
Take = Callable[[Any], object]


def _with_typed(values: Array, index: tuple[int, ...], text: str) -> Any:
    changed = values.copy()
    changed[index] = typed_number(text)
    return changed if changed.size > _MOST_FIELDS else changed.tolist()


class NumberFields(QWidget):
    def __init__(self, name: str, shape: tuple[int, ...], take: Take, refusal: Label) -> None:
        super().__init__()
        self._values, self._take = np.zeros(shape), take
        self._fields: dict[tuple[int, ...], Field] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for place, index in enumerate(np.ndindex(shape)):
            words = [name, *(str(i + 1) for i in index[:-1]), *(axis_names(shape[-1])[i] for i in index[-1:])]
            title = " ".join(words)
            tooltip = f"{title}: a number such as 1.5, 1,5 or 2e-3"
            self._fields[index] = Field(title, tooltip, partial(self._typed, index), refusal)
            grid.addWidget(self._fields[index], *divmod(place, min((*shape[-1:], _PER_LINE))))

    def show_value(self, value: Any) -> None:
        self._values = np.asarray(value, dtype=float)
        for index, field in self._fields.items():
            field.show_value(exact(self._values[index]))

    def _typed(self, index: tuple[int, ...], text: str) -> None:
        self._take(_with_typed(self._values, index, text))


@guard_exceptions
class _NumberCells(Cells):
    def __init__(self, name: str, take: Take, refusal: Label) -> None:
        super().__init__()
        self._name, self._take, self._refusal = name, take, refusal
        self.values = np.zeros(0)
        self.answers[Role.EditRole] = lambda *place: exact(self.values[place[: self.values.ndim]])

    def text(self, row: int, column: int) -> str:
        return rounded(self.values[(row, column)[: self.values.ndim]], digits=6)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        place = (index.row(), index.column())[: self.values.ndim]
        return attempt(lambda: self._take(_with_typed(self.values, place, value)), self._name, self._refusal)


@guard_exceptions
class NumberTable(Table):
    def __init__(self, name: str, take: Take, refusal: Label) -> None:
        self._cells = _NumberCells(name, take, refusal)
        super().__init__(self._cells, name, f"{name}: double-click a number, or press F2, to change it.", 60)
        self.verticalHeader().show()
        self.setMinimumHeight(120)
        self._shown: Any = None

    def commit(self) -> None:
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.key() in _TYPING
        ):
            event.accept()  # these begin a number here, and elsewhere zoom, step or delete
            return True
        return super().event(event)

    def show_value(self, value: Any) -> None:
        if value is self._shown or (
            isinstance(value, list) and value == self._shown
        ):  # showing it again would wipe what is being typed
            return
        values = np.asarray(value, dtype=float)
        self._shown, self._cells.values = value, values
        self._cells.reshape(len(values), axis_names(values.shape[1]) if values.ndim == 2 else ["value"])


def number_editor(name: str, value: Any, take: Take, refusal: Label) -> NumberFields | NumberTable:
    shape = np.shape(value)
    if np.prod(shape) <= _MOST_FIELDS and (len(shape) < 2 or shape[1] <= _PER_LINE):
        return NumberFields(name, shape, take, refusal)
    return NumberTable(name, take, refusal)

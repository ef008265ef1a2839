"""Editors for the numbers of one declared field: a few as separate fields, many as a table."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from heron_gui.common import fields
from heron_gui.ui.panels.editing.coordinates import Notation, Numbers
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.table import CellEditing, Role, Table, TableModel
from heron_gui.ui.widgets.text_fields import Field, attempt

_MOST_FIELDS = 24
_PER_LINE = 3
_TYPING = {*map(ord, "0123456789+-.,"), Qt.Key.Key_Backspace, Qt.Key.Key_Delete, Qt.Key.Key_F2}
Apply = Callable[[Any], object]
Position = tuple[int, ...]  # of a number in a value: (), (index,) or (row, column)


def shape_of_value(value: Any) -> tuple[int, ...]:
    """Like `np.shape`, but without converting a polygon's every vertex."""
    if not fields.is_list(value):
        return ()
    return (len(value), *shape_of_value(value[0])) if len(value) else (0,)


def _vector_at(value: Any, position: Position) -> tuple[Numbers, int]:
    """The vector that holds a number, and the number's index in it."""
    if not position:
        return [value], 0
    return value[position[0]] if len(position) == 2 else value, position[-1]


def _with_typed(value: Any, position: Position, text: str, notation: Notation) -> Any:
    if not position:
        return notation.with_typed([value], 0, text)[0]
    changed = value.copy() if isinstance(value, np.ndarray) else list(value)
    if len(position) == 2:
        changed[position[0]] = notation.with_typed(value[position[0]], position[1], text)
    elif isinstance(value, np.ndarray):  # a cloud's weights
        changed[position[0]] = notation.with_typed([value[position[0]]], 0, text)[0]
    else:
        return notation.with_typed(value, position[0], text)
    return changed


class NumberFields(QWidget):
    def __init__(self, name: str, value: Any, notation: Notation, apply: Apply, refusal: Label) -> None:
        super().__init__()
        self._value, self._notation, self._apply = value, notation, apply
        self._fields: dict[Position, Field] = {}
        grid, shape = QGridLayout(self), shape_of_value(value)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for count, position in enumerate(np.ndindex(shape)):
            axis = (notation.names(shape[-1])[index] for index in position[-1:])
            title = " ".join([name, *(str(index + 1) for index in position[:-1]), *axis])
            field = Field(title, f"{title}: {notation.hint}", partial(self._typed, position), refusal)
            self._fields[position] = field
            grid.addWidget(field, *divmod(count, min((*shape[-1:], _PER_LINE))))

    def show_value(self, value: Any) -> None:
        self._value = value
        for position, field in self._fields.items():
            field.show_value(self._notation.text(*_vector_at(value, position)))

    def _typed(self, position: Position, text: str) -> None:
        self._apply(_with_typed(self._value, position, text, self._notation))


@guard_exceptions
class _NumberModel(TableModel):
    def __init__(self, name: str, notation: Notation, apply: Apply, refusal: Label) -> None:
        super().__init__()
        self._name, self._notation, self._apply, self._refusal = name, notation, apply, refusal
        self._value: Any = None
        self._axes = 0
        self.answers[Role.EditRole] = self._edit_text

    def show_value(self, value: Any) -> None:
        # Showing it again would wipe what is being typed.
        if value is self._value or (isinstance(value, list) and value == self._value):
            return
        shape = shape_of_value(value)
        self._value, self._axes = value, len(shape)
        self.reshape(shape[0], self._notation.names(shape[1]) if len(shape) == 2 else ["value"])

    def text(self, row: int, column: int) -> str:
        return self._notation.short_text(*_vector_at(self._value, (row, column)[: self._axes]))

    def _edit_text(self, row: int, column: int) -> str:
        return self._notation.text(*_vector_at(self._value, (row, column)[: self._axes]))

    def is_editable(self, row: int, column: int) -> bool:
        return True

    def take_text(self, row: int, column: int, text: str) -> bool:
        position = (row, column)[: self._axes]
        return attempt(
            lambda: self._apply(_with_typed(self._value, position, text, self._notation)),
            self._name,
            self._refusal,
        )


@guard_exceptions
class NumberTable(CellEditing):
    def __init__(self, name: str, notation: Notation, apply: Apply, refusal: Label) -> None:
        self._cells = _NumberModel(name, notation, apply, refusal)
        super().__init__(self._cells, name, f"{name}: double-click a number, or press F2, to change it.", 60)
        self.setSelectionMode(Table.SelectionMode.NoSelection)
        self.verticalHeader().show()
        self.setMinimumHeight(120)

    def show_value(self, value: Any) -> None:
        self._cells.show_value(value)

    def takes_key(self, event: QKeyEvent) -> bool:
        return event.key() in _TYPING  # these begin a number here, and elsewhere zoom, step or delete


def number_editor(
    name: str, value: Any, notation: Notation, apply: Apply, refusal: Label
) -> NumberFields | NumberTable:
    shape = shape_of_value(value)
    if math.prod(shape) <= _MOST_FIELDS and (len(shape) < 2 or shape[1] <= _PER_LINE):
        return NumberFields(name, value, notation, apply, refusal)
    return NumberTable(name, notation, apply, refusal)

"""Tables that ask for each cell only when it is seen, so that their length does not matter."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QStyledItemDelegate, QTableView, QWidget

from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.exception_guard import guard_exceptions

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TOP = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@guard_exceptions
class TableModel(QAbstractTableModel):
    """The first `words` columns hold text, and the rest numbers."""

    words = 0

    def __init__(self) -> None:
        super().__init__()
        self.count = 0
        self.headings: list[str] = []
        self.answers: dict[int, Any] = {Role.DisplayRole: self.text, Role.TextAlignmentRole: self.alignment}

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def row_name(self, row: int) -> int:
        return row + 1

    def reshape(self, count: int, headings: list[str]) -> None:
        """Call after any change to what the cells show."""
        if (count, headings) != (self.count, self.headings):
            self.beginResetModel()
            self.count, self.headings = count, headings
            self.endResetModel()
        elif count:
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(headings) - 1))

    def alignment(self, _row: int, column: int) -> Qt.AlignmentFlag:
        return _LEFT if column < self.words else _RIGHT

    def is_editable(self, row: int, column: int) -> bool:
        """If so, `answers` has the EditRole, and `take_text` takes what is typed."""
        return False

    def take_text(self, row: int, column: int, text: str) -> bool:
        raise NotImplementedError

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        is_editable = index.isValid() and self.is_editable(index.row(), index.column())
        return flags | Qt.ItemFlag.ItemIsEditable if is_editable else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        """An unchanged text is no edit: rounded degrees would move a point."""
        return value == self.data(index, Role.EditRole) or self.take_text(index.row(), index.column(), value)

    def rowCount(self, parent: Index = _TOP) -> int:
        return self.count

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = self.answers.get(role)
        return answer(index.row(), index.column()) if answer else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return self.row_name(section) if role == Role.DisplayRole else None
        if role == Role.DisplayRole:
            return self.headings[section]
        return self.alignment(0, section) if role == Role.TextAlignmentRole else None


class Table(QTableView):
    def __init__(self, cells: TableModel, name: str, tooltip: str, narrowest: int = 40) -> None:
        super().__init__()
        cells.setParent(self)
        self.setModel(cells)
        describe(self, name, tooltip)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setMinimumHeight(3 * self.fontMetrics().height() + 16)
        rows, columns = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setMinimumSectionSize(1)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 3)
        columns.setHighlightSections(False)
        columns.setMinimumSectionSize(narrowest)
        columns.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)


@guard_exceptions
class _KeepsTyping(QStyledItemDelegate):
    """Qt fills an open editor again whenever its model changes, as it does when a search ends."""

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)


@guard_exceptions
class CellEditing(Table):
    """Typing in the table edits its current cell, although those keys are the window's shortcuts."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.setItemDelegate(_KeepsTyping(self))

    def commit(self) -> None:
        """See `commit_typing`."""
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def takes_key(self, event: QKeyEvent) -> bool:
        is_plain = not event.modifiers() & ~(
            Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.KeypadModifier
        )
        begins_edit = event.key() == Qt.Key.Key_F2 or (event.text().strip() and event.text().isprintable())
        is_editable = self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable
        return is_plain and bool(
            (begins_edit and is_editable) or event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End)
        )

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self.takes_key(event)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()  # or the window would give the keyboard to the canvas

    def keyboardSearch(self, search: str) -> None:
        """Qt's search would read every row."""

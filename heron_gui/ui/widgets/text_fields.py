"""Fields for exact entry. A refused value stays in its field, and a label says why."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit

from heron_gui.errors import SceneError
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label, restyle


def attempt(edit: Callable[[], object], subject: str, refusal: Label) -> bool:
    """Make an edit, or say in `refusal` why not."""
    try:
        edit()
    except SceneError as error:
        refusal.show_text(f"{subject} {error.cause}." if "[" not in error.place else f"{error}.")
        return False
    refusal.show_text("")
    return True


@guard_exceptions
class Field(QLineEdit):
    def __init__(
        self, name: str, tooltip: str, take: Callable[[str], object], refusal: Label, on_enter: bool = False
    ) -> None:
        """`on_enter` is for a field that adds something, which merely leaving it must not do."""
        super().__init__()
        self._on_enter = on_enter
        self._take, self._refusal, self._value = take, refusal, ""
        self.setMinimumWidth(36)
        describe(self, name, tooltip)
        (self.returnPressed if on_enter else self.editingFinished).connect(self._take_text)

    def show_value(self, text: str) -> None:
        if text != self._value:
            self._value = text
            self.revert()

    def revert(self) -> None:
        if self.property("refused"):
            self._refusal.show_text("")
            restyle(self, "refused", False)
        self.setText(self._value)
        self.setCursorPosition(0)

    def commit(self) -> None:
        if not self._on_enter:
            self._take_text()

    def _take_text(self) -> None:
        if not self.isModified():
            return
        text = self.text()
        self.setModified(False)  # the edit may rebuild the form, which takes the focus and comes back here
        if attempt(lambda: self._take(text), self.accessibleName(), self._refusal):
            self.revert()
        else:
            restyle(self, "refused", True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if self.property("refused"):
            event.accept()  # otherwise Enter goes on to the window, which gives the keyboard back to the view

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            pending = self.text() != self._value
            if pending and event.key() == Qt.Key.Key_Escape:
                event.accept()
                self.revert()
                return True
            if not pending and event.key() in (Qt.Key.Key_Z, Qt.Key.Key_Y) and _with_control(event):
                return False  # with nothing typed, Undo and Redo are the document's
        return super().event(event)


def _with_control(event: QKeyEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)


@guard_exceptions
class NotesField(QPlainTextEdit):
    def __init__(self, name: str, tooltip: str, take: Callable[[str], object]) -> None:
        super().__init__()
        self._take, self._value = take, ""
        self.setTabChangesFocus(True)
        describe(self, name, tooltip)
        self._pause = QTimer(self, singleShot=True, interval=500)  # so that a crash does not lose a paragraph
        self._pause.timeout.connect(self.commit)
        self.textChanged.connect(self._pause.start)

    def show_value(self, text: str) -> None:
        if text != self._value:
            self._value = text
            self.revert()

    def revert(self) -> None:
        self.setPlainText(self._value)

    def commit(self) -> None:
        # Qt also calls a document modified when only its format has changed.
        if self.document().isModified() and self.toPlainText() != self._value:
            self.document().setModified(False)
            self._value = self.toPlainText()
            self._take(self._value)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.commit()

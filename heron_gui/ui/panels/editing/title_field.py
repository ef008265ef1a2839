"""A field for one line of text that wraps, so that a long title is seen whole."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from heron_gui.common.formatting import one_line
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.text_fields import NotesField

_MOST_LINES = 5


@guard_exceptions
class TitleField(NotesField):
    def __init__(self, name: str, tooltip: str, apply: Callable[[str], object]) -> None:
        super().__init__(name, tooltip, lambda text: apply(one_line(text)))
        self.document().setDocumentMargin(2)
        self.document().documentLayout().documentSizeChanged.connect(self._fit_height)
        self._fit_height()

    def _fit_height(self) -> None:
        lines = max(round(self.document().size().height()), 1)  # a plain text's height counts lines
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAsNeeded if lines > _MOST_LINES else policy.ScrollBarAlwaysOff
        )
        self.setFixedHeight(min(lines, _MOST_LINES) * (self.fontMetrics().lineSpacing() + 1) + 9)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.commit()
            event.ignore()  # the window then gives the keyboard back to the view
        else:
            super().keyPressEvent(event)

"""The Qt application."""

from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from heron_gui.ui.widgets.exception_guard import guard_exceptions


@guard_exceptions
class Application(QApplication):
    """macOS passes a file from the Finder or the Dock as an event, not as an argument.

    An event filter would do too, but would run Python for every event of every widget.
    """

    file_requested = Signal(object)  # a Path

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_requested.emit(Path(event.file()))
            return True
        return super().event(event)

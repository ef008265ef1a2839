"""Messages for the status bar."""

from PySide6.QtCore import QObject, Signal


class StatusMessages(QObject):
    hinted = Signal(str)  # what the tool or the thing under the pointer offers; empty for the usual words
    announced = Signal(str)  # what has just been done

"""Which tool is in hand."""

from PySide6.QtCore import QObject, Signal

from heron_gui.ui.models.document import Document
from heron_gui.ui.models.edits import Role

SELECT = "select"


class Toolbox(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tool = SELECT
        self.role = Role.TARGET
        document.opened.connect(self._put_away)

    def take(self, tool: str) -> None:
        self._document.cancel()
        self.tool = tool
        self.changed.emit()

    def draw_as(self, role: Role) -> None:
        self.role = role
        self.changed.emit()

    def _put_away(self) -> None:
        self.role = Role.TARGET
        self.take(SELECT)

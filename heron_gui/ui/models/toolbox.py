"""Which tool is in hand."""

from PySide6.QtCore import QObject, Signal

from heron_gui.ui.models.document import Document

SELECT = "select"


class Toolbox(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tool = SELECT
        self.draws_constraint = False
        document.opened.connect(self._put_away)

    def take(self, tool: str) -> None:
        self._document.cancel()
        self.tool = tool
        self.changed.emit()

    def draw_as_constraint(self, constraint: bool) -> None:
        self.draws_constraint = constraint
        self.changed.emit()

    def _put_away(self) -> None:
        self.draws_constraint = False
        self.take(SELECT)

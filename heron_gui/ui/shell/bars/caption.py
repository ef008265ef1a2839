"""The scene's title and notes, and any warning about it."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import one_line
from heron_gui.ui.models import Models
from heron_gui.ui.widgets.labels import Label, as_rich_text

_LONGEST_TITLE = 120
_LONGEST_NOTES = 240
_LONGEST_TOOLTIP = 3000


class Caption(QWidget):
    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        self.title, self.notes = Label(wrap=True, scale=1.0), Label(tone="muted", wrap=True)
        self.warning = Label(tone="error", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 5, 10, 1)
        layout.setSpacing(1)
        for label in (self.title, self.notes, self.warning):
            layout.addWidget(label)
        models.analysis.changed.connect(self._follow_warning)
        models.document.opened.connect(self._refresh)
        models.document.settled.connect(self._refresh)
        self._refresh()

    def _warning(self) -> str:
        result = self._models.analysis.result
        return result.answer.warning if result else ""

    def _follow_warning(self) -> None:
        """Not during a drag: the canvas would move under the pointer."""
        if self.warning.text() != self._warning() and not self._models.document.in_gesture:
            self._refresh()

    def _refresh(self) -> None:
        scene = self._models.document.scene
        texts = (
            one_line(scene.title, _LONGEST_TITLE) * (scene.workspace != PLAN),  # there the map needs the room
            one_line(scene.notes, _LONGEST_NOTES),
            self._warning(),
        )
        for label, text in zip((self.title, self.notes, self.warning), texts, strict=True):
            label.show_text(text)
        is_cut = len(scene.notes) > _LONGEST_NOTES
        self.notes.setToolTip(as_rich_text(scene.notes[:_LONGEST_TOOLTIP]) if is_cut else "")
        self.setVisible(any(texts))

"""A planner's questions about the open scene. They change what is shown, and not the problem."""

from PySide6.QtCore import QObject, Signal

from heron_gui.common import fields
from heron_gui.ui.models.document import Document


class Planning(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.near_optimal_percent = 5.0  # above the best cost, up to which Ω is shaded
        self.service_distance: float | None = None
        document.opened.connect(lambda: self.set_service_distance(None))

    def set_near_optimal_percent(self, percent: float) -> None:
        """A refused value raises `SceneError`."""
        self.near_optimal_percent = fields.positive(percent)
        self.changed.emit()

    def set_service_distance(self, distance: float | None) -> None:
        """A refused value raises `SceneError`."""
        self.service_distance = None if distance is None else fields.positive(distance)
        self.changed.emit()

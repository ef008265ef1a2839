"""A planner's questions about the open scene. They change what is shown, and not the problem."""

from PySide6.QtCore import QObject, Signal

from heron_gui.common import fields


class Planning(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.near_optimal_percent = 5.0  # above the best cost, up to which Ω is shaded

    def set_near_optimal_percent(self, percent: float) -> None:
        """A refused value raises `SceneError`."""
        self.near_optimal_percent = fields.positive(percent)
        self.changed.emit()

"""A panel, and the dock that holds it."""

from PySide6.QtWidgets import QDockWidget, QVBoxLayout, QWidget

from heron_gui.ui.models import Models
from heron_gui.ui.widgets.basic import Label, row


class Panel(QWidget):
    def __init__(self, title: str, models: Models) -> None:
        super().__init__()
        self.title, self.models = title, models
        self.heading = row(Label(title, scale=1.0), None, margins=(8, 4, 8, 3))
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(8, 0, 8, 4)
        self.body.setSpacing(3)
        self.body.addStrut(27 * self.fontMetrics().horizontalAdvance("0"))

    def docked(self) -> QDockWidget:
        dock, bar = QDockWidget(self.title), QWidget()
        bar.setLayout(self.heading)
        bar.setToolTip("Drag to move this panel. View > Panels hides it.")
        dock.setObjectName(self.title)
        dock.setFeatures(dock.DockWidgetFeature.DockWidgetMovable | dock.DockWidgetFeature.DockWidgetClosable)
        dock.setTitleBarWidget(bar)
        dock.setWidget(self)
        return dock

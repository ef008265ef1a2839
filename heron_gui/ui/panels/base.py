"""What the panels share: the heading, the dock, and a check box for an option."""

from collections.abc import Callable

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QCheckBox, QDockWidget, QVBoxLayout, QWidget

from heron_gui.ui.models import Models
from heron_gui.ui.models.options import Options
from heron_gui.ui.widgets.controls import row, small_button, with_tab_focus
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.throttle import Throttle

_NARROWEST_DIGITS = 20


class Panel(QWidget):
    """`heading` is the layout of the dock's title bar, and `body` that of the panel."""

    def __init__(self, title: str, models: Models) -> None:
        super().__init__()
        self.title, self.models = title, models
        self.title_bar, self._title = QWidget(self), Label(title, scale=1.0)
        self.title_bar.setToolTip("Drag to move this panel. View > Panels hides it.")
        self.heading = row(self._title, None, margins=(8, 4, 8, 3))
        self.heading.addStrut(self.fontMetrics().height() + 5)  # as high with buttons as without
        self.title_bar.setLayout(self.heading)
        self.close_button = small_button("×", "Close this panel", lambda: self.parentWidget().hide())  # type: ignore[union-attr]
        self.close_button.setParent(self.title_bar)
        self.close_button.hide()
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(8, 0, 8, 4)
        self.body.setSpacing(3)
        self.body.addStrut(_NARROWEST_DIGITS * self.fontMetrics().horizontalAdvance("0"))

    def follow_analysis(self, refresh: Callable[[], None], *signals: SignalInstance) -> None:
        """Refresh at a limited rate, but at once when the figures on show no longer hold."""
        analysis = self.models.analysis
        analysis.cleared.connect(Throttle(self, refresh, analysis.changed, *signals).refresh_now)

    def as_tab(self) -> None:
        """The tab has the title, and the heading stands beside it."""
        self._title.hide()
        self.heading.setContentsMargins(0, 0, 0, 0)
        self.body.setContentsMargins(0, 0, 0, 0)

    def docked(self) -> QDockWidget:
        self.heading.addWidget(self.close_button)
        dock = QDockWidget(self.title)
        dock.setObjectName(self.title)
        dock.setFeatures(dock.DockWidgetFeature.DockWidgetMovable | dock.DockWidgetFeature.DockWidgetClosable)
        dock.setTitleBarWidget(self.title_bar)
        dock.setWidget(self)
        return dock


class OptionCheckBox(QCheckBox):
    """Shows and sets one of the remembered options."""

    def __init__(self, options: Options, key: str, text: str, tooltip: str) -> None:
        super().__init__(text)
        self._options, self._key = options, key
        with_tab_focus(self, text, tooltip)
        self.clicked.connect(self._set_option)
        options.changed.connect(self._show_option)
        self._show_option()

    def _set_option(self, on: bool) -> None:
        self._options[self._key] = on

    def _show_option(self) -> None:
        self.setChecked(self._options[self._key])

"""Where the panels stand, and how that is remembered."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QTabWidget

from heron_gui.ui.panels.base import Panel

_Area = Qt.DockWidgetArea
_USUAL_SIZE = (1400, 860)
_TITLE_BAR_HEIGHT = 30
_SHORT_HEIGHT = 640  # below it the plot and the check do not fit one above the other
_NARROW_WIDTH = 1100
_COLUMN_DIGITS = {False: (32, 50), True: (27, 46)}  # widths of the left and right columns, by narrowness
_HEIGHT_SHARES = (0.4, 0.6, 0.0, 0.46, 0.42)  # the answer gets the least that it needs


def _encoded(data: QByteArray) -> str:
    return bytes(data.toBase64().data()).decode()


def _decoded(text: object) -> QByteArray:
    return QByteArray.fromBase64(str(text).encode(errors="replace"))


class DockLayout:
    def __init__(self, window: QMainWindow, left: list[Panel], right: list[Panel]) -> None:
        """The last two panels on the right share tabs in a short window."""
        self._window = window
        self._left, self._right = [one.docked() for one in left], [one.docked() for one in right]
        self._docks = dict(zip([*left, *right], [*self._left, *self._right], strict=True))
        self._tabbed_to_fit = False
        self._narrow = False
        window.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks)
        window.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)

    def toggle_actions(self) -> list[QAction]:
        return [dock.toggleViewAction() for dock in self._docks.values()]

    def show(self, panel: Panel) -> None:
        self._docks[panel].show()
        self._docks[panel].raise_()

    def reset(self) -> None:
        for area, docks in ((_Area.LeftDockWidgetArea, self._left), (_Area.RightDockWidgetArea, self._right)):
            for dock in docks:
                self._window.addDockWidget(area, dock)
                dock.show()
        self._tabbed_to_fit = False
        self._share_width()
        self._share_height()
        self.fit_window()

    def fit_window(self) -> None:
        """Call when the window has been resized."""
        window, (upper, lower) = self._window, self._right[-2:]
        short, tabbed = window.height() < _SHORT_HEIGHT, lower in window.tabifiedDockWidgets(upper)
        if short and not tabbed and window.dockWidgetArea(upper) == window.dockWidgetArea(lower):
            window.tabifyDockWidget(upper, lower)
            upper.raise_()
            self._tabbed_to_fit = True
            self._share_height()
        elif not short and self._tabbed_to_fit:  # tabs that the user made are left alone
            window.addDockWidget(window.dockWidgetArea(lower), lower)
            self._tabbed_to_fit = False
            self._share_height()
        if self._narrow != (window.width() < _NARROW_WIDTH):
            self._share_width()

    def saved(self) -> dict[str, Any]:
        return {
            "geometry": _encoded(self._window.saveGeometry()),
            "state": _encoded(self._window.saveState()),
            "tabbed_to_fit": self._tabbed_to_fit,
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Whatever is missing or damaged keeps its default."""
        window, screen = self._window, self._window.screen().availableGeometry()
        window.resize(
            min(_USUAL_SIZE[0], screen.width()), min(_USUAL_SIZE[1], screen.height() - _TITLE_BAR_HEIGHT)
        )
        window.restoreGeometry(_decoded(saved.get("geometry", "")))
        self.reset()
        if window.restoreState(_decoded(saved.get("state", ""))):
            self._tabbed_to_fit = saved.get("tabbed_to_fit") is True

    def _share_width(self) -> None:
        self._narrow = self._window.width() < _NARROW_WIDTH
        digit = self._window.fontMetrics().horizontalAdvance("0")
        for docks, digits in zip((self._left, self._right), _COLUMN_DIGITS[self._narrow], strict=True):
            self._window.resizeDocks(docks, [digits * digit] * len(docks), Qt.Orientation.Horizontal)

    def _share_height(self) -> None:
        heights = [max(round(share * self._window.height()), 1) for share in _HEIGHT_SHARES]
        if self._tabbed_to_fit:
            heights[-2:] = [sum(heights[-2:])] * 2
        self._window.resizeDocks([*self._left, *self._right], heights, Qt.Orientation.Vertical)

"""The panels, where they stand, and how that is remembered."""

from collections.abc import Mapping
from typing import Any, cast

from PySide6.QtCore import QByteArray, QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QMainWindow

from heron_gui.common.choices import PLAN
from heron_gui.scene import stated_count
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import Models
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.planning.facilities import FacilitiesPanel
from heron_gui.ui.panels.planning.facility_count import FacilityCountPanel
from heron_gui.ui.panels.planning.tables import TablesPanel

_Area = Qt.DockWidgetArea
_USUAL_SIZE = (1400, 860)
_TITLE_BAR_HEIGHT = 30
_SHORT_HEIGHT = 620  # below it the plot and the check are too cramped one above the other
_NARROW_WIDTH = 1100
_COLUMN_DIGITS = {False: (32, 50), True: (26, 46)}  # widths of the left and right columns, by narrowness
_HEIGHT_SHARES = (0.4, 0.6, 0.0, 0.46, 0.42)  # the answer gets the least that it needs
_FACILITIES_LINES = (4.2, 1.2, 10)  # the height of their dock in lines of text: fixed, for each row, at most
_ROWS_FOR_AUTO = 4
_PLAN_COLUMN_DIGITS, _PLAN_TABLE_SHARE = 48, 0.235  # the Plan workspace's right column, and its tables

# Built when a scene first needs them, and shown only while they apply.
_OPTIONAL_PANELS = {"Facilities": FacilitiesPanel, "How many?": FacilityCountPanel, "Tables": TablesPanel}


def _encoded(data: QByteArray) -> str:
    return bytes(data.toBase64().data()).decode()


def _decoded(text: object) -> QByteArray:
    return QByteArray.fromBase64(str(text).encode(errors="replace"))


class DockLayout(QObject):
    def __init__(self, window: QMainWindow, models: Models, left: list[Panel], right: list[Panel]) -> None:
        """`right` ends with the plot and the check, which share tabs in a short window."""
        super().__init__(window)
        self._window, self._models = window, models
        self._docks: dict[type[Panel], QDockWidget] = {type(one): one.docked() for one in (*left, *right)}
        self._left, self._right = ([self._docks[type(one)] for one in side] for side in (left, right))
        (self._plot, self._check), self._editors = self._right[-2:], left
        self._applying: set[type[Panel]] = set()
        self._counts_wanted = False
        self._tabbed_to_fit = False
        self._narrow = False
        self._facility_rows = 0
        self._explain_state: QByteArray | None = None  # the layout to return to, while in Plan
        self._put_away: list[QDockWidget] | None = None  # while the scene has no run and no check
        window.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks)
        window.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        models.document.opened.connect(self._forget_counts)
        models.document.settled.connect(self._follow_scene)

    def toggle_actions(self) -> list[QAction]:
        return [dock.toggleViewAction() for dock in self._docks.values()]

    def show(self, kind: type[Panel]) -> None:
        self._docks[kind].show()
        self._docks[kind].raise_()

    def show_facility_counts(self) -> None:
        self._counts_wanted = True
        self._follow_scene()
        self.show(FacilityCountPanel)

    def tables(self) -> TablesPanel:
        """Only in the Plan workspace."""
        self.show(TablesPanel)
        return cast(TablesPanel, self._docks[TablesPanel].widget())

    def reset(self) -> None:
        self._switch(is_plan=False)
        self._reset_explain()
        self._follow_scene()

    def _reset_explain(self) -> None:
        for area, docks in ((_Area.LeftDockWidgetArea, self._left), (_Area.RightDockWidgetArea, self._right)):
            for dock in docks:
                self._window.addDockWidget(area, dock)
                dock.show()
        self._tabbed_to_fit = False
        self._share_width()
        self._share_height()
        self.fit_window()
        for kind in self._applying:
            self._place_optional(kind)

    def fit_window(self) -> None:
        """Call when the window has been resized."""
        if self._explain_state is not None:
            self._share_room_for_plan()
            return
        window, plot, check = self._window, self._plot, self._check
        is_short = window.height() < _SHORT_HEIGHT
        is_stacked = window.dockWidgetArea(plot) == window.dockWidgetArea(check) and not (
            self._tabbed_to_fit or check in window.tabifiedDockWidgets(plot)
        )
        if is_short and is_stacked:
            self._set_tabbed(True)
        elif not is_short and self._tabbed_to_fit:  # tabs that the user made are left alone
            self._set_tabbed(False)
        if self._narrow != (window.width() < _NARROW_WIDTH):
            self._share_width()

    def _show_check(self, applies: bool) -> None:
        if applies != (self._put_away is None):
            docks = (
                self._put_away
                if applies
                else [one for one in (self._plot, self._check) if not one.isHidden()]
            )
            self._put_away = None if applies else docks
            for dock in docks or ():
                dock.setVisible(applies)
            for dock in (self._plot, self._check):
                dock.toggleViewAction().setEnabled(applies)
            if applies and self._explain_state is None:
                self._share_height()
            elif applies and FacilityCountPanel in self._applying:
                self._docks[FacilityCountPanel].raise_()

    def saved(self) -> dict[str, Any]:
        self._switch(is_plan=False)  # the next launch opens on the paper's problem
        self._show_check(True)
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

    def _set_tabbed(self, tabbed: bool) -> None:
        self._tabbed_to_fit = tabbed
        if tabbed:
            self._window.tabifyDockWidget(self._plot, self._check)
        else:
            self._window.addDockWidget(self._window.dockWidgetArea(self._check), self._check)
        if FacilitiesPanel in self._applying:
            self._place_optional(FacilitiesPanel)
        self._plot.raise_()
        self._share_height()

    def _switch(self, is_plan: bool) -> None:
        """Each workspace starts without the optional panels, which `_follow_scene` then adds."""
        window = self._window
        if is_plan == (self._explain_state is not None):
            return
        self._show_check(True)
        for kind in self._applying:
            window.removeDockWidget(self._docks[kind])
            self._docks[kind].toggleViewAction().setVisible(False)
        self._applying = set()
        for panel in self._editors:  # in Plan they are opened for a moment
            panel.close_button.setVisible(is_plan)
        if self._explain_state is not None:
            state, self._explain_state = self._explain_state, None
            window.restoreState(state)
            self._share_width()
            self._share_height()
            self.fit_window()
            return
        self._explain_state = window.saveState()
        for dock in self._left:
            dock.hide()
        for dock in self._right:
            window.addDockWidget(_Area.RightDockWidgetArea, dock)
            dock.show()
        window.tabifyDockWidget(self._plot, self._check)

    def _share_room_for_plan(self) -> None:
        window = self._window
        width = min(_PLAN_COLUMN_DIGITS * window.fontMetrics().horizontalAdvance("0"), window.width() // 3)
        window.resizeDocks(self._right[:1], [width], Qt.Orientation.Horizontal)
        if TablesPanel in self._applying:
            height = round(_PLAN_TABLE_SHARE * window.height())
            window.resizeDocks([self._docks[TablesPanel]], [height], Qt.Orientation.Vertical)

    def _forget_counts(self) -> None:
        self._counts_wanted = False

    def _follow_scene(self) -> None:
        scene = self._models.document.scene
        self._switch(scene.workspace == PLAN)
        # The paper's problem goes without the plot of counts. Once there it stays, also if 1 is chosen in it.
        wanted = {_OPTIONAL_PANELS[title] for title in kind_of(scene).panels}
        self._counts_wanted |= bool(scene.projection) or FacilityCountPanel in wanted
        for kind in _OPTIONAL_PANELS.values():
            applies = (
                self._counts_wanted and bool(scene.targets) if kind is FacilityCountPanel else kind in wanted
            )
            if applies == (kind in self._applying):
                continue
            self._applying ^= {kind}
            if applies:
                self._place_optional(kind)
            else:
                self._window.removeDockWidget(self._docks[kind])
            self._docks[kind].toggleViewAction().setVisible(applies)
        self._show_check(kind_of(scene).has_check)
        if FacilitiesPanel in self._applying:
            self._fit_facility_table()

    def _fit_facility_table(self) -> None:
        """Only when its rows change, so that a height that the user chose stays."""
        scene, dock = self._models.document.scene, self._docks[FacilitiesPanel]
        rows = (stated_count(scene) or _ROWS_FOR_AUTO) + len(scene.fixed)
        if rows != self._facility_rows and self._window.dockWidgetArea(dock) == _Area.BottomDockWidgetArea:
            self._facility_rows, (fixed, each, most) = rows, _FACILITIES_LINES
            height = round(min(fixed + each * rows, most) * self._window.fontMetrics().height())
            self._window.resizeDocks([dock], [height], Qt.Orientation.Vertical)

    def _place_optional(self, kind: type[Panel]) -> None:
        """The table of facilities is wide, so it goes under the canvas if there is room. Plots share tabs."""
        window = self._window
        if kind not in self._docks:
            self._docks[kind] = self._build(kind)
        dock = self._docks[kind]
        if kind is TablesPanel:
            window.addDockWidget(_Area.BottomDockWidgetArea, dock)
            dock.show()
            self._share_room_for_plan()
        elif kind is FacilitiesPanel and not self._tabbed_to_fit:
            window.addDockWidget(_Area.BottomDockWidgetArea, dock)
            dock.show()
            self._facility_rows = 0
            self._fit_facility_table()
        else:
            window.addDockWidget(window.dockWidgetArea(self._plot), dock)
            window.tabifyDockWidget(self._plot, dock)
            dock.show()
            (self._plot if self._explain_state is None else dock).raise_()

    def _build(self, kind: Any) -> QDockWidget:
        dock: QDockWidget = kind(self._models).docked()
        if kind is FacilityCountPanel:  # a dock behind another's tab gets no hide event
            dock.visibilityChanged.connect(self._models.cost_curve.watch)
        return dock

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

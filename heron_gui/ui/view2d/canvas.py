"""The canvas widget: a pyqtgraph view of one plane of the scene."""

import dataclasses
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QFocusEvent, QKeyEvent, QMouseEvent, QWheelEvent

from heron_gui.progress import Cancelled
from heron_gui.ui.models import Models
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.drawing import Drawing
from heron_gui.ui.render.level_curves import Levels, level_curves
from heron_gui.ui.render.plane_view import XY, PlaneView
from heron_gui.ui.render.snapshot import Snapshot, plane_snapshot
from heron_gui.ui.view2d.canvas_item import CanvasItem
from heron_gui.ui.view2d.pointer import Pointer
from heron_gui.ui.widgets.basic import describe
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.workers.jobs import LatestJob

ARROW_KEYS: dict[int, XY] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_PASSING = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)
EXTENDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


def pixels_of(event: QMouseEvent | QWheelEvent) -> XY:
    return event.position().x(), event.position().y()


def wheel_zoom(event: QWheelEvent) -> float:
    return 1.2 ** (event.angleDelta().y() / 120)


@guard_exceptions
class Canvas(pg.PlotWidget):
    """The view box holds the range. Gestures and painting are the canvas's own."""

    menu_wanted = Signal(QPoint, object)  # where, and a way to remove the vertex there, if any

    def __init__(self, models: Models) -> None:
        super().__init__(enableMenu=False)
        self.models = models
        self.levels: Levels | None = None
        self.pointer = Pointer(self)
        self._drawing = Drawing(models.document.scene, models.viewpoint.axes)
        self._fitting = True  # until the user pans, zooms or draws, the view follows the widget's size
        self._tool = SELECT
        self._levels_asked: object = None
        self._level_jobs = LatestJob()
        self._level_jobs.done.connect(self._take_levels)
        self._level_jobs.failed.connect(models.failed)

        plot = self.getPlotItem()
        plot.hideAxis("left")
        plot.hideAxis("bottom")
        for axis in plot.axes.values():
            axis["item"].unlinkFromView()  # even hidden, each would work at every pan
        plot.hideButtons()
        plot.layout.setContentsMargins(0, 0, 0, 0)
        self._box = plot.getViewBox()
        self._box.disableAutoRange()
        self._view = PlaneView.fitting(models.viewpoint.axes, self._drawing.bounds(), 640, 480)
        self._picture = CanvasItem(self)
        self.scene().addItem(self._picture)
        self.setBackground(None)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAcceptDrops(False)  # the window takes them
        self.setMinimumSize(240, 200)
        describe(self, "Canvas", "")
        self.setAccessibleDescription("Enter draws the chosen shape. Arrow keys move the selection.")

        document = models.document
        document.closing.connect(self._drop_levels)
        document.interrupted.connect(self._drop_gestures)
        document.opened.connect(self.fit)
        models.picture_changed.connect(self._redraw)
        models.analysis.first_answered.connect(self._fit_unless_moved)
        models.toolbox.changed.connect(self._show_tool)
        models.viewpoint.changed.connect(self._follow_viewpoint)
        models.viewpoint.fit_requested.connect(self.fit)
        models.viewpoint.zoom_requested.connect(self._zoom_at_middle)

    @property
    def view(self) -> PlaneView:
        return self._view

    @property
    def drawing(self) -> Drawing:
        scene, axes = self.models.document.scene, self._view.axes
        if self._drawing.scene is not scene or self._drawing.axes != axes:
            self._drawing = Drawing(scene, axes, self._drawing)
        return self._drawing

    def look(self, view: PlaneView) -> None:
        self._view, self._fitting = view, False
        left, bottom, right, top = view.bounds
        self._box.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        self._redraw()

    def fit(self) -> None:
        axes, analysis_result = self.models.viewpoint.axes, self.models.analysis.result
        drawing = Drawing(self.models.document.scene, axes, self._drawing)
        bounds = drawing.bounds(analysis_result.landmarks if analysis_result else [])
        self.look(PlaneView.fitting(axes, bounds, self.width(), self.height()))
        self._fitting = True

    def shot(self) -> Snapshot:
        return plane_snapshot(self._view, self.drawing, self.models.options.layers, self.levels)

    def shut_down(self) -> None:
        self._level_jobs.stop()

    def _fit_unless_moved(self) -> None:
        if self._fitting and self.models.toolbox.tool == SELECT:
            self.fit()

    def _redraw(self) -> None:
        self.viewport().update()
        self._ask_for_levels()

    def _follow_viewpoint(self) -> None:
        if self.models.viewpoint.axes != self._view.axes:
            self.models.document.cancel()
            fitting, pixel = self._fitting, self._view.pixel
            self.fit()
            if not fitting and pixel > self._view.pixel:  # whoever is drawing needs the room
                self.look(dataclasses.replace(self._view, pixel=pixel))

    def _zoom_at_middle(self, factor: float) -> None:
        view = self._view
        self.look(view.holding(view.centre, (view.width / 2, view.height / 2), factor))

    def _show_tool(self) -> None:
        selecting = self.models.toolbox.tool == SELECT
        self.viewport().setCursor(Qt.CursorShape.ArrowCursor if selecting else Qt.CursorShape.CrossCursor)
        if not selecting and self.models.toolbox.tool != self._tool:
            self.setFocus()
        self._tool = self.models.toolbox.tool
        self._redraw()

    def _drop_gestures(self) -> None:
        self.pointer.drop_gestures()
        self.viewport().update()

    def _drop_levels(self) -> None:
        self.levels = self._levels_asked = None

    def _ask_for_levels(self) -> None:
        analysis_result = self.models.analysis.result
        if not (analysis_result and self.models.options["levels"]):
            self._drop_levels()
        elif (asked := (analysis_result.answer.best, self._view)) != self._levels_asked:
            self._levels_asked = asked
            self._level_jobs.submit(
                partial(level_curves, analysis_result.scene, *asked, self._go_on_with_levels)
            )

    def _go_on_with_levels(self, _share: float) -> None:
        if self._level_jobs.isInterruptionRequested() or self._levels_asked is None:
            raise Cancelled

    def _take_levels(self, levels: Levels) -> None:
        if self._levels_asked:
            self.levels = levels
            self.viewport().update()

    def resizeEvent(self, event: QEvent | None) -> None:
        super().resizeEvent(event)
        if "_picture" not in vars(self):  # pyqtgraph resizes while it is being built
            return
        if self._fitting:
            self.fit()
        else:
            self.look(
                PlaneView(self._view.axes, self._view.centre, self._view.pixel, self.width(), self.height())
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._fitting = False
            panning = event.button() == Qt.MouseButton.MiddleButton
            self.pointer.press(pixels_of(event), panning, bool(event.modifiers() & EXTENDING))
            self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.pointer.double_click(pixels_of(event), bool(event.modifiers() & EXTENDING))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixels = pixels_of(event)
        self.pointer.move(pixels)
        if self.pointer.gesture:
            self.viewport().update()
        else:
            cursor, hint = self.pointer.hover(pixels)
            self.viewport().setCursor(cursor)
            self.models.toolbox.hinted.emit(hint)
        self.models.viewpoint.pointed.emit(self._view.tidy(self._view.to_plane(pixels), snap=False))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self.pointer.release(pixels_of(event))
            self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        pixels = pixels_of(event)
        self.look(self._view.holding(self._view.to_plane(pixels), pixels, wheel_zoom(event)))

    def leaveEvent(self, event: QEvent) -> None:
        self.models.document.set_hover(None)
        self.models.viewpoint.pointed.emit(None)
        self.models.toolbox.hinted.emit("")

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self.pointer.polygon and event.reason() not in _PASSING:
            self.pointer.confirm()  # whoever turns to a panel has finished the polygon

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        document, pixels = self.models.document, (event.pos().x(), event.pos().y())
        document.cancel()
        handle = self.pointer.handle_at(pixels)
        if not handle and event.reason() == QContextMenuEvent.Reason.Mouse:
            key = self.drawing.key_at(self._view, pixels)
            if key not in document.selection:
                document.select([] if key is None else [key])
        removal = partial(self.pointer.remove_vertex, handle) if handle and handle.without else None
        self.menu_wanted.emit(event.globalPos(), removal)

    def event(self, event: QEvent) -> bool:
        drafting = "pointer" in vars(self) and self.pointer.polygon
        if drafting and event.type() == QEvent.Type.ShortcutOverride and event.key() == Qt.Key.Key_Backspace:  # type: ignore[attr-defined]
            event.accept()  # it takes back a corner, and does not delete
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROW_KEYS:
            far = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.pointer.nudge(ARROW_KEYS[event.key()], far, event.isAutoRepeat())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.pointer.confirm()
        elif event.key() == Qt.Key.Key_Backspace and self.pointer.polygon:
            self.pointer.polygon.drop_corner()
        else:
            event.ignore()

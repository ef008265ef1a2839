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
from heron_gui.ui.view2d.navigation import ARROW_KEYS, EXTENDING, PinchFilter, pixels_of, wheel_zoom
from heron_gui.ui.view2d.pointer import Pointer
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.workers.jobs import LatestJob

_TEMPORARY_FOCUS_LOSS = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)


@guard_exceptions
class Canvas(pg.PlotWidget):
    """The ViewBox owns the visible range: `view` reads it and `set_view` writes it."""

    menu_wanted = Signal(QPoint, object)  # where, and a way to remove the vertex there, if any

    def __init__(self, models: Models) -> None:
        super().__init__(enableMenu=False)
        self.models = models
        self.levels: Levels | None = None
        self.pointer = Pointer(self)
        self._drawing = Drawing(models.document.scene, models.viewpoint.axes)
        self._auto_fit = True  # until the user pans, zooms or draws, the view follows the widget's size
        self._tool, self._axes = SELECT, models.viewpoint.axes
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
        self._box.setAspectLocked()
        self._box.sigRangeChanged.connect(self._follow_range)
        self._item = CanvasItem(self, self.pointer)
        self._item.setZValue(-1)  # under any item that is added to the ViewBox
        self.scene().addItem(self._item)
        pinch = PinchFilter(self.viewport())
        pinch.began.connect(models.document.cancel)
        pinch.pinched.connect(self._zoom)
        self.setBackground(None)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAcceptDrops(False)  # the window takes them
        self.setMinimumSize(200, 150)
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
        (left, right), (bottom, top) = self._box.viewRange()
        size = self._box.size()
        return PlaneView.spanning(self._axes, (left, bottom, right, top), size.width(), size.height())

    @property
    def drawing(self) -> Drawing:
        scene, axes = self.models.document.scene, self._axes
        if self._drawing.scene is not scene or self._drawing.axes != axes:
            self._drawing = Drawing(scene, axes, self._drawing)
        return self._drawing

    def set_view(self, view: PlaneView) -> None:
        self._axes, self._auto_fit = view.axes, False
        left, bottom, right, top = view.bounds
        self._box.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        self._redraw()

    def fit(self) -> None:
        axes, analysis_result = self.models.viewpoint.axes, self.models.analysis.result
        drawing = Drawing(self.models.document.scene, axes, self._drawing)
        bounds = drawing.bounds(analysis_result.landmarks if analysis_result else [])
        self.set_view(PlaneView.fitting(axes, bounds, self._box.width(), self._box.height()))
        self._auto_fit = True

    look = set_view

    def shot(self) -> Snapshot:
        return self.snapshot()

    def snapshot(self) -> Snapshot:
        return plane_snapshot(self.view, self.drawing, self.models.options.layers, self.levels)

    def shut_down(self) -> None:
        self._level_jobs.stop()

    def _follow_range(self) -> None:
        self._auto_fit = False
        self._redraw()

    def _fit_unless_moved(self) -> None:
        if self._auto_fit and self.models.toolbox.tool == SELECT:
            self.fit()

    def _redraw(self) -> None:
        self.viewport().update()
        self._ask_for_levels()

    def _follow_viewpoint(self) -> None:
        if self.models.viewpoint.axes != self._axes:
            self.models.document.cancel()
            fitting, pixel = self._auto_fit, self.view.pixel
            self.fit()
            if not fitting and pixel > self.view.pixel:  # keep the space that the user made for drawing
                self.set_view(dataclasses.replace(self.view, pixel=pixel))

    def _zoom_at_middle(self, factor: float) -> None:
        middle = (self._box.width() / 2, self._box.height() / 2)
        self._zoom(factor, middle, middle)

    def _zoom(self, factor: float, before: XY, now: XY) -> None:
        """What lay at the pixel `before` comes to lie at `now`."""
        view = self.view
        self.set_view(view.holding(view.to_plane(before), now, factor))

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
        elif (asked := (analysis_result.answer.best, self.view)) != self._levels_asked:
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
        if "_item" not in vars(self):  # pyqtgraph resizes while it is being built
            super().resizeEvent(event)
            return
        before, auto_fit = self.view, self._auto_fit
        super().resizeEvent(event)
        self.getPlotItem().layout.activate()
        if auto_fit:
            self.fit()
        else:  # keep the scale, where the ViewBox would keep the range
            self.set_view(dataclasses.replace(before, width=self._box.width(), height=self._box.height()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._auto_fit = False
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
            self.models.status.hinted.emit(hint)
        self.models.viewpoint.pointed.emit(self.view.quantise(self.view.to_plane(pixels), snap=False))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self.pointer.release(pixels_of(event))
            self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(wheel_zoom(event), pixels_of(event), pixels_of(event))

    def leaveEvent(self, event: QEvent) -> None:
        self.models.document.set_hover(None)
        self.models.viewpoint.pointed.emit(None)
        self.models.status.hinted.emit("")

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self.pointer.polygon and event.reason() not in _TEMPORARY_FOCUS_LOSS:
            self.pointer.confirm()  # moving to a panel ends the polygon

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        document, pixels = self.models.document, (event.pos().x(), event.pos().y())
        document.cancel()
        handle = self.pointer.handle_at(pixels)
        if not handle and event.reason() == QContextMenuEvent.Reason.Mouse:
            key = self.drawing.key_at(self.view, pixels)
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

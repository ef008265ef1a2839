"""The canvas widget: a pyqtgraph view of one plane of the scene."""

import dataclasses

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QFocusEvent, QKeyEvent, QMouseEvent, QWheelEvent

from heron_gui.ui.models import Models
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.fitting import fitted_plane
from heron_gui.ui.render.overlays.contours import Levels
from heron_gui.ui.render.overlays.overlay import style_of
from heron_gui.ui.render.plane_view import XY, PlaneView
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.view2d.canvas_item import CanvasItem
from heron_gui.ui.view2d.contour_jobs import ContourJobs
from heron_gui.ui.view2d.magnifier_control import MAGNIFIER_HINT, MagnifierControl
from heron_gui.ui.view2d.navigation import ARROW_KEYS, EXTENDING, PinchFilter, pixels_of, wheel_zoom
from heron_gui.ui.view2d.pointer import Pointer
from heron_gui.ui.view2d.snapshot import Snapshot, plane_snapshot
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.exception_guard import guard_exceptions

_TEMPORARY_FOCUS_LOSS = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)


@guard_exceptions
class Canvas(pg.PlotWidget):
    """The ViewBox owns the visible range: `view` reads it and `set_view` writes it."""

    context_menu_requested = Signal(QPoint, object)  # where, and entries (text, action) for what lies there

    def __init__(self, models: Models) -> None:
        super().__init__(enableMenu=False)
        self.models = models
        self.pointer = Pointer(self)
        self._drawing = Drawing(models.document.scene, models.viewpoint.axes)
        self._auto_fit = True  # until the user pans, zooms or draws, the view follows the widget's size
        self._tool, self._axes = SELECT, models.viewpoint.axes
        self.contours = ContourJobs(models)
        self.contours.changed.connect(self.viewport().update)
        self.magnifier = MagnifierControl(models, self.viewport())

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
        self._item = CanvasItem(self, self.pointer, self.contours, self.magnifier)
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

    @property
    def levels(self) -> Levels | None:
        return self.contours.levels

    @property
    def fully_painted(self) -> bool:
        """False while a large scene is still being painted over several frames."""
        return self._item.cache.complete

    def set_view(self, view: PlaneView) -> None:
        self._axes, self._auto_fit = view.axes, False
        left, bottom, right, top = view.bounds
        self._box.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        self._redraw()

    def fit(self) -> None:
        axes, analysis_result = self.models.viewpoint.axes, self.models.analysis.result
        self._axes = axes
        landmarks, size = analysis_result.landmarks if analysis_result else [], self._box.size()
        all_sites = not self.models.options["fit_most"]
        self.set_view(fitted_plane(self.drawing, landmarks, size.width(), size.height(), all_sites))
        self._auto_fit = True

    def snapshot(self) -> Snapshot:
        return plane_snapshot(
            self.view, self.drawing, style_of(self.models), self.levels, self.contours.near_optimal
        )

    def shut_down(self) -> None:
        self.contours.shut_down()

    def _follow_range(self) -> None:
        self._auto_fit = False
        self._redraw()

    def _fit_unless_moved(self) -> None:
        if self._auto_fit and self.models.toolbox.tool == SELECT:
            self.fit()

    def _redraw(self) -> None:
        self.viewport().update()
        self.contours.follow(self.view)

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
        if self.magnifier.press(pixels_of(event)):
            return
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._auto_fit = self._auto_fit and self.models.toolbox.tool == SELECT
            panning = event.button() == Qt.MouseButton.MiddleButton
            self.pointer.press(pixels_of(event), panning, bool(event.modifiers() & EXTENDING))
            self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self.magnifier.covers(pixels_of(event)):
            self.pointer.double_click(pixels_of(event), bool(event.modifiers() & EXTENDING))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixels = pixels_of(event)
        self._auto_fit = self._auto_fit and not self.pointer.gesture
        self.pointer.move(pixels)
        if self.pointer.gesture:
            self.viewport().update()
        elif self.magnifier.covers(pixels):
            self.pointer.leave()
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor)
            self.models.status.hinted.emit(MAGNIFIER_HINT)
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
        self.pointer.leave()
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
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        entries = self.pointer.menu_at(pixels) if by_mouse else []
        if by_mouse and not (entries or self.pointer.handle_at(pixels)):
            key, sites = self.drawing.pick(self.view, pixels)
            if not document.is_selected(key, sites):
                document.select([] if key is None else [key], sites)
        self.context_menu_requested.emit(event.globalPos(), entries)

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

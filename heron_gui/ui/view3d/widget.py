"""The orbit view: orbit, zoom, pan and click to select."""

import math
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from heron_gui.scene import Scene
from heron_gui.ui.gestures.facilities import facility_at
from heron_gui.ui.kinds import paint_overlay
from heron_gui.ui.models import Models
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.overlays.magnifier import (
    Magnifier,
    magnifier_for,
    paint_close_button,
    paint_magnifier,
)
from heron_gui.ui.render.overlays.overlay import Style, style_of
from heron_gui.ui.render.plane_view import XY
from heron_gui.ui.render.primitives import MOST_LABELS, Labels, labels_for
from heron_gui.ui.render.sets.shapes import paint_selected_sites
from heron_gui.ui.view2d.magnifier_control import MagnifierControl
from heron_gui.ui.view2d.navigation import (
    ARROW_KEYS,
    DRAG_PIXELS,
    EXTENDING,
    PinchFilter,
    pixels_of,
    wheel_zoom,
)
from heron_gui.ui.view2d.snapshot import Snapshot
from heron_gui.ui.view3d.camera import OrbitView
from heron_gui.ui.view3d.model import SpaceModel
from heron_gui.ui.view3d.painting import paint_captions, paint_highlights, paint_lines, paint_surfaces
from heron_gui.ui.view3d.renderer import Renderer
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.theme import LIGHT, Theme
from heron_gui.ui.workers.analysis import AnalysisResult

HINT = "Drag to orbit, Shift-drag to pan; the wheel zooms, and a click selects. Edit in XY, XZ or YZ."
_EMPTY = Scene([], dimension=3)


def fitted_view(model: SpaceModel, width: float, height: float, **angles: float) -> OrbitView:
    return OrbitView(model.bounds, (0.0,) * 3, 1.0, width, height, **angles).fitted(model.landmarks())


def _paint_foreground(
    painter: QPainter,
    view: OrbitView,
    model: SpaceModel,
    analysis_result: AnalysisResult | None,
    style: Style,
    labels: Labels,
    magnifier: Magnifier | None,
) -> None:
    if magnifier:
        labels.reserve(magnifier.box)
    if analysis_result:
        paint_overlay(painter, view, analysis_result, style, labels)
    if "labels" in style.layers:
        paint_captions(view, model, style.theme, labels)
    if magnifier and analysis_result:
        paint_magnifier(painter, view, magnifier, analysis_result, None, style.theme)


def orbit_snapshot(view: OrbitView, model: SpaceModel, style: Style) -> Snapshot:
    style = style._replace(theme=LIGHT, hovered_row=None)

    def paint(analysis_result: AnalysisResult | None, painter: QPainter) -> None:
        scale_labels = labels_for(painter, view, LIGHT)
        paint_surfaces(painter, view, model, LIGHT)
        paint_lines(painter, view, model, LIGHT, style.layers, scale_labels)
        labels = labels_for(painter, view, LIGHT, scale_labels.taken)
        magnifier = magnifier_for(view, analysis_result, style.layers)
        _paint_foreground(painter, view, model, analysis_result, style, labels, magnifier)

    return Snapshot(view, paint)


@guard_exceptions
class View3D(QWidget):
    context_menu_requested = Signal(QPoint, object)

    def __init__(self, models: Models, renderer: Renderer) -> None:
        super().__init__()
        self.models, self._renderer = models, renderer
        self._model = SpaceModel(_EMPTY)
        self._view = fitted_view(self._model, 640, 480)
        self._auto_fit = True  # until the user pans or zooms, it follows the scene and the widget's size
        self._modelled: Any = None
        self._pixmap = QPixmap()
        self._label_boxes: list[QRectF] = []
        self.magnifier = MagnifierControl(models, self)
        self._pixmap_key: tuple[Any, ...] = ()
        self._pressed: XY | None = None  # None once the press has become a drag
        self._held: XY | None = None
        self.setMinimumSize(200, 150)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        describe(self, "Orbit view", "")
        self.setAccessibleDescription("Arrow keys orbit, and with Shift they pan.")
        pinch = PinchFilter(self)
        pinch.began.connect(self._drop_drag)
        pinch.pinched.connect(self._zoom)
        models.document.opened.connect(self._reset)
        models.picture_changed.connect(self.update)
        models.viewpoint.fit_requested.connect(self.fit)
        models.viewpoint.zoom_requested.connect(self._zoom_at_middle)

    @property
    def model(self) -> SpaceModel:
        scene, analysis_result = self.models.document.scene, self.models.analysis.result
        if scene.dimension == 3 and (
            self._model.scene is not scene or self._modelled != bool(analysis_result)
        ):
            more = analysis_result.landmarks if analysis_result else []
            self._model, self._modelled = SpaceModel(scene, more, self._model), bool(analysis_result)
        return self._model

    @property
    def view(self) -> OrbitView:
        view, size = self._view, {"width": self.width(), "height": self.height()}
        if (view.bounds, view.width, view.height) != (self.model.bounds, *size.values()):
            self._view = view.changed(bounds=self.model.bounds, **size)
            if self._auto_fit:
                self._view = self._view.fitted(self.model.landmarks())
        return self._view

    def set_view(self, view: OrbitView) -> None:
        self._view, self._auto_fit = view, False
        self.update()

    def fit(self) -> None:
        self.set_view(self.view.fitted(self.model.landmarks()))
        self._auto_fit = True

    def snapshot(self) -> Snapshot:
        return orbit_snapshot(self.view, self.model, style_of(self.models))

    def _reset(self) -> None:
        self._model, self._pixmap_key = SpaceModel(_EMPTY), ()
        self._view, self._auto_fit = fitted_view(self.model, self.width(), self.height()), True

    def _drag(self, right: float, down: float, panning: bool) -> None:
        self._view = (self.view.panned if panning else self.view.turned)(right, down)
        self._auto_fit = self._auto_fit and not panning
        self.update()

    def _drop_drag(self) -> None:
        self._pressed = self._held = None

    def _zoom(self, factor: float, before: XY, now: XY) -> None:
        self.set_view(self.view.panned(now[0] - before[0], now[1] - before[1]).zoomed(factor, *now))

    def _zoom_at_middle(self, factor: float) -> None:
        self.set_view(self.view.zoomed(factor, self.width() / 2, self.height() / 2))

    def _background(self, theme: Theme, layers: frozenset[str]) -> QPixmap:
        view, model, ratio = self.view, self.model, self.devicePixelRatioF()
        if (key := (view, model, theme, layers, ratio)) != self._pixmap_key:
            self._pixmap_key, self._pixmap = key, QPixmap(self.size() * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            surfaces = self._renderer.render(view, model, theme)
            with QPainter(self._pixmap) as painter:
                painter.drawImage(QRectF(self.rect()), surfaces)
                labels = labels_for(painter, view, theme)
                paint_lines(painter, view, model, theme, layers, labels)
                self._label_boxes = labels.taken
        return self._pixmap

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.models.document.scene.dimension != 3:
            return
        style, view, marks = style_of(self.models), self.view, self.models.document.marks()
        background = self._background(style.theme, style.layers)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, background)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            marked = [(self.model.bodies[key], opacity) for key, opacity in marks.items()]
            paint_highlights(painter, view, marked[: 2 * MOST_LABELS], style.theme)
            paint_selected_sites(painter, view, self.model.scene, self.models.document.sites, style.theme)
            labels = labels_for(painter, view, style.theme, self._label_boxes)
            magnifier = self.magnifier.advance(view)
            _paint_foreground(
                painter, view, self.model, self.models.analysis.result, style, labels, magnifier
            )
            if magnifier:
                paint_close_button(painter, magnifier, style.theme)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton and not self.magnifier.press(pixels_of(event)):
            self._pressed = self._held = pixels_of(event)
            if self.models.toolbox.tool != SELECT:
                self.models.status.announced.emit("Shapes are drawn in the plane view, on the right.")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, y = pixels_of(event)
        if self._held is None:
            if len(self.model.bodies) <= 2 * MOST_LABELS:  # picking among more is too slow for every move
                self.models.document.set_hover(self.model.key_at(self.view, (x, y)))
            self.models.status.hinted.emit(HINT)
        elif self._pressed is None or math.dist(self._pressed, (x, y)) >= DRAG_PIXELS:
            panning = event.modifiers() & EXTENDING or event.buttons() & Qt.MouseButton.MiddleButton
            self._drag(x - self._held[0], y - self._held[1], bool(panning))
            self._pressed, self._held = None, (x, y)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and event.button() == Qt.MouseButton.LeftButton:
            (key, sites), document = self.model.pick(self.view, self._pressed), self.models.document
            if (facility := facility_at(self.models, self.view, self._pressed)) is not None:
                key = None
                self.models.analysis.select_facility(facility)
            if not event.modifiers() & EXTENDING:
                document.select([])
            if key is not None:
                document.toggle(key, sites)
        self._pressed = self._held = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.set_view(self.view.zoomed(wheel_zoom(event), *pixels_of(event)))

    def leaveEvent(self, event: QEvent) -> None:
        self.models.document.set_hover(None)
        self.models.status.hinted.emit("")

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        (key, sites), document = (
            self.model.pick(self.view, (event.pos().x(), event.pos().y())),
            self.models.document,
        )
        if event.reason() == QContextMenuEvent.Reason.Mouse and not document.is_selected(key, sites):
            document.select([] if key is None else [key], sites)
        self.context_menu_requested.emit(event.globalPos(), [])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROW_KEYS:
            right, up = ARROW_KEYS[event.key()]
            self._drag(15 * right, -15 * up, bool(event.modifiers() & EXTENDING))
        else:
            event.ignore()

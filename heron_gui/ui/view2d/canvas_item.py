"""The one graphics item of the canvas, which paints all of it in pixels."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QPainter

from heron_gui.ui.gestures.editing import CanvasView, Move, RubberBand
from heron_gui.ui.render import primitives
from heron_gui.ui.render.overlays.facilities import marker_boxes
from heron_gui.ui.render.overlays.magnifier import paint_close_button
from heron_gui.ui.render.overlays.overlay import Style, style_of
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.sets.adapters import Handle
from heron_gui.ui.render.sets.cloud import Colouring
from heron_gui.ui.render.sets.drawing import Drawing, Indices
from heron_gui.ui.render.sets.figures import pixel_box
from heron_gui.ui.render.sets.shapes import (
    paint_as_sites,
    paint_highlights,
    paint_selected_sites,
    paint_targets,
    visible_targets,
)
from heron_gui.ui.view2d.contour_jobs import ContourJobs
from heron_gui.ui.view2d.foreground import colouring_of, paint_foreground
from heron_gui.ui.view2d.layer_cache import Content, LayerCache
from heron_gui.ui.view2d.magnifier_control import MagnifierControl
from heron_gui.ui.view2d.pointer import Pointer
from heron_gui.ui.view2d.site_card import paint_site_card
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.theme import Theme, tint

_MOST_MOVING_FIGURES = 1000  # more are shown as dots until they are let go
EMPTY_HINT = (
    "Draw the targets: take a shape from the toolbar, and drag here.\n"
    "Then choose Constraint and draw the set that the answer must lie in.\n\n"
    "Or open one of the Examples, or drop a table of sites here."
)


@guard_exceptions
class CanvasItem(pg.GraphicsObject):
    def __init__(
        self, canvas: CanvasView, pointer: Pointer, contours: ContourJobs, magnifier: MagnifierControl
    ) -> None:
        super().__init__()
        self._canvas, self._pointer, self._contours, self._magnifier = canvas, pointer, contours, magnifier
        self.cache = LayerCache()
        self._next_slice = QTimer(self, singleShot=True, interval=5)
        self._next_slice.timeout.connect(self.update)

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e5, 1e5)

    def paint(self, painter: QPainter, *_: Any) -> None:
        models, view, drawing = self._canvas.models, self._canvas.view, self._canvas.drawing
        analysis_result, style = models.analysis.result, style_of(models)
        self._paint_targets(
            painter, view, drawing, style, colouring_of(analysis_result, drawing, style.theme)
        )
        marks = models.document.marks()
        hovered = models.document.hover
        on_site = models.document.hover_row is not None and hovered not in models.document.selection
        if on_site and hovered is not None and hovered >= 0 and drawing.is_cloud(np.array(hovered)):
            del marks[hovered]  # the site is marked, and not its whole cloud
        paint_highlights(painter, view, drawing, marks, style.theme)
        paint_selected_sites(painter, view, drawing.scene, models.document.sites, style.theme)
        labels = primitives.labels_for(painter, view, style.theme, self.cache.label_boxes)
        magnifier, near_optimal = self._magnifier.advance(view), self._contours.near_optimal
        paint_foreground(painter, view, drawing, analysis_result, style, labels, near_optimal, magnifier)
        if magnifier:
            paint_close_button(painter, magnifier, style.theme)
        self._paint_gesture(painter, view, style.theme)
        site = self._pointer.hovered_site
        if site is not None and site == style.hovered_row and analysis_result:
            paint_site_card(painter, view, drawing, analysis_result, site, style.theme)
        if not len(drawing):
            _paint_empty_hint(painter, view, style.theme)

    def _marker_boxes(self, view: PlaneView) -> tuple[tuple[float, ...], ...]:
        models = self._canvas.models
        return marker_boxes(view, models.analysis.result) if models.document.scene.projection else ()

    def _moving_targets(self) -> Indices:
        document = self._canvas.models.document
        keys = np.array(document.selection if document.in_gesture else (), np.intp)
        return keys[keys >= 0]

    def _paint_targets(
        self, painter: QPainter, view: PlaneView, drawing: Drawing, style: Style, colouring: Colouring | None
    ) -> None:
        """The resting ones from the cache, and then those that a gesture moves."""
        moving, ratio = self._moving_targets(), painter.device().devicePixelRatioF()
        levels = self._contours.levels
        markers = self.cache.markers if self._pointer.dragging else self._marker_boxes(view)
        self.cache.update(
            Content(view, drawing, moving, colouring, levels, style.theme, style.layers, ratio, markers)
        )
        if not self.cache.complete:
            self._next_slice.start()
        painter.drawPixmap(0, 0, self.cache.pixmap)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if len(moving):
            keys = np.intersect1d(moving, visible_targets(drawing, view), assume_unique=True)
            if len(keys) <= _MOST_MOVING_FIGURES:
                paint_targets(painter, view, drawing, keys, style.theme, colouring, moving=True)
            else:
                paint_as_sites(painter, view, drawing, keys, style.theme, colouring)

    def _paint_gesture(self, painter: QPainter, view: PlaneView, theme: Theme) -> None:
        pointer = self._pointer
        for handle in () if isinstance(pointer.gesture, Move) and pointer.dragging else pointer.handles():
            _paint_handle(painter, view, handle, theme)
        if pointer.polygon and pointer.polygon.refusal:  # the scene has no shape to show yet
            painter.setPen(primitives.pen(theme.muted))
            painter.drawPolyline(primitives.points(view.place(np.array(pointer.polygon.corners))))
        for corner in pointer.polygon.corners if pointer.polygon else ():
            primitives.disk(
                painter, np.array(view.at(*corner)), 3.5, theme.base, primitives.pen(theme.text, 1.2)
            )
        if isinstance(pointer.gesture, RubberBand):
            painter.setPen(primitives.pen(theme.muted, dashed=True))
            painter.setBrush(tint(theme.muted, 0.1))
            painter.drawRect(pixel_box(pointer.gesture.box, view))


def _paint_empty_hint(painter: QPainter, view: PlaneView, theme: Theme) -> None:
    painter.setFont(QFont())
    area = QRectF(30, 0, view.width - 60, view.height * 0.7)
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.setPen(primitives.pen(theme.border))
    painter.setBrush(QColor(theme.base))  # it hides a map's town names
    painter.drawRoundedRect(painter.boundingRect(area, flags, EMPTY_HINT).adjusted(-14, -10, 14, 10), 5, 5)
    painter.setPen(QColor(theme.muted))
    painter.drawText(area, flags, EMPTY_HINT)


def _paint_handle(painter: QPainter, view: PlaneView, handle: Handle, theme: Theme) -> None:
    x, y = view.at(*handle.at)
    if not (-10 < x < view.width + 10 and -10 < y < view.height + 10):
        return
    if handle.base:
        painter.setPen(primitives.pen(theme.muted))
        painter.drawLine(QPointF(x, y), QPointF(*view.at(*handle.base)))
    painter.setPen(primitives.pen(theme.text, 1.2))
    painter.setBrush(QColor(theme.text if handle.pivot else theme.base))
    if handle.role == "rotation":
        painter.drawEllipse(QPointF(x, y), 3.5, 3.5)
    elif handle.role == "new vertex":
        primitives.lines(painter, np.array([[x - 4, y], [x, y - 4]]), np.array([[x + 4, y], [x, y + 4]]))
    else:
        painter.drawRect(QRectF(x - 3.5, y - 3.5, 7, 7))

"""The one graphics item of the canvas, which paints all of it in pixels."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from heron_gui.ui.render import primitives
from heron_gui.ui.render.adapters import Handle
from heron_gui.ui.render.background import paint_highlight, paint_items, paint_labels, visible_items
from heron_gui.ui.render.figures import pixel_box
from heron_gui.ui.render.overlay import paint_overlay
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.view2d.gestures import CanvasView, Move, RubberBand
from heron_gui.ui.view2d.layer_cache import LayerCache
from heron_gui.ui.view2d.pointer import Pointer
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.theme import Theme, tint

_MOST_BOLD_HIGHLIGHTS = 60
EMPTY_HINT = (
    "Draw the targets: take a shape from the toolbar, and drag here.\n"
    "Then choose Constraint and draw the set that the answer must lie in.\n\n"
    "Or open one of the Examples, or drop a table of sites here."
)


@guard_exceptions
class CanvasItem(pg.GraphicsObject):
    def __init__(self, canvas: CanvasView, pointer: Pointer) -> None:
        super().__init__()
        self._canvas, self._pointer = canvas, pointer
        self._cache = LayerCache()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e5, 1e5)

    def paint(self, painter: QPainter, *_: Any) -> None:
        canvas, models = self._canvas, self._canvas.models
        view, drawing, document = canvas.view, canvas.drawing, models.document
        theme, layers = models.options.theme, models.options.layers
        moving = set(document.selection) if document.in_gesture else set()
        resting, ratio = (
            [key for key in drawing.items if key not in moving],
            painter.device().devicePixelRatioF(),
        )
        painter.drawPixmap(
            0, 0, self._cache.pixmap(view, drawing, resting, canvas.levels, theme, layers, ratio)
        )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_items(painter, view, drawing, visible_items(drawing, view, sorted(moving)), theme)
        paint_labels(painter, view, drawing, moving, theme, layers - {"grid"})
        marked = document.marks()
        for item in visible_items(drawing, view, marked):
            paint_highlight(
                painter, view, item, theme, marked[item.key], bold=len(marked) <= _MOST_BOLD_HIGHLIGHTS
            )
        if models.analysis.result:
            paint_overlay(painter, view, models.analysis.result, theme, layers)
        self._paint_gesture(painter, view, theme)
        if not drawing.items:
            painter.setFont(QFont())
            painter.setPen(QColor(theme.muted))
            box = QRectF(30, 0, view.width - 60, view.height * 0.7)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, EMPTY_HINT)

    def _paint_gesture(self, painter: QPainter, view: PlaneView, theme: Theme) -> None:
        pointer = self._pointer
        for handle in () if isinstance(pointer.gesture, Move) and pointer.dragging else pointer.handles():
            _paint_handle(painter, view, handle, theme)
        for corner in pointer.polygon.corners if pointer.polygon else ():
            primitives.disk(
                painter, np.array(view.at(*corner)), 3.5, theme.paper, primitives.pen(theme.ink, 1.2)
            )
        if isinstance(pointer.gesture, RubberBand):
            painter.setPen(primitives.pen(theme.muted, dashed=True))
            painter.setBrush(tint(theme.muted, 0.1))
            painter.drawRect(pixel_box(pointer.gesture.box, view))


def _paint_handle(painter: QPainter, view: PlaneView, handle: Handle, theme: Theme) -> None:
    x, y = view.at(*handle.at)
    if not (-10 < x < view.width + 10 and -10 < y < view.height + 10):
        return
    if handle.foot:
        painter.setPen(primitives.pen(theme.muted))
        painter.drawLine(QPointF(x, y), QPointF(*view.at(*handle.foot)))
    painter.setPen(primitives.pen(theme.ink, 1.2))
    painter.setBrush(QColor(theme.ink if handle.pivot else theme.paper))
    if handle.role == "rotation":
        painter.drawEllipse(QPointF(x, y), 3.5, 3.5)
    elif handle.role == "new vertex":
        primitives.lines(painter, np.array([[x - 4, y], [x, y - 4]]), np.array([[x + 4, y], [x, y + 4]]))
    else:
        painter.drawRect(QRectF(x - 3.5, y - 3.5, 7, 7))

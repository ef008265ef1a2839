"""The star at x*, the trails of the iterates, and the optimal set."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from heron_gui.common.numerics import Array
from heron_gui.optimality.optimal_set import OptimalSet
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import View
from heron_gui.ui.render.sets.figures import clip_to_view
from heron_gui.ui.render.sets.region import paint_region
from heron_gui.ui.widgets.theme import Theme, tint

_MOST_TRAIL = 400
_LONG_TRAIL_PIXELS = 6000  # a longer trail gets a thin pen, which is faster
_DOTTED_STEPS = 25
STAR = np.array([[math.sin(i * math.pi / 5), -math.cos(i * math.pi / 5)] for i in range(10)])
STAR *= np.tile([[12.0], [5.4]], (5, 1))


def paint_star(painter: QPainter, at: Array, theme: Theme, scale: float = 1.0) -> None:
    painter.setPen(primitives.pen(theme.base, 1.2))
    painter.setBrush(QColor(theme.optimum))
    painter.drawPolygon(primitives.points(at + scale * STAR))


def paint_trail(painter: QPainter, pixels: Array, colour: str) -> None:
    moved = np.abs(np.diff(np.round(pixels), axis=0)).any(axis=1)
    corners = np.vstack([pixels[:1], pixels[1:][moved]])
    if len(corners) > _MOST_TRAIL:
        early, late = corners[: _MOST_TRAIL // 2], corners[_MOST_TRAIL // 2 :]
        corners = np.vstack([early, late[:: 1 + 2 * len(late) // _MOST_TRAIL], pixels[-1:]])
    is_long = np.abs(np.diff(corners, axis=0)).sum() > _LONG_TRAIL_PIXELS
    painter.setPen(primitives.pen(tint(colour, 0.85), 1.0 if is_long else 1.5))
    primitives.lines(painter, corners[:-1], corners[1:])
    paint_dots(painter, corners[1:_DOTTED_STEPS], colour)


def paint_dots(painter: QPainter, pixels: Array, colour: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    for point in primitives.points(pixels):
        painter.drawEllipse(point, 2.2, 2.2)


def paint_optimal_set(painter: QPainter, view: View, optimal_set: OptimalSet, theme: Theme) -> Array:
    """Returns its corners in pixels."""
    pixels = clip_to_view(view.to_pixels(optimal_set.points), view)
    paint_region(painter, pixels, theme.optimum, 0.26, 1.2)
    return pixels

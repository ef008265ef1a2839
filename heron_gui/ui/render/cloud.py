"""Many sites as one figure."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPaintEngine, QPainter

from heron_gui.fields import Vector
from heron_gui.numerics import Array
from heron_gui.ui.render.figures import Figure
from heron_gui.ui.render.plane_view import XY, PlaneView, Projection

_MOST_DISKS = 3000  # beyond this the screen shows their density


class Cloud(Figure):
    def __init__(self, points: Array, weights: Array | None) -> None:
        self.points, self.weights = points, weights
        xs, ys = points.T
        self.bounds = (float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max()))

    def outline(self, view: PlaneView) -> list[Vector]:
        return []

    def gap(self, view: PlaneView, pixels: XY) -> float:
        """The distance in pixels to the nearest site."""
        x, y = view.to_plane(pixels)
        return (
            float(np.sqrt(((self.points[:, 0] - x) ** 2 + (self.points[:, 1] - y) ** 2).min())) / view.pixel
        )

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        paint_sites(painter, view, view.place(self.points), self.weights)


def paint_sites(painter: QPainter, view: Projection, pixels: Array, weights: Array | None) -> None:
    """In the pen's colour. A disk's area grows with its weight."""
    xs, ys = pixels.T
    seen = (xs >= 0) & (xs < view.width) & (ys >= 0) & (ys < view.height)
    xs, ys, colour = xs[seen], ys[seen], painter.pen().color()
    if len(xs) > _MOST_DISKS and painter.paintEngine().type() == QPaintEngine.Type.Raster:
        _paint_density(painter, view, xs, ys)
        return
    radii = np.full(len(xs), 2.2)
    if len(xs) > _MOST_DISKS:  # as vectors, but one for each pixel is all that can be told apart
        _, first = np.unique(xs.astype(int) * (int(view.height) + 1) + ys.astype(int), return_index=True)
        xs, ys, radii = xs[first], ys[first], np.full(len(first), 0.8)
    elif weights is not None and weights.max() > weights.min():
        radii = 1.4 + 7 * np.sqrt(weights[seen] / max(weights.max(), 30 * weights.mean()))
    painter.save()
    colour.setAlphaF(0.65)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for x, y, radius in zip(xs.tolist(), ys.tolist(), radii.tolist(), strict=True):
        painter.drawEllipse(QPointF(x, y), radius, radius)
    painter.restore()


def _paint_density(painter: QPainter, view: Projection, xs: Array, ys: Array) -> None:
    width, height = int(view.width) + 2, int(view.height) + 2
    totals = np.bincount(ys.astype(int) * width + xs.astype(int), minlength=width * height)
    counts = np.minimum(totals, 15).astype(np.uint8).reshape(height, width)
    counts[1:] += counts[:-1]  # each site covers two pixels by two
    counts[:, 1:] += counts[:, :-1]
    image = QImage(counts.data, width, height, width, QImage.Format.Format_Indexed8)
    rgb = painter.pen().color().rgb() & 0xFFFFFF
    first = 0.45 if len(xs) < 30_000 else 0.2
    image.setColorTable([round(230 * (1 - (1 - first) ** count)) << 24 | rgb for count in range(61)])
    painter.drawImage(QRectF(-1, -1, width, height), image)

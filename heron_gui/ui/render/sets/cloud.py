"""Many sites as one figure."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPaintEngine, QPainter

from heron_gui.common.numerics import Array
from heron_gui.ui.render.plane_view import XY, Bounds, PlaneView, View
from heron_gui.ui.render.sets.figures import Figure
from heron_gui.ui.widgets.theme import tint

_MOST_DISKS = 3000  # beyond this the screen shows their density
_MOST_SAMPLED = 100_000
_MOST_COUNTED = 15  # sites in one pixel; the sum over four pixels must fit in a byte
_CROWDED = 30_000  # from so many sites on, each is fainter


class Colouring(NamedTuple):
    """A colour for each target or site."""

    groups: NDArray[np.intp]  # for each row, an index into the palette
    palette: Sequence[str]


class Cloud(Figure):
    def __init__(self, points: Array, weights: Array | None) -> None:
        self.weights = weights
        self._xs, self._ys = xs, ys = np.ascontiguousarray(points.T)
        self.bounds = (float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max()))

    def outline(self, view: PlaneView) -> Array:
        return np.empty((0, 2))

    def position(self, site: int) -> XY:
        return float(self._xs[site]), float(self._ys[site])

    def sites_in(self, box: Bounds) -> tuple[int, ...]:
        xs, ys = self._xs, self._ys
        return tuple(
            np.flatnonzero((xs >= box[0]) & (ys >= box[1]) & (xs <= box[2]) & (ys <= box[3])).tolist()
        )

    def nearest_site(self, view: PlaneView, pixels: XY, radius: float) -> tuple[int, float]:
        """Its index and its distance in pixels. Sites beyond `radius` may be missed, as infinitely far."""
        x, y = view.to_plane(pixels)
        near = np.flatnonzero((self._xs >= x - radius * view.pixel) & (self._xs <= x + radius * view.pixel))
        gaps = np.hypot(self._xs[near] - x, self._ys[near] - y) / view.pixel
        return (int(near[gaps.argmin()]), float(gaps.min())) if len(near) else (0, math.inf)

    def paint(
        self, painter: QPainter, view: PlaneView, colouring: Colouring | None = None, sampled: bool = False
    ) -> None:
        """A cloud that is painted for every frame of a drag is `sampled`."""
        rows = slice(None, None, math.ceil(len(self._xs) / _MOST_SAMPLED) if sampled else 1)
        weights = None if self.weights is None else self.weights[rows]
        colouring = colouring and colouring._replace(groups=colouring.groups[rows])
        paint_sites(painter, view, *view.at(self._xs[rows], self._ys[rows]), weights, colouring)


def paint_sites(
    painter: QPainter,
    view: View,
    xs: Array,
    ys: Array,
    weights: Array | None = None,
    colouring: Colouring | None = None,
) -> None:
    """At these pixels, by default in the pen's colour. A disk's area grows with its weight."""
    shown = np.flatnonzero((xs >= 0) & (xs < view.width) & (ys >= 0) & (ys < view.height))
    palette = colouring.palette if colouring else [painter.pen().color().name()]
    if len(shown) > _MOST_DISKS and painter.paintEngine().type() == QPaintEngine.Type.Raster:
        if painter.hasClipping():  # a pan paints only a strip
            area = painter.clipBoundingRect().adjusted(-2, -2, 2, 2)
            inside = (xs >= area.left()) & (xs <= area.right()) & (ys >= area.top()) & (ys <= area.bottom())
            shown = shown[inside[shown]]
        rows = shown if len(shown) < len(xs) else slice(None)  # a slice copies nothing
        groups = colouring.groups[rows] if colouring else None
        _paint_density(painter, view, xs[rows], ys[rows], groups, palette, len(xs) >= _CROWDED)
        return
    radii = np.full(len(shown), 2.2)
    if len(shown) > _MOST_DISKS:  # as vectors, but one for each pixel is all that can be told apart
        cells = xs[shown].astype(int) * (int(view.height) + 1) + ys[shown].astype(int)
        shown = shown[np.unique(cells, return_index=True)[1]]
        radii = np.full(len(shown), 0.8)
    elif weights is not None and weights.max() > weights.min():
        radii = 1.4 + 7 * np.sqrt(weights[shown] / max(weights.max(), 30 * weights.mean()))
    groups = colouring.groups[shown] if colouring else np.zeros(len(shown), np.intp)
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    for group in np.unique(groups).tolist():
        painter.setBrush(tint(palette[group], 0.65))
        members = groups == group
        for x, y, radius in np.column_stack(
            [xs[shown[members]], ys[shown[members]], radii[members]]
        ).tolist():
            painter.drawEllipse(QPointF(x, y), radius, radius)
    painter.restore()


def _paint_density(
    painter: QPainter,
    view: View,
    xs: Array,
    ys: Array,
    groups: NDArray[np.intp] | None,
    palette: Sequence[str],
    crowded: bool,
) -> None:
    """Each site covers two pixels by two, and more sites make a pixel more opaque."""
    width, height = int(view.width) + 2, int(view.height) + 2
    cells = ys.astype(np.int32) * width + xs.astype(np.int32)
    totals = np.bincount(cells, minlength=width * height)
    counts = np.minimum(totals, _MOST_COUNTED).astype(np.uint8).reshape(height, width)
    counts[1:] += counts[:-1]
    counts[:, 1:] += counts[:, :-1]
    one_site = 0.2 if crowded else 0.45
    alphas = np.round(230 * (1 - (1 - one_site) ** np.arange(4 * _MOST_COUNTED + 1))).astype(np.uint32) << 24
    colours = np.array([QColor(colour).rgb() & 0xFFFFFF for colour in palette], np.uint32)
    if groups is None:
        image = QImage(counts.data, width, height, width, QImage.Format.Format_Indexed8)
        image.setColorTable((alphas | colours[0]).tolist())
    else:
        argb, site_colours = np.zeros(width * height, np.uint32), colours[groups]
        for offset in (width + 1, width, 1, 0):
            argb[offset:][cells] = site_colours
        argb |= alphas.take(counts.ravel())
        image = QImage(argb.data, width, height, 4 * width, QImage.Format.Format_ARGB32)
    painter.drawImage(QRectF(-1, -1, width, height), image)

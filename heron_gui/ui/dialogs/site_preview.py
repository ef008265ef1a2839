"""A small picture of sites about to be imported, in which swapped columns are seen at once."""

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from heron_gui.common.numerics import Array
from heron_gui.geo.projection import MapProjection
from heron_gui.ui.render.plane_view import PlaneView, flatten_all
from heron_gui.ui.render.primitives import Labels, pen
from heron_gui.ui.render.sets.cloud import paint_sites
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.theme import Theme

_MAX_SITES = 20_000  # more look no different
_LEAST_MAP_KM = 900.0  # so that a coast or a border shows which part of the world it is


@guard_exceptions
class SitePreview(QWidget):
    def __init__(self, theme: Theme, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._theme = theme
        self._points = np.empty((0, 2))
        self._weights: Array | None = None
        self._projection: MapProjection | None = None
        self.setMinimumSize(240, 150)
        self.setAccessibleName("Preview of the sites")

    def sizeHint(self) -> QSize:
        return QSize(380, 240)

    def show_sites(
        self, points: Array, projection: MapProjection | None, weights: Array | None = None
    ) -> None:
        """`points` are in a scene's coordinates: on a map, kilometres on the projection's plane."""
        points = flatten_all(points, (0, 1))
        rows = np.arange(0, len(points), 1 + len(points) // _MAX_SITES)
        if len(points):  # a stray site is what the preview is for, so the extremes are always kept
            rows = np.union1d(rows, [*points.argmin(axis=0), *points.argmax(axis=0)])
        self._points, self._projection = points[rows], projection
        self._weights = None if weights is None else weights[rows]
        self.update()

    def clear(self) -> None:
        self.show_sites(np.empty((0, 2)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._theme.base)
            if len(self._points):
                self._paint(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(pen(self._theme.border))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(0, 0, self.width() - 1, self.height() - 1))

    def _paint(self, painter: QPainter) -> None:
        low, high = self._points.min(axis=0), self._points.max(axis=0)
        margin = np.maximum(_LEAST_MAP_KM - (high - low), 0) / 2 if self._projection else 0.0
        left, bottom, right, top = np.concatenate([low - margin, high + margin]).tolist()
        view = PlaneView.fitting((0, 1), (left, bottom, right, top), self.width(), self.height())
        if self._projection:
            self._paint_map(painter, view, self._projection)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(self._theme.target))
        paint_sites(painter, view, *view.at(*self._points.T), self._weights)

    def _paint_map(self, painter: QPainter, view: PlaneView, projection: MapProjection) -> None:
        from heron_gui.ui.render.background import base_map, base_map_labels

        labels = Labels(painter, self._theme, size=10)
        base_map.paint_base_map(painter, view, projection, self._theme)
        base_map_labels.paint_map_legend(painter, view, projection, self._theme, labels, True)
        base_map_labels.paint_town_names(painter, view, projection, self._theme, labels)

"""What areas, polylines and unions look like in a plane view."""

import contextlib
import math
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
import shapely
from pyqtgraph import arrayToQPath
from PySide6.QtGui import QPainter, QPainterPath

from heron_gui.common.numerics import Array
from heron_gui.geo.base_map import Lines, simplified
from heron_gui.ui.render.plane_view import XY, PlaneView
from heron_gui.ui.render.sets.figures import Figure, bounds_of, view_frame

_DETAIL_PIXELS = 1.5
_FEWEST_SIMPLIFIED = 64  # vertices


class Outline(Figure):
    """A shapely area or line."""

    def __init__(self, geometry: Any) -> None:
        self._geometry, self.bounds = geometry, geometry.bounds
        self.closed = bool(shapely.get_dimensions(geometry) == 2)
        self._view: PlaneView | None = None
        self._visible, self._pixels, self._path = geometry, np.empty((0, 2)), QPainterPath()

    def _follow(self, view: PlaneView) -> None:
        if view == self._view:
            return
        (left, top), (right, bottom) = map(view.to_plane, view_frame(view))
        self._view, self._visible = view, self._geometry
        if self.bounds[0] < left or self.bounds[1] < bottom or self.bounds[2] > right or self.bounds[3] > top:
            with contextlib.suppress(shapely.errors.GEOSException):  # a view that rounding has made empty
                self._visible = shapely.clip_by_rect(self._geometry, left, bottom, right, top)
        parts = shapely.get_parts(self._visible)
        points, owners = shapely.get_coordinates(
            shapely.get_rings(parts) if self.closed else parts, return_index=True
        )
        lines = Lines(view.place(points), np.diff(owners, append=-1) == 0)
        self._pixels, continues = (
            simplified(lines, _DETAIL_PIXELS) if len(points) > _FEWEST_SIMPLIFIED else lines
        )
        self._path = arrayToQPath(*self._pixels.T, connect=continues, finiteCheck=False)

    def outline(self, view: PlaneView) -> Array:
        self._follow(view)
        return self._pixels

    def path(self, view: PlaneView) -> QPainterPath:
        self._follow(view)
        return self._path if self.closed else QPainterPath()

    def middle(self, view: PlaneView) -> Array:
        self._follow(view)
        return view.place(shapely.get_coordinates(shapely.point_on_surface(self._geometry)))[0]

    def gap(self, view: PlaneView, pixels: XY) -> tuple[float, bool]:
        point = shapely.Point(view.to_plane(pixels))
        edges = self._geometry.boundary if self.closed else self._geometry
        return edges.distance(point) / view.pixel, self.closed and self._geometry.contains(point)

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        self._follow(view)
        if self.closed:
            painter.drawPath(self._path)
        else:
            painter.strokePath(self._path, painter.pen())


class Compound(Figure):
    """The members of a union. It is named at the first."""

    def __init__(self, figures: Sequence[Figure]) -> None:
        self._figures, self.unbounded = figures, any(one.unbounded for one in figures)
        self.bounds = bounds_of([corner for one in figures for corner in (one.bounds[:2], one.bounds[2:])])

    def outline(self, view: PlaneView) -> Array:
        return next((points for one in self._figures if len(points := one.outline(view))), np.empty((0, 2)))

    def path(self, view: PlaneView) -> QPainterPath:
        return reduce(QPainterPath.united, (one.path(view) for one in self._figures))

    def gap(self, view: PlaneView, pixels: XY) -> tuple[float, bool]:
        gaps, insides = zip(*(one.gap(view, pixels) for one in self._figures), strict=True)
        return min(gaps, default=math.inf), any(insides)

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        for figure in self._figures:
            figure.paint(painter, view)

"""What a set looks like in a plane view."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPolygonF

from heron_gui.common.numerics import Array
from heron_gui.ui.render import primitives
from heron_gui.ui.render.clipping import clip_polygon, clip_to_box, line_in_box
from heron_gui.ui.render.plane_view import XY, Bounds, PlaneView, View

DOT_RADIUS = 4.5
_MARGIN = 20.0  # clipped edges lie this far outside the view
_HUGE = 1500.0  # in pixels; Qt's own ovals are half a pixel off beyond this radius
_CORNER_SPACING = 3  # pixels between the corners that a dense polygon keeps
_CIRCLE = np.linspace(0, 2 * math.pi, 96, endpoint=False)


def view_frame(view: View) -> tuple[XY, XY]:
    return (-_MARGIN, -_MARGIN), (view.width + _MARGIN, view.height + _MARGIN)


def view_polygon(view: View) -> Array:
    (left, top), (right, bottom) = view_frame(view)
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def clip_to_view(pixels: Array, view: View) -> Array:
    return clip_to_box(pixels, *view_frame(view))


def bounds_of(points: Sequence[XY]) -> Bounds:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


class Figure(ABC):
    """`bounds` holds the figure, or for an unbounded one the points that define it."""

    closed = False
    unbounded = False
    bounds: Bounds

    @abstractmethod
    def outline(self, view: PlaneView) -> Array:
        """In pixels, and clipped near the view."""

    def area(self, view: PlaneView) -> Array:
        """The set itself as a convex polygon in pixels, which may be a segment or a point."""
        return self.outline(view)

    def path(self, view: PlaneView) -> QPainterPath:
        """Of its inside, which may be empty."""
        path = QPainterPath()
        if len(corners := self.area(view)) > 2:
            path.addPolygon(QPolygonF(primitives.points(corners)))
            path.closeSubpath()
        return path

    def middle(self, view: PlaneView) -> Array:
        """A place inside for its name."""
        return self.outline(view).mean(axis=0)

    def gap(self, view: PlaneView, pixels: XY) -> tuple[float, bool]:
        """How far a point is from the outline, and whether it is inside."""
        if not len(outline := self.outline(view)):
            return math.inf, False
        nearest, inside = nearest_on_outline(outline, self.closed, pixels)
        return math.dist(nearest, pixels), inside

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        points = primitives.points(self.outline(view))
        if self.closed:
            painter.drawPolygon(points)
        else:
            painter.drawPolyline(points)


class Dot(Figure):
    def __init__(self, point: XY) -> None:
        self.point, self.bounds = point, point + point

    def outline(self, view: PlaneView) -> Array:
        return np.array([view.at(*self.point)])

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        brush = painter.brush()
        painter.setBrush(painter.pen().color())
        painter.drawEllipse(QPointF(*view.at(*self.point)), DOT_RADIUS - 1, DOT_RADIUS - 1)
        painter.setBrush(brush)


class ConvexPolygon(Figure):
    closed = True

    def __init__(self, corners: Sequence[XY]) -> None:
        self.corners, self.bounds = corners, bounds_of(corners)
        self._polygon, self._polygon_pixel = QPolygonF(), 0.0

    def outline(self, view: PlaneView) -> Array:
        corners = np.array([view.at(x, y) for x, y in self.corners])
        return clip_to_view(corners, view) if self._is_huge(view) else corners

    def _is_huge(self, view: PlaneView) -> bool:
        left, bottom, right, top = self.bounds
        return max(right - left, top - bottom) >= _HUGE * view.pixel

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        x, y = self.corners[0]
        if view.pixel != self._polygon_pixel:  # panning keeps the polygon
            if self._is_huge(view):
                super().paint(painter, view)
                return
            offsets = [QPointF((a - x) / view.pixel, (y - b) / view.pixel) for a, b in self.corners]
            self._polygon, self._polygon_pixel = QPolygonF(offsets), view.pixel
        painter.drawConvexPolygon(self._polygon.translated(*view.at(x, y)))


class DensePolygon(Figure):
    """A convex polygon with more corners than the screen can show."""

    closed = True

    def __init__(self, corners: Array) -> None:
        self._corners = corners
        xs, ys = corners.T
        self.bounds = (float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max()))
        self._view: PlaneView | None = None
        self._outline = corners[:0]

    def outline(self, view: PlaneView) -> Array:
        if view != self._view:
            pixels = clip_to_view(view.place(self._corners), view)
            xs, ys = np.diff(pixels, axis=0, append=pixels[:1]).T
            steps = np.abs(xs) + np.abs(ys)
            passes_mark = np.diff(steps.cumsum() // _CORNER_SPACING, prepend=-1) > 0
            ends_long_edge = np.roll(steps > _CORNER_SPACING, 1)
            self._view, self._outline = view, pixels[passes_mark | ends_long_edge]
        return self._outline


class Oval(Figure):
    closed = True

    def __init__(self, centre: XY, radii: XY, turn: XY = (1.0, 0.0)) -> None:
        self.centre, self.radii, self.turn = centre, radii, turn
        wide = math.hypot(radii[0] * turn[0], radii[1] * turn[1])
        tall = math.hypot(radii[0] * turn[1], radii[1] * turn[0])
        self.bounds = (centre[0] - wide, centre[1] - tall, centre[0] + wide, centre[1] + tall)

    def _angles(self, view: PlaneView) -> Array:
        """Close together where the edge passes the view, so that it stays round at any zoom."""
        (a, b), (cosine, sine) = self.radii, self.turn
        x, y = view.centre[0] - self.centre[0], view.centre[1] - self.centre[1]
        nearest = math.atan2((y * cosine - x * sine) * a, (x * cosine + y * sine) * b)
        window = min(math.pi, (view.width + view.height) * view.pixel / (min(a, b) or max(a, b)))
        return np.sort(np.concatenate([_CIRCLE, (nearest + np.linspace(-window, window, 300)) % math.tau]))

    def outline(self, view: PlaneView) -> Array:
        huge = max(self.radii) > _HUGE * view.pixel
        angles, (cosine, sine) = self._angles(view) if huge else _CIRCLE, self.turn
        local = np.column_stack([np.cos(angles), np.sin(angles)]) * self.radii
        corners = view.place(local @ [[cosine, sine], [-sine, cosine]] + self.centre)
        return clip_to_view(corners, view) if huge else corners

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        a, b = self.radii[0] / view.pixel, self.radii[1] / view.pixel
        if max(a, b) > _HUGE or min(a, b) == 0:
            super().paint(painter, view)
        elif self.turn[1] == 0:
            painter.drawEllipse(QPointF(*view.at(*self.centre)), a, b)
        else:
            painter.save()
            painter.translate(*view.at(*self.centre))
            painter.rotate(-math.degrees(math.atan2(self.turn[1], self.turn[0])))
            painter.drawEllipse(QPointF(), a, b)
            painter.restore()


class LinePiece(Figure):
    """The points point + t·direction for t in `span`."""

    def __init__(self, point: XY, direction: XY, span: XY, defined_by: Sequence[XY]) -> None:
        self.point, self.direction, self.span = point, direction, span
        self.bounds, self.unbounded = bounds_of(defined_by), math.isinf(span[1])

    def outline(self, view: PlaneView) -> Array:
        direction = (self.direction[0] / view.pixel, -self.direction[1] / view.pixel)
        return line_in_box(view.at(*self.point), direction, self.span, *view_frame(view))


class HalfPlane(Figure):
    """A half-plane. Its outline is its edge."""

    unbounded = True

    def __init__(self, point: XY, normal: XY) -> None:
        self.point, self.normal, self.bounds = point, normal, point + point

    def outline(self, view: PlaneView) -> Array:
        along = (self.normal[1], self.normal[0])
        return line_in_box(view.at(*self.point), along, (-math.inf, math.inf), *view_frame(view))

    def area(self, view: PlaneView) -> Array:
        return clip_polygon(view_polygon(view), view.at(*self.point), (self.normal[0], -self.normal[1]))

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        _fill_faintly(painter, self.area(view))
        super().paint(painter, view)


class WholePlane(Figure):
    """A set whose projection is the whole plane. A cross at its own point is what can be picked."""

    unbounded = True

    def __init__(self, point: XY) -> None:
        self.point, self.bounds = point, point + point

    def outline(self, view: PlaneView) -> Array:
        x, y = view.at(*self.point)
        return np.array([(x - 9, y), (x + 9, y), (x, y), (x, y - 9), (x, y + 9)])

    def area(self, view: PlaneView) -> Array:
        return view_polygon(view)

    def paint(self, painter: QPainter, view: PlaneView) -> None:
        _fill_faintly(painter, view_polygon(view))
        super().paint(painter, view)


def _fill_faintly(painter: QPainter, corners: Array) -> None:
    """An unbounded area at the usual opacity would dominate the picture."""
    if painter.brush().style() != Qt.BrushStyle.NoBrush:
        painter.save()
        colour = painter.brush().color()
        colour.setAlphaF(colour.alphaF() / 2)
        painter.setBrush(colour)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawPolygon(primitives.points(corners))
        painter.restore()


def pixel_box(bounds: Bounds, view: PlaneView) -> QRectF:
    return QRectF(QPointF(*view.at(bounds[0], bounds[3])), QPointF(*view.at(bounds[2], bounds[1])))


def nearest_on_outline(starts: Array, closed: bool, pixels: XY) -> tuple[Array, bool]:
    """The nearest point of an outline, and whether `pixels` lies inside it."""
    ends = np.roll(starts, -1, axis=0) if closed else np.vstack([starts[1:], starts[-1:]])
    along, offsets = ends - starts, pixels - starts
    shares = ((offsets * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300)).clip(0, 1)
    nearest = starts + shares[:, None] * along
    sides = along[:, 0] * offsets[:, 1] - along[:, 1] * offsets[:, 0]
    inside = closed and (sides.min() >= 0) != (sides.max() <= 0)
    return nearest[np.hypot(*(nearest - pixels).T).argmin()], bool(inside)

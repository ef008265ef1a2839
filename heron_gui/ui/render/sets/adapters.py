"""Each kind of set on the canvas: its name, its figure and its handles."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any, Literal, NamedTuple

import numpy as np

from heron_gui.common.convex_hull import convex_hull
from heron_gui.sets import (
    Affine,
    Ball,
    Box,
    ClosedSet,
    Ellipse,
    HalfSpace,
    Line,
    Point,
    Points,
    Polygon,
    Ray,
    Segment,
    Union,
)
from heron_gui.sets.area import Area, Polyline
from heron_gui.sets.base import rotation
from heron_gui.sets.linear import Linear
from heron_gui.ui.models.edits import MOST_ALTERNATIVES
from heron_gui.ui.models.viewpoint import Axes
from heron_gui.ui.render.plane_view import XY, PlaneView, flatten, flatten_all, lift
from heron_gui.ui.render.sets.cloud import Cloud
from heron_gui.ui.render.sets.figures import (
    ConvexPolygon,
    DensePolygon,
    Dot,
    Figure,
    HalfPlane,
    LinePiece,
    Oval,
    WholePlane,
)

_CORNERS = ((1, 1), (-1, 1), (-1, -1), (1, -1))
_COMPASS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_ROTATION_HANDLE_PIXELS = 26
_MOST_VERTEX_HANDLES = 200
_ROOM_FOR_NEW_VERTEX = 30  # pixels


class Handle(NamedTuple):
    role: Literal["radius", "corner", "vertex", "new vertex", "rotation"]
    at: XY
    drag: Callable[[XY], ClosedSet]  # the shape with the handle at a new place
    pivot: XY | None = None  # what a rotation turns about
    base: XY | None = None  # where the line to a rotation handle begins
    without: Callable[[], ClosedSet] | None = None  # the shape with this vertex removed


class Adapter(NamedTuple):
    noun: Callable[[Any], str]
    figure: Callable[[Any, Axes], Figure]
    handles: Callable[[Any, PlaneView], list[Handle]] = lambda shape, view: []


class _Frame(NamedTuple):
    """The centre and the axes of a box or an ellipse, as seen in a plane."""

    centre: XY
    half: XY
    turn: XY

    @classmethod
    def of(cls, shape: Box | Ellipse, axes: Axes) -> "_Frame":
        return cls(flatten(shape.center, axes), flatten(shape.half_axes, axes), rotation(shape.angle, 2))

    def to_scene(self, x: float, y: float) -> XY:
        cosine, sine = self.turn
        return self.centre[0] + cosine * x - sine * y, self.centre[1] + sine * x + cosine * y

    def to_local(self, point: XY) -> XY:
        (cosine, sine), x, y = self.turn, point[0] - self.centre[0], point[1] - self.centre[1]
        return cosine * x + sine * y, cosine * y - sine * x

    def boundary_point(self, side: XY) -> XY:
        return self.to_scene(side[0] * self.half[0], side[1] * self.half[1])


def _rotation_handles(shape: Box | Ellipse, frame: _Frame, view: PlaneView) -> list[Handle]:
    def turned(to: XY) -> ClosedSet:
        degrees = math.degrees(math.atan2(frame.centre[0] - to[0], to[1] - frame.centre[1]))
        return shape.changed(angle=round(degrees, 1) + 0.0)

    at = frame.to_scene(0, frame.half[1] + _ROTATION_HANDLE_PIXELS * view.pixel)
    return (
        [Handle("rotation", at, turned, frame.centre, frame.boundary_point((0, 1)))]
        if shape.dimension == 2
        else []
    )


def _box_figure(box: Box, axes: Axes) -> Figure:
    frame = _Frame.of(box, axes)
    return (
        ConvexPolygon([frame.boundary_point(corner) for corner in _CORNERS])
        if any(frame.half)
        else Dot(frame.centre)
    )


def _box_handles(box: Box, view: PlaneView) -> list[Handle]:
    frame = _Frame.of(box, view.axes)

    def resized(corner: XY, to: XY) -> ClosedSet:
        held = frame._replace(centre=frame.boundary_point((-corner[0], -corner[1])))
        x, y = (view.without_noise(side / 2) for side in held.to_local(to))
        half: Any = lift((abs(x), abs(y)), view.axes, box.half_axes)
        if not isinstance(box.half_size, tuple):  # a square stays a square
            half = max(abs(x), abs(y))
            x, y = math.copysign(half, x), math.copysign(half, y)
        x, y = map(view.without_noise, held.to_scene(x, y))
        return box.changed(center=lift((x, y), view.axes, box.center), half_size=half)

    corners = [
        Handle("corner", frame.boundary_point(corner), partial(resized, corner)) for corner in _CORNERS
    ]
    return corners + _rotation_handles(box, frame, view)


def _ellipse_figure(ellipse: Ellipse, axes: Axes) -> Figure:
    frame = _Frame.of(ellipse, axes)
    return Oval(*frame) if any(frame.half) else Dot(frame.centre)


def _ellipse_handles(ellipse: Ellipse, view: PlaneView) -> list[Handle]:
    frame = _Frame.of(ellipse, view.axes)

    def stretched(side: XY, to: XY) -> ClosedSet:
        x, y = (view.without_noise(abs(length)) for length in frame.to_local(to))
        radii = (x, frame.half[1]) if side[0] else (frame.half[0], y)
        return ellipse.changed(radii=lift(radii, view.axes, ellipse.half_axes))

    radii = [Handle("radius", frame.boundary_point(side), partial(stretched, side)) for side in _COMPASS]
    return radii + _rotation_handles(ellipse, frame, view)


def radius_to(centre: XY, edge: XY, view: PlaneView) -> float:
    """Rounded as the pointer's own coordinates are."""
    return view.quantise((math.dist(centre, edge), 0.0), snap=False)[0]


def _ball_figure(ball: Ball, axes: Axes) -> Figure:
    centre = flatten(ball.center, axes)
    return Oval(centre, flatten((ball.radius,) * ball.dimension, axes)) if ball.radius else Dot(centre)


def _ball_handles(ball: Ball, view: PlaneView) -> list[Handle]:
    x, y = centre = flatten(ball.center, view.axes)

    def resized(to: XY) -> ClosedSet:
        return ball.changed(radius=radius_to(centre, to, view))

    return [Handle("radius", (x + ball.radius * i, y + ball.radius * j), resized) for i, j in _COMPASS]


def _linear_figure(shape: Linear, axes: Axes) -> Figure:
    first, second = (flatten(point, axes) for point in shape.points)
    span = (0.0 if shape.ends else -math.inf, 1.0 if shape.ends == 2 else math.inf)
    direction = (second[0] - first[0], second[1] - first[1])
    return LinePiece(first, direction, span, [first, second]) if any(direction) else Dot(first)


def _linear_handles(shape: Linear, view: PlaneView) -> list[Handle]:
    def moved(end: int, to: XY) -> ClosedSet:
        points = list(shape.points)
        points[end] = lift(to, view.axes, points[end])
        return shape.changed(points=points)

    return [Handle("vertex", flatten(shape.points[end], view.axes), partial(moved, end)) for end in (0, 1)]


def _halfspace_figure(side: HalfSpace, axes: Axes) -> Figure:
    point = flatten(side.point, axes)
    if any(value for axis, value in enumerate(side.normal) if axis not in axes):
        return WholePlane(point)
    return HalfPlane(point, flatten(side.packed.shape, axes))


def _halfspace_handles(side: HalfSpace, view: PlaneView) -> list[Handle]:
    (x, y), normal = flatten(side.point, view.axes), flatten(side.normal, view.axes)
    length = math.hypot(*normal)

    def turned(to: XY) -> ClosedSet:
        cosine, sine = rotation(round(math.degrees(math.atan2(to[1] - y, to[0] - x)), 1), 2)
        return side.changed(normal=lift((length * cosine, length * sine), view.axes, side.normal))

    if length == 0:
        return []
    offset = 2 * _ROTATION_HANDLE_PIXELS * view.pixel / length
    return [Handle("rotation", (x + offset * normal[0], y + offset * normal[1]), turned, (x, y), (x, y))]


def _affine_figure(flat: Affine, axes: Axes) -> Figure:
    point = flatten(flat.point, axes)
    _, singular_values, directions = np.linalg.svd(flatten_all(flat.flat_hull(), axes))
    rank = int((singular_values > 1e-12).sum())
    if rank != 1:
        return WholePlane(point) if rank else Dot(point)
    return LinePiece(point, flatten(directions[0], (0, 1)), (-math.inf, math.inf), [point])


def _polygon_figure(polygon: Polygon, axes: Axes) -> Figure:
    if len(polygon.vertices) > _MOST_VERTEX_HANDLES:
        return DensePolygon(np.fromiter(chain.from_iterable(polygon.vertices), float).reshape(-1, 2))
    corners = [flatten(corner, axes) for corner in convex_hull(polygon.vertices)]
    return ConvexPolygon(corners) if len(corners) > 1 else Dot(corners[0])


def _vertex_handles(
    points: Sequence[Any], closed: bool, rebuilt: Callable[[list[Any]], ClosedSet], view: PlaneView
) -> list[Handle]:
    def spliced(first: int, end: int, *to: XY) -> ClosedSet:
        return rebuilt([*points[:first], *to, *points[end:]])

    handles = []
    for index, (x, y) in enumerate(points):
        moved = partial(spliced, index, index + 1)
        handles.append(Handle("vertex", (x, y), moved, without=moved if len(points) > 2 + closed else None))
        before = points[index - 1]
        if (closed or index) and math.dist(before, (x, y)) > _ROOM_FOR_NEW_VERTEX * view.pixel:
            middle = ((x + before[0]) / 2, (y + before[1]) / 2)
            handles.append(Handle("new vertex", middle, partial(spliced, index, index)))
    return handles


def _ring_handles(shape: Area | Polygon, view: PlaneView) -> list[Handle]:
    """A dent makes a polygon an area, and mending it makes it a polygon again."""
    polygons = shape.polygons if isinstance(shape, Area) else ((shape.vertices,),)
    if sum(len(ring) for rings in polygons for ring in rings) > _MOST_VERTEX_HANDLES:
        return []

    def rebuilt(part: int, index: int, ring: list[Any]) -> ClosedSet:
        from heron_gui.sets.from_shape import area_or_polygon

        changed: list[list[Any]] = list(map(list, polygons))
        changed[part][index] = ring
        return area_or_polygon(changed, name=shape.name, weight=shape.weight)

    return [
        handle
        for part, rings in enumerate(polygons)
        for index, ring in enumerate(rings)
        for handle in _vertex_handles(ring, True, partial(rebuilt, part, index), view)
    ]


def _polyline_handles(line: Polyline, view: PlaneView) -> list[Handle]:
    if len(line.points) > _MOST_VERTEX_HANDLES:
        return []
    return _vertex_handles(line.points, False, lambda points: line.changed(points=points), view)


def _nonconvex_figure(shape: Area | Polyline | Union, axes: Axes) -> Figure:
    import shapely

    from heron_gui.ui.render.sets.nonconvex_figures import Compound, Outline

    if isinstance(shape, Union):
        return Compound([ADAPTERS[type(one)].figure(one, axes) for one in shape.sets])
    if shape.packed.bounding_radius == 0:
        return Dot(flatten(shape.packed.anchor, axes))
    return Outline(shape.outline if isinstance(shape, Area) else shapely.linestrings(shape.points))


def _union_handles(union: Union, view: PlaneView) -> list[Handle]:
    def within(index: int, edit: Callable[..., ClosedSet], *to: XY) -> ClosedSet:
        return union.changed(sets=[*union.sets[:index], edit(*to), *union.sets[index + 1 :]])

    return [
        handle._replace(
            drag=partial(within, index, handle.drag),
            without=handle.without and partial(within, index, handle.without),
        )
        for index, member in enumerate(union.sets if len(union.sets) <= MOST_ALTERNATIVES else ())
        for handle in ADAPTERS[type(member)].handles(member, view)
    ]


def _box_noun(box: Box) -> str:
    flat, solid = ("square", "cube") if len(set(box.half_axes)) == 1 else ("rectangle", "box")
    return flat if box.dimension == 2 else solid


ADAPTERS: dict[type[ClosedSet], Adapter] = {
    Point: Adapter(lambda _: "point", lambda point, axes: Dot(flatten(point.at, axes))),
    Points: Adapter(
        lambda _: "points", lambda cloud, axes: Cloud(flatten_all(cloud.at, axes), cloud.weights)
    ),
    Box: Adapter(_box_noun, _box_figure, _box_handles),
    Ball: Adapter(lambda ball: "disk" if ball.dimension == 2 else "ball", _ball_figure, _ball_handles),
    Ellipse: Adapter(
        lambda e: "ellipse" if e.dimension == 2 else "ellipsoid", _ellipse_figure, _ellipse_handles
    ),
    Segment: Adapter(lambda _: "segment", _linear_figure, _linear_handles),
    Ray: Adapter(lambda _: "ray", _linear_figure, _linear_handles),
    Line: Adapter(lambda _: "line", _linear_figure, _linear_handles),
    HalfSpace: Adapter(
        lambda side: "half-plane" if side.dimension == 2 else "half-space",
        _halfspace_figure,
        _halfspace_handles,
    ),
    Affine: Adapter(lambda flat: "plane" if len(flat.flat_hull()) == 2 else "flat", _affine_figure),
    Polygon: Adapter(lambda _: "polygon", _polygon_figure, _ring_handles),
    Area: Adapter(lambda _: "area", _nonconvex_figure, _ring_handles),
    Polyline: Adapter(lambda _: "polyline", _nonconvex_figure, _polyline_handles),
    Union: Adapter(lambda _: "union", _nonconvex_figure, _union_handles),
}


def noun_of(shape: ClosedSet) -> str:
    if shape.dimension == 1 and 0 < shape.packed.bounding_radius < math.inf:
        return "interval"
    return ADAPTERS[type(shape)].noun(shape)

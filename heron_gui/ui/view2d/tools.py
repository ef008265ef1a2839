"""The drawing tools. The toolbar, the menu and the shortcuts are made from this list."""

import math
from collections.abc import Callable
from typing import NamedTuple

from heron_gui.fields import Vector
from heron_gui.sets import Ball, Box, ConvexSet, Ellipse, HalfSpace, Line, Point, Polygon, Ray, Segment
from heron_gui.sets.linear import Linear
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.adapters import radius_to
from heron_gui.ui.render.plane_view import XY, PlaneView, lift


class Stroke(NamedTuple):
    """A drag, from the press to the pointer. Coordinates that the view hides are 0."""

    first: XY
    last: XY
    view: PlaneView
    dimension: int

    def point(self, seen: XY, hidden: float = 0.0) -> Vector:
        return lift(seen, self.view.axes, (hidden,) * self.dimension)

    def box(self, square: bool = False) -> tuple[Vector, Vector]:
        """The centre and half sizes of the box that it spans."""
        x, y = (self.view.neat((b - a) / 2) for a, b in zip(self.first, self.last, strict=True))
        if square:
            x, y = (math.copysign(max(abs(x), abs(y)), side) for side in (x, y))
        centre = (self.view.neat(self.first[0] + x), self.view.neat(self.first[1] + y))
        return self.point(centre), self.point((abs(x), abs(y)), min(abs(x), abs(y)))


class Tool(NamedTuple):
    title: str
    key: str
    hint: str
    build: Callable[[Stroke], ConvexSet] | None = None


def _square(stroke: Stroke) -> ConvexSet:
    centre, half = stroke.box(square=True)
    return Box(centre, half[0])


def _disk(stroke: Stroke) -> ConvexSet:
    return Ball(stroke.point(stroke.first), radius_to(stroke.first, stroke.last, stroke.view))


def _through(kind: type[Linear]) -> Callable[[Stroke], ConvexSet]:
    return lambda stroke: kind((stroke.point(stroke.first), stroke.point(stroke.last)))


def _half_plane(stroke: Stroke) -> ConvexSet:
    x, y = (stroke.view.neat(b - a) for a, b in zip(stroke.first, stroke.last, strict=True))
    return HalfSpace(stroke.point(stroke.first), stroke.point((y, 0.0 - x)))


def _triangle(stroke: Stroke) -> ConvexSet:
    return Polygon((stroke.first, (stroke.last[0], stroke.first[1]), stroke.last))


_ACROSS = "Drag from one corner to the opposite one."
POINT, POLYGON = "point", "polygon"
TOOLS = {
    SELECT: Tool(
        "Select",
        "V",
        "Drag a shape or x₁ to move it, or empty space to pan. Shift selects several; the wheel zooms.",
    ),
    POINT: Tool("Point", "P", "Click to place a point.", lambda stroke: Point(stroke.point(stroke.last))),
    "square": Tool("Square", "S", _ACROSS, _square),
    "rectangle": Tool("Rectangle", "R", _ACROSS, lambda stroke: Box(*stroke.box())),
    "disk": Tool("Disk", "D", "Drag from the centre to the edge.", _disk),
    "ellipse": Tool(
        "Ellipse", "E", "Drag across the box that holds it.", lambda stroke: Ellipse(*stroke.box())
    ),
    POLYGON: Tool(
        "Polygon", "G", "Click each corner. End on the first, with a double click or Enter.", _triangle
    ),
    "segment": Tool("Segment", "N", "Drag from one end to the other.", _through(Segment)),
    "ray": Tool("Ray", "Y", "Drag from its start in its direction.", _through(Ray)),
    "line": Tool("Line", "L", "Drag along the line.", _through(Line)),
    "half-plane": Tool("Half-plane", "H", "Drag along its edge, with the set on your left.", _half_plane),
}


def is_usable(tool: str, dimension: int) -> bool:
    return tool != POLYGON or dimension == 2

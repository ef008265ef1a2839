"""The drawing tools. The toolbar, the menu and the shortcuts are made from this list."""

import math
from collections.abc import Callable
from typing import NamedTuple

from heron_gui.common.fields import Vector
from heron_gui.sets import Ball, Box, ClosedSet, Ellipse, HalfSpace, Line, Point, Polygon, Ray, Segment
from heron_gui.sets.area import Polyline
from heron_gui.sets.linear import Linear
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.plane_view import XY, PlaneView, lift
from heron_gui.ui.render.sets.adapters import radius_to


class Drag(NamedTuple):
    """A drag, from the press to the pointer. Coordinates that the view hides are 0."""

    first: XY
    last: XY
    view: PlaneView
    dimension: int

    def point(self, seen: XY, hidden: float = 0.0) -> Vector:
        return lift(seen, self.view.axes, (hidden,) * self.dimension)

    def box(self, square: bool = False) -> tuple[Vector, Vector]:
        """The centre and half sizes of the box that it spans."""
        x, y = (self.view.without_noise((b - a) / 2) for a, b in zip(self.first, self.last, strict=True))
        if square:
            x, y = (math.copysign(max(abs(x), abs(y)), side) for side in (x, y))
        centre = (self.view.without_noise(self.first[0] + x), self.view.without_noise(self.first[1] + y))
        return self.point(centre), self.point((abs(x), abs(y)), min(abs(x), abs(y)))


class Tool(NamedTuple):
    title: str
    key: str
    hint: str
    build: Callable[[Drag], ClosedSet] | None = None


def _square(drag: Drag) -> ClosedSet:
    centre, half = drag.box(square=True)
    return Box(centre, half[0])


def _disk(drag: Drag) -> ClosedSet:
    return Ball(drag.point(drag.first), radius_to(drag.first, drag.last, drag.view))


def _through(kind: type[Linear]) -> Callable[[Drag], ClosedSet]:
    return lambda drag: kind((drag.point(drag.first), drag.point(drag.last)))


def _half_plane(drag: Drag) -> ClosedSet:
    x, y = (drag.view.without_noise(b - a) for a, b in zip(drag.first, drag.last, strict=True))
    return HalfSpace(drag.point(drag.first), drag.point((y, 0.0 - x)))


def _corners(drag: Drag) -> tuple[XY, ...]:
    return drag.first, (drag.last[0], drag.first[1]), drag.last


_ACROSS = "Drag from one corner to the opposite one."
POINT, POLYGON, POLYLINE = "point", "polygon", "polyline"
CLICKED = (POLYGON, POLYLINE)  # drawn corner by corner
TOOLS = {
    SELECT: Tool(
        "Select",
        "V",
        "Drag a shape or x₁ to move it, or empty space to pan. Shift selects several; the wheel zooms.",
    ),
    POINT: Tool("Point", "P", "Click to place a point.", lambda drag: Point(drag.point(drag.last))),
    "square": Tool("Square", "S", _ACROSS, _square),
    "rectangle": Tool("Rectangle", "R", _ACROSS, lambda drag: Box(*drag.box())),
    "disk": Tool("Disk", "D", "Drag from the centre to the edge.", _disk),
    "ellipse": Tool("Ellipse", "E", "Drag across the box that holds it.", lambda drag: Ellipse(*drag.box())),
    POLYGON: Tool(
        "Polygon",
        "G",
        "Click each corner. End on the first, with a double click or Enter.",
        lambda drag: Polygon(_corners(drag)),
    ),
    POLYLINE: Tool(
        "Polyline",
        "W",
        "Click each corner. End with a double click or Enter.",
        lambda drag: Polyline(_corners(drag)),
    ),
    "segment": Tool("Segment", "N", "Drag from one end to the other.", _through(Segment)),
    "ray": Tool("Ray", "Y", "Drag from its start in its direction.", _through(Ray)),
    "line": Tool("Line", "L", "Drag along the line.", _through(Line)),
    "half-plane": Tool("Half-plane", "H", "Drag along its edge, with the set on your left.", _half_plane),
}


def is_usable(tool: str, dimension: int) -> bool:
    return tool not in CLICKED or dimension == 2

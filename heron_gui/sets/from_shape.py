"""From shapely's geometries to the simplest sets that have their shape."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from heron_gui.errors import SceneError
from heron_gui.sets.area import Area, Polyline, rings_of
from heron_gui.sets.base import ClosedSet
from heron_gui.sets.linear import Segment
from heron_gui.sets.point import Point
from heron_gui.sets.polygon import Polygon
from heron_gui.sets.union import Union


def simple_parts(geometry: Any) -> Iterator[Any]:
    """Its points, lines and polygons, however they are nested."""
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from simple_parts(part)
    elif not geometry.is_empty:
        yield geometry


def area_or_polygon(polygons: Sequence[Any], **keywords: Any) -> ClosedSet:
    """From the `polygons` of an `Area`. A convex one keeps the quicker solvers."""
    if len(polygons) == len(polygons[0]) == 1:
        with contextlib.suppress(SceneError):
            return Polygon(polygons[0][0], **keywords)
    return Area(tuple(polygons), **keywords)


def line_through(points: Any, **keywords: Any) -> ClosedSet:
    distinct = list(dict.fromkeys(map(tuple, points)))
    if len(distinct) > 2:
        return Polyline(points, **keywords)
    return Segment(tuple(distinct), **keywords) if len(distinct) == 2 else Point(distinct[0], **keywords)


def set_of(geometry: Any, **keywords: Any) -> ClosedSet:
    """An outline that crosses itself is repaired by the odd-even rule. `keywords` are a name and a weight."""
    polygons, lines = [], []
    for part in simple_parts(geometry):
        is_faulty = part.geom_type == "Polygon" and not part.is_valid
        for piece in simple_parts(shapely.make_valid(part)) if is_faulty else [part]:
            if piece.geom_type == "Polygon":
                polygons.append([ring[:-1] for ring in rings_of(piece)])
            else:
                lines.append(shapely.get_coordinates(piece))
    if not (polygons or lines):
        raise SceneError("the shape is empty")
    is_one = len(lines) + bool(polygons) == 1
    own = keywords if is_one else {}
    sets = [area_or_polygon(polygons, **own)] if polygons else []
    sets += [line_through(points.tolist(), **own) for points in lines]
    return sets[0] if is_one else Union(tuple(sets), **keywords)

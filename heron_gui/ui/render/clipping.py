"""Cutting lines and convex polygons, in any dimension, down to what can be seen."""

import math
from collections.abc import Sequence

from heron_gui.fields import Vector


def clip_polygon(polygon: Sequence[Vector], point: Vector, normal: Vector) -> list[Vector]:
    """The part of a convex polygon behind the plane through `point`."""
    heights = [sum((c - p) * n for c, p, n in zip(corner, point, normal, strict=True)) for corner in polygon]
    kept: list[Vector] = []
    for index, (corner, height) in enumerate(zip(polygon, heights, strict=True)):
        before, height_before = polygon[index - 1], heights[index - 1]
        if (height > 0) != (height_before > 0):
            share = height_before / (height_before - height)
            kept.append(tuple(a + share * (b - a) for a, b in zip(before, corner, strict=True)))
        if height <= 0:
            kept.append(corner)
    return kept


def clip_to_box(polygon: Sequence[Vector], low: Vector, high: Vector) -> list[Vector]:
    for axis in range(len(low)):
        for corner, sign in ((low, -1.0), (high, 1.0)):
            polygon = clip_polygon(
                polygon, corner, tuple(sign * (axis == other) for other in range(len(low)))
            )
    return list(polygon)


def line_in_box(
    point: Vector, direction: Vector, span: tuple[float, float], low: Vector, high: Vector
) -> list[Vector]:
    """The ends of the part of point + t·direction, for t in `span`, that lies in a box."""
    first, last = span
    for origin, rate, least, most in zip(point, direction, low, high, strict=True):
        if rate:
            enters, leaves = sorted(((least - origin) / rate, (most - origin) / rate))
            first, last = max(first, enters), min(last, leaves)
        elif not least <= origin <= most:
            return []
    if first > last or math.isinf(last - first):
        return []
    return [tuple(p + t * d for p, d in zip(point, direction, strict=True)) for t in (first, last)]

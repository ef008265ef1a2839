"""Clipping lines and convex polygons, in any dimension. A polygon is an array with a row for each corner."""

import math

import numpy as np

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array


def clip_polygon(polygon: Array, point: Vector | Array, normal: Vector | Array) -> Array:
    """The part of a convex polygon behind the plane through `point`: a step of Sutherland and Hodgman."""
    heights = (polygon - point) @ np.asarray(normal, dtype=float)
    outside = heights > 0
    if not outside.any():
        return polygon
    ends = np.flatnonzero(outside != np.roll(outside, 1))  # of the edges that cross the plane
    shares = heights[ends - 1] / (heights[ends - 1] - heights[ends])
    crossings = polygon[ends - 1] + shares[:, None] * (polygon[ends] - polygon[ends - 1])
    kept = np.flatnonzero(~outside)
    return np.concatenate([crossings, polygon[kept]])[np.concatenate([ends - 0.5, kept]).argsort()]


def clip_to_box(polygon: Array, low: Vector, high: Vector) -> Array:
    for axis in np.eye(len(low)):
        polygon = clip_polygon(clip_polygon(polygon, low, -axis), high, axis)
    return polygon


def signed_area(polygon: Array) -> float:
    x, y = (polygon - polygon[:1]).T
    return float(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2


def intersect_polygons(subject: Array, window: Array) -> Array:
    """In the plane. `subject` may be a segment or a point; a `window` with no area leaves nothing."""
    area = signed_area(window)
    if area == 0:
        return subject[:0]
    edges = np.roll(window, -1, axis=0) - window
    normals = math.copysign(1, area) * np.column_stack([edges[:, 1], -edges[:, 0]])
    cuts = (subject @ normals.T > (window * normals).sum(axis=1)).any(axis=0)
    for corner, normal in zip(window[cuts], normals[cuts], strict=True):
        subject = clip_polygon(subject, corner, normal)
    return subject


def line_in_box(
    point: Vector, direction: Vector, span: tuple[float, float], low: Vector, high: Vector
) -> Array:
    """The ends of the part of point + t·direction, for t in `span`, that lies in a box; or no rows."""
    first, last = span
    for origin, rate, least, most in zip(point, direction, low, high, strict=True):
        if rate:
            enters, leaves = sorted(((least - origin) / rate, (most - origin) / rate))
            first, last = max(first, enters), min(last, leaves)
        elif not least <= origin <= most:
            first = math.inf
    if first > last or not math.isfinite(last - first):
        return np.empty((0, len(point)))
    return np.array([[p + t * d for p, d in zip(point, direction, strict=True)] for t in (first, last)])

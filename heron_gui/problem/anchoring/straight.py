"""Packs sets with straight boundaries about their point nearest to x, for their usual kernels."""

import math
from decimal import Decimal

import numpy as np

from heron_gui.convex_hull import convex_hull_array
from heron_gui.numerics import Array, rounding_unit
from heron_gui.problem.anchoring import precise
from heron_gui.problem.anchoring.precise import Precise
from heron_gui.sets import Affine, HalfSpace, Polygon
from heron_gui.sets.base import PackedSet
from heron_gui.sets.linear import Linear

_MAX_FLAT_WORK = 1_000_000  # rank² × dimension decimal products, about a second


def _about(point: Precise, natural: PackedSet, shape: tuple[float, ...]) -> PackedSet:
    """Rounding the anchor shifts the set a little, which the extent accounts for."""
    anchor = precise.rounded(point)
    shift = float(precise.norm(precise.vector(anchor) - point))
    return PackedSet(anchor, natural.bounding_radius, shape, shift / rounding_unit(len(anchor)))


def pack_linear(linear: Linear, x: Array) -> PackedSet:
    first, second = map(precise.vector, linear.points)
    length = precise.norm(second - first)
    direction = (second - first) / length
    low = Decimal(0 if linear.ends else "-inf")
    high = length if linear.ends == 2 else Decimal("inf")
    along = min(max((precise.vector(x) - first) @ direction, low), high)
    shape = (float(low - along), float(high - along), *precise.rounded(direction))
    return _about(first + along * direction, linear.packed, shape)


def pack_halfspace(halfspace: HalfSpace, x: Array) -> PackedSet:
    point, normal = precise.vector(x), precise.vector(halfspace.normal)
    height = (point - precise.vector(halfspace.point)) @ normal / (normal @ normal)
    return _about(point - height * normal, halfspace.packed, halfspace.packed.shape)


def is_affordable(flat: Affine) -> bool:
    return len(flat.directions) ** 2 * flat.dimension <= _MAX_FLAT_WORK


def pack_flat(flat: Affine, x: Array) -> PackedSet:
    """By Gram–Schmidt with pivoting, up to the rank that the flat was given."""
    rows = [precise.vector(direction) for direction in flat.directions if any(direction)]
    rows = [row / precise.norm(row) for row in rows]
    foot, shape = precise.vector(flat.point), flat.packed.shape[:1]
    offset = precise.vector(x) - foot
    for _ in flat.flat_hull():
        longest = max(rows, key=lambda row: row @ row)
        axis = longest / precise.norm(longest)
        rows = [row - (row @ axis) * axis for row in rows]
        foot, shape = foot + (offset @ axis) * axis, shape + precise.rounded(axis)
    return _about(foot, flat.packed, shape)


def pack_polygon(polygon: Polygon, x: Array) -> PackedSet:
    """The kernel measures from an edge's nearer end, so each edge that passes close to x is split there."""
    hull = convex_hull_array(np.array(polygon.vertices))
    ends = np.roll(hull, -1, axis=0)
    corners, point = hull - x, precise.vector(x)
    directions = (ends - hull) / np.hypot(*(ends - hull).T)[:, None]
    # Any other edge is not much nearer to x than one of its ends is. At most four subtend an obtuse angle.
    obtuse = np.flatnonzero((corners * (ends - x)).sum(axis=1) < 0)
    for index in obtuse[::-1].tolist():
        start = precise.vector(hull[index]) - point
        edge = precise.vector(ends[index]) - point - start
        foot = precise.rounded(start - (start @ edge) / (edge @ edge) * edge)
        corners = np.insert(corners, index + 1, foot, axis=0)
        directions = np.insert(directions, index + 1, directions[index], axis=0)
    nearest = corners[np.hypot(*corners.T).argmin()]
    anchor = x + nearest
    corners -= anchor - x
    shape = (float(len(corners)), *np.hstack([corners, directions]).ravel().tolist())
    return PackedSet(tuple(anchor.tolist()), 2 * polygon.packed.bounding_radius, shape, math.hypot(*nearest))

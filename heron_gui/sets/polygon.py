"""Convex polygons: Π(v) lies on the edge or at the corner whose normal cone holds v − Π(v)."""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from heron_gui.common import fields, limits
from heron_gui.common.convex_hull import FEWEST_FOR_ARRAYS, convex_hull, convex_hull_array
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import EPSILON, Array
from heron_gui.errors import SceneError
from heron_gui.kernels.compiler import Kernel, Pointer, array_inlined, pointer_offset
from heron_gui.kernels.norms import convex_polygon
from heron_gui.kernels.vectors import add_identity, add_outer, normalise
from heron_gui.sets import precise
from heron_gui.sets.base import (
    NO_DIRECTION,
    Boundary,
    ClosedSet,
    Geometry,
    PackedSet,
    Projection,
    Residual,
    unit,
)
from heron_gui.sets.cone import Cone

_MAX_CORNERS = 4  # each number of corners is compiled apart
_DENT_TOLERANCE = 1e-12  # of the polygon's size
_STRAIGHT = 1e-9  # radians; a corner that turns less counts as part of an edge

# The shape is the number of corners, then each corner's x, y and the direction of the edge it starts.


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    count, corners = int(shape[0]), pointer_offset(shape, 1)
    start = pointer_offset(corners, 4 * (count - 1))
    for i in range(count):
        end = pointer_offset(corners, 4 * i)
        x, y = v[0] - end[0], v[1] - end[1]
        if x * start[2] + y * start[3] > 0.0:
            if x * end[2] + y * end[3] < 0.0:
                nearest[0], nearest[1], normal[0], normal[1] = end[0], end[1], x, y
                return normalise(dim, normal)
        else:
            along = (v[0] - start[0]) * start[2] + (v[1] - start[1]) * start[3]
            base = start if along < -(x * start[2] + y * start[3]) else end  # the nearer end rounds less
            x, y = v[0] - base[0], v[1] - base[1]
            step, height = x * start[2] + y * start[3], x * start[3] - y * start[2]
            if along >= 0.0 and height > 0.0:
                nearest[0], nearest[1] = base[0] + step * start[2], base[1] + step * start[3]
                normal[0], normal[1] = start[3], -start[2]
                return height
        start = end
    nearest[0], nearest[1] = v[0], v[1]
    return 0.0


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    for i in range(int(at.shape[0])):
        if at.nearest[0] == at.shape[1 + 4 * i] and at.nearest[1] == at.shape[2 + 4 * i]:
            add_identity(at.dim, scale, matrix)
            return
    add_outer(at.dim, scale, at.normal, matrix)


def _require_convex(vertices: Array, hull: Array) -> None:
    """Every vertex must lie on the hull, and every side run along it, up to rounding."""
    origin = hull[0]
    corners, points = hull - origin, vertices - origin
    slack = _DENT_TOLERANCE * np.abs(corners).max() + 8 * EPSILON * np.abs(origin).max()
    middles = (points + np.roll(points, 1, axis=0)) / 2
    for probes, fault in ((points, "makes a dent"), (middles, "is out of order")):
        depths = _depths(probes, corners)
        if depths.max() > slack:
            raise SceneError(f"{fault}: a polygon must be convex", f"vertices[{depths.argmax()}]")


def _depths(points: Array, corners: Array) -> Array:
    """How far each point lies inside the hull's edge above or below it, whichever is nearer."""
    last = corners[:, 0].argmax()
    lower, upper = corners[: last + 1], np.vstack([corners[last:], corners[:1]])
    depths = np.minimum(points[:, 0], corners[last, 0] - points[:, 0])
    for half, sign in ((lower, 1), (upper, -1)):
        edge = np.searchsorted(sign * half[:, 0], sign * points[:, 0]).clip(1, len(half) - 1)
        along, offset = half[edge] - half[edge - 1], points - half[edge - 1]
        length = np.maximum(np.hypot(*along.T), np.finfo(float).tiny)
        depths = np.minimum(depths, (along[:, 0] * offset[:, 1] - along[:, 1] * offset[:, 0]) / length)
    return depths


def _packed_hull(hull: list[Vector]) -> PackedSet:
    anchor = hull[0]
    if len(hull) == 1:
        return PackedSet(anchor, 0.0, (2.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, -1.0, 0.0))
    shape = [float(len(hull))]
    for (x, y), (next_x, next_y) in zip(hull, hull[1:] + hull[:1], strict=True):
        shape += (x - anchor[0], y - anchor[1], *unit((next_x - x, next_y - y)))
    radius = max(math.dist(anchor, corner) for corner in hull)
    return PackedSet(anchor, radius, tuple(shape), radius)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    return convex_polygon(manhattan, int(shape[0]), pointer_offset(shape, 1), v, nearest, y)


def _residual_for(dim: int, shape_length: int) -> Kernel | None:
    corners = shape_length // 4

    def residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
        rx, ry, curvature = 0.0, 0.0, 0.0
        for i in range(corners):
            start, end = 1 + 4 * i, 1 + 4 * ((i + 1) % corners)
            ux, uy = shape[start + 2], shape[start + 3]
            sx, sy, ex, ey = x - shape[start], y - shape[start + 1], x - shape[end], y - shape[end + 1]
            past_end, height = ex * ux + ey * uy, sx * uy - sy * ux
            at_edge = (sx * ux + sy * uy >= 0.0) & (past_end <= 0.0) & (height > 0.0)
            at_corner = (past_end > 0.0) & (ex * shape[end + 2] + ey * shape[end + 3] < 0.0)
            rx, ry = height * uy if at_edge else rx, -height * ux if at_edge else ry
            rx, ry = ex if at_corner else rx, ey if at_corner else ry
            curvature = 1.0 if at_corner else curvature
        return Residual(rx, ry, 0.0, 0.0, curvature, NO_DIRECTION)

    return array_inlined(residual) if corners <= _MAX_CORNERS else None


@dataclass(frozen=True)
class Polygon(ClosedSet):
    """A convex polygon in either orientation. Repeated and collinear vertices are allowed."""

    type_names = ("polygon",)
    geometry = Geometry(_project, _add_hessian, _norm_distance, _residual_for)

    vertices: tuple[Vector, ...] = declare(fields.positions)

    def _pack(self) -> PackedSet:
        if not 0 < len(self.vertices) <= limits.POLYGON_VERTICES:
            raise SceneError(
                f"must be from 1 to {limits.POLYGON_VERTICES} points, got {len(self.vertices)}", "vertices"
            )
        fields.require_dimension(self.vertices[0], 2, "vertices[0]")
        if len(self.vertices) >= FEWEST_FOR_ARRAYS:
            return self._pack_many()
        hull = convex_hull(self.vertices)
        if len(hull) >= 3 and len(self.vertices) > 3:
            _require_convex(np.array(self.vertices), np.array(hull))
        return _packed_hull(hull)

    def _pack_many(self) -> PackedSet:
        """The same in arrays, which are slower for a few vertices."""
        vertices = np.fromiter(chain.from_iterable(self.vertices), float).reshape(-1, 2)
        hull = convex_hull_array(vertices)
        if len(hull) < 3:
            return _packed_hull(list(map(tuple, hull.tolist())))
        _require_convex(vertices, hull)
        corners, edges = hull - hull[0], np.roll(hull, -1, axis=0) - hull
        edges /= np.abs(edges).max(axis=1, keepdims=True)
        edges /= np.hypot(*edges.T)[:, None]
        radius = float(np.hypot(*corners.T).max())
        shape = (float(len(hull)), *np.hstack([corners, edges]).ravel().tolist())
        return PackedSet(tuple(hull[0].tolist()), radius, shape, radius)

    def boundary(self) -> Boundary:
        return Boundary.of_ring(convex_hull_array(np.array(self.vertices)))

    def anchored(self, x: Array) -> ClosedSet:
        """The kernel measures from an edge's nearer end, so an edge that passes near x is split there."""
        hull = convex_hull_array(np.array(self.vertices))
        ends = np.roll(hull, -1, axis=0)
        corners, point = hull - x, precise.vector(x)
        directions = (ends - hull) / np.hypot(*(ends - hull).T)[:, None]
        # Any other edge is not much nearer to x than one of its ends is. At most four are obtuse from x.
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
        return self.repacked(
            PackedSet(tuple(anchor.tolist()), 2 * self.packed.bounding_radius, shape, math.hypot(*nearest))
        )

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        if self.packed.bounding_radius <= tolerance:
            return Cone.everything(2)
        corners, leaving = np.hsplit(np.reshape(self.packed.shape[1:], (-1, 4)), 2)
        outward = np.column_stack([leaving[:, 1], -leaving[:, 0]])
        gaps = np.linalg.norm(offset - corners, axis=1)
        nearer_ends = np.where((gaps <= np.roll(gaps, -1))[:, None], corners, np.roll(corners, -1, axis=0))
        heights = ((offset - nearer_ends) * outward).sum(axis=1)
        near, edge = heights >= -tolerance, heights.argmax()
        corner, none = gaps.argmin(), corners[:0]
        bisector = leaving[corner - 1] - leaving[corner]
        if gaps[corner] <= tolerance and np.linalg.norm(bisector) > _STRAIGHT:
            # With the bisector even the end of a polygon flattened to a segment has its whole cone.
            sharp = [bisector / np.linalg.norm(bisector)] if leaving[corner - 1] @ leaving[corner] < 0 else []
            rays = np.array([outward[corner - 1], *sharp, outward[corner]])
            return Cone(rays, none, none, np.array([leaving[corner], -leaving[corner - 1]]))
        if not near.any():
            return Cone.spanned(2)
        if (outward[near] @ outward[edge]).min() < 0:  # thinner than the tolerance here
            return Cone.spanned(2, lines=[outward[edge]])
        return Cone.spanned(2, [outward[edge]])

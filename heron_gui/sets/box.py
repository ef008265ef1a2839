"""Boxes: Π clamps each coordinate, in the box's own frame."""

import math
from dataclasses import dataclass

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, allocate_small, array_inlined, inlined, pointer_offset
from heron_gui.kernels.norms import DIAMOND, SQUARE, convex_polygon, norm_and_gradient
from heron_gui.kernels.vectors import add_axis, copy, excess, normalise, rotate
from heron_gui.sets import precise
from heron_gui.sets.base import (
    NO_DIRECTION,
    Boundary,
    ClosedSet,
    Geometry,
    PackedSet,
    Projection,
    Residual,
    frame,
    per_axis,
    rotation,
)
from heron_gui.sets.cone import Cone

# The shape is the cosine and sine of the angle, then the half sizes.


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    cosine, sine, half = shape[0], shape[1], pointer_offset(shape, 2)
    rotated = dim == 2 and (sine != 0.0 or cosine != 1.0)
    copy(dim, v, normal)
    if rotated:
        rotate(normal, cosine, -sine)
    for j in range(dim):
        clamped = normal[j] if normal[j] < half[j] else half[j]
        nearest[j] = clamped if clamped > -half[j] else -half[j]
        normal[j] -= nearest[j]
    if rotated:
        rotate(normal, cosine, sine)
        rotate(nearest, cosine, sine)
    return normalise(dim, normal)


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    cosine, sine, half = at.shape[0], at.shape[1], pointer_offset(at.shape, 2)
    copy(at.dim, at.v, at.nearest)
    if at.dim == 2:
        rotate(at.nearest, cosine, -sine)
    for j in range(at.dim):
        add_axis(at.dim, scale if abs(at.nearest[j]) >= half[j] else 0.0, j, cosine, sine, matrix)


@inlined
def _upright(manhattan: bool, dim: int, half: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """Clamping gives a nearest point in every norm that grows with each coordinate."""
    for j in range(dim):
        clamped = v[j] if v[j] < half[j] else half[j]
        nearest[j] = clamped if clamped > -half[j] else -half[j]
        y[j] = v[j] - nearest[j]
    return norm_and_gradient(manhattan, dim, y)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    """In any dimension, for only a box in the plane can be turned."""
    cosine, sine, half = shape[0], shape[1], pointer_offset(shape, 2)
    if sine == 0.0:
        return _upright(manhattan, dim, half, v, nearest, y)
    corners = allocate_small()
    for index in range(4):
        corner = pointer_offset(corners, 4 * index)
        corner[0], corner[1] = SQUARE[index + 1] * half[0], SQUARE[index] * half[1]
        corner[2], corner[3] = -DIAMOND[index], DIAMOND[index + 1]
        rotate(corner, cosine, sine)
        rotate(pointer_offset(corner, 2), cosine, sine)
    return convex_polygon(manhattan, np.int64(4), corners, v, nearest, y)


@array_inlined
def _residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    cosine, sine, a, b = shape[0], shape[1], shape[2], shape[3]
    if in_space:
        x, y, z = excess(x, -a, a), excess(y, -b, b), excess(z, -shape[4], shape[4])
        fx, fy, fz = 1.0 * (x == 0.0), 1.0 * (y == 0.0), 1.0 * (z == 0.0)
        return Residual(x, y, z, 0.0, 1.0 * (fx + fy + fz < 2.0), (fx, fy, fz))
    p, q = excess(cosine * x + sine * y, -a, a), excess(cosine * y - sine * x, -b, b)
    at_corner = (p != 0.0) & (q != 0.0)
    return Residual(cosine * p - sine * q, sine * p + cosine * q, 0.0, 0.0, 1.0 * at_corner, NO_DIRECTION)


@dataclass(frozen=True)
class Box(ClosedSet):
    """A square, rectangle, cube or box. In the plane it may be rotated."""

    type_names = ("box", "square", "rectangle", "cube")
    geometry = Geometry(
        _project, _add_hessian, _norm_distance, lambda dim, _: _residual, in_any_dimension=True
    )

    center: Vector = declare(fields.position)
    half_size: float | Vector = declare(fields.sizes)
    angle: float = declare(fields.angle, 0.0)

    @property
    def half_axes(self) -> Vector:
        return self.packed.shape[2:]

    def _pack(self) -> PackedSet:
        half = per_axis(self.half_size, len(self.center), "half_size")
        return PackedSet(self.center, math.hypot(*half), rotation(self.angle, len(half)) + half)

    def boundary(self) -> Boundary:
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * self.half_axes
        return Boundary.of_ring(self.center + corners @ frame(self.angle, 2))

    def anchored(self, x: Array) -> ClosedSet:
        return AnchoredBox(self, tuple(x), name=self.name, weight=self.weight)

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        half = np.array(self.half_axes)
        return _box_cone(frame(self.angle, self.dimension), offset, -half, half, tolerance)


def _box_cone(axes: Array, offset: Array, low: Array, high: Array, tolerance: float) -> Cone:
    """The normal cone at `offset` of the box low ≤ axes·p ≤ high."""
    local = axes @ offset
    upper, lower = local >= high - tolerance, local <= low + tolerance
    rays = np.vstack([axes[upper & ~lower], -axes[lower & ~upper]])
    return Cone(rays, axes[upper & lower], axes[~upper & ~lower], -rays)


# The anchored shape is the cosine and sine of the angle, the lower limits, then the upper ones.


def _anchored_project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    cosine, sine, low, high = shape[0], shape[1], pointer_offset(shape, 2), pointer_offset(shape, 2 + dim)
    copy(dim, v, normal)
    if dim == 2:
        rotate(normal, cosine, -sine)
    for j in range(dim):
        nearest[j] = min(max(normal[j], low[j]), high[j])
        normal[j] -= nearest[j]
    if dim == 2:
        rotate(normal, cosine, sine)
        rotate(nearest, cosine, sine)
    return normalise(dim, normal)


def _anchored_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    dim, cosine, sine, local = at.dim, at.shape[0], at.shape[1], at.nearest
    copy(dim, at.v, local)
    if dim == 2:
        rotate(local, cosine, -sine)
    for j in range(dim):
        if not at.shape[2 + j] < local[j] < at.shape[2 + dim + j]:
            add_axis(dim, scale, j, cosine, sine, matrix)


@dataclass(frozen=True)
class AnchoredBox(ClosedSet):
    """Anchored at its point nearest to `focus`."""

    geometry = Geometry(_anchored_project, _anchored_hessian)

    original: Box = declare(lambda box: box)
    focus: Vector = declare(tuple)

    def _pack(self) -> PackedSet:
        box = self.original
        centre, half = precise.vector(box.center), precise.vector(box.half_axes)
        local = precise.rotated(precise.vector(self.focus) - centre, -box.angle)
        anchor = precise.rounded(centre + precise.rotated(np.clip(local, -half, half), box.angle))
        local = precise.rotated(precise.vector(anchor) - centre, -box.angle)
        shape = box.packed.shape[:2] + precise.rounded(-half - local) + precise.rounded(half - local)
        return PackedSet(anchor, 2 * box.packed.bounding_radius, shape)

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        low, high = np.reshape(self.packed.shape[2:], (2, -1))
        return _box_cone(frame(self.original.angle, self.dimension), offset, low, high, tolerance)

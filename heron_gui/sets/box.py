"""Boxes: Π clamps each coordinate, in the box's own frame."""

import math
from dataclasses import dataclass

import numpy as np

from heron_gui import fields
from heron_gui.fields import Vector, declare
from heron_gui.kernels.compiler import Pointer, pointer_offset
from heron_gui.kernels.vectors import add_axis, copy, normalise, rotate
from heron_gui.numerics import Array
from heron_gui.sets.base import ConvexSet, Geometry, PackedSet, Projection, frame, per_axis, rotation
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


@dataclass(frozen=True)
class Box(ConvexSet):
    """A square, rectangle, cube or box. In the plane it may be rotated."""

    type_names = ("box", "square", "rectangle", "cube")
    geometry = Geometry(_project, _add_hessian)

    center: Vector = declare(fields.position)
    half_size: float | Vector = declare(fields.sizes)
    angle: float = declare(fields.angle, 0.0)

    @property
    def half_axes(self) -> Vector:
        return self.packed.shape[2:]

    def _pack(self) -> PackedSet:
        half = per_axis(self.half_size, len(self.center), "half_size")
        return PackedSet(self.center, math.hypot(*half), rotation(self.angle, len(half)) + half)

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        half = np.array(self.half_axes)
        return box_cone(frame(self.angle, self.dimension), offset, -half, half, tolerance)


def box_cone(axes: Array, offset: Array, low: Array, high: Array, tolerance: float) -> Cone:
    """The normal cone at `offset` of the box low ≤ axes·p ≤ high."""
    local = axes @ offset
    upper, lower = local >= high - tolerance, local <= low + tolerance
    rays = np.vstack([axes[upper & ~lower], -axes[lower & ~upper]])
    return Cone(rays, axes[upper & lower], axes[~upper & ~lower], -rays)

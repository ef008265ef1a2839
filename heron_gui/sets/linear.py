"""Segments, rays and lines: Π(v) = clamp(⟨v, u⟩, low, high)·u for the unit direction u."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.kernels.compiler import Pointer, array_inlined, pointer_offset
from heron_gui.kernels.norms import part_of_line
from heron_gui.kernels.vectors import add_identity, add_outer, copy, dot, excess, normalise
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
from heron_gui.sets.cone import Cone, complement
from heron_gui.sets.flat import orthogonalise

# The shape is low, high, then u.


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    low, high, direction = shape[0], shape[1], pointer_offset(shape, 2)
    along = dot(dim, v, direction)
    clamped = low if along < low else (high if along > high else along)
    copy(dim, v, normal)
    orthogonalise(dim, np.int64(1), direction, normal)
    for j in range(dim):
        nearest[j] = clamped * direction[j]
        normal[j] += (along - clamped) * direction[j]
    return normalise(dim, normal)


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    add_identity(at.dim, scale, matrix)
    if at.shape[0] < dot(at.dim, at.v, pointer_offset(at.shape, 2)) < at.shape[1]:
        add_outer(at.dim, -scale, pointer_offset(at.shape, 2), matrix)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    return part_of_line(manhattan, (shape[0], shape[1]), shape[2], shape[3], v, nearest, y)


@array_inlined
def _residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    """The part across the line is u × (v × u), which stays orthogonal to u however short it is."""
    ux, uy, cz = shape[2], shape[3], x * shape[3] - y * shape[2]
    if not in_space:
        beyond = excess(x * ux + y * uy, shape[0], shape[1])
        return Residual(
            uy * cz + beyond * ux, beyond * uy - ux * cz, 0.0, 0.0, 1.0 * (beyond != 0.0), NO_DIRECTION
        )
    uz = shape[4]
    beyond = excess(x * ux + y * uy + z * uz, shape[0], shape[1])
    cx, cy, alongside = y * uz - z * uy, z * ux - x * uz, 1.0 * (beyond == 0.0)
    x, y, z = (
        uy * cz - uz * cy + beyond * ux,
        uz * cx - ux * cz + beyond * uy,
        ux * cy - uy * cx + beyond * uz,
    )
    return Residual(x, y, z, 0.0, 1.0, (alongside * ux, alongside * uy, alongside * uz))


@dataclass(frozen=True)
class Linear(ClosedSet):
    """A part of the line through two points."""

    geometry = Geometry(_project, _add_hessian, _norm_distance, lambda dim, _: _residual)
    ends: ClassVar[int]

    points: tuple[Vector, ...] = declare(fields.positions)

    def _pack(self) -> PackedSet:
        if len(self.points) != 2:
            raise SceneError(f"must be two points, got {len(self.points)}", "points")
        first, second = self.points
        if first != second:
            direction = unit(tuple(b - a for a, b in zip(first, second, strict=True)))
        elif self.ends == 2:
            direction = (1.0,) + (0.0,) * (len(first) - 1)
        else:
            raise SceneError(f"must differ, or the {self.type_names[0]} has no direction", "points")
        low = 0.0 if self.ends else -math.inf
        high = math.dist(first, second) if self.ends == 2 else math.inf
        return PackedSet(first, high, (low, high, *direction))

    def flat_hull(self) -> Array:
        return np.array([self.packed.shape[2:]])

    def boundary(self) -> Boundary:
        return Boundary.of_line(self.points[0], self.packed.shape[2:], self.packed.shape[:2])

    def anchored(self, x: Array) -> ClosedSet:
        first, second = map(precise.vector, self.points)
        length = precise.norm(second - first)
        direction = (second - first) / length
        low = Decimal(0 if self.ends else "-inf")
        high = length if self.ends == 2 else Decimal("inf")
        along = min(max((precise.vector(x) - first) @ direction, low), high)
        shape = (float(low - along), float(high - along), *precise.rounded(direction))
        return self.repacked(precise.packed_about(first + along * direction, self.packed, shape))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        low, high = self.packed.shape[:2]
        direction = self.flat_hull()
        along = direction[0] @ offset
        at_start, at_end = along <= low + tolerance, along >= high - tolerance
        if at_start and at_end:
            return Cone.everything(self.dimension)
        none = direction[:0]
        if at_start or at_end:
            outward = direction if at_end else -direction
            return Cone(outward, complement(direction), none, -outward)
        return Cone(none, complement(direction), direction, none)


@dataclass(frozen=True)
class Segment(Linear):
    """The points between two ends, which may coincide."""

    type_names = ("segment",)
    ends = 2


@dataclass(frozen=True)
class Ray(Linear):
    """Starts at the first point and passes through the second."""

    type_names = ("ray",)
    ends = 1


@dataclass(frozen=True)
class Line(Linear):
    """The whole line through two points."""

    type_names = ("line",)
    ends = 0

"""Balls: Π(v) = v·min(1, r/|v|)."""

from dataclasses import dataclass

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, array_inlined, kernel
from heron_gui.kernels.norms import norm_and_gradient
from heron_gui.kernels.vectors import add_identity, add_outer, copy, dot, normalise
from heron_gui.sets.base import NO_DIRECTION, Boundary, ClosedSet, Geometry, PackedSet, Projection, Residual
from heron_gui.sets.cone import Cone
from heron_gui.sets.ellipse import Ellipse

_MOST_NEWTON_STEPS = 100


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    copy(dim, v, normal)
    gap = normalise(dim, normal) - shape[0]
    for j in range(dim):
        nearest[j] = shape[0] * normal[j] if gap > 0.0 else v[j]
    return gap if gap > 0.0 else 0.0


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    length = at.shape[0] + at.distance
    add_identity(at.dim, scale * (at.distance / length), matrix)
    add_outer(at.dim, scale * (at.shape[0] / length), at.normal, matrix)


@kernel
def _manhattan_ball(dim: int, radius: float, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """The nearest point is v with each coordinate clamped to ±limit, for the limit that gives length r."""
    limit = 0.0
    for _ in range(dim):
        left, clamped = radius * radius, 0.0
        for j in range(dim):
            if abs(v[j]) >= limit:
                clamped += 1.0
            else:
                left -= v[j] * v[j]
        raised = np.sqrt(left / clamped) if left > 0.0 and clamped > 0.0 else 0.0
        if raised <= limit:
            break
        limit = raised
    d = 0.0
    for j in range(dim):
        nearest[j] = limit if v[j] > limit else (-limit if v[j] < -limit else v[j])
        y[j] = nearest[j] / limit if limit > 0.0 else 1.0 * (v[j] > 0.0) - 1.0 * (v[j] < 0.0)
        d += abs(v[j] - nearest[j])
    return d


@kernel
def _chebyshev_ball(dim: int, radius: float, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """The nearest point is v with each coordinate shrunk by d, for the d that gives length r.

    Newton's method finds that point's largest coordinate, `top`, which keeps its digits when d is large.
    """
    copy(dim, v, y)
    largest = norm_and_gradient(np.bool_(False), dim, y)
    top = radius if radius < largest else largest
    total = 0.0
    for _ in range(_MOST_NEWTON_STEPS):
        total = 0.0
        for j in range(dim):
            size = (abs(v[j]) - largest) + top
            size = size if size > 0.0 else 0.0
            nearest[j] = size if v[j] > 0.0 else -size
            total += size
        length = np.sqrt(dot(dim, nearest, nearest))
        lowered = top - (length - radius) * (length / total)
        if not lowered < top:
            break
        top = lowered
    if total > 0.0:
        for j in range(dim):
            y[j] = nearest[j] / total
    return largest - top


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    if dot(dim, v, v) <= shape[0] * shape[0]:
        copy(dim, v, nearest)
        return 0.0
    if manhattan:
        return _manhattan_ball(dim, shape[0], v, nearest, y)
    return _chebyshev_ball(dim, shape[0], v, nearest, y)


@array_inlined
def _residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    return Residual(x, y, z, shape[0], 1.0, NO_DIRECTION)


@dataclass(frozen=True)
class Ball(ClosedSet):
    """A disk in the plane, a ball in any dimension."""

    type_names = ("ball", "disk")
    geometry = Geometry(
        _project, _add_hessian, _norm_distance, lambda dim, _: _residual, in_any_dimension=True
    )

    center: Vector = declare(fields.position)
    radius: float = declare(fields.size)

    def _pack(self) -> PackedSet:
        return PackedSet(self.center, self.radius, (self.radius,))

    def boundary(self) -> Boundary:
        return Ellipse(self.center, self.radius).boundary()

    def anchored(self, x: Array) -> ClosedSet:
        return Ellipse(self.center, self.radius, name=self.name, weight=self.weight).anchored(x)

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        if self.radius <= tolerance:
            return Cone.everything(self.dimension)
        length = np.linalg.norm(offset)
        return Cone.spanned(self.dimension, [offset / length] if length >= self.radius - tolerance else [])

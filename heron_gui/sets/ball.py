"""Balls: Π(v) = v·min(1, r/|v|)."""

from dataclasses import dataclass

import numpy as np

from heron_gui import fields
from heron_gui.fields import Vector, declare
from heron_gui.kernels.compiler import Pointer
from heron_gui.kernels.vectors import add_identity, add_outer, copy, normalise
from heron_gui.numerics import Array
from heron_gui.sets.base import ConvexSet, Geometry, PackedSet, Projection
from heron_gui.sets.cone import Cone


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


@dataclass(frozen=True)
class Ball(ConvexSet):
    """A disk in the plane, a ball in any dimension."""

    type_names = ("ball", "disk")
    geometry = Geometry(_project, _add_hessian)

    center: Vector = declare(fields.position)
    radius: float = declare(fields.size)

    def _pack(self) -> PackedSet:
        return PackedSet(self.center, self.radius, (self.radius,))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        if self.radius <= tolerance:
            return Cone.everything(self.dimension)
        length = np.linalg.norm(offset)
        return Cone.spanned(self.dimension, [offset / length] if length >= self.radius - tolerance else [])

"""Half-spaces: Π(v) = v − max(0, ⟨v, n⟩)·n for the outward unit normal n."""

import math
from dataclasses import dataclass

from heron_gui import fields
from heron_gui.errors import SceneError
from heron_gui.fields import Vector, declare
from heron_gui.kernels.compiler import Pointer
from heron_gui.kernels.vectors import add_outer, dot
from heron_gui.numerics import Array
from heron_gui.sets.base import ConvexSet, Geometry, PackedSet, Projection, unit
from heron_gui.sets.cone import Cone


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    height = dot(dim, v, shape)
    d = height if height > 0.0 else 0.0
    for j in range(dim):
        normal[j] = shape[j]
        nearest[j] = v[j] - d * shape[j]
    return d


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    add_outer(at.dim, scale, at.normal, matrix)


@dataclass(frozen=True)
class HalfSpace(ConvexSet):
    """Everything on one side of the boundary through `point`. The `normal` points out of the set."""

    type_names = ("halfspace", "halfplane")
    geometry = Geometry(_project, _add_hessian)

    point: Vector = declare(fields.position)
    normal: Vector = declare(fields.direction)

    def _pack(self) -> PackedSet:
        fields.require_dimension(self.normal, len(self.point), "normal")
        if not any(self.normal):
            raise SceneError("must not be zero", "normal")
        return PackedSet(self.point, math.inf, unit(self.normal))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        outward = self.packed.shape
        return Cone.spanned(self.dimension, [outward] if offset @ outward >= -tolerance else [])

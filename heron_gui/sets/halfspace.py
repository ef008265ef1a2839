"""Half-spaces: Π(v) = v − max(0, ⟨v, n⟩)·n for the outward unit normal n."""

import math
from dataclasses import dataclass

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.kernels.compiler import Pointer, array_inlined
from heron_gui.kernels.norms import norm_and_gradient
from heron_gui.kernels.vectors import add_outer, copy, dot, excess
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


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    height = dot(dim, v, shape)
    d = height if height > 0.0 else 0.0
    for j in range(dim):
        normal[j] = shape[j]
        nearest[j] = v[j] - d * shape[j]
    return d


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    add_outer(at.dim, scale, at.normal, matrix)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    """d = ⟨n, v⟩/‖n‖*, and the quickest way to the boundary is against the dual norm's gradient at n."""
    copy(dim, shape, nearest)
    dual_norm = norm_and_gradient(not manhattan, dim, nearest)
    height = dot(dim, v, shape)
    d = height / dual_norm if height > 0.0 else 0.0
    for j in range(dim):
        nearest[j], y[j] = v[j] - d * nearest[j], shape[j] / dual_norm
    return d


@array_inlined
def _residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    nx, ny, nz = shape[0], shape[1], shape[2] if in_space else 0.0
    height = excess(x * nx + y * ny + z * nz, -np.inf, 0.0)
    return Residual(height * nx, height * ny, height * nz, 0.0, 0.0, NO_DIRECTION)


@dataclass(frozen=True)
class HalfSpace(ClosedSet):
    """Everything on one side of the boundary through `point`. The `normal` points out of the set."""

    type_names = ("halfspace", "halfplane")
    geometry = Geometry(
        _project, _add_hessian, _norm_distance, lambda dim, _: _residual, in_any_dimension=True
    )

    point: Vector = declare(fields.position)
    normal: Vector = declare(fields.direction)

    def _pack(self) -> PackedSet:
        fields.require_dimension(self.normal, len(self.point), "normal")
        if not any(self.normal):
            raise SceneError("must not be zero", "normal")
        return PackedSet(self.point, math.inf, unit(self.normal))

    def boundary(self) -> Boundary:
        return Boundary.of_line(self.point, (-self.packed.shape[1], self.packed.shape[0]))

    def anchored(self, x: Array) -> ClosedSet:
        point, normal = precise.vector(x), precise.vector(self.normal)
        height = (point - precise.vector(self.point)) @ normal / (normal @ normal)
        return self.repacked(precise.packed_about(point - height * normal, self.packed, self.packed.shape))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        outward = self.packed.shape
        return Cone.spanned(self.dimension, [outward] if offset @ outward >= -tolerance else [])

"""Affine sets: Π(v) = Σ ⟨v, bᵢ⟩·bᵢ over an orthonormal basis."""

import math
from dataclasses import dataclass

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.kernels.compiler import Pointer, kernel, pointer_offset
from heron_gui.kernels.norms import part_of_line
from heron_gui.kernels.vectors import add_identity, add_outer, clear, copy, dot, normalise
from heron_gui.sets import precise
from heron_gui.sets.base import Boundary, ClosedSet, Geometry, PackedSet, Projection, unit
from heron_gui.sets.cone import Cone, complement

_MAX_FLAT_WORK = 1_000_000  # rank² × dimension decimal products, about a second
_RANK_TOLERANCE = 1e-13  # directions that differ by less are one direction, written with rounding


@kernel
def orthogonalise(dim: int, rank: int, basis: Pointer, vector: Pointer) -> None:
    """Keep the part of a vector orthogonal to the basis, with an error relative to that part."""
    before = 0.0
    for _ in range(2):  # one Gram–Schmidt pass leaves rounding error along the basis
        before = dot(dim, vector, vector)
        for i in range(rank):
            along = dot(dim, vector, pointer_offset(basis, i * dim))
            for j in range(dim):
                vector[j] -= along * basis[i * dim + j]
    if dot(dim, vector, vector) < 0.25 * before:  # the rest was only rounding error
        clear(dim, vector)


# The shape is the rank, then the basis.


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    rank, basis = int(shape[0]), pointer_offset(shape, 1)
    copy(dim, v, normal)
    orthogonalise(dim, rank, basis, normal)
    clear(dim, nearest)
    for i in range(rank):
        along = dot(dim, v, pointer_offset(basis, i * dim))
        for j in range(dim):
            nearest[j] += along * basis[i * dim + j]
    return normalise(dim, normal)


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    add_identity(at.dim, scale, matrix)
    for i in range(int(at.shape[0])):
        add_outer(at.dim, -scale, pointer_offset(at.shape, 1 + i * at.dim), matrix)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    if shape[0] == 1.0:
        return part_of_line(manhattan, (-np.inf, np.inf), shape[1], shape[2], v, nearest, y)
    nearest[0], nearest[1] = v[0], v[1]
    return 0.0


@dataclass(frozen=True)
class Affine(ClosedSet):
    """The flat through `point` that `directions` span."""

    type_names = ("affine", "plane")
    geometry = Geometry(_project, _add_hessian, _norm_distance)

    point: Vector = declare(fields.position)
    directions: tuple[Vector, ...] = declare(fields.directions)

    def _spanning(self) -> Array:
        return np.reshape([unit(row) for row in self.directions if any(row)], (-1, len(self.point)))

    def _pack(self) -> PackedSet:
        if self.directions:
            fields.require_dimension(self.directions[0], len(self.point), "directions[0]")
        spanning = self._spanning()
        if len(spanning) == 0:
            raise SceneError("must hold at least one direction that is not zero", "directions")
        _, singular_values, axes = np.linalg.svd(spanning, full_matrices=False)
        basis = axes[singular_values > _RANK_TOLERANCE * singular_values[0]]
        return PackedSet(self.point, math.inf, (float(len(basis)), *basis.ravel().tolist()))

    def flat_hull(self) -> Array:
        return np.reshape(self.packed.shape[1:], (-1, self.dimension))

    def boundary(self) -> Boundary:
        basis = self.flat_hull()
        return Boundary.of_line(self.point, tuple(basis[0])) if len(basis) == 1 else Boundary()

    def anchored(self, x: Array) -> ClosedSet:
        """By Gram–Schmidt with pivoting, up to the rank that the flat was given."""
        if len(self.directions) ** 2 * self.dimension > _MAX_FLAT_WORK:
            return self
        rows = [precise.vector(direction) for direction in self.directions if any(direction)]
        rows = [row / precise.norm(row) for row in rows]
        foot, shape = precise.vector(self.point), self.packed.shape[:1]
        offset = precise.vector(x) - foot
        for _ in self.flat_hull():
            longest = max(rows, key=lambda row: row @ row)
            axis = longest / precise.norm(longest)
            rows = [row - (row @ axis) * axis for row in rows]
            foot, shape = foot + (offset @ axis) * axis, shape + precise.rounded(axis)
        return self.repacked(precise.packed_about(foot, self.packed, shape))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        none = np.empty((0, self.dimension))
        return Cone(none, complement(self.flat_hull()), self._spanning(), none)

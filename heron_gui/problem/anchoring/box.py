"""A box described from one of its points: each axis has its own lower and upper limit."""

from dataclasses import dataclass

import numpy as np

from heron_gui.fields import Vector, declare
from heron_gui.kernels.compiler import Pointer, pointer_offset
from heron_gui.kernels.vectors import add_axis, copy, normalise, rotate
from heron_gui.numerics import Array
from heron_gui.problem.anchoring import precise
from heron_gui.sets import Box
from heron_gui.sets.base import ConvexSet, Geometry, PackedSet, Projection, frame
from heron_gui.sets.box import box_cone
from heron_gui.sets.cone import Cone

# The shape is the cosine and sine of the angle, the lower limits, then the upper ones.


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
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


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    dim, cosine, sine, local = at.dim, at.shape[0], at.shape[1], at.nearest
    copy(dim, at.v, local)
    if dim == 2:
        rotate(local, cosine, -sine)
    for j in range(dim):
        if not at.shape[2 + j] < local[j] < at.shape[2 + dim + j]:
            add_axis(dim, scale, j, cosine, sine, matrix)


@dataclass(frozen=True)
class AnchoredBox(ConvexSet):
    """Anchored at its point nearest to `focus`."""

    geometry = Geometry(_project, _add_hessian)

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
        return box_cone(frame(self.original.angle, self.dimension), offset, low, high, tolerance)

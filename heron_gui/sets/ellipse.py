"""Ellipsoids: Π(v)ⱼ = aⱼ²·vⱼ/(aⱼ² + λ), with the least λ ≥ 0 that puts the point in the set."""

from dataclasses import dataclass

import numpy as np

from heron_gui import fields
from heron_gui.fields import Vector, declare
from heron_gui.kernels.compiler import Pointer, inlined, kernel, pointer_offset
from heron_gui.kernels.vectors import add_axis, add_outer, copy, normalise, rotate
from heron_gui.numerics import EPSILON, Array
from heron_gui.sets.base import ConvexSet, Geometry, PackedSet, Projection, frame, per_axis, rotation
from heron_gui.sets.cone import Cone

_FLAT = 1e-140  # the square of a smaller radius would vanish
MAX_NEWTON_STEPS = 200  # a safeguard; a few are the rule

# The shape is the cosine and sine of the angle, then the radii aⱼ.


@kernel
def _multiplier(dim: int, radii: Pointer, local: Pointer) -> float:
    """Solve |s(λ)| = 1 for sⱼ = aⱼ·vⱼ/(aⱼ² + λ). As 1/|s| is concave, Newton's steps rise to the root."""
    multiplier = 0.0
    for j in range(dim):
        least = radii[j] * (abs(local[j]) - radii[j])
        multiplier = least if least > multiplier else multiplier
    for _ in range(MAX_NEWTON_STEPS):
        square, slope = 0.0, 0.0
        for j in range(dim):
            if radii[j] > 0.0:
                inverse = 1.0 / (radii[j] * radii[j] + multiplier)
                s = radii[j] * local[j] * inverse
                square += s * s
                slope += s * s * inverse
        if square <= 1.0 + 2.0 * EPSILON:
            break
        improved = multiplier + (np.sqrt(square) - 1.0) * square / slope
        if improved == multiplier:
            break
        multiplier = improved
    return multiplier


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    cosine, sine, radii = shape[0], shape[1], pointer_offset(shape, 2)
    copy(dim, v, normal)
    if dim == 2:
        rotate(normal, cosine, -sine)
    multiplier = _multiplier(dim, radii, normal)
    for j in range(dim):
        square = radii[j] * radii[j]
        nearest[j] = 0.0
        if square > 0.0:
            nearest[j] = normal[j] * (square / (square + multiplier))
            normal[j] *= multiplier / (square + multiplier)
    if dim == 2:
        rotate(normal, cosine, sine)
        rotate(nearest, cosine, sine)
    return normalise(dim, normal)


@inlined
def add_ellipse_hessian(at: Projection, multiplier: float, scale: float, matrix: Pointer) -> None:
    """I − DΠ = diag(λ/(aⱼ² + λ)) + g·gᵀ. `at.nearest` must hold the point in the ellipse's own frame."""
    dim, cosine, sine, radii, g = at.dim, at.shape[0], at.shape[1], pointer_offset(at.shape, 2), at.nearest
    slope = 0.0
    for j in range(dim):
        square, diagonal = radii[j] * radii[j], 1.0
        if square > 0.0:
            diagonal = multiplier / (square + multiplier)
            s = g[j] * (radii[j] / (square + multiplier))
            slope += s * s / (square + multiplier)
            g[j] = s * (radii[j] / (square + multiplier))
        else:
            g[j] = 0.0
        add_axis(dim, scale * diagonal, j, cosine, sine, matrix)
    if multiplier > 0.0:
        for j in range(dim):
            g[j] /= np.sqrt(slope)
        if dim == 2:
            rotate(g, cosine, sine)
        add_outer(dim, scale, g, matrix)


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    copy(at.dim, at.v, at.nearest)
    if at.dim == 2:
        rotate(at.nearest, at.shape[0], -at.shape[1])
    add_ellipse_hessian(at, _multiplier(at.dim, pointer_offset(at.shape, 2), at.nearest), scale, matrix)


@dataclass(frozen=True)
class Ellipse(ConvexSet):
    """A solid ellipse or ellipsoid. In the plane it may be rotated."""

    type_names = ("ellipse",)
    geometry = Geometry(_project, _add_hessian)

    center: Vector = declare(fields.position)
    radii: float | Vector = declare(fields.sizes)
    angle: float = declare(fields.angle, 0.0)

    @property
    def half_axes(self) -> Vector:
        return self.packed.shape[2:]

    def _pack(self) -> PackedSet:
        radii = tuple(a if a > _FLAT else 0.0 for a in per_axis(self.radii, len(self.center), "radii"))
        return PackedSet(self.center, max(radii), rotation(self.angle, len(radii)) + radii)

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        axes, radii = frame(self.angle, self.dimension), np.array(self.half_axes)
        thick = radii > tolerance
        scaled = (axes[thick] @ offset) / radii[thick]
        level, gradient = np.linalg.norm(scaled), scaled / radii[thick]
        gradient_norm = np.linalg.norm(gradient)
        on_edge = level > 0 and (1 - level) * level <= tolerance * gradient_norm and level > 0.5
        return Cone.spanned(
            self.dimension, [gradient / gradient_norm @ axes[thick]] if on_edge else [], axes[~thick]
        )

"""A ball or an ellipsoid described from one of its points, q from the centre.

About q the set is f(p) ≤ 0, with f(p) = f(0) + Σ pⱼ·(pⱼ + 2qⱼ)/aⱼ². Given f(0), no large terms cancel.
The projection is pⱼ = (aⱼ²·vⱼ − λ·qⱼ)/(aⱼ² + λ), with the least λ ≥ 0 that makes f(p) ≤ 0.
"""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from heron_gui.fields import Vector, declare
from heron_gui.kernels.compiler import Pointer, kernel, pointer_offset
from heron_gui.kernels.vectors import copy, normalise, rotate
from heron_gui.numerics import EPSILON, Array
from heron_gui.problem.anchoring import precise
from heron_gui.problem.anchoring.precise import Precise
from heron_gui.sets import Ball, Ellipse
from heron_gui.sets.base import ConvexSet, Geometry, PackedSet, Projection, frame
from heron_gui.sets.cone import Cone
from heron_gui.sets.ellipse import MAX_NEWTON_STEPS, add_ellipse_hessian

# The shape is the cosine and sine of the angle, the radii aⱼ, q in the ellipse's own frame, then f(0).


@kernel
def _multiplier(dim: int, shape: Pointer, local: Pointer) -> float:
    """The Newton iteration of `sets.ellipse`, with |s|² − 1 computed as f(p)."""
    radii, q, anchor_level = pointer_offset(shape, 2), pointer_offset(shape, 2 + dim), shape[2 + 2 * dim]
    multiplier = 0.0
    for j in range(dim):  # a start below the root, even after rounding
        multiplier = max(multiplier, radii[j] * (abs(q[j] + local[j]) * (1.0 - 4.0 * EPSILON) - radii[j]))
    for _ in range(MAX_NEWTON_STEPS):
        level, magnitude, slope = anchor_level, abs(anchor_level), 0.0
        for j in range(dim):
            if radii[j] > 0.0:
                inverse = 1.0 / (radii[j] * radii[j] + multiplier)
                p = radii[j] * radii[j] * inverse * local[j] - multiplier * inverse * q[j]
                term, s = (p / radii[j]) * ((p + 2.0 * q[j]) / radii[j]), (p + q[j]) / radii[j]
                level, magnitude, slope = level + term, magnitude + abs(term), slope + s * s * inverse
        if level <= EPSILON * magnitude:
            break
        improved = multiplier + level / (np.sqrt(1.0 + level) + 1.0) * (1.0 + level) / slope
        if improved == multiplier:
            break
        multiplier = improved
    return multiplier


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    cosine, sine, radii, q = shape[0], shape[1], pointer_offset(shape, 2), pointer_offset(shape, 2 + dim)
    copy(dim, v, normal)
    if dim == 2:
        rotate(normal, cosine, -sine)
    multiplier = _multiplier(dim, shape, normal)
    for j in range(dim):
        square, kept, removed = radii[j] * radii[j], 0.0, 1.0
        if square > 0.0:
            kept, removed = square / (square + multiplier), multiplier / (square + multiplier)
        nearest[j] = kept * normal[j] - removed * q[j]
        normal[j] = removed * (normal[j] + q[j])
    if dim == 2:
        rotate(normal, cosine, sine)
        rotate(nearest, cosine, sine)
    return normalise(dim, normal)


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    copy(at.dim, at.v, at.nearest)
    if at.dim == 2:
        rotate(at.nearest, at.shape[0], -at.shape[1])
    multiplier = _multiplier(at.dim, at.shape, at.nearest)
    for j in range(at.dim):
        at.nearest[j] += at.shape[2 + at.dim + j]
    add_ellipse_hessian(at, multiplier, scale, matrix)


def _precise_projection(radii: Precise, local: Precise) -> Precise:
    """Onto an ellipsoid about the origin with no zero radius."""
    multiplier = max(Decimal(0), *(radii * (abs(local) - radii)))
    for _ in range(MAX_NEWTON_STEPS):
        s = radii * local / (radii * radii + multiplier)
        if (square := s @ s) <= 1 + precise.NEGLIGIBLE:
            break
        multiplier += (square.sqrt() - 1) * square / (s @ (s / (radii * radii + multiplier)))
    return radii * s


@dataclass(frozen=True)
class AnchoredEllipse(ConvexSet):
    """Anchored at its point nearest to `focus`."""

    geometry = Geometry(_project, _add_hessian)

    original: Ball | Ellipse = declare(lambda shape: shape)
    focus: Vector = declare(tuple)

    @property
    def _angle(self) -> float:
        return self.original.angle if isinstance(self.original, Ellipse) else 0.0

    def _pack(self) -> PackedSet:
        given = self.original
        form = (
            given.packed.shape
            if isinstance(given, Ellipse)
            else (1.0, 0.0, *[given.radius] * given.dimension)
        )
        centre, radii, thick = precise.vector(given.center), precise.vector(form[2:]), np.greater(form[2:], 0)
        local = precise.rotated(precise.vector(self.focus) - centre, -self._angle)
        nearest = 0 * local
        nearest[thick] = _precise_projection(radii[thick], local[thick])
        anchor = precise.rounded(centre + precise.rotated(nearest, self._angle))
        q = precise.rotated(precise.vector(anchor) - centre, -self._angle)
        level = ((q[thick] / radii[thick]) ** 2).sum() - 1
        return PackedSet(anchor, 2 * given.packed.bounding_radius, (*form, *precise.rounded(q), float(level)))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        axes, (radii, q) = frame(self._angle, self.dimension), np.reshape(self.packed.shape[2:-1], (2, -1))
        thick = radii > tolerance
        p, radii, q = axes[thick] @ offset, radii[thick], q[thick]
        level = self.packed.shape[-1] + (p / radii) @ ((p + 2 * q) / radii)
        half_gradient = (p + q) / radii / radii
        slope = np.linalg.norm(half_gradient)
        on_edge = slope > 0 and -level <= 2 * tolerance * slope
        return Cone.spanned(
            self.dimension, [half_gradient / slope @ axes[thick]] if on_edge else [], axes[~thick]
        )

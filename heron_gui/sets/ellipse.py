"""Ellipsoids: Π(v)ⱼ = aⱼ²·vⱼ/(aⱼ² + λ), with the least λ ≥ 0 that puts the point in the set."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import EPSILON, Array
from heron_gui.kernels.compiler import Pointer, array_inlined, inlined, kernel, pointer_offset
from heron_gui.kernels.norms import dual_norm_of, part_of_line, unit_ball_corner
from heron_gui.kernels.vectors import add_axis, add_outer, copy, normalise, rotate
from heron_gui.sets import precise
from heron_gui.sets.base import (
    NO_DIRECTION,
    Boundary,
    ClosedSet,
    Geometry,
    PackedSet,
    Projection,
    Residual,
    frame,
    per_axis,
    rotation,
)
from heron_gui.sets.cone import Cone
from heron_gui.sets.precise import Precise

_ELLIPSE_NEWTON_STEPS = 3  # enough for all but the ellipses closest to the point
_ELLIPSE_TOLERANCE = 8 * EPSILON
_FLAT = 1e-140  # the square of a smaller radius would vanish
_MAX_NEWTON_STEPS = 200  # a safeguard; a few are the rule

# The shape is the cosine and sine of the angle, then the radii aⱼ.


@kernel
def _multiplier(dim: int, radii: Pointer, local: Pointer) -> float:
    """Solve |s(λ)| = 1 for sⱼ = aⱼ·vⱼ/(aⱼ² + λ). As 1/|s| is concave, Newton's steps rise to the root."""
    multiplier = 0.0
    for j in range(dim):
        least = radii[j] * (abs(local[j]) - radii[j])
        multiplier = least if least > multiplier else multiplier
    for _ in range(_MAX_NEWTON_STEPS):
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
def _add_hessian_at(at: Projection, multiplier: float, scale: float, matrix: Pointer) -> None:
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
    _add_hessian_at(at, _multiplier(at.dim, pointer_offset(at.shape, 2), at.nearest), scale, matrix)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    cosine, sine, a, b = shape[0], shape[1], shape[2], shape[3]
    if b == 0.0:
        return part_of_line(manhattan, (-a, a), cosine, sine, v, nearest, y)
    if a == 0.0:
        return part_of_line(manhattan, (-b, b), -sine, cosine, v, nearest, y)
    # Along the ellipse's axes, and in units of its radii, it is the unit disk.
    px, py = (cosine * v[0] + sine * v[1]) / a, (cosine * v[1] - sine * v[0]) / b
    d = 0.0
    nearest[0], nearest[1] = v[0], v[1]
    if px * px + py * py <= 1.0:
        return d
    for index in range(8):
        if index < 4:
            yx, yy = unit_ball_corner(not manhattan, index)
            qx, qy = a * (cosine * yx + sine * yy), b * (cosine * yy - sine * yx)
            length = np.sqrt(qx * qx + qy * qy)
            qx, qy = qx / length, qy / length
        else:
            x, z = unit_ball_corner(manhattan, index - 4)
            ex, ey = (cosine * x + sine * z) * b, (cosine * z - sine * x) * a
            length = np.sqrt(ex * ex + ey * ey)
            ex, ey = ex / length, ey / length
            across = ex * py - ey * px
            if abs(across) >= 1.0:
                continue
            along = np.sqrt(1.0 - across * across)
            qx, qy = along * ex - across * ey, along * ey + across * ex
            yx, yy = cosine * qx * b - sine * qy * a, sine * qx * b + cosine * qy * a
            dual_norm = dual_norm_of(manhattan, yx, yy)
            yx, yy = yx / dual_norm, yy / dual_norm
        qx, qy = cosine * a * qx - sine * b * qy, sine * a * qx + cosine * b * qy
        height = yx * (v[0] - qx) + yy * (v[1] - qy)
        if height > d:
            d, y[0], y[1], nearest[0], nearest[1] = height, yx, yy, qx, qy
    return d


@array_inlined
def _residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    """A fixed number of the Newton steps of `_multiplier`, from a start that is close for far points."""
    cosine, sine, a, b = shape[0], shape[1], shape[2], shape[3]
    p, q, aa, bb = cosine * x + sine * y, cosine * y - sine * x, a * a, b * b
    length = np.sqrt(aa * p * p + bb * q * q)
    multiplier = length - (aa * (a * p / length) ** 2 + bb * (b * q / length) ** 2)  # below λ, by Jensen
    square = slope = over_a = over_b = 0.0
    for step in range(_ELLIPSE_NEWTON_STEPS + 1):
        if step > 0:
            multiplier += (np.sqrt(square) - 1.0) * square / slope
        over_a, over_b = 1.0 / (aa + multiplier), 1.0 / (bb + multiplier)
        s, t = a * p * over_a, b * q * over_b
        square, slope = s * s + t * t, s * s * over_a + t * t * over_b
    solved = (abs(square - 1.0) <= _ELLIPSE_TOLERANCE) & (multiplier > 0.0)
    p, q = p * over_a * multiplier, q * over_b * multiplier
    gx, gy = p / multiplier, q / multiplier
    curvature = multiplier / (multiplier + aa * bb * (gx * gx + gy * gy))  # d/(d + radius of curvature)
    p, q, curvature = p if solved else 0.0, q if solved else 0.0, curvature if solved else 0.0
    return Residual(cosine * p - sine * q, sine * p + cosine * q, 0.0, 0.0, curvature, NO_DIRECTION)


@dataclass(frozen=True)
class Ellipse(ClosedSet):
    """A solid ellipse or ellipsoid. In the plane it may be rotated."""

    type_names = ("ellipse",)
    geometry = Geometry(
        _project, _add_hessian, _norm_distance, lambda dim, _: _residual if dim == 2 else None
    )

    center: Vector = declare(fields.position)
    radii: float | Vector = declare(fields.sizes)
    angle: float = declare(fields.angle, 0.0)

    @property
    def half_axes(self) -> Vector:
        return self.packed.shape[2:]

    def _pack(self) -> PackedSet:
        radii = tuple(a if a > _FLAT else 0.0 for a in per_axis(self.radii, len(self.center), "radii"))
        return PackedSet(self.center, max(radii), rotation(self.angle, len(radii)) + radii)

    def boundary(self) -> Boundary:
        if all(self.half_axes):
            return Boundary(ellipses=np.array([[*self.center, *self.packed.shape]]))
        return Boundary.of_line(self.center, tuple(self.half_axes @ frame(self.angle, 2)), (-1, 1))

    def anchored(self, x: Array) -> ClosedSet:
        return AnchoredEllipse(self, tuple(x), name=self.name, weight=self.weight)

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


# The anchored shape is the cosine and sine of the angle, the radii aⱼ, q in its own frame, then f(0).


@kernel
def _anchored_multiplier(dim: int, shape: Pointer, local: Pointer) -> float:
    """The iteration of `_multiplier`, with |s|² − 1 computed as f(p)."""
    radii, q, anchor_level = pointer_offset(shape, 2), pointer_offset(shape, 2 + dim), shape[2 + 2 * dim]
    multiplier = 0.0
    for j in range(dim):  # a start below the root, even after rounding
        multiplier = max(multiplier, radii[j] * (abs(q[j] + local[j]) * (1.0 - 4.0 * EPSILON) - radii[j]))
    for _ in range(_MAX_NEWTON_STEPS):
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


def _anchored_project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    cosine, sine, radii, q = shape[0], shape[1], pointer_offset(shape, 2), pointer_offset(shape, 2 + dim)
    copy(dim, v, normal)
    if dim == 2:
        rotate(normal, cosine, -sine)
    multiplier = _anchored_multiplier(dim, shape, normal)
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


def _anchored_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    copy(at.dim, at.v, at.nearest)
    if at.dim == 2:
        rotate(at.nearest, at.shape[0], -at.shape[1])
    multiplier = _anchored_multiplier(at.dim, at.shape, at.nearest)
    for j in range(at.dim):
        at.nearest[j] += at.shape[2 + at.dim + j]
    _add_hessian_at(at, multiplier, scale, matrix)


def _precise_projection(radii: Precise, local: Precise) -> Precise:
    """Onto an ellipsoid about the origin with no zero radius."""
    multiplier = max(Decimal(0), *(radii * (abs(local) - radii)))
    for _ in range(_MAX_NEWTON_STEPS):
        s = radii * local / (radii * radii + multiplier)
        if (square := s @ s) <= 1 + precise.NEGLIGIBLE:
            break
        multiplier += (square.sqrt() - 1) * square / (s @ (s / (radii * radii + multiplier)))
    return radii * s


@dataclass(frozen=True)
class AnchoredEllipse(ClosedSet):
    """Anchored at its point q nearest to `focus`. About q it is f(0) + Σ pⱼ·(pⱼ + 2qⱼ)/aⱼ² ≤ 0.

    Given f(0), no large terms cancel. The projection is pⱼ = (aⱼ²·vⱼ − λ·qⱼ)/(aⱼ² + λ).
    """

    geometry = Geometry(_anchored_project, _anchored_hessian)

    original: Ellipse = declare(lambda shape: shape)
    focus: Vector = declare(tuple)

    def _pack(self) -> PackedSet:
        given, form = self.original, self.original.packed.shape
        centre, radii, thick = precise.vector(given.center), precise.vector(form[2:]), np.greater(form[2:], 0)
        local = precise.rotated(precise.vector(self.focus) - centre, -self.original.angle)
        nearest = 0 * local
        nearest[thick] = _precise_projection(radii[thick], local[thick])
        anchor = precise.rounded(centre + precise.rotated(nearest, self.original.angle))
        q = precise.rotated(precise.vector(anchor) - centre, -self.original.angle)
        level = ((q[thick] / radii[thick]) ** 2).sum() - 1
        return PackedSet(anchor, 2 * given.packed.bounding_radius, (*form, *precise.rounded(q), float(level)))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        axes, (radii, q) = (
            frame(self.original.angle, self.dimension),
            np.reshape(self.packed.shape[2:-1], (2, -1)),
        )
        thick = radii > tolerance
        p, radii, q = axes[thick] @ offset, radii[thick], q[thick]
        level = self.packed.shape[-1] + (p / radii) @ ((p + 2 * q) / radii)
        half_gradient = (p + q) / radii / radii
        slope = np.linalg.norm(half_gradient)
        on_edge = slope > 0 and -level <= 2 * tolerance * slope
        return Cone.spanned(
            self.dimension, [half_gradient / slope @ axes[thick]] if on_edge else [], axes[~thick]
        )

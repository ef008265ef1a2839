"""Projections without branches, in two or three dimensions, for the loop in `vectorised`.

Each takes a set's shape, whether it is in space, and the point (x, y, z) relative to its anchor.
"""

from typing import NamedTuple

import numpy as np

from heron_gui.kernels.compiler import Kernel, Pointer, array_inlined
from heron_gui.numerics import EPSILON
from heron_gui.sets import Ball, Box, Ellipse, HalfSpace, Point, Polygon, Segment
from heron_gui.sets.base import Geometry

_ELLIPSE_NEWTON_STEPS = 3  # enough for all but the ellipses closest to the point
_ELLIPSE_TOLERANCE = 8 * EPSILON
_MAX_CORNERS = 4  # each number of corners is compiled apart


class Residual(NamedTuple):
    """With r = (x, y, z), the distance is |r| − radius and the normal is n = r/|r|.

    The distance's Hessian is curvature·(I − n·nᵀ − f·fᵀ)/|r|. In space, `flat` is a direction f in which
    the set's boundary is straight. A zero r leaves the row to the set's own kernels.
    """

    x: float
    y: float
    z: float
    radius: float
    curvature: float
    flat: tuple[float, float, float]


_NONE = (0.0, 0.0, 0.0)


@array_inlined
def _excess(value: float, low: float, high: float) -> float:
    clamped = value if value < high else high
    return value - (clamped if clamped > low else low)


@array_inlined
def _point(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    return Residual(x, y, z, 0.0, 1.0, _NONE)


@array_inlined
def _ball(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    return Residual(x, y, z, shape[0], 1.0, _NONE)


@array_inlined
def _halfspace(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    nx, ny, nz = shape[0], shape[1], shape[2] if in_space else 0.0
    height = _excess(x * nx + y * ny + z * nz, -np.inf, 0.0)
    return Residual(height * nx, height * ny, height * nz, 0.0, 0.0, _NONE)


@array_inlined
def _box(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    cosine, sine, a, b = shape[0], shape[1], shape[2], shape[3]
    if in_space:
        x, y, z = _excess(x, -a, a), _excess(y, -b, b), _excess(z, -shape[4], shape[4])
        fx, fy, fz = 1.0 * (x == 0.0), 1.0 * (y == 0.0), 1.0 * (z == 0.0)
        return Residual(x, y, z, 0.0, 1.0 * (fx + fy + fz < 2.0), (fx, fy, fz))
    p, q = _excess(cosine * x + sine * y, -a, a), _excess(cosine * y - sine * x, -b, b)
    at_corner = (p != 0.0) & (q != 0.0)
    return Residual(cosine * p - sine * q, sine * p + cosine * q, 0.0, 0.0, 1.0 * at_corner, _NONE)


@array_inlined
def _linear(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    """The part across the line is u × (v × u), which stays orthogonal to u however short it is."""
    ux, uy, cz = shape[2], shape[3], x * shape[3] - y * shape[2]
    if not in_space:
        beyond = _excess(x * ux + y * uy, shape[0], shape[1])
        return Residual(uy * cz + beyond * ux, beyond * uy - ux * cz, 0.0, 0.0, 1.0 * (beyond != 0.0), _NONE)
    uz = shape[4]
    beyond = _excess(x * ux + y * uy + z * uz, shape[0], shape[1])
    cx, cy, alongside = y * uz - z * uy, z * ux - x * uz, 1.0 * (beyond == 0.0)
    x, y, z = (
        uy * cz - uz * cy + beyond * ux,
        uz * cx - ux * cz + beyond * uy,
        ux * cy - uy * cx + beyond * uz,
    )
    return Residual(x, y, z, 0.0, 1.0, (alongside * ux, alongside * uy, alongside * uz))


@array_inlined
def _ellipse(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    """A fixed number of the Newton steps of `sets.ellipse`, from a start that is close for far points."""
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
    return Residual(cosine * p - sine * q, sine * p + cosine * q, 0.0, 0.0, curvature, _NONE)


def _polygon(corners: int) -> Kernel:
    def residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
        rx, ry, curvature = 0.0, 0.0, 0.0
        for i in range(corners):
            start, end = 1 + 4 * i, 1 + 4 * ((i + 1) % corners)
            ux, uy = shape[start + 2], shape[start + 3]
            sx, sy, ex, ey = x - shape[start], y - shape[start + 1], x - shape[end], y - shape[end + 1]
            past_end, height = ex * ux + ey * uy, sx * uy - sy * ux
            at_edge = (sx * ux + sy * uy >= 0.0) & (past_end <= 0.0) & (height > 0.0)
            at_corner = (past_end > 0.0) & (ex * shape[end + 2] + ey * shape[end + 3] < 0.0)
            rx, ry = height * uy if at_edge else rx, -height * ux if at_edge else ry
            rx, ry = ex if at_corner else rx, ey if at_corner else ry
            curvature = 1.0 if at_corner else curvature
        return Residual(rx, ry, 0.0, 0.0, curvature, _NONE)

    return array_inlined(residual)


def block_projection(geometry: Geometry, dim: int, shape_length: int) -> Kernel | None:
    """The projection for sets of one kind and one length of shape, if there is one."""
    if geometry == Polygon.geometry:
        return _polygon(shape_length // 4) if shape_length // 4 <= _MAX_CORNERS else None
    return {2: _IN_PLANE, 3: _IN_SPACE}.get(dim, {}).get(geometry)


_IN_SPACE = {
    Point.geometry: _point,
    Ball.geometry: _ball,
    Box.geometry: _box,
    HalfSpace.geometry: _halfspace,
    Segment.geometry: _linear,
}
_IN_PLANE = _IN_SPACE | {Ellipse.geometry: _ellipse}

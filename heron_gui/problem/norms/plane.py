"""Distances in the plane, as the greatest ⟨y, v⟩ − σ(y) over a few candidates y.

The best y is a corner of the dual unit ball, or else the normal at which a ray from v meets the set, the
ray running along a corner of the norm's own unit ball.
"""

import numpy as np

from heron_gui.kernels.compiler import Pointer, allocate_small, inlined, kernel, pointer_offset
from heron_gui.kernels.vectors import rotate
from heron_gui.numerics import EPSILON
from heron_gui.problem.norms.any_dimension import upright_box

_SIGNS = np.array([1.0, 1.0, -1.0, -1.0, 1.0])  # each neighbouring pair is one corner of a square
_AXES = np.array([1.0, 0.0, -1.0, 0.0, 1.0])  # the same for a diamond


@inlined
def _unit_ball_corner(manhattan: bool, index: int) -> tuple[float, float]:
    if manhattan:
        return _AXES[index], _AXES[index + 1]
    return _SIGNS[index], _SIGNS[index + 1]


@inlined
def _dual_norm(manhattan: bool, x: float, y: float) -> float:
    if manhattan:
        return abs(x) if abs(x) > abs(y) else abs(y)
    return abs(x) + abs(y)


@kernel
def _across_line(manhattan: bool, vx: float, vy: float, ux: float, uy: float) -> tuple[float, float]:
    """For the line along u through 0: the distance, positive on the right, and the nearest point's t."""
    d = (vx * uy - vy * ux) / _dual_norm(manhattan, ux, uy)
    # The unit ball's corner that is furthest along the normal (uy, −ux), or on a tie the middle of its side.
    ex, ey = 1.0 * (uy > 0.0) - 1.0 * (uy < 0.0), 1.0 * (ux < 0.0) - 1.0 * (ux > 0.0)
    if manhattan:
        share = 1.0 if abs(uy) > abs(ux) else (0.0 if abs(uy) < abs(ux) else 0.5)
        ex, ey = share * ex, (1.0 - share) * ey
    return d, (vx - d * ex) * ux + (vy - d * ey) * uy


@kernel
def _part_of_line(
    manhattan: bool, ends: tuple[float, float], ux: float, uy: float, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    """The points t·u with t between `ends`."""
    d, free = _across_line(manhattan, v[0], v[1], ux, uy)
    t = ends[0] if free < ends[0] else (ends[1] if free > ends[1] else free)
    nearest[0], nearest[1] = t * ux, t * uy
    scale = (1.0 if d > 0.0 else -1.0) / _dual_norm(manhattan, ux, uy)
    d, y[0], y[1] = abs(d), scale * uy, -scale * ux
    for index in range(4 if t != free else 0):
        yx, yy = _unit_ball_corner(not manhattan, index)
        height = yx * (v[0] - nearest[0]) + yy * (v[1] - nearest[1])
        if height > d and (yx * ux + yy * uy) * (1.0 if free > t else -1.0) >= 0.0:
            d, y[0], y[1] = height, yx, yy
    return d


@kernel
def _convex_polygon(
    manhattan: bool, count: int, corners: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    """`corners` holds each corner's x, y and the direction of the edge that it starts, anticlockwise."""
    d = 0.0
    nearest[0], nearest[1] = v[0], v[1]
    for edge in range(count):
        start, end = (
            pointer_offset(corners, 4 * edge),
            pointer_offset(corners, 4 * edge + 4 if edge + 1 < count else 0),
        )
        ux, uy = start[2], start[3]
        height, t = _across_line(manhattan, v[0] - start[0], v[1] - start[1], ux, uy)
        if height > d:
            length, dual_norm = (
                (end[0] - start[0]) * ux + (end[1] - start[1]) * uy,
                _dual_norm(manhattan, ux, uy),
            )
            t = 0.0 if t < 0.0 else (length if t > length else t)
            d, y[0], y[1] = height, uy / dual_norm, -ux / dual_norm
            nearest[0], nearest[1] = start[0] + t * ux, start[1] + t * uy
    for index in range(4):
        yx, yy = _unit_ball_corner(not manhattan, index)
        height, support = np.inf, corners
        for k in range(count):
            corner = pointer_offset(corners, 4 * k)
            above = yx * (v[0] - corner[0]) + yy * (v[1] - corner[1])
            if above < height:
                height, support = above, corner
        # An edge wins a tie, for of an edge at right angles to y only a part is nearest.
        if height > d + 4.0 * EPSILON * (abs(v[0]) + abs(v[1]) + abs(support[0]) + abs(support[1])):
            d, y[0], y[1], nearest[0], nearest[1] = height, yx, yy, support[0], support[1]
    return d


def linear(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    return _part_of_line(manhattan, (shape[0], shape[1]), shape[2], shape[3], v, nearest, y)


def affine(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    if shape[0] == 1.0:
        return _part_of_line(manhattan, (-np.inf, np.inf), shape[1], shape[2], v, nearest, y)
    nearest[0], nearest[1] = v[0], v[1]
    return 0.0


def polygon(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    return _convex_polygon(manhattan, int(shape[0]), pointer_offset(shape, 1), v, nearest, y)


def box(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """In any dimension, for only a box in the plane can be turned."""
    cosine, sine, half = shape[0], shape[1], pointer_offset(shape, 2)
    if sine == 0.0:
        return upright_box(manhattan, dim, half, v, nearest, y)
    corners = allocate_small()
    for index in range(4):
        corner = pointer_offset(corners, 4 * index)
        corner[0], corner[1] = _SIGNS[index + 1] * half[0], _SIGNS[index] * half[1]
        corner[2], corner[3] = -_AXES[index], _AXES[index + 1]
        rotate(corner, cosine, sine)
        rotate(pointer_offset(corner, 2), cosine, sine)
    return _convex_polygon(manhattan, np.int64(4), corners, v, nearest, y)


def ellipse(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    cosine, sine, a, b = shape[0], shape[1], shape[2], shape[3]
    if b == 0.0:
        return _part_of_line(manhattan, (-a, a), cosine, sine, v, nearest, y)
    if a == 0.0:
        return _part_of_line(manhattan, (-b, b), -sine, cosine, v, nearest, y)
    # Along the ellipse's axes, and in units of its radii, it is the unit disk.
    px, py = (cosine * v[0] + sine * v[1]) / a, (cosine * v[1] - sine * v[0]) / b
    d = 0.0
    nearest[0], nearest[1] = v[0], v[1]
    if px * px + py * py <= 1.0:
        return d
    for index in range(8):
        if index < 4:
            yx, yy = _unit_ball_corner(not manhattan, index)
            qx, qy = a * (cosine * yx + sine * yy), b * (cosine * yy - sine * yx)
            length = np.sqrt(qx * qx + qy * qy)
            qx, qy = qx / length, qy / length
        else:
            x, z = _unit_ball_corner(manhattan, index - 4)
            ex, ey = (cosine * x + sine * z) * b, (cosine * z - sine * x) * a
            length = np.sqrt(ex * ex + ey * ey)
            ex, ey = ex / length, ey / length
            across = ex * py - ey * px
            if abs(across) >= 1.0:
                continue
            along = np.sqrt(1.0 - across * across)
            qx, qy = along * ex - across * ey, along * ey + across * ex
            yx, yy = cosine * qx * b - sine * qy * a, sine * qx * b + cosine * qy * a
            dual_norm = _dual_norm(manhattan, yx, yy)
            yx, yy = yx / dual_norm, yy / dual_norm
        qx, qy = cosine * a * qx - sine * b * qy, sine * a * qx + cosine * b * qy
        height = yx * (v[0] - qx) + yy * (v[1] - qy)
        if height > d:
            d, y[0], y[1], nearest[0], nearest[1] = height, yx, yy, qx, qy
    return d

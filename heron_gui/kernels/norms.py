"""What the sets' kernels for Manhattan and Chebyshev distances share.

In the plane a distance is the greatest ⟨y, v⟩ − σ(y) over a few y. The best y is a corner of the dual unit
ball, or else the normal at which a ray from v, along a corner of the norm's own unit ball, meets the set.
"""

import numpy as np

from heron_gui.common.numerics import EPSILON
from heron_gui.kernels.compiler import Pointer, inlined, kernel, pointer_offset

SQUARE = np.array([1.0, 1.0, -1.0, -1.0, 1.0])  # each neighbouring pair is one corner of a square
DIAMOND = np.array([1.0, 0.0, -1.0, 0.0, 1.0])  # the same for a diamond


@inlined
def norm_and_gradient(manhattan: bool, dim: int, vector: Pointer) -> float:
    """Return a vector's norm, and replace the vector by the norm's gradient."""
    total, largest = 0.0, 0.0
    for j in range(dim):
        total += abs(vector[j])
        largest = abs(vector[j]) if abs(vector[j]) > largest else largest
    ties = 0.0
    for j in range(dim):
        counts = manhattan or abs(vector[j]) == largest
        vector[j] = (1.0 * (vector[j] > 0.0) - 1.0 * (vector[j] < 0.0)) * counts
        ties += counts
    if manhattan:
        return total
    if ties > 1.0:
        for j in range(dim):
            vector[j] /= ties
    return largest


@inlined
def unit_ball_corner(manhattan: bool, index: int) -> tuple[float, float]:
    if manhattan:
        return DIAMOND[index], DIAMOND[index + 1]
    return SQUARE[index], SQUARE[index + 1]


@inlined
def dual_norm_of(manhattan: bool, x: float, y: float) -> float:
    if manhattan:
        return abs(x) if abs(x) > abs(y) else abs(y)
    return abs(x) + abs(y)


@kernel
def across_line(manhattan: bool, vx: float, vy: float, ux: float, uy: float) -> tuple[float, float]:
    """For the line along u through 0: the distance, positive on the right, and the nearest point's t."""
    d = (vx * uy - vy * ux) / dual_norm_of(manhattan, ux, uy)
    # The unit ball's corner that is furthest along the normal (uy, −ux), or on a tie the middle of its side.
    ex, ey = 1.0 * (uy > 0.0) - 1.0 * (uy < 0.0), 1.0 * (ux < 0.0) - 1.0 * (ux > 0.0)
    if manhattan:
        share = 1.0 if abs(uy) > abs(ux) else (0.0 if abs(uy) < abs(ux) else 0.5)
        ex, ey = share * ex, (1.0 - share) * ey
    return d, (vx - d * ex) * ux + (vy - d * ey) * uy


@kernel
def part_of_line(
    manhattan: bool, ends: tuple[float, float], ux: float, uy: float, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    """The points t·u with t between `ends`."""
    d, free = across_line(manhattan, v[0], v[1], ux, uy)
    t = ends[0] if free < ends[0] else (ends[1] if free > ends[1] else free)
    nearest[0], nearest[1] = t * ux, t * uy
    scale = (1.0 if d > 0.0 else -1.0) / dual_norm_of(manhattan, ux, uy)
    d, y[0], y[1] = abs(d), scale * uy, -scale * ux
    for index in range(4 if t != free else 0):
        yx, yy = unit_ball_corner(not manhattan, index)
        height = yx * (v[0] - nearest[0]) + yy * (v[1] - nearest[1])
        if height > d and (yx * ux + yy * uy) * (1.0 if free > t else -1.0) >= 0.0:
            d, y[0], y[1] = height, yx, yy
    return d


@kernel
def convex_polygon(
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
        height, t = across_line(manhattan, v[0] - start[0], v[1] - start[1], ux, uy)
        if height > d:
            length, dual_norm = (
                (end[0] - start[0]) * ux + (end[1] - start[1]) * uy,
                dual_norm_of(manhattan, ux, uy),
            )
            t = 0.0 if t < 0.0 else (length if t > length else t)
            d, y[0], y[1] = height, uy / dual_norm, -ux / dual_norm
            nearest[0], nearest[1] = start[0] + t * ux, start[1] + t * uy
    for index in range(4):
        yx, yy = unit_ball_corner(not manhattan, index)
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

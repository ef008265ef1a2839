"""Concave functions below a distance, given by their values at the four corners of a square cell.

A convex piece's distance is at least its tangent plane at any point, and the least of the planes of a union's
pieces is concave. So interpolating between the corners gives a lower bound anywhere in the cell.

A `sample` is the point at which planes are taken: x, y, the cell's centre relative to it, and the half side.
"""

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, inlined, kernel
from heron_gui.kernels.edge_tree import EUCLIDEAN, edge_distance, edges_in, length_in, next_leaf
from heron_gui.packed.distances import GRADIENT, distance
from heron_gui.packed.pieces import EDGES, OUTSIDE_ELLIPSE, Pieces, shape_of_piece, tolerance

CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]])
Corners = tuple[float, float, float, float]


@inlined
def plane(sample: Pointer, d: float, gx: float, gy: float) -> Corners:
    middle, x, y = d + gx * sample[2] + gy * sample[3], gx * sample[4], gy * sample[4]
    return middle - x - y, middle + x - y, middle - x + y, middle + x + y


@inlined
def _least(a: Corners, b: Corners) -> Corners:
    return min(a[0], b[0]), min(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


@inlined
def _depth_in_ellipse(shape: Pointer, x: float, y: float) -> float:
    """The ellipse's equation, which is concave as it is, scaled so as not to exceed the distance."""
    along, across = (shape[0] * x + shape[1] * y) / shape[2], (shape[0] * y - shape[1] * x) / shape[3]
    return (1.0 - along * along - across * across) * min(shape[2], shape[3]) / 2


@inlined
def _margin(a: Corners, b: Corners) -> float:
    return min(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3])


@kernel
def _best_mean(a: Corners, b: Corners, found: Corners) -> Corners:
    """The weighted mean with the greatest `_margin`: one of the two, or where two corners' margins tie."""
    best = a if _margin(a, found) >= _margin(b, found) else b
    for i in range(4):
        for j in range(i):
            t = (a[j] - found[j] - a[i] + found[i]) / (b[i] - a[i] - b[j] + a[j])
            mean = (
                a[0] + t * (b[0] - a[0]),
                a[1] + t * (b[1] - a[1]),
                a[2] + t * (b[2] - a[2]),
                a[3] + t * (b[3] - a[3]),
            )
            if 0.0 < t < 1.0 and _margin(mean, found) > _margin(best, found):
                best = mean
    return best


@inlined
def _highest_plane(
    tree: Pointer,
    edge: int,
    norm: int,
    v: tuple[float, float],
    sample: Pointer,
    best: Corners,
    found: Corners,
) -> Corners:
    """For an edge outside the cell: a mean of `best` and the corners' planes that lowers `found` little.

    In these norms two edges tie along whole lines, where the sample's own plane is too low at every size.
    """
    for corner in range(4):
        x, y = sample[2] + sample[4] * CORNERS[corner, 0], sample[3] + sample[4] * CORNERS[corner, 1]
        d, _, _, gx, gy = edge_distance(tree, edge, norm, v[0] + x, v[1] + y)
        other = plane(sample, d - gx * x - gy * y, gx, gy)
        best = _best_mean(best, other, found)
    return best


@kernel
def minorant(pieces: Pieces, union: int, sample: Pointer, limit: float, work: Array) -> Corners:
    """Below the distance from a union, wherever that is at most `limit`."""
    sets, found = pieces.sets, (np.inf, np.inf, np.inf, np.inf)
    reach = length_in(sets.norm, abs(sample[2]) + sample[4], abs(sample[3]) + sample[4])
    for row in range(pieces.firsts[union], pieces.firsts[union + 1]):
        kind, shape = pieces.kinds[row], shape_of_piece(sets, row)
        vx, vy = sample[0] - sets.anchors[row, 0], sample[1] - sets.anchors[row, 1]
        if kind == OUTSIDE_ELLIPSE:
            x, y, half = vx + sample[2], vy + sample[3], sample[4]
            return (
                _depth_in_ellipse(shape, x - half, y - half),
                _depth_in_ellipse(shape, x + half, y - half),
                _depth_in_ellipse(shape, x - half, y + half),
                _depth_in_ellipse(shape, x + half, y + half),
            )
        d, rounding = distance(sets, row, sample, work), tolerance(sets, row, sample)
        if d <= (rounding if kind == EDGES else 0.0):  # on an edge, rounding would decide which side is out
            return 0.0, 0.0, 0.0, 0.0
        if d > max(min(max(found), limit), 0.0) + reach + rounding:
            continue
        found, leaf = _least(found, plane(sample, d, work[GRADIENT, 0], work[GRADIENT, 1])), np.intp(0)
        while kind == EDGES:
            farthest = max(min(max(found), limit), 0.0) + reach + rounding
            leaf = next_leaf(shape, leaf, sets.norm, vx, vx, vy, farthest)
            if not leaf:
                break
            first, last = edges_in(shape, leaf)
            for edge in range(first, last):
                d, _, _, gx, gy = edge_distance(shape, edge, sets.norm, vx, vy)
                if d > farthest:
                    continue
                values = plane(sample, d, gx, gy)
                if sets.norm != EUCLIDEAN and d > reach and _margin(values, found) < 0.0:
                    values = _highest_plane(shape, edge, sets.norm, (vx, vy), sample, values, found)
                found = _least(found, values)
    return found

"""Convex hulls in the plane, by Andrew's monotone chain."""

from collections.abc import Iterable, Sequence

import numpy as np

from heron_gui.fields import Vector
from heron_gui.numerics import Array

FEWEST_FOR_ARRAYS = 100  # for fewer points numpy is slower than a plain loop
_MAX_PRUNING_ROUNDS = 30  # each usually halves the points, but may remove only one


def _chain(points: Iterable[Sequence[float]]) -> list[Vector]:
    chain: list[Vector] = []
    for x, y in points:
        while len(chain) > 1:
            (ax, ay), (bx, by) = chain[-2:]
            if (bx - ax) * (y - by) - (by - ay) * (x - bx) > 0:
                break
            chain.pop()
        chain.append((x, y))
    return chain[:-1]


def convex_hull(points: Iterable[Sequence[float]]) -> list[Vector]:
    """The corners, anticlockwise: two for points on a line, one if all coincide."""
    listed = list(points)
    if len(listed) >= FEWEST_FOR_ARRAYS:
        return list(zip(*convex_hull_array(np.array(listed, dtype=float)).T.tolist(), strict=True))
    ordered: list[Vector] = sorted({(float(x), float(y)) for x, y in listed})
    return _chain(ordered) + _chain(reversed(ordered)) or ordered


def _pruned_chain(points: Array) -> Array:
    """`_chain`, dropping at once every point that makes no left turn between its neighbours."""
    x, y = points.T
    for _ in range(_MAX_PRUNING_ROUNDS):
        dx, dy = np.diff(x), np.diff(y)
        kept = np.concatenate([[True], dx[:-1] * dy[1:] - dy[:-1] * dx[1:] > 0, [True]])
        if kept.all():
            return np.column_stack([x, y])[:-1]
        x, y = x[kept], y[kept]
    return np.array(_chain(zip(x.tolist(), y.tolist(), strict=True)))


def convex_hull_array(points: Array) -> Array:
    """`convex_hull` for the rows of an array."""
    ordered = points[np.lexsort(points.T[::-1])]
    ordered = ordered[np.concatenate([[True], (ordered[1:] != ordered[:-1]).any(axis=1)])]
    if len(ordered) < 3:
        return ordered
    # Each chain lies on one side of the chord between the first and the last point.
    (chord_x, chord_y), (x, y) = ordered[-1] - ordered[0], (ordered - ordered[0]).T
    side = chord_x * y - chord_y * x
    return np.vstack([_pruned_chain(ordered[side <= 0]), _pruned_chain(ordered[side >= 0][::-1])])

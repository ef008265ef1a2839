"""Convex hulls in the plane."""

from collections.abc import Iterable, Sequence

import numpy as np

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array

FEWEST_FOR_ARRAYS = 100  # for fewer points Andrew's monotone chain beats a call to shapely, and its import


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


def convex_hull_array(points: Array) -> Array:
    """`convex_hull` for the rows of an array. The first corner is the lowest of the leftmost."""
    import shapely

    corners = shapely.get_coordinates(
        shapely.convex_hull(shapely.linestrings(np.vstack([points, points[:1]])))
    )
    corners = corners[:0:-1] if len(corners) > 2 else corners  # shapely's ring is closed, and clockwise
    return np.roll(corners, -np.lexsort(corners.T[::-1])[0], axis=0)

"""Convex hulls in the plane."""

from collections.abc import Iterable, Sequence

from heron_gui.fields import Vector


def _chain(points: Iterable[Vector]) -> list[Vector]:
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
    ordered: list[Vector] = sorted({(float(x), float(y)) for x, y in points})
    return _chain(ordered) + _chain(reversed(ordered)) or ordered

"""The outline of a convex set in the plane that is known only by a membership test."""

import math
from collections.abc import Callable

import numpy as np

from heron_gui.common.numerics import Array

_FIRST_RAYS = 12
_PRECISION = 5e-4  # of a ray's length
_MOST_TESTS = 80  # along one ray; each doubles or halves
_FLAT = 2e-3  # an edge is not split if the boundary lies within this share beyond its midpoint


def _last_inside(inside: Callable[[Array], np.ndarray], rays: Array, farthest: float) -> Array:
    """For each ray, the greatest t for which t·ray is inside, by doubling and then bisection."""
    limits = farthest / np.maximum(np.hypot(*rays.T), 1e-200 * farthest)
    low, high, trial = np.zeros(len(rays)), np.full(len(rays), math.inf), np.minimum(1.0, limits)
    open_rays = np.arange(len(rays))
    for _ in range(_MOST_TESTS):
        hit = inside(trial[open_rays, None] * rays[open_rays])
        low[open_rays[hit]], high[open_rays[~hit]] = trial[open_rays[hit]], trial[open_rays[~hit]]
        open_rays = np.flatnonzero((high - low > _PRECISION * low) & (low < limits))
        if not len(open_rays):
            break
        trial = np.minimum(np.minimum((low + high) / 2, np.where(low > 0, 2 * low, math.inf)), limits)
    return low


def convex_outline(inside: Callable[[Array], np.ndarray], size: float, farthest: float, rounds: int) -> Array:
    """Corners, anticlockwise, of an inscribed polygon. `size` is a guess; the set must hold the origin.

    Each round casts a ray through the midpoint of every edge that is not yet flat, so a long thin set is
    followed as well as a round one. An unbounded set is cut off at the distance `farthest`.
    """
    angles = np.linspace(0, math.tau, _FIRST_RAYS, endpoint=False)
    rays = size * np.column_stack([np.cos(angles), np.sin(angles)])
    corners = _last_inside(inside, rays, farthest)[:, None] * rays
    curved = np.ones(len(corners), bool)  # of the edge that starts at each corner
    for _ in range(rounds):
        edges = np.flatnonzero(curved)
        if not len(edges):
            break
        midpoints = (corners[edges] + np.roll(corners, -1, axis=0)[edges]) / 2
        lengths = _last_inside(inside, midpoints, farthest)
        curved[edges] = np.abs(lengths - 1) > _FLAT
        corners = np.insert(corners, edges + 1, lengths[:, None] * midpoints, axis=0)
        curved = np.insert(curved, edges + 1, curved[edges])
    return corners

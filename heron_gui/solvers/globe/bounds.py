"""Lower bounds on D(x) = Σ wᵢ·dᵢ(x) that hold on the ellipsoid. `docs/methods.md` has the arguments.

They rest on its Gaussian curvature lying between 0 and 1/b², where b is the polar radius.
"""

import math
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING, POLAR_RADIUS
from heron_gui.geo.geodesic import Geodesics, Positions

_CONVEX_RANGE = math.pi / 2 * POLAR_RADIUS  # the distance from a site is convex up to here
SMOOTH_RANGE = 3.1 * POLAR_RADIUS  # and smooth up to π·b, where the bound on its curvature is infinite
_MAX_CONCAVE_RADIUS = 100.0  # km; a larger cell gains little from the bound by concavity
_SQUARE = 1.5 * np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]])  # its sides pass outside the unit disk
_MAX_PAIRED_SITES = 5000  # pairing is a Python loop, and so many sites are seldom on one geodesic
_SAME_LINE = 1e-6  # radians between the directions of two sites on one geodesic through a point


def convex_bound(paths: Geodesics, weights: Array) -> float:
    """A bound from the gradient at one point, if D is convex wherever its minimum may be; otherwise 0."""
    total, value, farthest = weights.sum(), weights @ paths.distances, paths.distances.max()
    radius = 2 * value / total  # beyond it, the triangle inequality gives D > value
    if 2 * farthest < _CONVEX_RANGE:  # a cap this small that holds all sites holds the minimum
        radius = min(radius, farthest)
    if farthest + radius > _CONVEX_RANGE:
        return 0.0
    weight_here = weights @ (paths.distances == 0)
    residual = max(math.hypot(weights @ paths.east, weights @ paths.north) - weight_here, 0.0)
    return float(value - radius * residual - DISTANCE_ROUNDING * (total - weight_here))


def concavity(distances: Array) -> Array:
    """Across its gradient a distance d curves by at least cot(d/b)/b, which is no less than −concavity/b."""
    return np.tan((distances.clip(_CONVEX_RANGE, SMOOTH_RANGE) - _CONVEX_RANGE) / POLAR_RADIUS)


def disk_bounds(
    centres: Positions, radii: Array, sites: Positions, weights: Array, paths: Geodesics
) -> Array:
    """A bound over the geodesic disk about each centre. `paths` has a row for each centre."""
    distances, rho = paths.distances, radii[:, None]
    farthest = distances + rho
    rough = farthest > SMOOTH_RANGE
    losses = concavity(farthest) * (0.5 * rho**2 / POLAR_RADIUS)  # how far each may fall below its tangent
    east, north = paths.east, paths.north
    if rough.any():
        rows, columns = np.nonzero(rough)
        small = radii[rows] <= _MAX_CONCAVE_RADIUS
        east, north = east.copy(), north.copy()
        east[rough] = north[rough] = 0.0
        losses[rough] = radii[rows]
        rows, columns = rows[small], columns[small]
        tangents = geodesic.inverse_pairs(centres[rows], sites[columns])
        east[rows, columns], north[rows, columns] = tangents.east, tangents.north
        losses[rows, columns] = _concave_losses(centres[rows], radii[rows], sites[columns], tangents)
    second_order = (distances - losses) @ weights - radii * np.hypot(east @ weights, north @ weights)
    first_order = np.maximum(distances - rho, 0.0) @ weights
    return np.maximum(first_order, second_order) - DISTANCE_ROUNDING * weights.sum()


def _concave_losses(centres: Positions, radii: Array, sites: Positions, tangents: Geodesics) -> Array:
    """Near a site's antipode its distance is concave, so over a square it falls most at a corner."""
    losses = np.zeros(len(radii))
    for corner in _SQUARE:
        offsets = radii[:, None] * corner
        actual = geodesic.inverse_pairs(geodesic.direct_pairs(centres, offsets), sites).distances
        linear = tangents.distances + tangents.east * offsets[:, 0] + tangents.north * offsets[:, 1]
        losses = np.maximum(losses, linear - actual)
    return losses + 4 * (1.5 * radii) ** 3 / POLAR_RADIUS**2  # the tangent is not quite linear on geodesics


class Minorant(NamedTuple):
    """A function, constant + Σ wᵢ·dᵢ(x), that is nowhere above the objective."""

    constant: float
    sites: Positions
    weights: Array

    def disk_bounds(self, centres: Positions, radii: Array) -> Array:
        if not len(self.sites):
            return np.full(len(radii), self.constant)
        paths = geodesic.inverse_matrix(centres, self.sites)
        return self.constant + disk_bounds(centres, radii, self.sites, self.weights, paths)


def paired(sites: Positions, weights: Array, paths: Geodesics) -> Minorant:
    """Replace dᵢ + dⱼ by the distance from i to j, for sites on opposite sides of the origin of `paths`.

    That loses nothing at the origin, and proves minima that are flat: those of two equal sites, of sites
    along one geodesic, of antipodes.
    """
    if len(sites) > _MAX_PAIRED_SITES:
        return Minorant(0.0, sites, weights)
    left = weights.copy()
    pairs = [pair for near, far in _opposite_sides(paths) for pair in _matched(near, far, left)]
    here, elsewhere = np.flatnonzero(paths.distances == 0), np.flatnonzero(paths.distances > 0)
    if left[here].sum() >= (1 - _SAME_LINE) * left[elsewhere].sum():
        pairs += _matched(here.tolist(), elsewhere.tolist(), left)
    constant = 0.0
    if pairs:
        first, second, shares = map(np.array, zip(*pairs, strict=True))
        lengths = geodesic.inverse_pairs(sites[first], sites[second]).distances
        constant = float(shares @ (lengths - DISTANCE_ROUNDING))
    return Minorant(constant, sites[left > 0], left[left > 0])


def _opposite_sides(paths: Geodesics) -> list[tuple[list[int], list[int]]]:
    """For each geodesic through the origin: its sites one way, outwards, and the other way, inwards."""
    rows = np.flatnonzero(paths.distances > 0)
    # The offset of one radian keeps meridians and the equator, which are common, from the cut at 0 and π.
    sides, lines = np.divmod(np.arctan2(paths.north[rows], paths.east[rows]) + 1.0, math.pi)
    order = np.argsort(lines)
    found = []
    for group in np.split(order, 1 + np.flatnonzero(np.diff(lines[order]) > _SAME_LINE)):
        if len(group) > 1:
            outwards = group[np.argsort(paths.distances[rows[group]])]
            one_way = sides[outwards] % 2 == 0
            found.append((rows[outwards[one_way]].tolist(), rows[outwards[~one_way]].tolist()[::-1]))
    return found


def _matched(first: list[int], second: list[int], left: Array) -> list[tuple[int, int, float]]:
    """Pair off the weight of two lists of sites in their order, taking it out of `left`."""
    pairs = []
    while first and second:
        share = min(left[first[-1]], left[second[-1]])
        pairs.append((first[-1], second[-1], share))
        for rows in (first, second):
            left[rows[-1]] -= share
            if left[rows[-1]] == 0:
                rows.pop()
    return pairs

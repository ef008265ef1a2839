"""The largest weighted geodesic distance: its local minima, and its bounds."""

import math
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING
from heron_gui.geo.geodesic import Geodesics, Positions
from heron_gui.solvers.globe.search import DiskEstimates, LocalMinimum

_MAX_STEPS = 60
_MAX_PIVOTS = 100
_SHORTEST_STEP = DISTANCE_ROUNDING / 2
_TIE = 1 + 64 * EPSILON  # a ratio of two weighted distances that may be only rounding


class MaxOnGlobe:
    """Minimise max wᵢ·dᵢ(x). All weights are positive."""

    def __init__(self, sites: Positions, weights: Array) -> None:
        self.sites, self.weights = sites, weights

    def values(self, distances: Array, rows: NDArray[np.intp] | slice) -> Array:
        return (distances * self.weights[rows]).max(axis=-1)

    def estimate(self, centres: Positions, radii: Array, rows: NDArray[np.intp] | slice) -> DiskEstimates:
        distances, weights = geodesic.inverse_matrix(centres, self.sites[rows]).distances, self.weights[rows]
        margins = radii[:, None] + DISTANCE_ROUNDING
        bounds = ((distances - margins) * weights).max(axis=1)
        relevant = (distances + margins) * weights >= bounds[:, None]
        return DiskEstimates(self.values(distances, rows), bounds, relevant)

    def descend(self, start: Positions) -> LocalMinimum:
        """Solve the problem in the azimuthal equidistant plane about x, move x there, and repeat.

        That plane is exact at x and shortens no distance, so each step descends.
        """
        position, paths = start, geodesic.inverse(start, self.sites)
        basis = [int((self.weights * paths.distances).argmax())]
        for _ in range(_MAX_STEPS):
            offsets = np.asarray(-paths.distances * (paths.east + 1j * paths.north), np.complex128)
            step, basis = _planar_centre(offsets, self.weights, basis)
            if abs(step) <= _SHORTEST_STEP:
                break
            position = geodesic.direct(position, (step.real, step.imag))
            if len(basis) == 2:  # between far sites the planar steps would converge slowly
                position = self._better_of(position, self._between(*basis), basis)
            paths = geodesic.inverse(position, self.sites)
        active = Geodesics._make(column[basis] for column in paths)
        value = float((self.weights * paths.distances).max())
        rounding = DISTANCE_ROUNDING * float(self.weights[basis].max())
        multipliers = _multipliers(active, self.weights[basis])
        return LocalMinimum(position, value, rounding, self.sites[basis], multipliers, active)

    def _between(self, first: int, second: int) -> Positions:
        """The minimum for two sites alone."""
        distance, east, north, _ = geodesic.inverse(self.sites[first], self.sites[second])
        share = self.weights[second] / (self.weights[first] + self.weights[second])
        return geodesic.direct(self.sites[first], -share * distance * np.concatenate([east, north]))

    def _better_of(self, planar: Positions, exact: Positions, basis: list[int]) -> Positions:
        """`exact`, unless other sites make it worse than `planar` is for the basis."""
        limit = (self.weights[basis] * geodesic.inverse(planar, self.sites[basis]).distances).max()
        value = (self.weights * geodesic.inverse(exact, self.sites).distances).max()
        return exact if value <= _TIE * limit else planar


def _multipliers(active: Geodesics, weights: Array) -> Array:
    """λᵢ·wᵢ, with Σλᵢ = 1, that balance the gradients of the active sites."""
    shares = np.ones(len(weights))
    if len(weights) == 3:
        crossed = np.abs(np.cross(active.east, active.north))
        shares = crossed if crossed.any() else shares
    return shares / (shares / weights).sum()


def _planar_centre(
    points: NDArray[np.complex128], weights: Array, basis: list[int]
) -> tuple[complex, list[int]]:
    """The weighted 1-centre of points in the plane, and the two or three that fix it.

    Elzinga and Hearn's method: solve for a basis, bring in the point that is worst served, and repeat.
    """
    centre, radius, basis = _small_centre(points, weights, basis, None)
    for _ in range(_MAX_PIVOTS):
        costs = weights * np.abs(points - centre)
        worst = int(costs.argmax())
        if costs[worst] <= _TIE * radius or worst in basis:
            break
        centre, radius, basis = _small_centre(points, weights, [*basis, worst], worst)
    return centre, basis


def _small_centre(
    points: NDArray[np.complex128], weights: Array, rows: list[int], required: int | None
) -> tuple[complex, float, list[int]]:
    """The centre, the radius and the basis for up to four points, by trying each basis."""
    sites = {row: (complex(points[row]), float(weights[row])) for row in rows}
    best = (sites[rows[0]][0], math.inf if len(rows) > 1 else 0.0, rows[:1])
    for basis in (*combinations(rows, 2), *combinations(rows, 3)):
        if required is None or required in basis:
            for centre in _equalising_points([sites[row] for row in basis]):
                radius = max(weight * abs(centre - point) for point, weight in sites.values())
                if radius * _TIE < best[1]:
                    best = (centre, radius, list(basis))
    return best


def _equalising_points(sites: list[tuple[complex, float]]) -> list[complex]:
    """Where two or three weighted distances are equal; for two, on the segment between them."""
    (origin, heaviest), *others = sorted(sites, key=lambda site: -site[1])
    if len(others) == 1:
        point, weight = others[0]
        return [origin + (point - origin) * weight / (heaviest + weight)]
    # With s = |v|², each equation (w/heaviest)²·|v − p|² = s is linear in v and s, so v = fixed + s·slope.
    (p, p_weight), (q, q_weight) = ((point - origin, weight) for point, weight in others)
    determinant = 2 * (p.conjugate() * q).imag
    if determinant == 0:
        return []
    p_ratio, q_ratio = heaviest / p_weight, heaviest / q_weight
    fixed = 1j * ((q * q.conjugate()) * p - (p * p.conjugate()) * q) / determinant
    slope = 1j * ((1 - q_ratio * q_ratio) * p - (1 - p_ratio * p_ratio) * q) / determinant
    linear, constant = 1 - 2 * (fixed.conjugate() * slope).real, (fixed * fixed.conjugate()).real
    discriminant = linear * linear - 4 * (slope * slope.conjugate()).real * constant
    if not (discriminant >= 0 and linear > 0):
        return []
    return [origin + fixed + slope * 2 * constant / (linear + math.sqrt(discriminant))]  # the smaller root

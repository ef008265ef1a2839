"""The weighted sum of geodesic distances: its local minima by Newton's method, and its bounds."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING, HALF_MERIDIAN
from heron_gui.geo.geodesic import Geodesics, Positions
from heron_gui.solvers.globe.bounds import disk_bounds
from heron_gui.solvers.globe.search import DiskEstimates, LocalMinimum

_MAX_STEPS = 200
_RESIDUAL_GOAL = 2e-11  # of the total weight; the bound by convexity then leaves a gap of twice this
_SHORTEST_STEP = DISTANCE_ROUNDING / 10
_LEAST_CURVATURE = 1e-9  # of Σ wᵢ/dᵢ; it keeps Newton's step finite where D is straight
_DOMINANT_SHARE = 0.25  # of Σ wᵢ/dᵢ; a site with more bends D too sharply for a quadratic model


class _Iterate(NamedTuple):
    position: Positions
    paths: Geodesics
    value: float
    gradient: Array  # of the distances that are not 0
    weight_here: float
    residual: float  # the length of the least subgradient


class SumOnGlobe:
    """Minimise Σ wᵢ·dᵢ(x). All weights are positive."""

    def __init__(self, sites: Positions, weights: Array) -> None:
        self.sites, self.weights = sites, weights
        self._total_weight = float(weights.sum())

    def values(self, distances: Array, rows: NDArray[np.intp] | slice) -> Array:
        return distances @ self.weights[rows]

    def estimate(self, centres: Positions, radii: Array, rows: NDArray[np.intp] | slice) -> DiskEstimates:
        paths = geodesic.inverse_matrix(centres, self.sites)
        bounds = disk_bounds(centres, radii, self.sites, self.weights, paths)
        return DiskEstimates(paths.distances @ self.weights, bounds, None)

    def descend(self, start: Positions) -> LocalMinimum:
        """Newton's method in a trust region. D has a corner at each site, so near sites are tried too."""
        current, radius = self._at(start), HALF_MERIDIAN / 4
        tried: set[int] = set()
        rejected = False
        for _ in range(_MAX_STEPS):
            if current.residual <= _RESIDUAL_GOAL * self._total_weight:
                break
            distances = current.paths.distances
            factors = np.divide(self.weights, distances, out=np.zeros_like(distances), where=distances > 0)
            step = self._newton_step(current, float(factors.sum()))
            length = min(math.hypot(*step), radius, distances.max())
            site = int(factors.argmax())
            dominant = factors[site] >= _DOMINANT_SHARE * factors.sum()
            if (rejected or dominant) and distances[site] <= 4 * length and site not in tried:
                tried.add(site)
                if (trial := self._at(self.sites[site])).value <= current.value:
                    current, rejected = trial, False
                    continue
            if length < _SHORTEST_STEP:
                break
            trial = self._at(geodesic.direct(current.position, step * (length / math.hypot(*step))))
            rejected = not self._is_better(trial, current)
            current, radius = (current, length / 4) if rejected else (trial, max(radius, 2 * length))
        if current.weight_here:
            current = current._replace(position=self.sites[int(current.paths.distances.argmin())])
        rounding = DISTANCE_ROUNDING * float(self.weights @ (current.paths.distances > 0))
        return LocalMinimum(
            current.position, current.value, rounding, self.sites, self.weights, current.paths
        )

    def _at(self, position: Positions) -> _Iterate:
        paths = geodesic.inverse(position, self.sites)
        gradient = np.array([self.weights @ paths.east, self.weights @ paths.north])
        weight_here = float(self.weights[paths.distances == 0].sum())
        residual = max(math.hypot(*gradient) - weight_here, 0.0)
        return _Iterate(
            position, paths, float(self.weights @ paths.distances), gradient, weight_here, residual
        )

    def _newton_step(self, current: _Iterate, scale: float) -> Array:
        _, east, north, curvatures = current.paths
        weighted = self.weights * curvatures
        by_east = weighted * east
        across, mixed = by_east @ east, by_east @ north
        hessian = np.array([[weighted.sum() - across, -mixed], [-mixed, across]])
        floor = _LEAST_CURVATURE * scale
        if current.weight_here:  # leave the corner by steepest descent
            direction = -current.gradient / math.hypot(*current.gradient)
            return direction * current.residual / max(direction @ hessian @ direction, floor)
        eigenvalues, axes = np.linalg.eigh(hessian)
        return -axes @ (current.gradient @ axes / np.maximum(np.abs(eigenvalues), floor))

    def _is_better(self, trial: _Iterate, current: _Iterate) -> bool:
        """Near the minimum D changes by less than its rounding, and only the residual shows progress."""
        noise = _SHORTEST_STEP * (self._total_weight - current.weight_here) + 16 * EPSILON * current.value
        if abs(trial.value - current.value) <= noise:
            return trial.residual < current.residual
        return trial.value < current.value

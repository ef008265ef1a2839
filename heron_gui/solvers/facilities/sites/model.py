"""A scene as weighted point sites, in the coordinates that the compiled search measures."""

from functools import cached_property

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo.ellipsoid import EQUATORIAL_RADIUS, POLAR_RADIUS
from heron_gui.geo.geodesic import Positions
from heron_gui.scene import has_region
from heron_gui.sets import Point, Points
from heron_gui.solvers.facilities.allocation import Allocator
from heron_gui.solvers.facilities.clustering import cluster, padded
from heron_gui.solvers.facilities.sites import descent
from heron_gui.solvers.facilities.sites.descent import Sites

_SEMI_AXES = np.array([EQUATORIAL_RADIUS, EQUATORIAL_RADIUS, POLAR_RADIUS])
_DIAGONALS = np.array([[0.5, 0.5], [0.5, -0.5]])  # along these, Chebyshev distances are Manhattan ones
_COARSE_SITES, _COARSE_SITES_PER_FACILITY = 2000, 30  # more sites than either are clustered for the search


class SiteModel:
    """Unless it `is_exact`, each set stands as one of its points and the constraint is left out."""

    def __init__(self, allocator: Allocator) -> None:
        scene = allocator.scene
        self._allocator = allocator
        metric, self.objective = allocator.function.metric, allocator.objective
        self._projection = metric.projection if metric.on_globe else None
        self._turned = metric.name == "chebyshev" and scene.dimension == 2
        self.is_exact = (
            not has_region(scene)
            and (metric.name != "chebyshev" or scene.dimension <= 2)
            and all(isinstance(target, Point | Points) for target in scene.targets)
        )
        self._metric = descent.MANHATTAN if metric.name == "manhattan" or self._turned else descent.EUCLIDEAN
        if self._projection:
            self._metric = descent.GLOBE
        self._fixed = self._from_scene(allocator.fixed)

    @cached_property
    def sites(self) -> Sites:
        """The distinct sites that have weight."""
        weights = self._allocator.weights
        points, weights = self._allocator.function.anchors[weights > 0], weights[weights > 0]
        order = np.lexsort(points.T)
        points = points[order]
        is_new = np.concatenate([[True], (points[1:] != points[:-1]).any(axis=1)])
        merged = self.objective.by_group(is_new.cumsum() - 1, weights[order] / weights.max(), is_new.sum())
        placed = self._allocator.scene.facilities
        return Sites(self._from_scene(points[is_new]), merged, self._metric, descent.NO_RADIUS, placed)

    @cached_property
    def coarse(self) -> Sites:
        """`sites` itself, or the centres of its clusters if it is large."""
        sites = self.sites
        count = max(_COARSE_SITES, _COARSE_SITES_PER_FACILITY * sites.placed)
        if len(sites.at) <= count:
            return sites
        _, centres, weights = cluster(sites.at, sites.weights, count, self.objective)
        return sites._replace(at=self.on_surface(centres), weights=weights)

    def first_positions(self) -> Array:
        sites = self.coarse
        centres = cluster(sites.at, sites.weights, sites.placed, self.objective).centres
        return self.with_fixed(padded(self.on_surface(centres), sites.placed))

    def with_fixed(self, placed: Array) -> Array:
        return np.concatenate([placed, self._fixed])

    def positions_from(self, placed: Array) -> Array:
        """All facilities in the model's coordinates, from the placed ones in the scene's."""
        return self.with_fixed(self._from_scene(placed))

    def placed_from(self, positions: Array) -> Array:
        """The inverse of `positions_from`."""
        return self.to_scene(positions[: self.sites.placed])

    def to_scene(self, placed: Array) -> Array:
        if self._projection:
            x, y, z = placed.T
            latitudes = np.arctan2(z * (EQUATORIAL_RADIUS / POLAR_RADIUS) ** 2, np.hypot(x, y))
            return self._projection.to_plane(np.degrees(np.column_stack([np.arctan2(y, x), latitudes])))
        return placed @ (2 * _DIAGONALS) if self._turned else placed.copy()

    def _from_scene(self, points: Array) -> Array:
        if self._projection:
            points = Positions.from_degrees(self._projection.to_lonlat(points)).unit_vectors() * _SEMI_AXES
        return np.array(points @ _DIAGONALS if self._turned else points, order="C")

    def on_surface(self, points: Array) -> Array:
        if not self._projection:
            return points
        lengths = np.linalg.norm(points / _SEMI_AXES, axis=1, keepdims=True)
        # The mean of a site and its antipode has no direction.
        return np.where(lengths > 0, points / np.where(lengths > 0, lengths, 1.0), self.sites.at[0])

    def normals(self, points: Array) -> Array:
        """On the globe."""
        normals = points / _SEMI_AXES**2
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)

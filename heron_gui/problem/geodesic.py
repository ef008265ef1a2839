"""The objective of a map of sites, with distances on the globe."""

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING
from heron_gui.geo.geodesic import Positions
from heron_gui.geo.projection import MapProjection
from heron_gui.kernels.packed import Evaluation, Projections
from heron_gui.numerics import Array
from heron_gui.scene import Scene, packed_problem


class GeodesicObjective:
    """The sum or the largest of wᵢ·dᵢ, where dᵢ is the WGS 84 geodesic distance to site i.

    Points are in kilometres on the scene's plane. Gradients are unit vectors in the projection's
    `local_frame` at x, so they show true angles and are not derivatives by the plane's coordinates.
    """

    def __init__(self, scene: Scene) -> None:
        if scene.projection is None:
            raise ValueError("geodesic distances need a map scene")
        packed = packed_problem(scene)
        self.projection: MapProjection = scene.projection
        self.is_max = scene.objective == "max"
        self.weights, self.anchors = packed.weights[:-1], packed.anchors[:-1]
        self.total_weight = packed.total_weight
        self._centre = Positions.from_degrees((self.projection.longitude, self.projection.latitude))
        self.sites = self.positions(self.anchors)

    def positions(self, points: ArrayLike) -> Positions:
        """Where points of the scene's plane lie on the globe."""
        return geodesic.direct(self._centre, points)

    def values(self, points: ArrayLike) -> Array:
        positions = self.positions(points)
        if len(positions) <= len(self.sites):
            rows = (geodesic.inverse(positions[k], self.sites).distances for k in range(len(positions)))
            return np.array([self._combined(distances) for distances in rows])
        values = np.zeros(len(positions))
        combine = np.maximum if self.is_max else np.add
        for row, weight in enumerate(self.weights):
            combine(values, weight * geodesic.inverse(self.sites[row], positions).distances, out=values)
        return values

    def evaluate(self, x: ArrayLike) -> Evaluation:
        distances = geodesic.inverse(self.positions(x), self.sites).distances
        rounding = self._combined(np.full(len(distances), DISTANCE_ROUNDING))
        return Evaluation(self._combined(distances), float(self.weights @ (distances > 0)), rounding)

    def projections(self, x: ArrayLike) -> Projections:
        distances, east, north = geodesic.inverse(self.positions(x), self.sites)
        normals = np.column_stack([east, north]) @ self.projection.local_frame(x)
        return Projections(distances, np.zeros_like(normals), normals)

    def _combined(self, distances: Array) -> float:
        return float((self.weights * distances).max(initial=0) if self.is_max else self.weights @ distances)

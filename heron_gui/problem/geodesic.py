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

_PAIRS_PER_CALL = 50_000  # of a point and a site; the arrays then stay in the processor's cache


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
        many, few = (self.sites, positions) if len(self.sites) >= len(positions) else (positions, self.sites)
        values = np.zeros(len(positions))
        step = 1 + _PAIRS_PER_CALL // max(len(many), 1)
        for first in range(0, len(few), step):  # the longer list is the one that is vectorised
            part = slice(first, first + step)
            distances = geodesic.inverse_matrix(few[part], many).distances
            if many is self.sites:
                values[part] = self._combined(distances * self.weights)
            else:
                values = self._combined(np.column_stack([values, distances.T * self.weights[part]]))
        return values

    def evaluate(self, x: ArrayLike) -> Evaluation:
        distances = geodesic.inverse(self.positions(x), self.sites).distances
        active = self.weights * (distances > 0)
        value, rounding = self._combined(active * distances), DISTANCE_ROUNDING * self._combined(active)
        return Evaluation(float(value), float(active.sum()), float(rounding))

    def projections(self, x: ArrayLike) -> Projections:
        distances, east, north, _ = geodesic.inverse(self.positions(x), self.sites)
        normals = np.column_stack([east, north]) @ self.projection.local_frame(x)
        return Projections(distances, np.zeros_like(normals), normals)

    def _combined(self, terms: Array) -> Array:
        return terms.max(axis=-1, initial=0) if self.is_max else terms.sum(axis=-1)

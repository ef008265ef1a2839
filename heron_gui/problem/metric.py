"""How distance is measured, and how places and lengths are written."""

import itertools
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from heron_gui.common.choices import KILOMETRES_IN
from heron_gui.common.formatting import axis_names, exact, point_text, readable, rounded
from heron_gui.common.numerics import Array
from heron_gui.geo import geodesic
from heron_gui.geo.degrees import place_text
from heron_gui.geo.ellipsoid import HALF_MERIDIAN
from heron_gui.geo.projection import MapProjection, spread_warning
from heron_gui.geo.towns import NearestTown, nearest_town
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Point, Points

_TURN = np.linspace(0, math.tau, 180, endpoint=False)
_UNIT_CIRCLES = {
    "euclidean": np.column_stack([np.cos(_TURN), np.sin(_TURN)]),
    "manhattan": np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]]),
    "chebyshev": np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]]),
}
_DEGREE_DECIMALS = 11  # a micrometre: it removes what the trip through the plane adds to a typed position
_LENGTH_DIGITS = 5


@dataclass(frozen=True)
class Metric:
    """A norm. On a map it is taken in the projection's plane."""

    name: str
    projection: MapProjection | None
    map_unit: str = "km"
    on_globe: ClassVar[bool] = False
    where: ClassVar[str] = "in the map's plane"

    @property
    def is_euclidean(self) -> bool:
        """Whether gradients are unit vectors, so that their products with directions are cosines."""
        return self.order == 2

    @property
    def order(self) -> float:
        """The p of the p-norm."""
        return {"manhattan": 1, "chebyshev": math.inf}.get(self.name, 2)

    @property
    def is_slow(self) -> bool:
        """Whether a distance takes many times longer than by the vectorised kernels."""
        return self.name != "euclidean"

    @property
    def unit(self) -> str:
        return f" {self.map_unit}" if self.projection else ""

    @property
    def unit_length(self) -> float:
        """The length in the scene of one `unit`."""
        return KILOMETRES_IN[self.map_unit] if self.projection else 1.0

    def in_unit(self, length: float) -> str:
        """For a field: a typed length reads as it was typed."""
        return exact(length) if self.unit_length == 1 else rounded(length / self.unit_length)

    def town_near(self, x: Array) -> NearestTown:
        assert self.projection
        return nearest_town(*self.projection.to_degrees(x))._replace(unit=self.map_unit)

    def euclidean_ratio(self, dimension: int) -> float:
        """No Euclidean length exceeds this many times the length in this metric."""
        return math.sqrt(dimension) if self.name == "chebyshev" else 1.0

    def circle(self, centre: Array, radius: float) -> Array:
        """The corners of a polygon that follows the points at this distance, in two dimensions."""
        return centre + radius * _UNIT_CIRCLES[self.name]

    def unit_ball_corners(self) -> Array:
        """In three dimensions, for a norm that is not Euclidean."""
        cube = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
        return cube if self.name == "chebyshev" else np.vstack([np.eye(3), -np.eye(3)])

    def length_text(self, length: float) -> str:
        if self.projection:
            length /= self.unit_length
            return f"{length:,.{1 if length >= 10 else 3}f}{self.unit}"
        return readable(length, _LENGTH_DIGITS)

    def place_text(self, x: Array, length: float, digits: int = 6, most: int = 5) -> str:
        """Degrees on a map. Elsewhere so many digits of the scene's `length`, for the first coordinates."""
        if self.projection:
            return place_text(self.projection.to_degrees(x))
        return point_text(x[: most + 1].tolist(), length, digits, most)

    def coordinates(self, points: Array) -> dict[str, Array]:
        """A table's columns for these rows of points."""
        if not self.projection:
            return dict(zip(axis_names(points.shape[1]), points.T, strict=True))
        longitudes, latitudes = (self.projection.to_lonlat(points).round(_DEGREE_DECIMALS) + 0.0).T
        return {"latitude": latitudes, "longitude": longitudes}

    def refusal(self, scene: Scene) -> str:
        """Why the distance to some target cannot be measured, or nothing."""
        for index, target in enumerate(() if self.is_euclidean or scene.dimension <= 2 else scene.targets):
            if not target.geometry.in_any_dimension:
                return (
                    f"in {scene.dimension} dimensions {self.name.capitalize()} distances are measured only "
                    f"to points, balls, boxes and half-spaces, and target {target.name or f'#{index + 1}'} "
                    f"is of type '{target.type_names[0]}'"
                )
        return ""

    def warning(self, scene: Scene) -> str:
        """Words for a map that is solved in its plane although its sites spread too far, or nothing."""
        if self.on_globe or not (self.projection and scene.targets):
            return ""
        return spread_warning(packed_problem(scene).target_anchors, packed_problem(scene).target_weights)


@dataclass(frozen=True)
class Globe(Metric):
    """Geodesics of the WGS 84 ellipsoid, between points that are given on the projection's plane."""

    projection: MapProjection
    on_globe = True
    where = "along geodesics"

    def circle(self, centre: Array, radius: float) -> Array:
        origin = geodesic.Positions.from_degrees(self.projection.to_degrees(centre))
        ring = geodesic.direct(origin, min(radius, HALF_MERIDIAN) * _UNIT_CIRCLES["euclidean"])
        return self.projection.to_plane(ring.degrees())


def metric_of(scene: Scene) -> Metric:
    """The globe is for a map of sites, with no other target and no other norm."""
    if (
        scene.projection
        and scene.norm == "euclidean"
        and all(isinstance(target, Point | Points) for target in scene.targets)
    ):
        return Globe("geodesic", scene.projection, scene.unit)
    return Metric(scene.norm, scene.projection, scene.unit)

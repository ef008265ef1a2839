"""Longitude and latitude on a local plane."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.geo.ellipsoid import on_arrays, unit_vectors, wgs84

STRETCHED_KM = 3400  # there the plane stretches by 5% across the line of sight
STRETCHED_SHARE = 0.01  # of the weight; less may lie farther out, since it hardly moves the answer


@dataclass(frozen=True)
class MapProjection:
    """The azimuthal equidistant plane, in kilometres, about a point of the WGS 84 ellipsoid."""

    longitude: float
    latitude: float

    def __post_init__(self) -> None:
        if not (abs(self.longitude) <= 360 and abs(self.latitude) <= 90):
            raise SceneError("must be a longitude within ±360 and a latitude within ±90", "center")

    @classmethod
    def around(cls, degrees: Array, weights: Array) -> "MapProjection":
        """Centre the plane near the sites' weighted median on the sphere.

        Distances and bearings from the centre are exact, so an optimum near it is nearly the geodesic one.
        """
        sites = unit_vectors(degrees).T
        shares = weights / weights.max() if weights.any() else np.ones(len(weights))
        centre, factors = sites[:, 0], shares
        for _ in range(30):  # Weiszfeld's steps
            total = sites @ factors
            if np.linalg.norm(total) < 1e-9:
                break
            centre = total / np.linalg.norm(total)
            cosines = centre @ sites
            # The floor on the far side keeps a site near the antipode from outweighing all the others.
            factors = shares / np.sqrt(np.maximum(1 - cosines**2, np.where(cosines < 0, 0.25, 1e-12)))
        x, y, z = centre
        return cls(
            *(round(float(np.degrees(a)), 4) for a in (np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))))
        )

    def to_plane(self, degrees: ArrayLike) -> Array:
        """Kilometres on the plane, for rows of longitude and latitude."""
        longitudes, latitudes = np.asarray(degrees, dtype=float).reshape(-1, 2).T
        azimuths, _, metres = on_arrays(wgs84().inv, *self._centres(len(longitudes)), longitudes, latitudes)
        angles = np.radians(azimuths)
        return np.column_stack([np.sin(angles), np.cos(angles)]) * (metres / 1000)[:, None]

    def to_lonlat(self, points: ArrayLike) -> Array:
        """Rows of longitude and latitude, for points of the plane."""
        x, y = np.asarray(points, dtype=float).reshape(-1, 2).T
        ends = on_arrays(
            wgs84().fwd, *self._centres(len(x)), np.degrees(np.arctan2(x, y)), 1000 * np.hypot(x, y)
        )
        return np.column_stack(ends[:2])

    def to_degrees(self, point: ArrayLike) -> tuple[float, float]:
        """The longitude and latitude of one point."""
        longitude, latitude = self.to_lonlat(point)[0].tolist()
        return longitude, latitude

    def local_frame(self, point: ArrayLike) -> Array:
        """East and north at a point, as rows of unit vectors on the plane.

        The frame is turned so that the geodesic from the centre has the direction that the plane gives it.
        """
        x, y = np.asarray(point, dtype=float).tolist()
        azimuth = math.degrees(math.atan2(x, y))
        back_azimuth = wgs84().fwd(self.longitude, self.latitude, azimuth, 1000 * math.hypot(x, y))[2]
        angle = math.radians(azimuth - back_azimuth + 180)
        return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])

    def _centres(self, count: int) -> tuple[Array, Array]:
        return np.full(count, float(self.longitude)), np.full(count, float(self.latitude))


def spread_warning(kilometres: Array, weights: Array) -> str:
    """Words for sites that spread too far for a plane, or nothing."""
    squares = kilometres[:, 0] ** 2 + kilometres[:, 1] ** 2
    if weights[squares > STRETCHED_KM**2].sum() <= STRETCHED_SHARE * weights.sum():
        return ""
    return (
        f"The sites spread too far for a plane: up to {squares.max() ** 0.5:,.0f} km from its centre. "
        "Distances between far places are stretched, so the answer may differ from the one on the globe."
    )

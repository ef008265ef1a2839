"""Longitude and latitude on a local plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.errors import SceneError

_FAR_KM = 3400  # there the plane stretches by 5% across the line of sight
_FAR_SHARE = 0.01


@dataclass(frozen=True)
class MapProjection:
    """The azimuthal equidistant plane, in kilometres, about a point of the WGS 84 ellipsoid."""

    longitude: float
    latitude: float

    def __post_init__(self) -> None:
        if not (abs(self.longitude) <= 360 and abs(self.latitude) <= 90):
            raise SceneError("must be a longitude within ±360 and a latitude within ±90", "center")

    @classmethod
    def around(cls, degrees: NDArray[np.float64], weights: NDArray[np.float64]) -> "MapProjection":
        """Centre the plane near the sites' weighted median on the sphere.

        Distances and bearings from the centre are exact, so an optimum near it is nearly the geodesic one.
        """
        longitude, latitude = np.radians(degrees).T
        sites = np.array(
            [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        )
        shares = weights / weights.max() if weights.any() else np.ones(len(weights))
        centre, pull = sites[:, 0], shares
        for _ in range(30):  # Weiszfeld's steps
            total = sites @ pull
            if np.linalg.norm(total) < 1e-9:
                break
            centre = total / np.linalg.norm(total)
            pull = shares / np.sqrt(np.maximum(1 - (centre @ sites) ** 2, 1e-12))
        x, y, z = centre
        return cls(
            *(round(float(np.degrees(a)), 4) for a in (np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))))
        )

    @cached_property
    def _proj(self) -> Any:
        import pyproj  # slow to import, and most scenes have no map

        return pyproj.Proj(proj="aeqd", lon_0=self.longitude, lat_0=self.latitude, ellps="WGS84", units="km")

    def to_plane(self, degrees: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.column_stack(self._proj(degrees[:, 0], degrees[:, 1]))

    def to_degrees(self, point: ArrayLike) -> tuple[float, float]:
        return self._proj(*np.asarray(point).tolist(), inverse=True)


def spread_warning(kilometres: NDArray[np.float64], weights: NDArray[np.float64]) -> str:
    """Words for sites that spread too far for a plane, or nothing."""
    squares = kilometres[:, 0] ** 2 + kilometres[:, 1] ** 2
    if weights[squares > _FAR_KM**2].sum() <= _FAR_SHARE * weights.sum():
        return ""
    return (
        f"The sites spread too far for a plane: up to {squares.max() ** 0.5:,.0f} km from its centre. "
        "Distances between far places are stretched, so the answer may differ from the one on the globe."
    )

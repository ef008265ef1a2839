"""The WGS 84 ellipsoid. Lengths are in kilometres."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from heron_gui.common.numerics import Array

EQUATORIAL_RADIUS = 6378.137
FLATTENING = 1 / 298.257223563
POLAR_RADIUS = EQUATORIAL_RADIUS * (1 - FLATTENING)
HALF_MERIDIAN = 20003.931458625447  # the greatest distance between two places

# A bound on the rounding in a distance: 50 nm. PROJ's geodesics are good to 15 nm, and a site
# passes through them once more on its way to the scene's plane.
DISTANCE_ROUNDING = 5e-11


@cache
def wgs84() -> Any:
    """PROJ's geodesics, which work in degrees and metres."""
    import pyproj  # slow to import, and most scenes have no map

    return pyproj.Geod(ellps="WGS84")


def on_arrays(method: Callable[..., tuple[Any, ...]], *columns: Array) -> tuple[Array, ...]:
    """Call a `Geod` method. Before numpy 2.4, pyproj takes arrays of one number for scalars, and warns."""
    arguments = [column.tolist() for column in columns] if columns[0].size == 1 else columns
    return tuple(map(np.asarray, method(*arguments)))


def unit_vectors(lonlat: Array) -> Array:
    """The normals at rows of longitude and latitude."""
    longitude, latitude = np.radians(lonlat).T
    radius = np.cos(latitude)
    return np.column_stack([radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)])

"""The WGS 84 ellipsoid. Lengths are in kilometres."""

from functools import cache
from typing import Any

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

"""Coordinate reference systems, and the way from one to WGS 84 longitude and latitude."""

import contextlib
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from heron_gui.common.formatting import one_line
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.table import BLOCK_ROWS, WGS84

# With these PROJ would open a file that the definition names.
_NAMES_A_FILE = re.compile(
    r"grids\s*=\s*(?!@null\b)|\b(?:init|file|model)\s*=|PARAMETERFILE|^\s*\{", re.IGNORECASE
)
_AREA_MARGIN = 5  # degrees; grids are often used somewhat beyond their official area


class CoordinateSystem(NamedTuple):
    name: str
    in_degrees: bool
    crs: Any = None  # pyproj's, or None for WGS 84 itself


WGS84_DEGREES = CoordinateSystem("WGS 84", True)


@lru_cache(8)
def coordinate_system(code: str | int, from_file: bool = False) -> CoordinateSystem | None:
    """From a code such as "EPSG:27700", or from WKT. None for a file's local grid."""
    text = str(code).strip()
    if text.upper() in (WGS84, "4326", "OGC:CRS84", "WGS84", "WGS 84"):
        return WGS84_DEGREES
    place = "the file's coordinate system" if from_file else "the coordinate system"
    if from_file and _NAMES_A_FILE.search(text):
        raise SceneError("refers to another file, which is not opened", place)
    import pyproj  # slow to import, and most files need none

    try:
        # PROJ would take a bare word for the nearest name in its database.
        crs = pyproj.CRS.from_user_input(text) if re.search(r"\d", text) else None
    except pyproj.exceptions.CRSError:
        crs = None
        if code_alone := re.fullmatch(
            r"(?:EPSG:)?(\d{5,6})", text, re.IGNORECASE
        ):  # ESRI's are often given as EPSG's
            with contextlib.suppress(pyproj.exceptions.CRSError):
                crs = pyproj.CRS.from_authority("ESRI", code_alone[1])
    if crs is not None and crs.is_compound:  # with a system of heights
        crs = crs.sub_crs_list[0]
    if crs is None:
        raise SceneError(f"{shown(text)} is not known; give a code such as EPSG:27700 (--crs)", place)
    if not (crs.is_geographic or crs.is_projected) or crs.name.lower().startswith("undefined"):
        if from_file:
            return None
        raise SceneError(f"{shown(text)} is neither longitude and latitude nor a map projection", place)
    in_degrees = crs.is_geographic and crs.axis_info[0].unit_name.lower().startswith("degree")
    return CoordinateSystem(one_line(crs.name, 60), in_degrees, crs)


@contextlib.contextmanager
def _offline() -> Iterator[None]:
    """PROJ downloads datum grids if its user's settings allow that."""
    from pyproj import network

    enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        yield
    finally:
        network.set_network_enabled(enabled)


def to_lonlat(system: CoordinateSystem, at: Array, progress: Progress | None = None) -> Array:
    """Rows of WGS 84 longitude and latitude. Those that the system does not reach are not finite."""
    if system.crs is None:
        return at
    import pyproj

    degrees = np.empty_like(at)
    with _offline():
        try:
            transformer = pyproj.Transformer.from_crs(system.crs, WGS84, always_xy=True)
        except pyproj.exceptions.ProjError:
            raise SceneError(f"{system.name} cannot be converted to longitude and latitude") from None
        for start in range(0, len(at), BLOCK_ROWS):
            if progress:
                progress(start / len(at))
            rows = slice(start, start + BLOCK_ROWS)
            degrees[rows] = np.column_stack(transformer.transform(at[rows, 0].tolist(), at[rows, 1].tolist()))
    return degrees


def area_notices(system: CoordinateSystem, degrees: Array) -> list[str]:
    """A wrong code, or swapped columns, puts the sites outside the area that the system was made for."""
    area = system.crs and system.crs.area_of_use
    if not area:
        return []
    span = (area.east - area.west) % 360 or 360
    along = (degrees[:, 0] - area.west + _AREA_MARGIN) % 360 <= span + 2 * _AREA_MARGIN
    inside = (
        along & (degrees[:, 1] >= area.south - _AREA_MARGIN) & (degrees[:, 1] <= area.north + _AREA_MARGIN)
    )
    if inside.mean() >= 0.5:
        return []
    return [
        f"Most sites lie outside the area of {system.name}. "
        "Check the coordinate system, and which column is x."
    ]


def northing_comes_first(system: CoordinateSystem) -> bool:
    """Whether its makers write the northing first, and usually call it X."""
    return bool(
        system.crs
        and system.crs.is_projected
        and system.crs.axis_info[0].direction in ("north", "south")
        and system.crs.axis_info[1].direction in ("east", "west")
    )

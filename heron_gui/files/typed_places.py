"""Latitudes, longitudes and places as people type them."""

import re
from typing import Literal

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector
from heron_gui.common.formatting import counted, exact, typed_number
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.angles import AXIS_LETTERS, read_angle
from heron_gui.files.sites.cells.pairs import split_pair
from heron_gui.geo.towns import find_town
from heron_gui.scene import Scene

_LIMITS = {"latitude": 90, "longitude": 180}


def typed_angle(text: str, axis: Literal["latitude", "longitude"]) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere."""
    if angle := read_angle(text.strip()):
        degrees, hemisphere = angle
    else:
        try:
            degrees, hemisphere = typed_number(text), ""
        except SceneError:
            raise SceneError(
                f"must be degrees such as -6.96, 6.96 W or 50°56′ N, got {shown(text)}"
            ) from None
    letters = AXIS_LETTERS[axis][:2]
    if hemisphere and hemisphere not in letters:  # "O" is east in some languages and west in others
        raise SceneError(f"is a {axis}, so its hemisphere is {' or '.join(letters)}, got {shown(text)}")
    if hemisphere and degrees < 0:
        raise SceneError(f"must have a minus sign or a hemisphere, not both, got {shown(text)}")
    if abs(degrees) > _LIMITS[axis]:
        raise SceneError(f"must be within ±{_LIMITS[axis]}°, got {exact(degrees)}")
    return -degrees if hemisphere == letters[1] else degrees


def typed_place(text: str) -> tuple[float, float]:
    """Longitude and latitude, from a town's name or from a latitude and then a longitude."""
    if not (pair := split_pair(text.strip())):
        if town := find_town(text):
            return town
        raise SceneError(
            f"must be a town of over 15,000 people, or degrees such as 50.94, 6.96, got {shown(text)}"
        )
    first = read_angle(pair[0].strip())
    latitude, longitude = pair[::-1] if first and first.hemisphere in ("E", "W") else pair
    return typed_angle(longitude, "longitude"), typed_angle(latitude, "latitude")


def typed_position(text: str, scene: Scene) -> Vector:
    """In the scene's coordinates: on a map from a town or degrees, and elsewhere from its numbers."""
    if scene.projection:
        return tuple(scene.projection.to_plane(np.array([typed_place(text)]))[0].tolist())
    parts = re.split(r"\s*;\s*|,\s+" if re.search(r";|,\s", text) else r"[\s,]+", text.strip(" ()"))
    if len(parts) != scene.dimension:
        raise SceneError(f"must be {counted(scene.dimension, 'number')}, such as 3, 4.5, got {shown(text)}")
    return fields.position(list(map(typed_number, parts)))


def town_typed(text: str, scene: Scene) -> str:
    """The text, if it names a town and not a position."""
    return " ".join(text.split()) if scene.projection and not split_pair(text.strip()) else ""


def position_to_type(x: Array, scene: Scene) -> str:
    """What `typed_position` reads."""
    if scene.projection:
        return "{1:.6f}, {0:.6f}".format(*scene.projection.to_degrees(x))
    return ", ".join(map(exact, x))

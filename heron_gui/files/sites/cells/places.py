"""Latitudes and longitudes as people type them."""

from typing import Literal

from heron_gui.common.formatting import exact, typed_number
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.angles import AXIS_LETTERS, read_angle
from heron_gui.files.sites.cells.pairs import split_pair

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


def typed_degrees(text: str) -> tuple[float, float] | None:
    """Longitude and latitude, from a latitude and then a longitude. None if the text is no pair."""
    if not (pair := split_pair(text.strip())):
        return None
    first = read_angle(pair[0].strip())
    latitude, longitude = pair[::-1] if first and first.hemisphere in ("E", "W") else pair
    return typed_angle(longitude, "longitude"), typed_angle(latitude, "latitude")

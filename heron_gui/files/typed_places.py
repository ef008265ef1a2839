"""Places as people type them: a town, degrees, or a scene's own coordinates."""

import re

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector
from heron_gui.common.formatting import counted, exact, typed_number
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.pairs import split_pair
from heron_gui.files.sites.cells.places import typed_degrees
from heron_gui.geo.gazetteer import towns_named
from heron_gui.scene import Scene


def typed_place(text: str) -> tuple[float, float]:
    """Longitude and latitude, from the largest town of a name, or from a latitude and then a longitude."""
    if degrees := typed_degrees(text):
        return degrees
    if towns := towns_named(text):
        return towns[0].longitude, towns[0].latitude
    raise SceneError(
        f"must be a town of over 5,000 people, or degrees such as 50.94, 6.96, got {shown(text)}"
    )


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

"""Sets from other libraries' geometries."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
import shapely.geometry

from heron_gui.errors import SceneError
from heron_gui.files.sites.crs import WGS84_DEGREES, coordinate_system
from heron_gui.files.sites.formats.frames import crs_text
from heron_gui.files.sites.shapes import transformed
from heron_gui.geo.projection import MapProjection
from heron_gui.sets import ClosedSet
from heron_gui.sets.from_shape import set_of


def _geometry(data: Any) -> Any:
    if data["type"] == "FeatureCollection":
        return shapely.GeometryCollection([_geometry(one) for one in data["features"] if one["geometry"]])
    return shapely.geometry.shape(data["geometry"] if data["type"] == "Feature" else data)


def set_from(shape: Any, projection: MapProjection | None, **keywords: Any) -> ClosedSet:
    """`keywords` are a name and a weight."""
    data = shape if isinstance(shape, Mapping) else getattr(shape, "__geo_interface__", None)
    try:
        geometry = shapely.force_2d(_geometry(data))
    except (AttributeError, KeyError, TypeError, ValueError, shapely.errors.ShapelyError):
        raise SceneError(f"a geometry with __geo_interface__ is needed, got {type(shape).__name__}") from None
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise SceneError("the shape has a vertex that is not a finite number")
    if projection and not geometry.is_empty:
        stated = crs_text(getattr(shape, "crs", None))
        system = (stated and coordinate_system(stated, from_file=True)) or WGS84_DEGREES
        geometry = shapely.transform(transformed([geometry], system, False)[0], projection.to_plane)
    return set_of(geometry, **keywords)

"""The features of GeoJSON and of ArcGIS's JSON."""

import re
from itertools import accumulate
from typing import Any

from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.formats.json.values import GEOMETRY_TYPES, flattened, json_cell, reported, type_of
from heron_gui.files.sites.formats.records import FeatureTable
from heron_gui.files.sites.table import PLANE, WGS84, Table

# In a compound system the first code is the horizontal one.
_EPSG_CODE = re.compile(r"EPSG(?::[\d.]*:|:|/[\d.]+/)(\d+)(?:$|[,&+])", re.IGNORECASE)
_ESRI_CODES = 100_000  # and above are ESRI's own, not EPSG's
_ARCGIS_TYPES = {"paths": "MultiLineString", "rings": "Polygon"}


def is_our_export(document: dict[str, Any]) -> bool:
    answer = document.get("answer")
    return isinstance(answer, dict) and "lower_bound" in answer and isinstance(document.get("features"), list)


def _stated_crs(members: Any) -> str | None:
    """From the "crs" of GeoJSON before 2016, or ArcGIS's "spatialReference"."""
    if not isinstance(members, dict):
        return None
    if isinstance(reference := members.get("spatialReference"), dict):
        code = reference.get("latestWkid") or reference.get("wkid")
        if found := re.fullmatch(r"\s*(\d{1,9})(\.0*)?\s*", str(code)):
            return f"{'ESRI' if int(found[1]) >= _ESRI_CODES else 'EPSG'}:{found[1]}"
        return str(reference["wkt"]) if reference.get("wkt") else None
    if not members.get("crs"):
        return PLANE if "crs" in members and is_our_export(members) else None
    fields = flattened(members["crs"])
    name = f"EPSG:{fields['properties.code']}".removesuffix(".0") if "properties.code" in fields else None
    name = name or str(fields.get("properties.name", members["crs"]))
    if name.upper().endswith("CRS84"):
        return WGS84
    if code := _EPSG_CODE.search(name):
        return f"EPSG:{code[1]}"
    if "properties.name" in fields:
        return name
    raise SceneError(
        f"the file's coordinate system {shown(members['crs'])} is a link or unknown, and is not followed"
    )


def _common_crs(document: Any, items: list[Any]) -> str | None:
    """A feature or its geometry may state its own."""
    whole = _stated_crs(document)
    located = (
        item for item in items if isinstance(item, dict) and (item.get("geometry") or "coordinates" in item)
    )
    systems = {_stated_crs(item.get("geometry")) or _stated_crs(item) or whole for item in located} or {whole}
    if len(stated := sorted(filter(None, systems))) > 1:
        raise SceneError(
            f"the features are in different coordinate systems, {stated[0]} and {stated[1]}; use one"
        )
    return next(iter(stated), None)


def _vertices(listed: Any, transform: Any) -> list[Any]:
    """Without heights and measures. Quantized ones are whole steps, each from the vertex before."""
    vertices = [vertex[:2] for vertex in listed]
    if not transform:
        return vertices
    (width, height, *_), (left, origin, *_) = transform["scale"], transform["translate"]
    height *= 1 if transform.get("originPosition") == "lowerLeft" else -1
    xs, ys = (accumulate(axis) for axis in zip(*vertices, strict=True))
    return [[left + width * x, origin + height * y] for x, y in zip(xs, ys, strict=True)]


def _as_geojson(geometry: dict[str, Any], transform: Any) -> Any:
    """ArcGIS's geometries have keys of their own."""
    if "x" in geometry:
        vertex = [geometry["x"], geometry.get("y")]
        return {
            "type": "Point",
            "coordinates": _vertices([vertex], transform if None not in vertex else None)[0],
        }
    if "points" in geometry:
        return {"type": "MultiPoint", "coordinates": _vertices(geometry["points"], transform)}
    if key := next((key for key in _ARCGIS_TYPES if key in geometry), None):
        lines = [_vertices(line, transform) for line in geometry[key]]
        if key == "rings" and len(lines) > 1:  # outer rings and holes come in one list
            import shapely

            return shapely.make_valid(shapely.Polygon(lines[0], lines[1:])).__geo_interface__
        return {"type": _ARCGIS_TYPES[key], "coordinates": lines}
    return geometry


def _without_measures(coordinates: Any) -> Any:
    is_vertex = not (coordinates and isinstance(coordinates[0], list | tuple))
    return coordinates[:2] if is_vertex else list(map(_without_measures, coordinates))


def add_feature(features: FeatureTable, feature: Any, transform: Any = None, has_z: bool = False) -> None:
    members = feature if isinstance(feature, dict) else {}
    geometry = members if type_of(members) in GEOMETRY_TYPES else members.get("geometry")
    properties = flattened(members.get("properties") or members.get("attributes"))
    if not geometry:
        return features.add_point(None, properties)
    try:
        geometry = _as_geojson(geometry, transform)
        if geometry["type"] == "Point":
            x, y, *rest = list(geometry["coordinates"] or (None, None))
            if has_z and rest:
                properties["z"] = json_cell(rest[0])
            if not isinstance(geometry["coordinates"], str):
                return features.add_point((json_cell(x), json_cell(y)), properties)
        import shapely.geometry

        try:
            flat = (
                {"coordinates": _without_measures(geometry["coordinates"])}
                if "coordinates" in geometry
                else {}
            )
            shape = shapely.geometry.shape(geometry | flat)
        except shapely.errors.ShapelyError:
            raise ValueError from None
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
        return features.add_fault(f"its geometry is not valid: {shown(geometry)}", properties)
    return features.add_shape(shape, properties)


def _shortfall(document: dict[str, Any], count: int) -> list[str]:
    """ArcGIS sets a flag, and servers of the OGC's standards say how many features they have."""
    properties = document.get("properties")
    is_cut = any(one.get("exceededTransferLimit") for one in (document, properties) if isinstance(one, dict))
    total = document.get("numberMatched", document.get("totalFeatures"))
    if not (is_cut or (isinstance(total, int) and total > count)):
        return []
    return [f"This download is incomplete: the server stopped after {count:,} features. Fetch the rest."]


def feature_table(document: dict[str, Any], items: list[Any], progress: Progress | None) -> Table:
    features, crs = FeatureTable("feature"), _common_crs(document, items)
    transform = (
        document.get("transform") if "geometryType" in document or "spatialReference" in document else None
    )
    for feature in reported(items, progress):
        add_feature(features, feature, transform, has_z=crs == PLANE)
    return features.table(crs=crs, default_crs=WGS84, notices=_shortfall(document, len(items)))

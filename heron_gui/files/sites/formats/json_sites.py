"""JSON: GeoJSON, ArcGIS's and Overpass's features, and lists of records."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from heron_gui.common import limits
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown
from heron_gui.files.json_errors import json_errors
from heron_gui.files.sites.cells.headings import Match, coordinate_match
from heron_gui.files.sites.formats.records import FeatureTable, RecordTable
from heron_gui.files.sites.table import BLOCK_ROWS, PLANE, WGS84, Cell, Sheet, Table

_GEOMETRY_TYPES = {
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
    "GeometryCollection",
}
_DEEPEST_FIELD = 4  # levels of objects within a record, or round a list of records, that are looked into
_LARGEST_EXACT_INTEGER = 2**53
_BETWEEN_VALUES = re.compile(r"[\s\x1e]*")
_EPSG_CODE = re.compile(r"EPSG(?::[\d.]*:|:|/[\d.]+/)(\d+)$", re.IGNORECASE)
_ESRI_CODES = 100_000  # and above are ESRI's own, not EPSG's
_PARSING_SHARE = 0.5


def _parse(text: str, progress: Progress | None) -> Any:
    """One value, or a list of those that stand one to a line."""
    expected, seen = text.count("{") + 1, 0

    def count(entries: dict[str, Any]) -> dict[str, Any]:
        """Calling back into Python also lets other threads run."""
        nonlocal seen
        seen += 1
        if progress and seen % BLOCK_ROWS == 0:
            progress(seen / expected)
        return entries

    decoder, values, position = json.JSONDecoder(object_hook=count, strict=False), [], 0
    with json_errors("the JSON is nested too deeply"):
        while (gap := _BETWEEN_VALUES.match(text, position)) and gap.end() < len(text):
            value, position = decoder.raw_decode(text, gap.end())
            values.append(value)
    return values[0] if len(values) == 1 else values


def _cell(value: Any) -> Cell:
    if type(value) is float or (type(value) is int and abs(value) < _LARGEST_EXACT_INTEGER):
        return float(value)
    if isinstance(value, str):
        return value.strip()
    if (
        isinstance(value, list)
        and len(value) in (2, 3)
        and all(type(one) in (int, float, str) for one in value)
    ):
        return f"({value[0]}, {value[1]})"  # a pair; a third number is a height
    return "" if value is None else json.dumps(value, ensure_ascii=False)


def _type_of(value: Any) -> str | None:
    kind = value.get("type") if isinstance(value, dict) else None
    return kind if isinstance(kind, str) else None


def _flattened(record: Any, prefix: str = "", depth: int = 0) -> dict[str, Cell]:
    """{"at": {"lat": 1}} has the field "at.lat"."""
    fields: dict[str, Cell] = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict) and depth < _DEEPEST_FIELD and _type_of(value) not in _GEOMETRY_TYPES:
            fields |= _flattened(value, f"{prefix}{key}.", depth + 1)
        else:
            fields[prefix + key.strip()] = _cell(value)
    return fields


def _reported(items: list[Any], progress: Progress | None) -> Iterator[Any]:
    for start in range(0, len(items), BLOCK_ROWS // 10):
        if progress:
            progress(start / len(items))
        yield from items[start : start + BLOCK_ROWS // 10]


def _is_our_export(document: dict[str, Any]) -> bool:
    answer = document.get("answer")
    return isinstance(answer, dict) and "lower_bound" in answer and isinstance(document.get("features"), list)


def _stated_crs(document: Any) -> str | None:
    """From the "crs" of GeoJSON before 2016, or ArcGIS's "spatialReference"."""
    members = document if isinstance(document, dict) else {}
    if "spatialReference" not in members and _holds_records(members.get("features")):
        first = members["features"][0]  # ArcGIS may state it in each geometry
        geometry = first.get("geometry") if isinstance(first, dict) else None
        if isinstance(geometry, dict) and "spatialReference" in geometry:
            members = geometry
    if isinstance(reference := members.get("spatialReference"), dict):
        code = reference.get("latestWkid") or reference.get("wkid")
        if isinstance(code, int):
            return f"{'ESRI' if code >= _ESRI_CODES else 'EPSG'}:{code}"
        return str(reference["wkt"]) if reference.get("wkt") else None
    if not members.get("crs"):
        return PLANE if "crs" in members and _is_our_export(members) else None
    fields = _flattened(members["crs"])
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


def _as_geojson(geometry: dict[str, Any]) -> dict[str, Any]:
    """ArcGIS's geometries have keys of their own."""
    if "x" in geometry:
        return {"type": "Point", "coordinates": [geometry["x"], geometry.get("y")]}
    for key, kind in (("points", "MultiPoint"), ("paths", "MultiLineString"), ("rings", "MultiPolygon")):
        if key in geometry:
            return {
                "type": kind,
                "coordinates": [[ring] for ring in geometry[key]] if key == "rings" else geometry[key],
            }
    return geometry


def _add_feature(features: FeatureTable, feature: Any) -> None:
    members = feature if isinstance(feature, dict) else {}
    geometry = members if _type_of(members) in _GEOMETRY_TYPES else members.get("geometry")
    properties = _flattened(members.get("properties") or members.get("attributes"))
    if not geometry:
        return features.add_point(None, properties)
    try:
        geometry = _as_geojson(geometry)
        if geometry["type"] == "Point":
            x, y, *_ = list(geometry["coordinates"] or (None, None))
            if not isinstance(geometry["coordinates"], str):
                return features.add_point((_cell(x), _cell(y)), properties)
        import shapely.geometry

        try:
            shape = shapely.geometry.shape(geometry)
        except shapely.errors.ShapelyError:
            raise ValueError from None
    except (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
        return features.add_fault(f"its geometry is not valid: {shown(geometry)}", properties)
    return features.add_shape(shape, properties)


def _feature_table(document: Any, items: list[Any], progress: Progress | None) -> Table:
    features = FeatureTable("feature")
    for feature in _reported(items, progress):
        _add_feature(features, feature)
    return features.table(crs=_stated_crs(document), default_crs=WGS84)


def _overpass_table(elements: list[Any], progress: Progress | None) -> Table:
    """OpenStreetMap's nodes, and its ways and relations by their centre or their outline."""
    features, notices = FeatureTable("element"), []
    elements = [element for element in elements if isinstance(element, dict)]
    vertices = {
        node for way in elements if isinstance(way.get("nodes"), list) for node in map(str, way["nodes"])
    }
    places = {str(node.get("id")): node for node in elements if _type_of(node) == "node"}
    for element in _reported(elements, progress):
        if "tags" not in element and _type_of(element) == "node" and str(element.get("id")) in vertices:
            continue  # only a corner of a way
        centre = element.get("center", element)
        nodes = element.get("nodes")
        outline = element.get("geometry") or [
            places.get(str(node)) for node in (nodes if isinstance(nodes, list) else ())
        ]
        geometry: dict[str, Any] | None = None
        if isinstance(centre, dict) and "lat" in centre:
            geometry = {"type": "Point", "coordinates": [centre.get("lon"), centre["lat"]]}
        elif isinstance(outline, list) and outline and all(isinstance(node, dict) for node in outline):
            line = [[node.get("lon"), node.get("lat")] for node in outline]
            geometry = (
                {"type": "Polygon", "coordinates": [line]}
                if line[0] == line[-1]
                else {"type": "LineString", "coordinates": line}
            )
        _add_feature(features, {"geometry": geometry, "properties": element.get("tags")})
    if features.count < len(elements):
        notices.append(
            "Nodes that are only corners of a way are not sites, and are not counted in the numbering."
        )
    return features.table(crs=WGS84, notices=notices)


def _record_table(items: list[Any], headings: list[str], progress: Progress | None) -> Table:
    """`headings` are for records that are lists."""
    records = RecordTable("record")
    all_text = isinstance(items[0], list) and all(isinstance(cell, str) for cell in items[0])
    if not headings and all_text and coordinate_match(items[0]) >= Match.WORD:
        headings, items = items[0], items[1:]
    for item in _reported(items, progress):
        if isinstance(item, list):
            records.add({f"\0{index}": _cell(value) for index, value in enumerate(item)})
        else:
            records.add(_flattened(item))
    table = records.table()
    by_key = {f"\0{index}": heading for index, heading in enumerate(headings)}
    table.header[:] = [by_key.get(key, "") if key.startswith("\0") else key for key in table.header]
    return table


def _declared_headings(holder: dict[str, Any]) -> list[str]:
    """Those beside a list of rows, as pandas and open-data portals write them."""
    view = holder.get("meta", {}).get("view") if isinstance(holder.get("meta"), dict) else None
    listed = holder.get("columns") or holder.get("fields") or (isinstance(view, dict) and view.get("columns"))
    if not isinstance(listed, list):
        return []
    return [str(one.get("name", one.get("id", "")) if isinstance(one, dict) else one) for one in listed]


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict | list) for item in value[:10])


def _holds_sites(value: Any) -> bool:
    return _holds_records(value) and coordinate_match(_flattened(value[0])) >= Match.WORD


def _nested_sheets(records: list[Any], first: Any) -> Iterator[Sheet]:
    """Records such as regions may each hold a list of sites. Those under one key make one sheet."""
    for key, member in first.items() if isinstance(first, dict) else ():
        if _holds_sites(member):
            lists = (record.get(key) for record in records if isinstance(record, dict))
            sites = [site for one in lists if isinstance(one, list) for site in one]
            yield Sheet(key, partial(_record_table, sites, []))


def _sheets(value: Any, name: str, holder: dict[str, Any], depth: int) -> Iterator[Sheet]:
    """Every list of records within a value."""
    if _holds_records(value):
        first = next(item for item in value if isinstance(item, dict | list))
        if _type_of(first) in {"Feature", *_GEOMETRY_TYPES} or (name == "features" and "geometry" in first):
            yield Sheet(name, partial(_feature_table, holder, value))
        elif name == "elements" and _type_of(first) in ("node", "way", "relation"):
            yield Sheet(name, partial(_overpass_table, value))
        else:
            yield Sheet(name or "records", partial(_record_table, value, _declared_headings(holder)))
            yield from _nested_sheets(value, first)
    elif not isinstance(value, dict) or not value or depth > _DEEPEST_FIELD:
        return
    elif _type_of(value) in {"Feature", *_GEOMETRY_TYPES}:
        yield Sheet(name, partial(_feature_table, value, [value]))
    elif _is_our_export(value):  # its facilities stand among the sites, and are none
        for role, sheet in (("site", "sites"), ("facility", "facilities")):
            chosen = [one for one in value["features"] if _flattened(one).get("properties.role") == role]
            yield Sheet(sheet, partial(_feature_table, value, chosen), on_request=role == "facility")
    elif _type_of(value) == "FeatureCollection":
        yield from _sheets(value.get("features"), name or "features", value, depth + 1)
    elif records := _keyed_records(value):
        yield Sheet(name, partial(_record_table, records, []))
    else:
        for key, member in value.items():
            yield from _sheets(member, key, value, depth + 1)


def _keyed_records(entries: dict[str, Any]) -> list[dict[str, Any]]:
    """The records of an object of columns, or of an object with a record or a pair under each name."""
    members = list(entries.values())
    if coordinate_match(list(entries)[: limits.TABLE_COLUMNS]) >= Match.WORD:
        if not any(
            _holds_records(member) or isinstance(member, list) for member in members
        ) and not isinstance(members[0], dict):
            return [entries]
        columns = {
            key: dict(enumerate(member)) if isinstance(member, list) else member
            for key, member in entries.items()
            if isinstance(member, list | dict) and not _holds_records(member)
        }
        rows = dict.fromkeys(row for column in columns.values() for row in column)
        return (
            [{key: column.get(row) for key, column in columns.items()} for row in rows]
            if coordinate_match(columns)
            else []
        )
    if all(isinstance(member, dict) for member in members):
        if any(_holds_sites(value) for value in members[0].values()):
            return []  # its own place is only the centre of those
        named = all(coordinate_match(_flattened(one)) >= Match.WORD for one in members[:2])
        named = named and all(len(_flattened(one)) <= 2 * len(_flattened(members[0])) for one in members[:2])
        alike = (
            len(members) > 1
            and members[0].keys() == members[-1].keys()
            and not any(map(_holds_records, members[0].values()))
        )
        return [{"key": key, **member} for key, member in entries.items()] if named or alike else []
    if all(
        isinstance(member, list) and len(member) == 2 and not _holds_records(member) for member in members
    ):
        return [{"name": key, "coordinates": member} for key, member in entries.items()]
    return []


def json_sheets(text: str, progress: Progress | None) -> list[Sheet]:
    document = _parse(text, part_of(progress, 0, _PARSING_SHARE))
    if _type_of(document) == "Topology":
        raise SceneError("TopoJSON is not read; convert it to GeoJSON")
    sheets = list(_sheets(document, "", {}, 0))
    if not sheets:
        raise SceneError("the JSON holds no features and no list of records")
    return sheets

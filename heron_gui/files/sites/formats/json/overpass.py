"""OpenStreetMap's nodes, ways and relations, as the Overpass API gives them."""

from typing import Any

from heron_gui.common.formatting import one_line
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.formats.json.features import add_feature
from heron_gui.files.sites.formats.json.values import reported, type_of
from heron_gui.files.sites.formats.records import FeatureTable
from heron_gui.files.sites.table import WGS84, Table

Element = dict[str, Any]
Key = tuple[str | None, str]  # an element's type and id


def _listed(element: Element, key: str) -> list[Any]:
    return element[key] if isinstance(element.get(key), list) else []


def _members(element: Element) -> list[Element]:
    return [one for one in _listed(element, "members") if isinstance(one, dict)]


def _parts(element: Element) -> list[Key]:
    nodes: list[Key] = [("node", str(node)) for node in _listed(element, "nodes")]
    return nodes + [(type_of(one), str(one.get("ref"))) for one in _members(element)]


def _line(element: Element, known: dict[Key, Element]) -> list[Any]:
    """A way's vertices, or nothing if one of them is missing."""
    nodes = _listed(element, "geometry") or [
        known.get(("node", str(node))) for node in _listed(element, "nodes")
    ]
    is_whole = all(isinstance(node, dict) for node in nodes)
    return [[node.get("lon"), node.get("lat")] for node in nodes if node] if is_whole else []


def _relation(element: Element, known: dict[Key, Element]) -> Any:
    """The area that its ways enclose, or else the ways themselves."""
    import shapely

    ways = [
        one if "geometry" in one else known.get(("way", str(one.get("ref"))), {})
        for one in _members(element)
        if type_of(one) == "way"
    ]
    if not ways or not all(lines := [_line(way, known) for way in ways]):
        return None
    geometry = {"type": "MultiLineString", "coordinates": lines}
    tags = element.get("tags")
    if isinstance(tags, dict) and tags.get("type") in ("multipolygon", "boundary"):
        try:
            area = shapely.build_area(shapely.MultiLineString(lines))
        except (TypeError, ValueError, shapely.errors.ShapelyError):
            return geometry  # `add_feature` names the fault
        return geometry if area.is_empty else area.__geo_interface__
    return geometry


def _geometry(element: Element, known: dict[Key, Element]) -> Any:
    centre = element.get("center", element)
    if isinstance(centre, dict) and "lat" in centre:
        return {"type": "Point", "coordinates": [centre.get("lon"), centre["lat"]]}
    if type_of(element) == "relation":
        return _relation(element, known)
    if not (line := _line(element, known)):
        return None
    return (
        {"type": "Polygon", "coordinates": [line]}
        if line[0] == line[-1]
        else {"type": "LineString", "coordinates": line}
    )


def overpass_table(document: dict[str, Any], listed: list[Any], progress: Progress | None) -> Table:
    features, notices = FeatureTable("element"), []
    elements = [element for element in listed if isinstance(element, dict)]
    if strange := {type_of(element) for element in elements} - {"node", "way", "relation", "area", "count"}:
        raise SceneError(f"an element's type is {shown(strange.pop())}, and not node, way or relation")
    parts = {part for element in elements for part in _parts(element)}
    known = {(type_of(element), str(element.get("id"))): element for element in elements}
    for element in reported(elements, progress):
        if "tags" in element or (type_of(element), str(element.get("id"))) not in parts:
            add_feature(features, {"geometry": _geometry(element, known), "properties": element.get("tags")})
    if "error" in (remark := str(document.get("remark", ""))):
        notices.append(f"This download is incomplete. The server said: {one_line(remark, 200)}")
    if features.count < len(elements):
        notices.append(
            "Nodes and ways that are only parts of another are not sites, and are not counted "
            "in the numbering."
        )
    return features.table(crs=WGS84, notices=notices)

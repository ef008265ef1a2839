"""KML and GPX. No entity is expanded and no link out of the file is followed."""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from heron_gui.common import limits
from heron_gui.common.formatting import counted
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.formats.archive import Archive
from heron_gui.files.sites.formats.records import FeatureTable
from heron_gui.files.sites.table import WGS84, Cell, Sheet, Table, number_or_text
from heron_gui.files.text import decode_pieces, opening_text

_DECLARED_ENCODING = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_FED_CHARACTERS = 2**18
_GPX_FIELDS = {"name": "name", "desc": "description", "cmt": "comment", "type": "type", "ele": "elevation"}


class _Handler(ContentHandler):
    """Builds each wanted element, hands it over and forgets it. Names lose their prefix and their case."""

    def __init__(self, receivers: dict[str, Callable[[Element], None]]) -> None:
        super().__init__()
        self.root = ""
        self._receivers = receivers
        self._builder: TreeBuilder | None = None
        self._depth = self._built_depth = 0

    def startElement(self, name: str, attrs: Any) -> None:
        name = name.rpartition(":")[2].lower()
        self.root = self.root or name
        self._depth += 1
        if self._depth > limits.XML_DEPTH:
            raise SceneError(f"the XML is nested deeper than the limit of {limits.XML_DEPTH} levels")
        if self._builder is None and name in self._receivers:
            self._builder, self._built_depth = TreeBuilder(), self._depth
        if self._builder:
            self._builder.start(name, dict(attrs.items()))

    def characters(self, content: str) -> None:
        if self._builder:
            self._builder.data(content)

    def endElement(self, name: str) -> None:
        if self._builder:
            element = self._builder.end(name.rpartition(":")[2].lower())
            if self._depth == self._built_depth:
                self._builder = None
                self._receivers[element.tag](element)
        self._depth -= 1


def _decode(data: bytes, encoding: str | None) -> tuple[list[str], list[str]]:
    declared = _DECLARED_ENCODING.match(opening_text(data))
    if not encoding and declared and not declared[1].lower().startswith("utf"):
        try:
            data.decode()  # an editor may have saved it as UTF-8 and left the declaration
        except UnicodeError:
            encoding = declared[1]
    return decode_pieces(data, encoding)


def _parse(pieces: list[str], handler: _Handler, progress: Progress | None) -> None:
    import defusedxml.sax  # few files need it

    parser = defusedxml.sax.make_parser()
    parser.setContentHandler(handler)
    total, done = sum(map(len, pieces)), 0
    try:
        for piece in [pieces[0].lstrip(), *pieces[1:]]:
            for start in range(0, len(piece), _FED_CHARACTERS):
                if progress:
                    progress((done + start) / total)
                parser.feed(piece[start : start + _FED_CHARACTERS])
            done += len(piece)
        parser.close()
    except SAXParseException as error:
        raise SceneError(f"line {error.getLineNumber()}: not valid XML ({error.getMessage()})") from None
    except defusedxml.DefusedXmlException:
        raise SceneError(
            "the XML declares entities or refers to another file, which is not allowed"
        ) from None


def _text(element: Element | None) -> str:
    return (element.text or "").strip() if element is not None else ""


def _kml_vertices(element: Element) -> list[tuple[float, float]]:
    if element.tag == "track":
        tuples = [_text(coordinate).split() for coordinate in element.iter("coord")]
    elif element.tag == "model":
        tuples = [[_text(element.find(f"location/{axis}")) for axis in ("longitude", "latitude")]]
    else:
        text = re.sub(r"\s*,\s*", ",", _text(element.find(".//coordinates")))
        tuples = [vertex.rstrip(",").split(",") for vertex in text.split()]
    if any(len(numbers) not in (2, 3) for numbers in tuples if numbers) or (
        element.tag == "point" and len(tuples) > 1
    ):
        raise ValueError
    return [(float(numbers[0]), float(numbers[1])) for numbers in tuples if numbers]


def _kml_parts(element: Element) -> Iterator[Element]:
    for child in element:
        if child.tag in ("multigeometry", "multitrack"):
            yield from _kml_parts(child)
        elif child.tag in ("point", "model", "linestring", "linearring", "track", "polygon"):
            yield child


def _line(vertices: list[tuple[float, float]]) -> Any:
    import shapely

    return shapely.LineString(vertices) if len(vertices) > 1 else shapely.MultiPoint(vertices)


def _kml_shape(part: Element) -> Any:
    import shapely

    outer = part.find("outerboundaryis")
    vertices = _kml_vertices(part if outer is None else outer)
    if part.tag != "polygon" or len(vertices) < 3:
        return _line(vertices)
    return shapely.Polygon(vertices, [_kml_vertices(hole) for hole in part.iter("innerboundaryis")])


def _add_placemark(features: FeatureTable, placemark: Element) -> None:
    properties: dict[str, Cell] = {"name": _text(placemark.find("name"))}
    for data in placemark.iterfind("extendeddata//*[@name]"):
        key = data.attrib["name"].strip()
        if not properties.get(key):
            properties[key] = _text(data.find("value") if data.tag == "data" else data)
    parts = list(_kml_parts(placemark))
    try:
        if len(parts) == 1 and parts[0].tag in ("point", "model"):
            features.add_point(next(iter(_kml_vertices(parts[0])), None), properties)
            return
        import shapely

        shapes = list(map(_kml_shape, parts))
    except ValueError:
        written = _text(placemark.find(".//coordinates"))
        has_commas = "." not in written and any(one.count(",") >= 3 for one in written.split())
        cause = ", with decimal points and not decimal commas" * has_commas
        features.add_fault(
            f"its coordinates must be longitude,latitude{cause}, got {shown(written)}", properties
        )
    else:
        features.add_shape(shapely.GeometryCollection(shapes), properties)


class _Gpx:
    def __init__(self) -> None:
        self.waypoints = FeatureTable("waypoint")
        self.lines = FeatureTable("track")
        self.line_points = FeatureTable("point")

    @staticmethod
    def _properties(element: Element) -> dict[str, Cell]:
        return {_GPX_FIELDS[child.tag]: _text(child) for child in element if child.tag in _GPX_FIELDS}

    def _add_point(self, features: FeatureTable, point: Element) -> tuple[Cell, Cell]:
        vertex = number_or_text(point.get("lon", "")), number_or_text(point.get("lat", ""))
        features.add_point(vertex, self._properties(point))
        return vertex

    def add_waypoint(self, point: Element) -> None:
        self._add_point(self.waypoints, point)

    def add_line(self, line: Element) -> None:
        points = [point for point in line.iter() if point.tag in ("trkpt", "rtept")]
        vertices = [self._add_point(self.line_points, point) for point in points]
        try:
            shape = _line([(float(x), float(y)) for x, y in vertices])
        except ValueError:
            self.lines.add_fault("one of its points has no longitude or latitude", self._properties(line))
        else:
            self.lines.add_shape(shape, self._properties(line))


def _table(features: FeatureTable, notices: list[str], _progress: Progress | None) -> Table:
    return features.table(crs=WGS84, notices=notices)


def xml_sheets(
    data: bytes,
    encoding: str | None,
    progress: Progress | None,
    archive: Archive | None = None,
    member: str = "",
) -> list[Sheet]:
    """A link from this `member` of an `archive` to another of its members is followed."""
    pieces, notices = _decode(data, encoding)
    placemarks, gpx = FeatureTable("placemark"), _Gpx()
    links: list[Element] = []
    handler = _Handler(
        {
            "placemark": partial(_add_placemark, placemarks),
            "networklink": links.append,
            "wpt": gpx.add_waypoint,
            "trk": gpx.add_line,
            "rte": gpx.add_line,
        }
    )
    _parse(pieces, handler, progress)
    waiting, links[:], seen, outside = [(member, link) for link in links], [], {member}, 0
    for source, link in waiting:
        name = posixpath.normpath(
            posixpath.join(posixpath.dirname(source), unquote(_text(link.find(".//href"))))
        )
        if not (archive and name in archive.names and name.lower().endswith(".kml")):
            outside += 1
        elif name not in seen:
            seen.add(name)
            _parse(_decode(archive.read(name), encoding)[0], handler, part_of(progress, 1, 1))
            waiting += [(name, link) for link in links]
            links.clear()
    if archive and (
        unread := [name for name in archive.names if name.lower().endswith(".kml") and name not in seen]
    ):
        notices.append(
            f"Nothing links to {counted(len(unread), 'other list')} in the archive, such as "
            f"{shown(unread[0])}."
        )
    unfollowed = f"has {counted(outside, 'link')} to other files, which Heron does not follow"
    if outside:
        notices.append(f"The file {unfollowed}.")
    found = {
        "placemarks": placemarks,
        "waypoints": gpx.waypoints,
        "tracks": gpx.lines,
        "track points": gpx.line_points,
    }
    sheets = [
        Sheet(name, partial(_table, features, notices), on_request=features is gpx.line_points)
        for name, features in found.items()
        if features.count
    ]
    if sheets:
        return sheets
    if handler.root == "workbook":
        raise SceneError("this is an Excel 2003 XML workbook, which is not read; save it as .xlsx")
    if handler.root not in ("kml", "gpx"):
        raise SceneError(f"this XML is neither KML nor GPX: it starts with <{handler.root[:40]}>")
    raise SceneError(
        "the file has no placemark, waypoint or track" + (f", but {unfollowed}" if outside else "")
    )

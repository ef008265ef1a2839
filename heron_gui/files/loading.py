"""Scene JSON, point tables in, result tables out."""

import os
from pathlib import Path

from heron_gui.errors import SceneError
from heron_gui.files.scene_json import parse_scene
from heron_gui.files.sites.to_scene import TableOptions, read_sites
from heron_gui.files.text import decode, naming, read_bytes
from heron_gui.scene import Scene, map_warning

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
SITE_FILTERS = {
    "Tables": (*TABLE_SUFFIXES, ".dat"),
    "Workbooks": (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    "GeoJSON and JSON records": (".geojson", ".json", ".geojsonl", ".jsonl", ".ndjson"),
    "KML and GPX": (".kml", ".kmz", ".gpx"),
    "Shapefiles and GeoPackages": (".shp", ".gpkg"),
    "TSPLIB": (".tsp", ".vrp"),
    "Archives": (".zip", ".gz"),
}
SITE_SUFFIXES = tuple(suffix for suffixes in SITE_FILTERS.values() for suffix in suffixes)


def holds_table(path: str | os.PathLike[str], data: bytes) -> bool:
    """The suffix decides. A file that it leaves open is a scene if it starts as JSON does."""
    suffix = Path(path).suffix.lower()
    if suffix in (".json", ".csv", ".tsv"):
        return suffix != ".json"
    return not data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"["))


holds_sites = holds_table


def read_any(path: str | os.PathLike[str], options: TableOptions) -> tuple[Scene, list[str]]:
    """A scene from either kind of file, and what its reader should be told about it."""
    with naming(path):
        data = read_bytes(path)
        if holds_table(path, data):
            scene, notices = read_sites(data, options, Path(path).stem)
        elif options != type(options)(encoding=options.encoding):
            raise SceneError("this is a scene file, so there are no columns to choose")
        else:
            text, notices = decode(data, options.encoding)
            scene = parse_scene(text)
    return scene, [*notices, *filter(None, [map_warning(scene)])]

"""A file of sites: its format, told by its content, and its sheets."""

import contextlib
import glob
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.columns.town_columns import with_town_coordinates
from heron_gui.files.sites.formats import gis
from heron_gui.files.sites.formats.archive import Archive, gunzip
from heron_gui.files.sites.formats.delimited import read_delimited
from heron_gui.files.sites.formats.frames import frame_table, is_frame
from heron_gui.files.sites.formats.json.lists import json_sheets
from heron_gui.files.sites.formats.parquet import PARQUET_MAGIC, read_parquet
from heron_gui.files.sites.formats.spreadsheets.workbook import is_workbook, workbook_sheets
from heron_gui.files.sites.formats.tsplib import is_tsplib, read_tsplib
from heron_gui.files.sites.join import joined
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.sheet_choice import best_sheet, find_sheet, listed_names, read_sheet
from heron_gui.files.sites.table import Sheet, Table
from heron_gui.files.text import decode, decode_pieces, naming, opening_text, read_bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat")
SITE_FILTERS = {
    "Tables": TABLE_SUFFIXES,
    "Workbooks": (".xlsx", ".xlsm", ".xls", ".ods"),
    "GeoJSON and JSON records": (".geojson", ".json", ".geojsonl", ".jsonl", ".ndjson"),
    "KML and GPX": (".kml", ".kmz", ".gpx"),
    "Shapefiles and GeoPackages": (".shp", ".gpkg"),
    "Parquet": (".parquet", ".geoparquet"),
    "Web pages": (".html", ".htm"),
    "TSPLIB": (".tsp", ".vrp"),
    "Archives": (".zip", ".gz"),
}
SITE_SUFFIXES = tuple(suffix for suffixes in SITE_FILTERS.values() for suffix in suffixes)

_ZIP_MAGIC, _GZIP_MAGIC, _XLS_MAGIC = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
BINARY_MAGIC = (*_ZIP_MAGIC, _GZIP_MAGIC, _XLS_MAGIC, gis.SHAPEFILE_MAGIC, gis.SQLITE_MAGIC, PARQUET_MAGIC)
_BEFORE_JSON = r"(?:(?:```|//|/\*).*\s+)*"  # a code fence or comments, which must not make it a table
_JSON_START = re.compile(_BEFORE_JSON + r'\x1e?(\{\s*["}]|\[\s*([\[{"\]\d-]|null))')
_XML_START = re.compile(
    r"<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|gpx|Document|Folder|Placemark|Workbook)\b)", re.IGNORECASE
)
_HTML = re.compile(
    r"(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!DOCTYPE html|html|table|meta|head|body|style|div)\b",
    re.IGNORECASE | re.DOTALL,
)
_LONGEST_BLANK = 1000  # bytes
_OPENING_SHARE = 0.3


def _read_text(data: bytes, encoding: str | None, progress: Progress | None) -> Table:
    pieces, notices = decode_pieces(data, encoding, part_of(progress, 0, 0.05))
    read = read_tsplib if is_tsplib(opening_text(data)) else read_delimited
    table = read(pieces, part_of(progress, 0.05, 1))
    return replace(table, notices=[*notices, *table.notices])


def _with_notices(sheets: list[Sheet], notices: list[str]) -> list[Sheet]:
    def read(sheet: Sheet, progress: Progress | None) -> Table:
        table = sheet.read(progress)
        return replace(table, notices=[*notices, *table.notices])

    return [sheet._replace(read=partial(read, sheet)) for sheet in sheets]


def _shapefile(
    data: bytes, stem: str, names: Iterable[str], read: Callable[[str], bytes], encoding: str | None
) -> Sheet:
    """`names` are those of the files beside it, among which its companions may be in any letter case."""
    by_lower_name = {name.lower(): name for name in sorted(names, key=lambda name: name.startswith(stem))}
    found = {suffix: by_lower_name.get(stem.lower() + suffix) for suffix in gis.SHAPEFILE_COMPANIONS}
    files = {".shp": data} | {suffix: read(name) for suffix, name in found.items() if name}
    return Sheet("", partial(gis.read_shapefile, files, encoding))


def _member_sheets(
    archive: Archive, name: str, encoding: str | None, progress: Progress | None
) -> list[Sheet]:
    data = archive.read(name, part_of(progress, 0, 0))
    if name.lower().endswith(".shp"):
        return [_shapefile(data, name[:-4], archive.names, archive.read, encoding)]
    if f"{name}-wal" in archive.names and data.startswith(gis.SQLITE_MAGIC):
        return gis.geopackage_sheets(data, archive.read(f"{name}-wal"))
    return _open_sheets(data, None, encoding, progress, nested=True)


def _member_table(archive: Archive, name: str, encoding: str | None, progress: Progress | None) -> Table:
    sheets = _member_sheets(archive, name, encoding, part_of(progress, 0, _OPENING_SHARE))
    return best_sheet(sheets, TableOptions(), part_of(progress, _OPENING_SHARE, 1))[1]


def _archive_sheets(archive: Archive, encoding: str | None, progress: Progress | None) -> list[Sheet]:
    readable = set(SITE_SUFFIXES) - set(SITE_FILTERS["Archives"])
    names = [name for name in archive.names if PurePosixPath(name).suffix.lower() in readable]
    if not names:
        raise SceneError("the archive holds no table, workbook, shapefile or other file of sites")
    if len(names) > 1:  # pages in an archive describe its data
        names = [name for name in names if not name.lower().endswith(SITE_FILTERS["Web pages"])] or names
    if len(names) > 1 and "doc.kml" in names and all(name.lower().endswith(".kml") for name in names):
        from heron_gui.files.sites.formats.xml_sites import xml_sheets

        with contextlib.suppress(SceneError):  # it may link to none of the others
            others = [
                Sheet(name, partial(_member_table, archive, name, encoding), True)
                for name in names
                if name != "doc.kml"
            ]
            return [*xml_sheets(archive.read("doc.kml"), encoding, progress, archive, "doc.kml"), *others]
    if len(names) == 1:
        sheets = _member_sheets(archive, names[0], encoding, progress)
        return [sheet._replace(name=sheet.name if len(sheets) > 1 else names[0]) for sheet in sheets]

    # A GTFS feed has its sites in stops.txt, beside far larger tables; notes come with most shapefiles.
    files = {name: PurePosixPath(name).name.lower() for name in names}
    main = [name for name in names if files[name] == "stops.txt"] or [
        name for name in names if not files[name].startswith("readme")
    ]
    return [
        Sheet(
            name, partial(_member_table, archive, name, encoding), on_request=bool(main) and name not in main
        )
        for name in names
    ]


def _open_sheets(
    data: bytes, path: Path | None, encoding: str | None, progress: Progress | None, nested: bool = False
) -> list[Sheet]:
    if data.startswith(_GZIP_MAGIC) and not nested:
        return _open_sheets(gunzip(data, part_of(progress, 0, 0)), None, encoding, progress, nested=True)
    if data.startswith(_ZIP_MAGIC):
        archive = Archive(data)
        if is_workbook(archive):
            return workbook_sheets(data, archive, progress)
        if not nested:
            return _archive_sheets(archive, encoding, progress)
    if data.startswith((_GZIP_MAGIC, *_ZIP_MAGIC)):
        raise SceneError("an archive within an archive is not opened")
    if data.startswith(_XLS_MAGIC):
        return workbook_sheets(data, None, progress)
    if data.startswith(gis.SQLITE_MAGIC):
        log = path and path.with_name(f"{path.name}-wal")
        return gis.geopackage_sheets(data, read_bytes(log) if log and log.is_file() else b"")
    if data.startswith(PARQUET_MAGIC):
        return [Sheet("", partial(read_parquet, data))]
    if data.startswith(gis.SHAPEFILE_MAGIC):
        if path is None or path.suffix.lower() != ".shp":
            raise SceneError("a shapefile is opened by its .shp file, or as a zip of all its files")
        beside = [file.name for file in path.parent.glob(f"{glob.escape(path.stem)}.*") if file.is_file()]
        return [_shapefile(data, path.stem, beside, lambda name: read_bytes(path.with_name(name)), encoding)]
    opening = opening_text(data)
    if not opening and len(data) < _LONGEST_BLANK:
        raise SceneError("the file is empty")
    if _JSON_START.match(opening):
        text, notices = decode(data, encoding)
        return _with_notices(json_sheets(text, progress), notices)
    if _HTML.match(opening):
        from heron_gui.files.sites.formats.spreadsheets.html_tables import html_sheets

        text, notices = decode(data, encoding)
        return _with_notices(html_sheets(text, progress), notices)
    if _XML_START.match(opening):
        from heron_gui.files.sites.formats.xml_sites import xml_sheets  # xml.sax is slow to import

        return xml_sheets(data, encoding, progress)
    return [Sheet("", partial(_read_text, data, encoding))]


class SiteFile:
    """`path` is needed only to find the files that belong beside it."""

    def __init__(self, sheets: list[Sheet], path: Path | None = None) -> None:
        if not sheets:
            raise SceneError("the file has no sheet")
        self._sheets, self._path, self.sheet_names = sheets, path, [sheet.name for sheet in sheets]

    @classmethod
    def of_bytes(
        cls, data: bytes, path: Path | None, encoding: str | None, progress: Progress | None = None
    ) -> "SiteFile":
        return cls(_open_sheets(data, path, encoding, progress), path)

    def read(self, options: TableOptions, progress: Progress | None = None) -> tuple[int, Table]:
        """The sheet that the options name, or else the one that holds sites, and its index."""
        if options.sheet is None:
            joined_sheet = self._joined_sheet(options)
            offered = [
                one._replace(on_request=one.on_request or i == joined_sheet)
                for i, one in enumerate(self._sheets)
            ]
            return best_sheet(offered, options, progress)
        index = find_sheet(self.sheet_names, options.sheet)
        return index, read_sheet(self._sheets[index], progress)

    def completed(
        self, index: int, table: Table, options: TableOptions, progress: Progress | None = None
    ) -> Table:
        """A sheet with its towns' coordinates, if it has no others, and with any amounts that are joined."""
        table = with_town_coordinates(table, options, part_of(progress, 0, 0.5))
        if options.join is None:
            return table
        name, other = self._other_table(options, part_of(progress, 0.5, 1))
        own_name = self.sheet_names[index] or (self._path.stem if self._path else "")
        return joined(table, other, (own_name, name), options)

    def _joined_sheet(self, options: TableOptions) -> int | None:
        if isinstance(options.join, str | int) and len(self._sheets) > 1:
            with contextlib.suppress(SceneError):
                return find_sheet(self.sheet_names, options.join)
        return None

    def _other_table(self, options: TableOptions, progress: Progress | None) -> tuple[str, Table]:
        if (index := self._joined_sheet(options)) is not None:
            return self.sheet_names[index], read_sheet(self._sheets[index], progress)
        if is_frame(options.join):
            return "the other data frame", frame_table(options.join)
        path = Path(str(options.join))
        if not path.exists() and len(self._sheets) > 1:
            sheets = listed_names(self.sheet_names)
            raise SceneError(f"there is no sheet or file {shown(str(path))} to join; the sheets are {sheets}")
        with naming(path):
            file = SiteFile.of_bytes(read_bytes(path), path, None, part_of(progress, 0, _OPENING_SHARE))
            return path.name, file.read(TableOptions(), part_of(progress, _OPENING_SHARE, 1))[1]

"""A file of sites: its format, told by its content, and the choice among its sheets."""

import glob
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.pairs import with_pairs_split
from heron_gui.files.sites.columns.choose import choose_columns
from heron_gui.files.sites.formats import gis
from heron_gui.files.sites.formats.archive import Archive, gunzip
from heron_gui.files.sites.formats.delimited import read_delimited
from heron_gui.files.sites.formats.json_sites import json_sheets
from heron_gui.files.sites.formats.tsplib import is_tsplib, read_tsplib
from heron_gui.files.sites.formats.workbook import is_workbook, workbook_sheets
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.table import EmptySheetError, Sheet, Table
from heron_gui.files.text import decode, decode_pieces, opening_text, read_bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat")
SITE_FILTERS = {
    "Tables": TABLE_SUFFIXES,
    "Workbooks": (".xlsx", ".xlsm", ".xls", ".ods"),
    "GeoJSON and JSON records": (".geojson", ".json", ".geojsonl", ".jsonl", ".ndjson"),
    "KML and GPX": (".kml", ".kmz", ".gpx"),
    "Shapefiles and GeoPackages": (".shp", ".gpkg"),
    "TSPLIB": (".tsp", ".vrp"),
    "Archives": (".zip", ".gz"),
}
SITE_SUFFIXES = tuple(suffix for suffixes in SITE_FILTERS.values() for suffix in suffixes)

_ZIP_MAGIC, _GZIP_MAGIC, _XLS_MAGIC = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
BINARY_MAGIC = (*_ZIP_MAGIC, _GZIP_MAGIC, _XLS_MAGIC, gis.SHAPEFILE_MAGIC, gis.SQLITE_MAGIC)
_BEFORE_JSON = r"(?:(?:```|//|/\*).*\s+)*"  # a code fence or comments, which must not make it a table
_JSON_START = re.compile(_BEFORE_JSON + r'\x1e?(\{\s*["}]|\[\s*([\[{"\]\d-]|null))')
_XML_START = re.compile(
    r"<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|gpx|Document|Folder|Placemark|html)\b)", re.IGNORECASE
)
_LONGEST_BLANK = 1000  # bytes
_OPENING_SHARE = 0.3
_MOST_SHEETS_NAMED = 10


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
    return _open_sheets(data, None, encoding, progress, nested=True)


def _archive_sheets(archive: Archive, encoding: str | None, progress: Progress | None) -> list[Sheet]:
    readable = set(SITE_SUFFIXES) - set(SITE_FILTERS["Archives"])
    names = [name for name in archive.names if PurePosixPath(name).suffix.lower() in readable]
    if not names:
        raise SceneError("the archive holds no table, workbook, shapefile or other file of sites")
    if len(names) == 1:
        sheets = _member_sheets(archive, names[0], encoding, progress)
        return [sheet._replace(name=sheet.name if len(sheets) > 1 else names[0]) for sheet in sheets]

    def read(name: str, progress: Progress | None) -> Table:
        sheets = _member_sheets(archive, name, encoding, part_of(progress, 0, _OPENING_SHARE))
        return _best_sheet(sheets, TableOptions(), part_of(progress, _OPENING_SHARE, 1))[1]

    # A GTFS feed has its sites in stops.txt, beside far larger tables; notes come with most shapefiles.
    files = {name: PurePosixPath(name).name.lower() for name in names}
    main = [name for name in names if files[name] == "stops.txt"] or [
        name for name in names if not files[name].startswith("readme")
    ]
    return [Sheet(name, partial(read, name), on_request=bool(main) and name not in main) for name in names]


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
        return gis.geopackage_sheets(data)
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
    if _XML_START.match(opening):
        from heron_gui.files.sites.formats.xml_sites import xml_sheets  # xml.sax is slow to import

        return xml_sheets(data, encoding, progress)
    return [Sheet("", partial(_read_text, data, encoding))]


def _listed(names: list[str]) -> str:
    return ", ".join(map(shown, names[:_MOST_SHEETS_NAMED])) + (
        ", …" if len(names) > _MOST_SHEETS_NAMED else ""
    )


def _find_sheet(names: list[str], wanted: str | int) -> int:
    text = str(wanted).strip().casefold()
    for spelling in (str, lambda name: PurePosixPath(name).name, lambda name: PurePosixPath(name).stem):
        for index, name in enumerate(names):
            if spelling(name).strip().casefold() == text and not isinstance(wanted, int):
                return index
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(names):
        return int(text) - 1
    present = _listed(names) if any(names) else "only one table"
    raise SceneError(f"there is no sheet {shown(wanted)}; the file has {present}")


def _read_sheet(sheet: Sheet, progress: Progress | None) -> Table:
    table = sheet.read(progress)
    if not (len(table) and table.columns):
        raise EmptySheetError("the table is empty")
    return table if table.pairs else with_pairs_split(table)


def _evidence(table: Table, options: TableOptions) -> int:
    """2 if something names the table's coordinates, 1 if it has numbers that could be them, else 0."""
    for attempt in (options, TableOptions(weight="none")):
        try:
            columns = choose_columns(table, attempt)
        except SceneError:
            continue
        filled = all(table.columns[columns.chosen[role]].sample for role in "xy")
        if attempt is options and options.wanted_columns() and filled:
            return 3  # it has the columns that the user asked for
        return (1 if columns.by_position else 2) * filled
    return 0


def _best_sheet(sheets: list[Sheet], options: TableOptions, progress: Progress | None) -> tuple[int, Table]:
    """The first of those that most surely hold sites."""
    offered = [index for index, sheet in enumerate(sheets) if not sheet.on_request] or [0]
    if len(offered) == 1:
        return offered[0], _read_sheet(sheets[offered[0]], progress)
    best: tuple[int, Table] | None = None
    evidence: dict[int, int] = {}
    failures: dict[int, SceneError] = {}
    for done, index in enumerate(offered):
        try:
            table = _read_sheet(
                sheets[index], part_of(progress, done / len(offered), (done + 1) / len(offered))
            )
        except SceneError as error:
            failures[index] = error
            continue
        evidence[index] = _evidence(table, options)
        # One row beside many is a depot, or the centre of a map.
        if best is None or (evidence[index], len(table) > 1) > (evidence[best[0]], len(best[1]) > 1):
            best = index, table
    if best is None:
        index, failure = next(iter(failures.items()))
        raise SceneError(f"no sheet holds sites; in {shown(sheets[index].name)}, {failure}")
    index, table = best
    rivals = [other for other in evidence if other != index and evidence[other] >= min(evidence[index], 2)]
    rivals += [other for other, error in failures.items() if not isinstance(error, EmptySheetError)]
    if rivals:
        others = _listed([sheets[other].name for other in sorted(rivals)])
        notice = f"The sites are those of {shown(sheets[index].name)}, not of {others}. "
        notice += "Another sheet can be chosen (--sheet)."
        table = replace(table, notices=[notice, *table.notices])
    return index, table


class SiteFile:
    """`path` is needed only to find a shapefile's companions."""

    def __init__(
        self, data: bytes, path: Path | None, encoding: str | None, progress: Progress | None = None
    ) -> None:
        self._sheets = _open_sheets(data, path, encoding, progress)
        if not self._sheets:
            raise SceneError("the file has no sheet")
        self.sheet_names = [sheet.name for sheet in self._sheets]

    def read(self, options: TableOptions, progress: Progress | None = None) -> tuple[int, Table]:
        """The sheet that the options name, or else the one that holds sites, and its index."""
        if options.sheet is None:
            return _best_sheet(self._sheets, options, progress)
        index = _find_sheet(self.sheet_names, options.sheet)
        return index, _read_sheet(self._sheets[index], progress)

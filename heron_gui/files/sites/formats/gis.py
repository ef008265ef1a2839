"""Shapefiles and GeoPackages, through GDAL.

GDAL picks a driver by a file's content and name, and some drivers follow paths and addresses. So it sees
only copies, under names of ours in a folder of their own, whose first bytes have been checked.
"""

import codecs
import contextlib
import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.sites.formats.arrays import ArrayTable
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    Sheet,
    Table,
    require_site_count,
)
from heron_gui.files.text import assumed_encoding

SHAPEFILE_MAGIC = b"\0\0\x27\x0a"
SQLITE_MAGIC = b"SQLite format 3\0"
SHAPEFILE_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
_MULTIPATCH = 31  # a shape type
_CODE_PAGE_BYTE, _NO_CODE_PAGE = (
    29,
    (0, 0x57),
)  # of a .dbf; the second means the writer's own, whichever that was
_JUDGED_BYTES = 2**23
_SQL_NAME = r"""(?:"[^"]+"|'[^']+'|`[^`]+`|\[[^\]]+\]|\w+)"""
_SPATIAL_INDEX = re.compile(
    rf"CREATE\s+VIRTUAL\s+TABLE\s+{_SQL_NAME}\s+USING\s+rtree\s*\([^()]*\)", re.IGNORECASE
)


@contextlib.contextmanager
def _copied(files: Mapping[str, bytes]) -> Iterator[Path]:
    """The path of the first of the files, which are given by suffix."""
    from pyogrio import errors

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyogrio")  # such as that measures are dropped
        paths = [Path(folder, "sites" + suffix) for suffix in files]
        try:
            for path, data in zip(paths, files.values(), strict=True):
                path.write_bytes(data)
            yield paths[0]
        except UnicodeError:
            raise SceneError(
                "its text is not in the encoding that it states; set the encoding (--encoding)"
            ) from None
        except (errors.DataSourceError, errors.DataLayerError, sqlite3.Error, OSError, LookupError) as error:
            raise SceneError(
                f"cannot be read: {str(error).replace(folder, '').partition('.; ')[0]}"
            ) from None


def _decoded(text: Any, encoding: str | None) -> Any:
    """From Latin-1, which keeps every byte. A field's width may have cut its last character in two."""
    if not (encoding and isinstance(text, str)):
        return text
    return text.encode("latin-1", "replace").decode(encoding, "replace").rstrip("\ufffd")


def _read_layer(
    files: Mapping[str, bytes],
    layer: str | None,
    encoding: str | None,
    notices: list[str],
    progress: Progress | None,
) -> Table:
    """With an `encoding` the text is decoded here, and not by GDAL."""
    import pyogrio.raw  # slow to import, and few files need it
    import shapely

    with _copied(files) as path:
        as_stored = encoding and "ISO-8859-1"
        info = pyogrio.read_info(path, layer, as_stored, force_feature_count=True)
        count, is_spatial = info["features"], info["geometry_type"] is not None
        require_site_count(count)
        table, start = ArrayTable([str(_decoded(name, encoding)) for name in info["fields"]], is_spatial), 0
        while start < count:
            if progress:
                progress(start / count)
            _, ids, wkb, fields = pyogrio.raw.read(
                path, layer, as_stored, force_2d=True, skip_features=start, max_features=BLOCK_ROWS,
                return_fids=True, datetime_as_string=True,
            )  # fmt: skip
            if encoding:
                decode = np.frompyfunc(partial(_decoded, encoding=encoding), 1, 1)
                fields = [decode(one) if one.dtype == object else one for one in fields]
            table.add(fields, shapely.from_wkb(wkb, on_invalid="fix") if is_spatial else None)
            # A shapefile's count and its skipping include deleted records, which reading leaves out.
            start = int(ids[-1]) + 1 if ".shp" in files and len(ids) else start + BLOCK_ROWS
    return table.table("feature", crs=info["crs"], notices=notices)


def _dbf_encoding(files: Mapping[str, bytes], notices: list[str]) -> str | None:
    """That of the .cpg, or UTF-8 if the text is; None leaves it to the code page in the .dbf's header."""
    stated = files.get(".cpg", b"").decode("ascii", "ignore").strip()
    spellings = stated, f"cp{stated.rpartition(' ')[2]}", f"iso8859-{stated.removeprefix('8859')}"
    for name in spellings if stated else ():
        with contextlib.suppress(LookupError):
            return codecs.lookup(name).name
    dbf = files.get(".dbf", b"")
    text = (data := _dbf_text(dbf)).decode(errors="replace")
    whole, broken = len(re.findall("[^\0-\x7f\ufffd]", text)), text.count("\ufffd")
    if not broken or whole > 3 * broken:
        return "utf-8" if whole else None
    if dbf[_CODE_PAGE_BYTE] not in _NO_CODE_PAGE:
        return None
    page, _ = assumed_encoding(re.sub(rb"  +", b"\n", data), 0)
    notices.append(
        f"The .dbf states no encoding, so it was read as {page}. If names look wrong, set it (--encoding)."
    )
    return page


def _dbf_text(dbf: bytes) -> bytes:
    """The fields' names and the first records, without the binary numbers of the header."""
    header = int.from_bytes(dbf[8:10], "little")
    names = (dbf[start : start + 11] for start in range(32, header - 1, 32))
    return b" ".join([*names, dbf[header : header + _JUDGED_BYTES]])


def read_shapefile(files: Mapping[str, bytes], encoding: str | None, progress: Progress | None) -> Table:
    """`files` holds the .shp and those of its companions that exist, by suffix."""
    if not files[".shp"].startswith(SHAPEFILE_MAGIC):
        raise SceneError("this is not a shapefile")
    if ".shx" not in files:
        raise SceneError("a shapefile needs the .shx file of the same name beside it")
    if int.from_bytes(files[".shp"][32:36], "little") == _MULTIPATCH:
        raise SceneError(
            "this shapefile holds multipatch solids, which are not read; export their footprints"
        )
    notices = [] if ".dbf" in files else ["The shapefile has no .dbf file beside it, so no names or weights."]
    return _read_layer(
        {".shp": files[".shp"], **files}, None, encoding or _dbf_encoding(files, notices), notices, progress
    )


def _with_log_merged(data: bytes, log: bytes) -> bytes:
    """SQLite keeps a program's latest edits in a write-ahead log until that closes the file."""
    with _copied({".gpkg": data, ".gpkg-wal": log}) as path:
        with contextlib.closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return path.read_bytes()


def geopackage_sheets(data: bytes, log: bytes = b"") -> list[Sheet]:
    files = {".gpkg": _with_log_merged(data, log) if log else data}
    notices = [
        "The file is open in another program, so its latest edits were read from its -wal file."
    ] * bool(log)
    with _copied(files) as path, contextlib.closing(sqlite3.connect(path)) as database:
        entries = database.execute("SELECT type, name, coalesce(sql, '') FROM sqlite_master").fetchall()
        tables = {name for kind, name, sql in entries if kind == "table" and not _is_virtual(sql)}
        if "gpkg_contents" not in tables:
            raise SceneError("this is an SQLite database, but not a GeoPackage")
        # A virtual table other than a spatial index can stand for another file, and a view can run any query.
        if any(_is_virtual(sql) and not _SPATIAL_INDEX.fullmatch(sql) for _, _, sql in entries) or any(
            kind == "view" and name.lower().startswith("gpkg") for kind, name, _ in entries
        ):
            raise SceneError(
                "the GeoPackage has virtual tables, which may refer to other files and are not read"
            )
        layers = database.execute(
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes') "
            "ORDER BY data_type DESC, rowid"
        ).fetchall()
    sheets = [
        Sheet(name, partial(_read_layer, files, name, None, notices)) for (name,) in layers if name in tables
    ]
    if not sheets:
        raise SceneError("the GeoPackage has no table of features")
    return sheets


def _is_virtual(sql: str) -> bool:
    return bool(re.match(r"\s*CREATE\s+VIRTUAL\b", sql, re.IGNORECASE))

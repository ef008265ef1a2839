"""Shapefiles and GeoPackages, through GDAL.

GDAL picks a driver by a file's content and name, and some drivers follow paths and addresses. So it sees
only copies, under names of ours in a folder of their own, whose first bytes have been checked.
"""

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
from heron_gui.files.sites.formats.records import GEOMETRY_HEADER, GEOMETRY_PAIR
from heron_gui.files.sites.shapes import require_shape_count
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    Block,
    Column,
    EmptySheetError,
    Sheet,
    Table,
    require_column_count,
    require_site_count,
)

SHAPEFILE_MAGIC = b"\0\0\x27\x0a"
SQLITE_MAGIC = b"SQLite format 3\0"
SHAPEFILE_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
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


def _attribute_block(values: Any) -> Block:
    if values.dtype.kind in "fiu":
        return Block.of_numbers(values.astype(float))
    return Block.of_texts(
        ["" if value is None or isinstance(value, bytes) else str(value).strip() for value in values.tolist()]
    )


def _read_layer(
    files: Mapping[str, bytes],
    layer: str | None,
    encoding: str | None,
    notices: list[str],
    progress: Progress | None,
) -> Table:
    import pyogrio.raw  # slow to import, and few files need it
    import shapely

    with _copied(files) as path:
        info = pyogrio.read_info(path, layer, encoding, force_feature_count=True)
        count, spatial = info["features"], info["geometry_type"] is not None
        require_site_count(count)
        require_column_count(len(info["fields"]))
        header = [*GEOMETRY_HEADER * spatial, *map(str, info["fields"])]
        blocks: list[list[Block]] = [[] for _ in header]
        shapes: dict[int, Any] = {}
        read = 0
        for start in range(0, count, BLOCK_ROWS):
            if progress:
                progress(start / count)
            _, rows, wkb, fields = pyogrio.raw.read(
                path, layer, encoding, force_2d=True, skip_features=start, max_features=BLOCK_ROWS,
                return_fids=True, datetime_as_string=True,
            )  # fmt: skip
            new = list(map(_attribute_block, fields))
            if spatial:
                geometries = shapely.from_wkb(wkb, on_invalid="fix")
                vertices, owners = shapely.get_coordinates(geometries, return_index=True)
                first = np.full((len(geometries), 2), np.nan)
                filled, places, counts = np.unique(owners, return_index=True, return_counts=True)
                first[filled] = vertices[places]
                shapes |= {read + row: geometries[row] for row in filled[counts > 1].tolist()}
                require_shape_count(len(shapes))
                new = [*map(Block.of_numbers, first.T), *new]
            for column, block in zip(blocks, new, strict=True):
                column.append(block)
            read += len(rows)
    if not read:
        raise EmptySheetError("the layer has no features")
    pairs = [GEOMETRY_PAIR] if spatial else []
    return Table(
        header,
        list(map(Column, blocks)),
        np.arange(1, read + 1),
        "feature",
        pairs=pairs,
        shapes=shapes,
        crs=info["crs"],
        notices=notices,
    )


def read_shapefile(files: Mapping[str, bytes], encoding: str | None, progress: Progress | None) -> Table:
    """`files` holds the .shp and those of its companions that exist, by suffix."""
    if not files[".shp"].startswith(SHAPEFILE_MAGIC):
        raise SceneError("this is not a shapefile")
    if ".shx" not in files:
        raise SceneError("a shapefile needs the .shx file of the same name beside it")
    notices = [] if ".dbf" in files else ["The shapefile has no .dbf file beside it, so no names or weights."]
    return _read_layer({".shp": files[".shp"], **files}, None, encoding, notices, progress)


def geopackage_sheets(data: bytes) -> list[Sheet]:
    files = {".gpkg": data}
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
        Sheet(name, partial(_read_layer, files, name, None, [])) for (name,) in layers if name in tables
    ]
    if not sheets:
        raise SceneError("the GeoPackage has no table of features")
    return sheets


def _is_virtual(sql: str) -> bool:
    return bool(re.match(r"\s*CREATE\s+VIRTUAL\b", sql, re.IGNORECASE))

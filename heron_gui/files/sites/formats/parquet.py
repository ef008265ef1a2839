"""Parquet and GeoParquet."""

import contextlib
import io
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.sites.formats.arrays import ArrayTable
from heron_gui.files.sites.table import WGS84, Table

PARQUET_MAGIC = b"PAR1"


@contextlib.contextmanager
def _reader_errors() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # arro3 raises plain exceptions, and a panic in Rust is a BaseException that cannot be imported.
        if type(error) in (Exception, ValueError, OSError) or type(error).__name__ == "PanicException":
            raise SceneError(f"the Parquet file cannot be read: {error}") from None
        raise


def _geometry_column(metadata: dict[bytes, bytes]) -> tuple[str | None, str | None]:
    """Its name and its coordinate system."""
    try:
        geo = json.loads(metadata.get(b"geo", b"null"))
        details = geo and geo["columns"][geo["primary_column"]]
        if not details:
            return None, None
        if details["encoding"] != "WKB":
            raise SceneError("GeoParquet is read with WKB geometries, and this file has GeoArrow ones")
        if not (crs := details.get("crs", WGS84)) or isinstance(crs, str):
            return geo["primary_column"], crs
        if "id" not in crs:
            raise SceneError("the file's coordinate system has no code; save it in one such as EPSG:4326")
        return geo["primary_column"], f"{crs['id']['authority']}:{crs['id']['code']}"
    except (KeyError, TypeError, json.JSONDecodeError):
        raise SceneError("the GeoParquet file's description of its geometry is damaged") from None


def _values(column: Any) -> Any:
    from arro3.core import DataType

    if (DataType.is_floating(column.type) or DataType.is_integer(column.type)) and not column.null_count:
        return column.to_numpy()
    if DataType.is_temporal(column.type):
        column = column.cast(DataType.string())
    return np.fromiter(column.to_pylist(), object)


def read_parquet(data: bytes, progress: Progress | None) -> Table:
    import arro3.io  # few files need it

    with _reader_errors():
        reader = arro3.io.read_parquet(io.BytesIO(data))
        names, (geometry, crs) = reader.schema.names, _geometry_column(reader.schema.metadata)
        table = ArrayTable([name for name in names if name != geometry], geometry in names)
        for batch in reader:
            if progress:
                progress(0)
            columns, shapes = list(map(_values, batch.columns)), None
            if geometry in names:
                import shapely

                shapes = shapely.from_wkb(columns.pop(names.index(geometry)), on_invalid="ignore")
            table.add(columns, shapes)
    return table.table("row", crs=crs)

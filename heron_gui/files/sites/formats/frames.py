"""Data frames of pandas, GeoPandas and polars. None of them is imported."""

from typing import Any

import numpy as np

from heron_gui.files.sites.formats.arrays import ArrayTable
from heron_gui.files.sites.table import BLOCK_ROWS, Table, require_site_count


def is_frame(source: Any) -> bool:
    return hasattr(source, "columns") and hasattr(source, "to_numpy")


def _series_of(frame: Any) -> list[Any]:
    if hasattr(frame, "get_columns"):
        return list(frame.get_columns())
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":  # it holds names or ids
        frame = frame.reset_index(allow_duplicates=True)
    return [series for _, series in frame.items()]


def _heading(label: Any) -> str:
    """pandas numbers the columns of a frame that has no headings."""
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(part.strip() for part in parts if isinstance(part, str)).strip()


def crs_text(crs: Any) -> str | None:
    """From pyproj's CRS."""
    if not hasattr(crs, "to_authority"):
        return None
    code = crs.to_authority(min_confidence=100)
    return ":".join(code) if code else str(crs.to_wkt())


def frame_table(frame: Any) -> Table:
    require_site_count(len(frame))
    geometry = getattr(frame, "active_geometry_name", None)
    series = [one for one in _series_of(frame) if geometry is None or one.name != geometry]
    shapes = None if geometry is None else np.asarray(frame.geometry.array)
    table, columns = (
        ArrayTable([_heading(one.name) for one in series], shapes is not None),
        [one.to_numpy() for one in series],
    )
    for rows in (slice(start, start + BLOCK_ROWS) for start in range(0, len(frame), BLOCK_ROWS)):
        table.add([column[rows] for column in columns], None if shapes is None else shapes[rows])
    return table.table("row", crs=None if geometry is None else crs_text(frame.crs))

"""JSON's values as the cells of a table."""

import json
from collections.abc import Iterator
from typing import Any

from heron_gui.common.progress import Progress
from heron_gui.files.sites.table import BLOCK_ROWS, LARGEST_EXACT_INTEGER, Cell

GEOMETRY_TYPES = {
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
    "GeometryCollection",
}


DEEPEST_FIELD = 4  # levels of objects within a record, or round a list of records, that are looked into


def json_cell(value: Any) -> Cell:
    if type(value) is float or (type(value) is int and abs(value) < LARGEST_EXACT_INTEGER):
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


def type_of(value: Any) -> str | None:
    kind = value.get("type") if isinstance(value, dict) else None
    return kind if isinstance(kind, str) else None


def flattened(record: Any, prefix: str = "", depth: int = 0) -> dict[str, Cell]:
    """{"at": {"lat": 1}} has the field "at.lat"."""
    fields: dict[str, Cell] = {}
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict) and depth < DEEPEST_FIELD and type_of(value) not in GEOMETRY_TYPES:
            fields |= flattened(value, f"{prefix}{key}.", depth + 1)
        else:
            fields[prefix + key.strip()] = json_cell(value)
    return fields


def reported(items: list[Any], progress: Progress | None) -> Iterator[Any]:
    for start in range(0, len(items), BLOCK_ROWS // 10):
        if progress:
            progress(start / len(items))
        yield from items[start : start + BLOCK_ROWS // 10]

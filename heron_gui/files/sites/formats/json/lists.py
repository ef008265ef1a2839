"""JSON: finds its lists of features or records, and reads the records."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from heron_gui.common import limits
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.json_errors import json_errors
from heron_gui.files.sites.cells.headings import Match, coordinate_match
from heron_gui.files.sites.formats.json.features import feature_table, is_our_export
from heron_gui.files.sites.formats.json.overpass import overpass_table
from heron_gui.files.sites.formats.json.values import (
    DEEPEST_FIELD,
    GEOMETRY_TYPES,
    flattened,
    json_cell,
    reported,
    type_of,
)
from heron_gui.files.sites.formats.records import RecordTable
from heron_gui.files.sites.table import BLOCK_ROWS, Sheet, Table

_BETWEEN_VALUES = re.compile(r"[\s\x1e]*")
_PARSING_SHARE = 0.5


def _parse(text: str, progress: Progress | None) -> Any:
    """One value, or a list of those that stand one to a line."""
    expected, seen = text.count("{") + 1, 0

    def count(entries: dict[str, Any]) -> dict[str, Any]:
        """Calling back into Python also lets other threads run."""
        nonlocal seen
        seen += 1
        if progress and seen % BLOCK_ROWS == 0:
            progress(seen / expected)
        return entries

    decoder, values, position = json.JSONDecoder(object_hook=count, strict=False), [], 0
    with json_errors("the JSON is nested too deeply"):
        while (gap := _BETWEEN_VALUES.match(text, position)) and gap.end() < len(text):
            value, position = decoder.raw_decode(text, gap.end())
            values.append(value)
    return values[0] if len(values) == 1 else values


def _record_table(items: list[Any], headings: list[str], progress: Progress | None) -> Table:
    """`headings` are for records that are lists."""
    records = RecordTable("record")
    all_text = isinstance(items[0], list) and all(isinstance(cell, str) for cell in items[0])
    if not headings and all_text and coordinate_match(items[0]) >= Match.WORD:
        headings, items = items[0], items[1:]
    for item in reported(items, progress):
        if isinstance(item, list):
            records.add({f"\0{index}": json_cell(value) for index, value in enumerate(item)})
        else:
            records.add(flattened(item))
    table = records.table()
    by_key = {f"\0{index}": heading for index, heading in enumerate(headings)}
    table.header[:] = [by_key.get(key, "") if key.startswith("\0") else key for key in table.header]
    return table


def _declared_headings(holder: dict[str, Any]) -> list[str]:
    """Those beside a list of rows, as pandas and open-data portals write them."""
    view = holder.get("meta", {}).get("view") if isinstance(holder.get("meta"), dict) else None
    listed = holder.get("columns") or holder.get("fields") or (isinstance(view, dict) and view.get("columns"))
    if not isinstance(listed, list):
        return []
    return [str(one.get("name", one.get("id", "")) if isinstance(one, dict) else one) for one in listed]


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict | list) for item in value[:10])


def _holds_sites(value: Any) -> bool:
    return _holds_records(value) and coordinate_match(flattened(value[0])) >= Match.WORD


def _nested_sheets(records: list[Any], first: Any) -> Iterator[Sheet]:
    """Records such as regions may each hold a list of sites. Those under one key make one sheet."""
    for key, member in first.items() if isinstance(first, dict) else ():
        if _holds_sites(member):
            lists = (record.get(key) for record in records if isinstance(record, dict))
            sites = [site for one in lists if isinstance(one, list) for site in one]
            yield Sheet(key, partial(_record_table, sites, []))


def _sheets(value: Any, name: str, holder: dict[str, Any], depth: int) -> Iterator[Sheet]:
    """Every list of records within a value."""
    if _holds_records(value):
        first = next(item for item in value if isinstance(item, dict | list))
        if type_of(first) in {"Feature", *GEOMETRY_TYPES} or (
            name == "features" and first and {"geometry", "attributes"} & {*map(str, first)}
        ):
            yield Sheet(name, partial(feature_table, holder, value))
        elif name == "elements" and any(type_of(item) in ("node", "way", "relation") for item in value):
            yield Sheet(name, partial(overpass_table, holder, value))
        else:
            yield Sheet(name or "records", partial(_record_table, value, _declared_headings(holder)))
            yield from _nested_sheets(value, first)
    elif not isinstance(value, dict) or not value or depth > DEEPEST_FIELD:
        return
    elif type_of(value) in {"Feature", *GEOMETRY_TYPES}:
        yield Sheet(name, partial(feature_table, value, [value]))
    elif is_our_export(value):  # its facilities stand among the sites, and are none
        for role, sheet in (("site", "sites"), ("facility", "facilities")):
            chosen = [one for one in value["features"] if flattened(one).get("properties.role") == role]
            yield Sheet(sheet, partial(feature_table, value, chosen), on_request=role == "facility")
    elif type_of(value) == "FeatureCollection":
        yield from _sheets(value.get("features"), name or "features", value, depth + 1)
    elif records := _keyed_records(value):
        yield Sheet(name, partial(_record_table, records, []))
    else:
        for key, member in value.items():
            yield from _sheets(member, key, value, depth + 1)


def _keyed_records(entries: dict[str, Any]) -> list[dict[str, Any]]:
    """The records of an object of columns, or of an object with a record or a pair under each name."""
    members = list(entries.values())
    if coordinate_match(list(entries)[: limits.TABLE_COLUMNS]) >= Match.WORD:
        if not any(
            _holds_records(member) or isinstance(member, list) for member in members
        ) and not isinstance(members[0], dict):
            return [entries]
        columns = {
            key: dict(enumerate(member)) if isinstance(member, list) else member
            for key, member in entries.items()
            if isinstance(member, list | dict) and not _holds_records(member)
        }
        rows = dict.fromkeys(row for column in columns.values() for row in column)
        return (
            [{key: column.get(row) for key, column in columns.items()} for row in rows]
            if coordinate_match(columns)
            else []
        )
    if all(isinstance(member, dict) for member in members):
        if any(_holds_sites(value) for value in members[0].values()):
            return []  # its own place is only the centre of those
        named = all(coordinate_match(flattened(one)) >= Match.WORD for one in members[:2])
        named = named and all(len(flattened(one)) <= 2 * len(flattened(members[0])) for one in members[:2])
        alike = (
            len(members) > 1
            and members[0].keys() == members[-1].keys()
            and not any(map(_holds_records, members[0].values()))
        )
        return [{"key": key, **member} for key, member in entries.items()] if named or alike else []
    if all(
        isinstance(member, list) and len(member) == 2 and not _holds_records(member) for member in members
    ):
        return [{"name": key, "coordinates": member} for key, member in entries.items()]
    return []


def json_sheets(text: str, progress: Progress | None) -> list[Sheet]:
    document = _parse(text, part_of(progress, 0, _PARSING_SHARE))
    if type_of(document) == "Topology":
        raise SceneError("TopoJSON is not read; convert it to GeoJSON")
    sheets = list(_sheets(document, "", {}, 0))
    if not sheets:
        raise SceneError("the JSON holds no features and no list of records")
    return sheets

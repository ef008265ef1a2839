"""From the scene file's structure to the keywords of `Scene`."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from heron_gui.common import fields
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown, suggestion
from heron_gui.geo.projection import MapProjection
from heron_gui.scene_format import FORMAT, INTERSECTION_TYPE, PROJECTION_TYPE, SET_DEFAULTS, VERSION
from heron_gui.scene_format.columns import read_columns
from heron_gui.sets import SET_TYPES, ClosedSet
from heron_gui.sets.intersection import Intersection

_SETS_PER_REPORT = 1000
_FEW_SETS = 16  # fewer are read quicker one by one
_SEPARATORS = str.maketrans("", "", " \t-_")  # "half-plane" and "Half plane" are halfplane
_TYPES_BY_NAME = {name: set_type for set_type in SET_TYPES for name in set_type.type_names}


def read_structure(
    data: Mapping[str, Any], keywords: Sequence[str], progress: Progress | None = None
) -> dict[str, Any]:
    """A fault raises `SceneError`, which names its place."""
    if not isinstance(data, Mapping):
        raise SceneError(f"a scene must be an object with 'targets', got {shown(data)}")
    _require_known_format({str(key).strip().lower(): value for key, value in data.items()})
    values = fields.known_keys(data, ("format", "version", *keywords))
    values = {key: value for key, value in values.items() if value is not None and key in keywords}
    if "targets" not in values:
        raise SceneError("is missing", "targets")
    values["targets"] = fields.read(
        lambda sets: _targets_from_list(sets, progress), values["targets"], "targets"
    )
    for key, reader in _SCENE_READERS.items():
        if key in values:
            values[key] = fields.read(reader, values[key], key)
    return values


def _require_known_format(data: dict[str, Any]) -> None:
    if str(data.get("format", FORMAT)).strip().lower() != FORMAT:
        raise SceneError(f"must be '{FORMAT}', got {shown(data['format'])}", "format")
    version = fields.read(
        lambda value: fields.whole_number(value, 10**9), data.get("version", VERSION), "version"
    )
    if version > VERSION:
        raise SceneError(
            f"is {version}, newer than the {VERSION} that this program reads; upgrade heron-gui", "version"
        )


def _set_from_dict(data: Any) -> ClosedSet:
    if type(data) is not dict and not isinstance(data, Mapping):
        raise SceneError(f"must be an object with a 'type', got {shown(data)}")
    values = dict(data)
    written = values.pop("type", None)
    if written is None:
        written = values.pop(next((key for key in values if str(key).strip().lower() == "type"), None), None)
    if written is None:
        raise SceneError("is missing", "type")
    set_type = _TYPES_BY_NAME.get(str(written).lower().translate(_SEPARATORS))
    if set_type is None:
        if str(written).strip().lower() == INTERSECTION_TYPE:
            raise SceneError("cannot be 'intersection' here: only the constraint may be one", "type")
        raise SceneError(f"{shown(written)} is not known; {suggestion(str(written), _TYPES_BY_NAME)}", "type")
    declared = set_type.declared()
    if not values.keys() <= declared.keys():
        values = fields.known_keys(values, declared)
    if "sets" in values:
        values["sets"] = fields.read(_sets_from_list, values["sets"], "sets")
    try:
        return set_type(**values)
    except TypeError:
        for key in declared:
            if key not in values and key not in SET_DEFAULTS[set_type]:
                raise SceneError("is missing", key) from None
        raise


def _sets_from_list(entries: Any) -> tuple[ClosedSet, ...]:
    return fields.each(_set_from_dict, entries, "sets")


def _alike_sets(entries: Sequence[Any]) -> list[ClosedSet] | None:
    """None unless the entries are of one kind, with the same keys, and free of faults."""
    if len(entries) < _FEW_SETS or set(map(type, entries)) != {dict}:
        return None
    keys, written = entries[0].keys(), entries[0].get("type")
    set_type = _TYPES_BY_NAME.get(written) if isinstance(written, str) else None
    if set_type is None or "columns" in keys or not keys - {"type"} <= set_type.declared().keys():
        return None
    try:
        kinds = [entry["type"] for entry in entries]
        if set(map(len, entries)) == {len(keys)} and kinds.count(written) == len(entries):
            return read_columns(set_type, entries)
    except (SceneError, KeyError):
        pass  # reading one by one names the fault
    return None


@contextmanager
def _garbage_collection_paused() -> Iterator[None]:
    """Sets hold no cycles, and collecting while they are made would add half to the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_garbage_collection_paused()
def _targets_from_list(entries: Any, progress: Progress | None) -> list[ClosedSet]:
    if not fields.is_list(entries):
        raise SceneError(f"must be a list of sets, got {shown(entries)}")
    sets: list[ClosedSet] = []
    for first in range(0, len(entries), _SETS_PER_REPORT):
        if progress:
            progress(first / len(entries))
        batch = entries[first : first + _SETS_PER_REPORT]
        sets += _alike_sets(batch) or fields.each(_set_from_dict, batch, "sets", first)
    return sets


def _constraint_from_dict(data: Any) -> ClosedSet | Intersection:
    entries = data.items() if isinstance(data, Mapping) else ()
    words = [
        (str(key).strip().lower(), value.strip().lower()) for key, value in entries if isinstance(value, str)
    ]
    if ("type", INTERSECTION_TYPE) not in words:
        return _set_from_dict(data)
    values = fields.known_keys(data, ("type", "sets"))
    if "sets" not in values:
        raise SceneError("is missing", "sets")
    return Intersection(
        fields.read(lambda sets: fields.each(_constraint_from_dict, sets, "sets"), values["sets"], "sets")
    )


def _projection_from_dict(data: Any) -> MapProjection:
    values = fields.known_keys(data, ("type", "center"))
    if str(values.get("type")).lower() != PROJECTION_TYPE:
        raise SceneError(f"must be '{PROJECTION_TYPE}', got {shown(values.get('type'))}", "type")
    centre = fields.read(fields.position, values.get("center"), "center")
    fields.require_dimension(centre, 2, "center")
    return MapProjection(*centre)


_SCENE_READERS: dict[str, fields.Reader] = {
    "constraint": _constraint_from_dict,
    "avoid": _sets_from_list,
    "projection": _projection_from_dict,
}

"""From the scene file's structure to the keywords of `Scene`."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from heron_gui import fields
from heron_gui.errors import SceneError, shown, suggestion
from heron_gui.geo.projection import MapProjection
from heron_gui.progress import Progress
from heron_gui.scene_format import FORMAT, INTERSECTION_TYPE, PROJECTION_TYPE, SET_DEFAULTS, VERSION
from heron_gui.sets import SET_TYPES, ConvexSet
from heron_gui.sets.intersection import Intersection

_SETS_PER_REPORT = 1000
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


def _set_from_dict(data: Any) -> ConvexSet:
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
    try:
        return set_type(**values)
    except TypeError:
        for key in declared:
            if key not in values and key not in SET_DEFAULTS[set_type]:
                raise SceneError("is missing", key) from None
        raise


def _targets_from_list(sets: Any, progress: Progress | None) -> tuple[ConvexSet, ...]:
    counter = itertools.count()

    def read_and_report(data: Any) -> ConvexSet:
        if progress and (done := next(counter)) % _SETS_PER_REPORT == 0:
            progress(done / len(sets))
        return _set_from_dict(data)

    return fields.each(read_and_report if progress else _set_from_dict, sets, "sets")


def _constraint_from_dict(data: Any) -> ConvexSet | Intersection:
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
    "projection": _projection_from_dict,
}

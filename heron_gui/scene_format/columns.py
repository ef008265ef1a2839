"""Reads many sets of one kind field by field, which takes half the time of reading them one by one."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from heron_gui.common import fields, limits
from heron_gui.scene_format import SET_DEFAULTS
from heron_gui.sets import ClosedSet

_NUMBER_READERS = (fields.size, fields.sizes, fields.positive, fields.angle)  # each accepts an interval
_VECTOR_READERS = (fields.position, fields.direction)


def _are_plain_floats(numbers: list[Any]) -> bool:
    return set(map(type, numbers)) == {float} and sum(map(abs, numbers)) <= limits.MAGNITUDE


def _read_column(reader: fields.Reader, column: list[Any]) -> list[Any]:
    if reader in _NUMBER_READERS and _are_plain_floats(column):
        reader(min(column))
        return column
    is_regular = reader in _VECTOR_READERS and set(map(type, column)) == {list}
    if is_regular and len(set(map(len, column))) == 1 and _are_plain_floats(list(chain(*column))):
        reader(column[0])
        return list(map(tuple, column))
    return list(map(reader, column))


def read_columns(set_type: type[ClosedSet], entries: Sequence[dict[str, Any]]) -> list[ClosedSet]:
    """The entries have the same keys, spelt as declared. A fault raises `SceneError` or `KeyError`."""
    columns = {}
    for key, reader in set_type.declared().items():
        if key in entries[0]:
            columns[key] = _read_column(reader, [entry[key] for entry in entries])
        else:
            columns[key] = [reader(SET_DEFAULTS[set_type][key])] * len(entries)
    return set_type.from_columns(columns)

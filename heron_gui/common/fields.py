"""The kinds of field a set may declare, each with the reader that validates it."""

import dataclasses
import math
from collections.abc import Callable, Collection, Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from heron_gui.common import limits
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError, shown, suggestion

Vector: TypeAlias = tuple[float, ...]
Reader: TypeAlias = Callable[[Any], Any]

_LARGEST = limits.MAGNITUDE
_ROWS_PER_PIECE = 50_000  # numpy holds the GIL while it converts a list
_FEW_ROWS = 100  # so few are read quicker without numpy
_PLAIN_NUMBERS = {float, int}


def declare(reader: Reader, default: Any = dataclasses.MISSING, *, keyword: bool = False) -> Any:
    """A dataclass field that is read by `reader`. Files and the property editor work from these."""
    return dataclasses.field(default=default, kw_only=keyword, metadata={"reader": reader})


def read(reader: Reader, value: Any, place: str) -> Any:
    try:
        return reader(value)
    except SceneError as error:
        raise error.within(place) from None


def number(value: Any) -> float:
    if type(value) not in _PLAIN_NUMBERS:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise SceneError(f"must be a number, got {shown(value)}")
        value = float(value) if isinstance(value, np.floating) else value  # the limit overflows a float32
    if -_LARGEST <= value <= _LARGEST:
        return float(value)
    if value != value or value in (math.inf, -math.inf):
        raise SceneError(f"must be a finite number, got {shown(value)}")
    raise SceneError(f"must be at most {_LARGEST:g} in size, got {shown(value)}")


def size(value: Any) -> float:
    result = number(value)
    if result < 0:
        raise SceneError(f"must not be negative, got {shown(result)}")
    return result


def positive(value: Any) -> float:
    result = number(value)
    if result <= 0:
        raise SceneError(f"must be greater than 0, got {shown(value)}")
    return result


def weight(value: Any) -> float:
    result = size(value)
    if 0 < result < limits.SMALLEST_WEIGHT:
        raise SceneError(f"must be 0 or at least {limits.SMALLEST_WEIGHT:g}, got {shown(result)}")
    return result


def angle(value: Any) -> float:
    """Degrees, anticlockwise."""
    return number(value)


def switch(value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise SceneError(f"must be true or false, got {shown(value)}")
    return bool(value)


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise SceneError(f"must be text, got {shown(value)}")
    return value


def choice(value: Any, known: Collection[str], aliases: Mapping[str, str]) -> str:
    word = text(value).strip().lower()
    if (word := aliases.get(word, word)) not in known:
        raise SceneError(f"{shown(value)} is not known; {suggestion(word, known)}")
    return word


def is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.ndim > 0)


def each(reader: Reader, values: Any, what: str, first_index: int = 0) -> tuple[Any, ...]:
    """Read every item of a list, naming the index of the first bad one."""
    if not is_list(values):
        raise SceneError(f"must be a list of {what}, got {shown(values)}")
    items: list[Any] = []
    try:
        for value in values:
            items.append(reader(value))
    except SceneError as error:
        raise error.within(f"[{first_index + len(items)}]") from None
    return tuple(items)


def direction(value: Any) -> Vector:
    if is_list(value) and not 0 < len(value) <= limits.DIMENSION:
        raise SceneError(f"must have from 1 to {limits.DIMENSION} coordinates, got {len(value)}")
    if type(value) in (list, tuple) and set(map(type, value)) == {float} and sum(map(abs, value)) <= _LARGEST:
        return tuple(value)
    return each(number, value, "numbers")  # the slow reader names the fault


def position(value: Any) -> Vector:
    """Like a direction, but it moves with its set."""
    return direction(value)


def sizes(value: Any) -> float | Vector:
    """One size for all axes, or one for each."""
    return each(size, value, "sizes") if is_list(value) else size(value)


def directions(value: Any) -> tuple[Vector, ...]:
    rows = each(direction, value, "coordinate lists")
    for index, row in enumerate(rows):
        require_dimension(row, len(rows[0]), f"[{index}]")
    return rows


def positions(value: Any) -> tuple[Vector, ...]:
    array = _bulk(value, 2) if is_list(value) and len(value) > _FEW_ROWS else None
    if array is None or array.shape[1] > limits.DIMENSION:
        return directions(value)
    return tuple(zip(*array.T.tolist(), strict=True))


def require_dimension(coordinates: Vector, dimension: int, place: str) -> None:
    if len(coordinates) != dimension:
        raise SceneError(f"has dimension {len(coordinates)}, but {dimension} is expected", place)


def _bulk(value: Any, axes: int) -> Array | None:
    """A private copy of a regular block of numbers within the limit, or None if it is anything else."""
    if isinstance(value, list | tuple) and len(value) > _ROWS_PER_PIECE:
        starts = range(0, len(value), _ROWS_PER_PIECE)
        pieces = [_bulk(value[start : start + _ROWS_PER_PIECE], axes) for start in starts]
        regular = [piece for piece in pieces if piece is not None]
        if len(regular) < len(pieces) or len({piece.shape[1:] for piece in regular}) > 1:
            return None
        return np.concatenate(regular)
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    if array.ndim != axes or array.dtype.kind not in "fiu" or array.size == 0:
        return None
    if not isinstance(value, np.ndarray):  # numpy would read true as 1
        items = value if axes == 1 else (item for row in value for item in row)
        if bool in set(map(type, items)):
            return None
    array = np.array(array, dtype=float, order="C")
    return array if array.min() >= -_LARGEST and array.max() <= _LARGEST else None


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def position_array(value: Any) -> Array:
    array = _bulk(value, 2)
    if array is None or array.shape[1] > limits.DIMENSION:
        array = np.array(positions(value), dtype=float)  # the slow reader names the fault
    if len(array) == 0:
        raise SceneError("must hold at least one point")
    return _frozen(array)


def weight_array(value: Any) -> Array | None:
    if value is None:
        return None
    array = _bulk(value, 1)
    if array is None or ((array < limits.SMALLEST_WEIGHT) & (array != 0)).any():
        array = np.array(each(weight, value, "weights"), dtype=float)
    return _frozen(array)


def texts(value: Any) -> tuple[str, ...] | None:
    if isinstance(value, list | tuple) and set(map(type, value)) == {str}:
        return tuple(value)  # the quick way
    return None if value is None else each(text, value, "texts")


def whole_number(value: Any, largest: float, least: int = 1) -> int:
    whole = number(value)
    if not (whole.is_integer() and least <= whole <= largest):
        raise SceneError(f"must be a whole number from {least} to {largest:,}, got {shown(whole)}")
    return int(whole)


def optional(reader: Reader) -> Reader:
    return lambda value: None if value is None else reader(value)


def known_keys(data: Any, known: Collection[str]) -> dict[str, Any]:
    """An object's entries under their lower-case keys."""
    if not isinstance(data, Mapping):
        raise SceneError(f"must be an object, got {shown(data)}")
    values = {}
    for written, value in data.items():
        key = written if written in known else str(written).strip().lower()
        if key not in known:
            place = shown(written).strip("'") if key.isidentifier() else shown(written)
            raise SceneError(f"is not a known key; {suggestion(key, known)}", place)
        if key in values:
            raise SceneError("is given twice", key)
        values[key] = value
    return values

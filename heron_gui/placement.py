"""Facilities as a scene remembers them: their names and numbers, a saved answer, and plans that were kept."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Self

from heron_gui.common import fields, limits
from heron_gui.common.fields import Vector
from heron_gui.errors import SceneError


class _Record:
    """A dataclass that is checked when it is read from a file, and written without its defaults."""

    readers: ClassVar[dict[str, fields.Reader]]
    __dataclass_fields__: ClassVar[dict[str, Any]]

    @classmethod
    def read(cls, value: Any) -> Self:
        if isinstance(value, cls):
            return value
        given = fields.known_keys(value, cls.readers)
        for field in dataclasses.fields(cls):
            if field.default is dataclasses.MISSING and field.name not in given:
                raise SceneError("is missing", field.name)
        return cls(**{key: fields.read(cls.readers[key], one, key) for key, one in given.items()})

    def to_dict(self) -> dict[str, Any]:
        values = ((field, getattr(self, field.name)) for field in dataclasses.fields(self))
        return {field.name: value for field, value in values if value != field.default}


def facility_number(value: Any) -> int:
    return fields.whole_number(value, limits.FACILITY_NUMBER)


def _index(value: Any) -> int:
    return fields.whole_number(value, limits.CANDIDATES, 0)


@dataclass(frozen=True)
class Facility(_Record):
    """A capacity or an opening cost of None is the scene's own."""

    number: int
    at: Vector
    name: str = ""
    fixed: bool = False
    capacity: float | None = None
    opening_cost: float | None = None
    candidate: int | None = None

    readers: ClassVar[dict[str, fields.Reader]] = {
        "number": facility_number,
        "at": fields.position,
        "name": fields.text,
        "fixed": fields.switch,
        "capacity": fields.optional(fields.size),
        "opening_cost": fields.optional(fields.size),
        "candidate": fields.optional(_index),
    }


def read_facilities(value: Any) -> tuple[Facility, ...]:
    if fields.is_list(value) and len(value) > 2 * limits.FACILITIES:
        raise SceneError(f"must hold at most {2 * limits.FACILITIES:,} facilities, got {len(value):,}")
    facilities = fields.each(Facility.read, value, "facilities")
    if len({one.number for one in facilities}) < len(facilities):
        raise SceneError("must all have different numbers")
    return facilities


def _placed_then_fixed(value: Any) -> tuple[Facility, ...]:
    facilities = read_facilities(value)
    if not facilities or [one.fixed for one in facilities] != sorted(one.fixed for one in facilities):
        raise SceneError("must hold at least one facility, and the fixed ones last")
    return facilities


@dataclass(frozen=True)
class Placement(_Record):
    """`value` is what it cost when it was kept, and so tells whether the scene has changed since.

    `assignment` is kept only under capacities, where a site need not use its nearest facility.
    """

    facilities: Sequence[Facility]
    value: float
    name: str = ""
    assignment: Sequence[int] = ()

    readers: ClassVar[dict[str, fields.Reader]] = {
        "facilities": _placed_then_fixed,
        "value": fields.size,
        "name": fields.text,
        "assignment": partial(fields.each, _index, what="indices"),
    }

    @property
    def placed(self) -> list[Facility]:
        return [one for one in self.facilities if not one.fixed]

    @property
    def fixed(self) -> list[Facility]:
        return [one for one in self.facilities if one.fixed]


def read_plans(value: Any) -> tuple[Placement, ...]:
    if fields.is_list(value) and len(value) > limits.KEPT_PLANS:
        raise SceneError(f"must be at most {limits.KEPT_PLANS}, got {len(value):,}")
    plans = fields.each(Placement.read, value, "plans")
    if len({plan.name for plan in plans if plan.name.strip()}) < len(plans):
        raise SceneError("must each have a name, and no two the same")
    return plans

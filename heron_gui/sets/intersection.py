"""The intersection of several sets, as a constraint."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from heron_gui.common import fields, limits
from heron_gui.errors import SceneError, shown
from heron_gui.sets.base import ClosedSet
from heron_gui.sets.point import Points


def constraint_set(value: Any) -> ClosedSet:
    if isinstance(value, Points):
        raise SceneError("cannot be 'points': for a choice among points use a 'union'")
    if not isinstance(value, ClosedSet):
        raise SceneError(f"must be a set such as Ball or Box, got {shown(value)}")
    return value


def _members(value: Any) -> tuple[ClosedSet, ...]:
    return tuple(value.sets) if isinstance(value, Intersection) else (constraint_set(value),)


@dataclass(frozen=True)
class Intersection:
    """The points that lie in all of `sets`. There may be none. Nested intersections are flattened."""

    sets: Sequence[ClosedSet]

    def __post_init__(self) -> None:
        groups = fields.read(lambda sets: fields.each(_members, sets, "sets"), self.sets, "sets")
        members = tuple(member for group in groups for member in group)
        if not 1 <= len(members) <= limits.CONSTRAINTS:
            raise SceneError(f"must hold from 1 to {limits.CONSTRAINTS:,} sets, got {len(members):,}", "sets")
        for index, member in enumerate(members):
            fields.require_dimension(member.packed.anchor, members[0].dimension, f"sets[{index}]")
        self.__dict__["sets"] = members

    @property
    def dimension(self) -> int:
        return self.sets[0].dimension

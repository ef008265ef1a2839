"""A cache key for objects that are slow to hash, such as a scene or an area."""

from typing import Any


class ByIdentity:
    """Equal to another that holds the very same objects. It keeps them alive, so their ids stay theirs."""

    def __init__(self, *objects: Any) -> None:
        self.objects, self._ids = objects, tuple(map(id, objects))

    def __hash__(self) -> int:
        return hash(self._ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByIdentity) and self._ids == other._ids

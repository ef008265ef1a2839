"""The columns of a file that have no role in the problem, kept as text beside their sites."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, TypeAlias

from heron_gui.common import fields
from heron_gui.errors import SceneError, shown

Cells: TypeAlias = tuple[str, ...]


class OtherColumns(Mapping[str, Cells]):
    """By heading, a cell for each of `size` sites. A column is made on first use: a solve needs none."""

    def __init__(self, size: int, makers: Mapping[str, Callable[[], Cells]]) -> None:
        self.size, self._makers = size, {heading: cache(make) for heading, make in makers.items()}

    def __getitem__(self, heading: str) -> Cells:
        return self._makers[heading]()

    def __contains__(self, heading: object) -> bool:
        return heading in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)

    def __reduce__(self) -> tuple[Any, ...]:
        return read_other_columns, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<columns {', '.join(map(shown, self))}>"

    def to_dict(self) -> dict[str, Cells]:
        return dict(self)

    def subset(self, sites: Sequence[int]) -> "OtherColumns":
        def make(heading: str) -> Cells:
            return tuple(map(self[heading].__getitem__, sites))

        return OtherColumns(len(sites), {heading: partial(make, heading) for heading in self})


def read_other_columns(value: Any) -> OtherColumns | None:
    if value is None or isinstance(value, OtherColumns):
        return value or None
    if not isinstance(value, Mapping):
        raise SceneError(f"must be an object with a list of texts for each heading, got {shown(value)}")
    columns = {
        fields.text(key): fields.read(fields.texts, cells or (), shown(key)) for key, cells in value.items()
    }
    if len(sizes := set(map(len, columns.values()))) > 1:
        raise SceneError("must all have the same length")
    makers: dict[str, Any] = {heading: partial(tuple, cells) for heading, cells in columns.items()}
    return OtherColumns(sizes.pop(), makers) if columns else None

"""The places among which facilities are chosen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from heron_gui.common import fields, limits
from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.geo.projection import MapProjection

_TOWN_MARGIN, _LEAST_TOWN_MARGIN_KM = 0.1, 50.0  # beyond the box that holds the sites


def amounts(value: Any) -> tuple[float | None, ...]:
    """None stands for "the scene's own"."""
    return fields.each(fields.optional(fields.size), value, "numbers")


def names(value: Any) -> tuple[str, ...]:
    return fields.each(fields.text, value, "names")


def _indices(value: Any) -> tuple[int, ...]:
    return tuple(
        sorted(set(fields.each(lambda one: fields.whole_number(one, limits.CANDIDATES, 0), value, "indices")))
    )


_READERS = {
    "at": fields.positions,
    "names": names,
    "capacities": amounts,
    "opening_costs": amounts,
    "open": _indices,
    "shut": _indices,
}


@dataclass(frozen=True)
class Candidates:
    """A list other than `at` may be empty. `open` and `shut` hold the indices of those that are forced."""

    at: Sequence[Vector]
    names: Sequence[str] = ()
    capacities: Sequence[float | None] = ()
    opening_costs: Sequence[float | None] = ()
    open: Sequence[int] = ()
    shut: Sequence[int] = ()

    def __post_init__(self) -> None:
        if fields.is_list(self.at) and not 0 < len(self.at) <= limits.CANDIDATES:
            raise SceneError(f"must be from 1 to {limits.CANDIDATES:,} places, got {len(self.at):,}")
        for key, reader in _READERS.items():
            self.__dict__[key] = fields.read(reader, getattr(self, key), key)
        for key in ("names", "capacities", "opening_costs"):
            if len(getattr(self, key)) not in (0, len(self.at)):
                raise SceneError(f"must have one entry for each of the {len(self.at):,} candidates", key)
        if max((*self.open, *self.shut), default=0) >= len(self.at) or set(self.open) & set(self.shut):
            raise SceneError("and shut must be different candidates, counted from 0", "open")

    @classmethod
    def read(cls, value: Any) -> "Candidates":
        """From an object with the fields' names, or from a list of points."""
        if isinstance(value, Mapping):
            return cls(**{"at": (), **fields.known_keys(value, _READERS)})
        return value if isinstance(value, cls) else cls(value)

    @classmethod
    def towns_near(cls, sites: Array, projection: MapProjection) -> "Candidates":
        from heron_gui.geo.towns import towns

        points = projection.to_plane(towns().lonlat)
        margin = max(_TOWN_MARGIN * float(np.ptp(sites, axis=0).max()), _LEAST_TOWN_MARGIN_KM)
        rows = np.flatnonzero(
            ((points >= sites.min(axis=0) - margin) & (points <= sites.max(axis=0) + margin)).all(axis=1)
        )
        if not len(rows):
            raise SceneError("cannot be the towns: none of over 15,000 people is near these sites")
        return cls(points[rows].tolist(), [towns().names[row] for row in rows.tolist()])

    def name(self, index: int) -> str:
        return (self.names[index] if self.names else "") or f"Candidate {index + 1}"

    def terms(self, index: int) -> dict[str, Any]:
        """As keywords of a `Facility`."""
        own = {"capacity": self.capacities, "opening_cost": self.opening_costs}
        return {"candidate": index} | {key: values[index] for key, values in own.items() if values}

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in _READERS if getattr(self, key)}

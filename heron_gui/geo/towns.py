"""The towns of over 15,000 people, from GeoNames."""

import gzip
import json
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from heron_gui.common.choices import KILOMETRES_IN
from heron_gui.common.numerics import Array
from heron_gui.geo.base_map import MAP_FOLDER
from heron_gui.geo.ellipsoid import unit_vectors, wgs84

_CANDIDATES = 16  # the nearest on a sphere, among which the ellipsoid decides
_IN_TOWN_KM = 1.5
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


class Towns(NamedTuple):
    """Columns, with the largest town first."""

    names: list[str]
    lonlat: Array
    vectors: Array
    regions: list[list[str]]  # a state, in the United States only, and a country
    region_indices: list[int]


class NearestTown(NamedTuple):
    name: str  # with its state in the United States: "Springfield, MO"
    country: str
    distance: float  # km
    direction: str  # of the place from the town: "NE"
    unit: str = "km"  # of the texts

    @property
    def short_text(self) -> str:
        """Such as "12 km NE of Lyon"."""
        if self.distance < _IN_TOWN_KM:
            return self.name
        return f"{self.distance / KILOMETRES_IN[self.unit]:,.0f} {self.unit} {self.direction} of {self.name}"

    @property
    def text(self) -> str:
        """Such as "12 km NE of Lyon, France"."""
        return f"{self.short_text}, {self.country}"


@cache
def towns() -> Towns:
    columns = json.loads(gzip.decompress((MAP_FOLDER / "towns.json.gz").read_bytes()))
    lonlat = np.column_stack([columns["longitudes"], columns["latitudes"]]) / 1000
    return Towns(
        columns["names"], lonlat, unit_vectors(lonlat), columns["regions"], columns["region_indices"]
    )


@lru_cache(1024)
def nearest_town(longitude: float, latitude: float) -> NearestTown:
    table, place = towns(), np.array([[longitude, latitude]], dtype=float)
    rows = np.argpartition(table.vectors @ -unit_vectors(place)[0], _CANDIDATES)[:_CANDIDATES]
    azimuths, _, metres = wgs84().inv(*table.lonlat[rows].T, *place.repeat(_CANDIDATES, axis=0).T)
    best = metres.argmin()
    state, country = table.regions[table.region_indices[rows[best]]]
    name = table.names[rows[best]] + f", {state}" * bool(state)
    return NearestTown(name, country, float(metres[best]) / 1000, _COMPASS[round(azimuths[best] / 45) % 8])

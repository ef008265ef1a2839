"""Towns by name: those of over 5,000 people, from GeoNames. It is loaded only when a name is looked up."""

import gzip
import json
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.formatting import folded
from heron_gui.common.numerics import Array
from heron_gui.geo.base_map import MAP_FOLDER

_SAME_TOWN_DEGREES = 0.08  # GeoNames lists some towns twice, or beside a district of the same name
_ABBREVIATIONS = {"st": "saint", "ste": "sainte", "ft": "fort", "mt": "mount"}
_SHORTEST_STATE = 3  # letters
_CENSUS_KINDS = ("city", "town", "village", "borough", "cdp")  # which the US census puts after a name
_HAS_COUNTIES = "United Kingdom"  # its addresses name counties, which the gazetteer does not know


class Town(NamedTuple):
    name: str  # with its state, where that is known, and its country
    country: str
    longitude: float
    latitude: float
    by_own_name: bool  # or else it was found by another spelling


def name_key(text: str) -> str:
    """Without case, accents or punctuation: "St. Étienne" and "Saint-Etienne" are the same."""
    words = re.findall(r"[^\W_]+", re.sub(r"['’ʻ‘]|(?<=\b\w)\.", "", folded(text)))
    return " ".join(_ABBREVIATIONS.get(word, word) for word in words)


class _Region(NamedTuple):
    label: str
    country: str
    countries: frozenset[str]  # the keys of its country's names and codes
    states: frozenset[str]  # empty in most countries

    def is_called(self, key: str) -> bool:
        """A state may be cut short, as "Calif." is."""
        is_short = len(key) >= _SHORTEST_STATE and any(one.startswith(key) for one in self.states)
        return is_short or key in self.countries or key in self.states


class _Gazetteer:
    def __init__(self) -> None:
        self._columns = columns = json.loads(gzip.decompress((MAP_FOLDER / "gazetteer.json.gz").read_bytes()))
        self.regions = [
            _Region(
                ", ".join([*state[:1], country[0]]),
                country[0],
                *(frozenset(map(name_key, one)) for one in (country, state)),
            )
            for country, state in columns["regions"]
        ]
        self.countries = frozenset().union(*(one.countries for one in self.regions))
        self.states = frozenset().union(*(one.states for one in self.regions))
        self.rows: dict[str, list[int]] = {}
        for row, keys in enumerate(columns["keys"]):
            for key in keys.split("|"):
                self.rows.setdefault(key, []).append(row)

    def region(self, row: int) -> _Region:
        return self.regions[self._columns["region_indices"][row]]

    def is_own_name(self, key: str, row: int) -> bool:
        return bool(self._columns["keys"][row].partition("|")[0] in (key, f"{key} city"))

    def town(self, key: str, row: int) -> Town:
        name, longitude, latitude = (self._columns[one][row] for one in ("names", "longitudes", "latitudes"))
        region = self.region(row)
        return Town(
            f"{name}, {region.label}",
            region.country,
            longitude / 1000,
            latitude / 1000,
            self.is_own_name(key, row),
        )


_gazetteer = cache(_Gazetteer)


def is_country(text: str) -> bool:
    return name_key(text) in _gazetteer().countries


def is_state(text: str) -> bool:
    """Whether it is one of those that the gazetteer knows."""
    return any(one.is_called(name_key(text)) for one in _gazetteer().regions if one.states)


def _name_and_qualifiers(text: str) -> tuple[str, list[str]]:
    """From forms such as "Denver, CO 80202", "Austin TX", "Frankfurt (Oder)" and "Weymouth Town"."""
    gazetteer = _gazetteer()
    key, *rest = map(name_key, re.split(r"[,(]", text))
    qualifiers = [" ".join(word for word in one.split() if word.isalpha()) for one in rest]
    if "(" in text.partition(",")[0] and f"{key} {rest[0]}" in gazetteer.rows:
        key = f"{key} {rest[0]}"
        del qualifiers[0]
    elif key not in gazetteer.rows and f"{key} city" not in gazetteer.rows:
        shorter, _, last = key.rpartition(" ")
        if "(" in text.partition(",")[0] and rest[0] in gazetteer.rows:  # its other name
            key = qualifiers.pop(0)
        elif last in gazetteer.states or last in gazetteer.countries:
            key, qualifiers = shorter, [last, *qualifiers]
        elif last in _CENSUS_KINDS:
            key = shorter
    return key, list(filter(None, qualifiers))


def _fits(region: _Region, qualifiers: Sequence[str], country: str, has_provinces: bool) -> bool:
    """Once a town's country is named, a province that the gazetteer does not know cannot rule it out."""
    if country and not region.is_called(country):
        return False
    unknown = [one for one in qualifiers if not region.is_called(one)]
    is_located = country or has_provinces or len(unknown) < len(qualifiers)
    if not (unknown and is_located):
        return not unknown
    if region.country == _HAS_COUNTIES:
        return not any(one in _gazetteer().states for one in unknown)
    # In a column of its own "BY" is Bavaria, but after a comma "France" is no province of Spain.
    return not region.states and bool(country or has_provinces or _gazetteer().countries.isdisjoint(unknown))


def towns_named(text: str, state: str = "", country: str = "", has_provinces: bool = False) -> list[Town]:
    """The largest first. A state or a country may also follow the name.

    `has_provinces` says that `state` is from a list of regions that the gazetteer does not know.
    """
    gazetteer, (key, qualifiers) = _gazetteer(), _name_and_qualifiers(text)
    qualifiers += filter(None, [name_key(state)])
    rows = sorted({*gazetteer.rows.get(key, ()), *gazetteer.rows.get(f"{key} city", ())})
    rows = [row for row in rows if _fits(gazetteer.region(row), qualifiers, name_key(country), has_provinces)]
    if not has_provinces:  # in a column of states, CA is not Canada
        rows = [row for row in rows if name_key(state) in gazetteer.region(row).states] or rows
    towns = [gazetteer.town(key, row) for row in rows]
    # Another spelling counts only for a town that is larger than any which has the name as its own.
    largest_own = next((index for index, town in enumerate(towns) if town.by_own_name), len(towns))
    return _distinct([town for index, town in enumerate(towns) if index < largest_own or town.by_own_name])


def _distinct(towns: Sequence[Town]) -> list[Town]:
    kept: list[Town] = []
    for town in towns:
        gaps = (max(abs(town.longitude - one.longitude), abs(town.latitude - one.latitude)) for one in kept)
        if min(gaps, default=np.inf) > _SAME_TOWN_DEGREES:
            kept.append(town)
    return kept


@cache
def _inhabited_cells() -> NDArray[np.bool_]:
    with np.load(MAP_FOLDER / "inhabited.npz") as arrays:
        return arrays["near_towns"]


def share_near_towns(lonlat: Array) -> float:
    """Of the places, within some 50 to 100 km of one. A place that is not on the Earth is near none."""
    grid = _inhabited_cells()
    valid = lonlat[(np.abs(lonlat) < (360, 90)).all(axis=1)]
    cells = ((valid + np.array([180, 90])) * len(grid) / 360 // 1).astype(int)
    return float(grid[cells[:, 0] % len(grid), cells[:, 1]].sum()) / len(lonlat)

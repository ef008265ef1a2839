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


class Town(NamedTuple):
    name: str  # with its state, where that is known, and its country
    longitude: float
    latitude: float


def name_key(text: str) -> str:
    """Without case, accents or punctuation: "St. Étienne" and "Saint-Etienne" are the same."""
    words = re.findall(r"[^\W_]+", re.sub(r"['’ʻ‘]|(?<=\b\w)\.", "", folded(text)))
    return " ".join(_ABBREVIATIONS.get(word, word) for word in words)


class _Region(NamedTuple):
    label: str
    countries: frozenset[str]  # the keys of its country's names and codes
    states: frozenset[str]  # empty in most countries


class _Gazetteer:
    def __init__(self) -> None:
        self._columns = columns = json.loads(gzip.decompress((MAP_FOLDER / "gazetteer.json.gz").read_bytes()))
        self.regions = [
            _Region(
                ", ".join([*state[:1], country[0]]),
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

    def town(self, row: int) -> Town:
        name, longitude, latitude = (self._columns[key][row] for key in ("names", "longitudes", "latitudes"))
        return Town(f"{name}, {self.region(row).label}", longitude / 1000, latitude / 1000)


_gazetteer = cache(_Gazetteer)


def is_country(text: str) -> bool:
    return name_key(text) in _gazetteer().countries


def _fits(region: _Region, qualifier: str, has_country: bool) -> bool:
    """Once the country is given, a province that the gazetteer does not know cannot rule a town out."""
    if qualifier in region.countries or qualifier in region.states:
        return True
    return has_country and not region.states and qualifier not in _gazetteer().countries


def towns_named(text: str, state: str = "", country: str = "") -> list[Town]:
    """The largest first. A state or a country may also follow the name, after a comma or in brackets."""
    gazetteer, (key, *qualifiers) = _gazetteer(), map(name_key, re.split(r"[,(]", text))
    if qualifiers and (whole := name_key(text)) in gazetteer.rows and key not in gazetteer.rows:
        key, qualifiers = whole, []  # as in "Frankfurt (Oder)"
    rows = sorted({*gazetteer.rows.get(key, ()), *gazetteer.rows.get(f"{key} city", ())})
    if country:
        rows = [
            row
            for row in rows
            if name_key(country) in gazetteer.region(row).countries | gazetteer.region(row).states
        ]
    for qualifier in filter(None, qualifiers):
        has_country = bool(country) or not gazetteer.countries.isdisjoint(qualifiers)
        rows = [row for row in rows if _fits(gazetteer.region(row), qualifier, has_country)]
    if state := name_key(state):  # "BY" or "PR" may be a province, and not Belarus or Puerto Rico
        rows = [
            row
            for row in rows
            if state in (region := gazetteer.region(row)).states | region.countries
            or (not region.states and (country or state not in gazetteer.states))
        ]
    # Another spelling counts only for a town that is larger than any which has the name as its own.
    largest_own = next((row for row in rows if gazetteer.is_own_name(key, row)), np.inf)
    return _distinct(
        [gazetteer.town(row) for row in rows if row < largest_own or gazetteer.is_own_name(key, row)]
    )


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

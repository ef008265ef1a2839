"""Coordinates for a table that has only the names of towns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from heron_gui.common.formatting import counted, one_line
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.headings import locality
from heron_gui.files.sites.cells.places import typed_degrees
from heron_gui.files.sites.columns.choose import choose_columns, find_column
from heron_gui.files.sites.columns.profile import Profile, profiles_of
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    WGS84,
    Column,
    NoCoordinatesError,
    Pair,
    Table,
    Unsettled,
)
from heron_gui.geo.gazetteer import Town, is_country, is_state, name_key, towns_named

_KNOWN_SHARE, _JUDGED_CELLS = 0.7, 30  # of a column's first cells, where no heading says that they are towns
_MOST_OFFERED = 4  # in a message
_MOST_NAMED = 8
_ADDRESSES = {"postcode": "postcodes", "street": "street addresses"}


def _headed(profiles: Sequence[Profile], kind: str) -> list[int]:
    return [
        column
        for column, one in enumerate(profiles)
        if locality(one.heading) == kind and one.sample and (kind in _ADDRESSES or not one.is_numeric)
    ]


def _holds_towns(profile: Profile) -> bool:
    cells = profile.sample[:_JUDGED_CELLS]
    if not cells or profile.is_numeric or locality(profile.heading) or all(map(is_country, cells)):
        return False
    return sum(bool(towns_named(cell)) for cell in cells) >= _KNOWN_SHARE * len(cells)


def _town_column(table: Table, profiles: Sequence[Profile], failure: NoCoordinatesError) -> int:
    found = _headed(profiles, "town") or [column for column, one in enumerate(profiles) if _holds_towns(one)]
    if len(found) > 1:
        listed = " or ".join(map(table.label, found))
        raise SceneError(f"there are no coordinates, and the towns could be {listed}. Choose one (--town)")
    if found:
        return found[0]
    for kind, noun in _ADDRESSES.items():
        for column in _headed(profiles, kind):
            raise SceneError(
                f"no coordinates were found, and {table.label(column)} holds {noun}, which Heron "
                "cannot place. "
                "Add columns of latitude and longitude, or a column of towns"
            )
    has_text = any(one.sample and not one.is_quantity for one in profiles)
    advice = ". If one holds the names of towns, choose it (--town)" * has_text
    raise SceneError(f"{failure}{advice}. {table.hint}".rstrip(". "))


def _choices(towns: Sequence[Town]) -> dict[str, str]:
    """Towns that a state and a country do not tell apart go by their position."""
    names = [town.name for town in towns]
    places = (f"{town.latitude}, {town.longitude}" for town in towns)
    return {name + f" at {at}" * (names.count(name) > 1): at for name, at in zip(names, places, strict=True)}


def _settled(places: Mapping[str, str]) -> dict[str, tuple[float, float]]:
    settled = {}
    for name, text in places.items():
        towns = [] if (position := typed_degrees(text)) else towns_named(text)
        if not position and len(towns) != 1:
            cause = (
                f"could be {'; '.join(_choices(towns[:_MOST_OFFERED]))}"
                if towns
                else "is no known town or position"
            )
            raise SceneError(f"{shown(text)} {cause}", f"the place of {shown(name)}")
        settled[name_key(name)] = position or (towns[0].longitude, towns[0].latitude)
    return settled


def _fault(label: str, doubt: Unsettled) -> str:
    if not doubt.choices:
        return (
            f"{label}: no town of over 5,000 people is called {shown(doubt.name)}. Say where it is (--place)"
        )
    return (
        f"{label}: {shown(doubt.name)} is ambiguous: {_listed(list(doubt.choices), _MOST_OFFERED)}. "
        "Say which (--place), narrow the search to a country (--country), or take the largest "
        "(--largest-town)"
    )


def _listed(texts: Sequence[str], most: int = _MOST_NAMED) -> str:
    return "; ".join(texts[:most]) + f"; and {len(texts) - most:,} more" * (len(texts) > most)


class _Lookup:
    """Finds each name once, and remembers the matches that a reader should check."""

    def __init__(self, options: TableOptions, states: Sequence[str]) -> None:
        """`states` are a sample of that column."""
        if options.country and not is_country(str(options.country)):
            raise SceneError(
                f"{shown(options.country)} is not known; give its English name or its code", "the country"
            )
        self._options, self._settled = options, _settled(options.places or {})
        self._has_provinces = 2 * sum(map(is_state, set(states))) < len(set(states))
        self._respelt: list[str] = []
        self._largest: list[str] = []
        self._unqualified: dict[str, list[str]] = {}  # by the country found, the names that gave none
        self.place = cache(self._place)

    def _place(self, name: str, state: str, country: str) -> tuple[float, float] | Unsettled:
        whole = ", ".join(filter(None, (name, state, country)))
        if known := self._settled.get(name_key(whole)) or self._settled.get(name_key(name)):
            return known
        country = country or str(self._options.country or "")
        towns = towns_named(name, state, country, self._has_provinces)
        if not towns or (len(towns) > 1 and not self._options.largest_town):
            return Unsettled(whole, _choices(towns))
        town = towns[0]
        if len(towns) > 1 or not town.by_own_name:
            (self._largest if len(towns) > 1 else self._respelt).append(
                f"{one_line(name, 40)} as {town.name}"
            )
        if not country:
            self._unqualified.setdefault(town.country, []).append(one_line(name, 40))
        return town.longitude, town.latitude

    def notices(self) -> list[str]:
        """A village that is too small to be known may have the name of a town abroad."""
        notices = [f"By another spelling, these were read: {_listed(self._respelt)}."] * bool(self._respelt)
        notices += [f"The largest of its name was taken for: {_listed(self._largest)}."] * bool(self._largest)
        usual, *others = sorted(self._unqualified, key=lambda one: -len(self._unqualified[one])) or [""]
        if others:
            abroad = [
                f"{name} in {country}" for country in others[::-1] for name in self._unqualified[country]
            ]
            notices.append(
                f"Not every town is in {usual}. Check these, or give the country (--country): "
                f"{_listed(abroad)}."
            )
        elif usual:
            notices.append(f"The towns were all found in {usual}.")
        return notices


def _with_towns(table: Table, column: int, options: TableOptions, progress: Progress | None) -> Table:
    profiles = profiles_of(table)
    beside = [next(iter(_headed(profiles, kind)), None) for kind in ("state", "country")]
    states, countries = (table.columns[one] if one is not None else [""] * len(table) for one in beside)
    lookup = _Lookup(options, [] if beside[0] is None else profiles[beside[0]].sample)
    degrees, unsettled = np.full((len(table), 2), np.nan), {}
    for row, cells in enumerate(zip(table.columns[column], states, countries, strict=True)):
        if progress and row % (BLOCK_ROWS // 10) == 0:
            progress(row / len(table))
        if cells[0] and isinstance(found := lookup.place(*cells), Unsettled):
            unsettled[row] = found
        elif cells[0]:
            degrees[row] = found
    matched, label = int(np.isfinite(degrees[:, 0]).sum()), table.label(column)
    used = [one for one in beside if one is not None]
    notice = (
        f"{matched:,} of {counted(matched + len(unsettled), 'name')} in {label} were matched to towns"
        + f", by {table.labels(used)} too" * bool(used)
        + ". Each site stands at its town's centre."
    )
    return replace(
        table,
        header=[*table.header, "town's longitude", "town's latitude"],
        columns=[*table.columns, *(Column.of_cells(axis.tolist()) for axis in degrees.T)],
        pairs=[Pair(len(table.columns), len(table.columns) + 1, "geometry"), *table.pairs],
        crs=WGS84,
        shapes={},
        faults={row: _fault(label, doubt) for row, doubt in unsettled.items()} | dict(table.faults),
        unsettled=unsettled,
        town_column=column,
        notices=[*table.notices, notice, *lookup.notices()],
    )


def with_town_coordinates(table: Table, options: TableOptions, progress: Progress | None = None) -> Table:
    """The table as it is, unless it lacks coordinates or the user has chosen a column of towns."""
    if options.town is not None:
        return _with_towns(table, find_column(table, "town", options.town), options, progress)
    try:
        choose_columns(table, options if options.join is None else replace(options, weight="none"))
    except NoCoordinatesError as failure:
        if options.x is None and options.y is None:
            return _with_towns(table, _town_column(table, profiles_of(table), failure), options, progress)
    except SceneError:
        pass  # choosing the columns in earnest reports it
    return table

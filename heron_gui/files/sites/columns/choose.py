"""Which column of a table holds what."""

from typing import NamedTuple

from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.degrees import fit_degrees
from heron_gui.files.sites.cells.headings import Match, is_amount, is_other_measure
from heron_gui.files.sites.cells.pairs import stated_srid
from heron_gui.files.sites.columns.angle_columns import angle_parts
from heron_gui.files.sites.columns.coordinate_choice import DEGREES, PLANE_AXES, ambiguous
from heron_gui.files.sites.columns.coordinate_columns import CoordinateChooser
from heron_gui.files.sites.columns.profile import Profile, profiles_of
from heron_gui.files.sites.crs import WGS84_DEGREES, CoordinateSystem, coordinate_system
from heron_gui.files.sites.options import NO_COLUMN, TableOptions
from heron_gui.files.sites.table import PLANE, Pair, Table

_MOST_AMOUNTS_NAMED = 6


class Columns(NamedTuple):
    chosen: dict[str, int]  # by role
    parts: dict[str, dict[str, int]]  # the columns of the minutes, seconds and hemisphere of x and y
    system: CoordinateSystem | None  # None on a plane that is no map
    pair: Pair | None
    amounts: list[int]  # unused columns that could be the weight, the likeliest first
    by_position: bool
    notices: list[str]

    @property
    def in_degrees(self) -> bool:
        return bool(self.system and self.system.in_degrees)


def find_column(table: Table, role: str, wanted: str | int) -> int:
    text = str(wanted).strip()
    matches = [
        i for i, heading in enumerate(table.header) if heading and heading.casefold() == text.casefold()
    ]
    if matches and not isinstance(wanted, int):
        if len(matches) > 1:
            raise ambiguous(
                table, f"{len(matches)} are headed {shown(text)}", f"{role} by number", f"--{role}"
            )
        return matches[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(table.columns):
        return int(text) - 1
    raise SceneError(f"there is no column {shown(wanted)} for {role}; the table has {table.labels()}")


def _users_columns(table: Table, options: TableOptions) -> dict[str, int]:
    wanted = options.wanted_columns()
    chosen = {
        role: find_column(table, role, one) for role, one in wanted.items() if str(one).lower() != NO_COLUMN
    }
    sources = {pair.source for pair in table.pairs}
    numbers = [column for role, column in chosen.items() if role != "name" and column not in sources]
    if len(set(numbers)) < len(numbers):
        raise SceneError(f"{table.label(max(numbers, key=numbers.count))} is chosen twice")
    return chosen


def _pair_system(
    table: Table, chooser: CoordinateChooser, given: CoordinateSystem | None
) -> CoordinateSystem | None:
    """The coordinate system of a geometry: its file's, else the given one, else what its numbers allow."""
    pair = chooser.pair
    if pair is None or pair.kind == "text" or table.crs == PLANE:
        return given
    own = pair.source is None
    stated = table.crs if own else stated_srid(table.columns[pair.source or 0].sample[0])
    if stated and (system := coordinate_system(stated, from_file=True)):
        if given and given.crs != system.crs:
            chooser.notices.append(
                f"The file states its coordinate system, {system.name}, so {given.name} is ignored."
            )
        return system
    if given or chooser.lonlat:
        return given
    x, y = chooser.values(chooser.chosen["x"], chooser.chosen["y"])
    fits = fit_degrees(x, y) or (
        chooser.profiles[chooser.chosen["y"]].is_within(90)
        and chooser.profiles[chooser.chosen["x"]].is_within(360)
    )
    if own and table.default_crs and (fits or fit_degrees(y, x)):
        return WGS84_DEGREES
    reading = (
        "longitude and latitude. If they are not, say so (--no-lonlat)"
        if fits
        else "plane coordinates. To put them on a map, give it (--crs)"
    )
    chooser.notices.append(f"No coordinate system is stated, so x and y were read as {reading}.")
    return WGS84_DEGREES if fits else None


class _Roles:
    """The roles other than x and y."""

    def __init__(
        self, table: Table, profiles: list[Profile], chosen: dict[str, int], settled: set[str]
    ) -> None:
        self.table, self.profiles, self.chosen, self.settled = table, profiles, chosen, settled
        self.reserved = {column for pair in table.pairs for column in (pair.first, pair.second, pair.source)}
        self.notices: list[str] = []

    def free(self) -> list[int]:
        taken = {*self.chosen.values(), *self.reserved}
        return [column for column in range(len(self.profiles)) if column not in taken]

    def is_open(self, role: str) -> bool:
        return role not in self.settled and role not in self.chosen

    def headed(self, meaning: str, match: Match = Match.WHOLE) -> list[int]:
        """A template's column that was never filled in is left out."""
        return [
            column
            for column in self.free()
            if self.profiles[column].heading[:2] == (meaning, match) and self.profiles[column].sample
        ]

    def take(self, role: str, columns: list[int]) -> bool:
        if not (columns and self.is_open(role)):
            return False
        if len(columns) > 1 and role != "name":
            listed = " or ".join(map(self.table.label, columns))
            raise ambiguous(self.table, f"{role} could be {listed}", role, f"--{role}")
        self.chosen[role] = columns[0]
        return True

    def choose_weight(self) -> None:
        if self.table.likely_weight is not None and self.take("weight", [self.table.likely_weight]):
            self.notices.append(f"The weights are taken from {self.table.label(self.chosen['weight'])}.")
        self.take("weight", self.headed("weight"))
        likely = [column for column in self.headed("amount") if self.profiles[column].is_quantity]
        worded = [column for column in self.headed("weight", Match.WORD) if self.profiles[column].is_quantity]
        if self.take("weight", likely or (worded if len(worded) == 1 else [])):
            self.notices.append(f"The weights are taken from {self.table.label(self.chosen['weight'])}.")
        headed = [
            column for column in self.free() if self.profiles[column].heading[:2] == ("weight", Match.WHOLE)
        ]
        if headed and self.is_open("weight"):
            self.notices.append(f"All sites weigh the same, since {self.table.label(headed[0])} is empty.")

    def choose_name(self) -> None:
        texts = [
            column
            for column in self.free()
            if not (self.profiles[column].is_quantity or self.profiles[column].is_angle)
            and self.profiles[column].sample
        ]
        worded = [column for column in self.headed("name", Match.WORD) if column in texts]
        towns = [] if self.table.town_column is None else [self.table.town_column]
        self.take("name", self.headed("name") or towns or self.headed("place") or worded or texts)

    def choose_angle_parts(self) -> dict[str, dict[str, int]]:
        parts = {}
        for role, axis in zip(PLANE_AXES, DEGREES, strict=True):
            found = angle_parts(self.profiles, self.chosen[role], axis)
            parts[role] = {part: one for part, one in found.items() if one not in self.chosen.values()}
        both_have_minutes = all("minutes" in found for found in parts.values())
        for found, axis in zip(parts.values(), DEGREES, strict=True):
            if "minutes" in found and not (
                both_have_minutes or self.profiles[found["minutes"]].heading.meaning
            ):
                del found["minutes"]  # a duration, say
                found.pop("seconds", None)
            self.reserved |= set(found.values())
            if unheaded := [one for one in found.values() if not self.table.header[one]]:
                self.notices.append(f"The {axis} is completed by {self.table.labels(unheaded)}.")
        for column in self.free():
            if "hemi" in self.profiles[column].heading.text and self._are_unsigned():
                self.notices.append(f"The hemispheres in {self.table.label(column)} were not used.")
        return parts

    def _are_unsigned(self) -> bool:
        return all((self.profiles[self.chosen[role]].values >= 0).all() for role in PLANE_AXES)

    def amounts(self) -> list[int]:
        def could_weigh(profile: Profile) -> bool:
            heading = profile.heading
            if not profile.is_quantity or profile.is_identifier or (profile.values < 0).mean() > 0.1:
                return False
            coordinate = heading.meaning in (*DEGREES, *PLANE_AXES) and heading.match >= Match.WORD
            numbering = profile.counts_rows and (profile.values[0] <= 1 or not heading.words)
            return is_amount(heading) or not (
                coordinate or numbering or is_other_measure(heading) or not profile.values.any()
            )

        found = [column for column in self.free() if could_weigh(self.profiles[column])]
        return sorted(found, key=lambda column: not is_amount(self.profiles[column].heading))


def choose_columns(table: Table, options: TableOptions) -> Columns:
    """Fill the roles that the options leave open. What cannot be settled raises `SceneError`."""
    profiles, chosen, settled = (
        profiles_of(table),
        _users_columns(table, options),
        set(options.wanted_columns()),
    )
    given = None if options.crs is None else coordinate_system(options.crs)
    if given and options.lonlat is False and given.in_degrees:
        raise SceneError(f"{given.name} is longitude and latitude, so it cannot be read as a plane")
    roles = _Roles(table, profiles, chosen, settled)
    roles.choose_weight()
    chooser = CoordinateChooser(
        table, profiles, chosen, settled, given.in_degrees if given else options.lonlat
    )
    chooser.choose()
    if options.swap_xy:
        chosen["x"], chosen["y"] = chosen["y"], chosen["x"]
        chooser.notices[:] = [f"x and y were swapped: x is {table.label(chosen['x'])}."]
    system = given if options.lonlat is False else _pair_system(table, chooser, given)
    if system is None and chooser.lonlat:
        system = WGS84_DEGREES
    parts: dict[str, dict[str, int]] = {}
    if system and system.in_degrees and not chooser.pair:
        parts = roles.choose_angle_parts()
    if system is None:
        if not (chooser.pair and table.shapes):
            roles.take("z", roles.headed("z"))
    elif "z" in settled and "z" in chosen:
        raise SceneError("z cannot be used on a map")
    else:
        chosen.pop("z", None)
    roles.choose_name()
    amounts = roles.amounts() if roles.is_open("weight") else []
    if amounts:
        roles.notices.append(
            f"All sites weigh the same. Not used: {table.labels(amounts, _MOST_AMOUNTS_NAMED)}. "
            "To weigh the sites, choose the weight's column (--weight)."
        )
    return Columns(
        chosen, parts, system, chooser.pair, amounts, chooser.by_position, chooser.notices + roles.notices
    )

"""Which column of a table holds what."""

from collections.abc import Mapping
from typing import NamedTuple

from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.delimited import Sheet
from heron_gui.files.sites.headings import likely_meaning, meaning

ROLES = ("x", "y", "z", "weight", "name")
NO_COLUMN = "none"
_DEGREES = ("longitude", "latitude")


class Columns(NamedTuple):
    chosen: dict[str, int]  # by role
    lonlat: bool
    notices: list[str]


def _listing(sheet: Sheet, columns: list[int] | None = None) -> str:
    listed = list(range(len(sheet.columns))) if columns is None else columns
    return ", ".join(map(sheet.label, listed[:30])) + (", …" if len(listed) > 30 else "")


def _ambiguous(sheet: Sheet, doubt: str, roles: str) -> SceneError:
    return SceneError(f"the columns are ambiguous: {doubt}. Choose {roles} from {_listing(sheet)}")


def _find(sheet: Sheet, role: str, wanted: str | int) -> int:
    text = str(wanted).strip()
    matches = [i for i, heading in enumerate(sheet.header) if heading.casefold() == text.casefold()]
    if len(matches) > 1:
        raise _ambiguous(sheet, f"{len(matches)} are headed {shown(text)}", f"{role} by number")
    if matches and not isinstance(wanted, int):
        return matches[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(sheet.columns):
        return int(text) - 1
    raise SceneError(f"there is no column {shown(wanted)} for {role}; the table has {_listing(sheet)}")


class _Chooser:
    def __init__(self, sheet: Sheet, wanted: Mapping[str, str | int]) -> None:
        self.sheet, self.settled = sheet, set(wanted)
        self.meanings = [meaning(heading) for heading in sheet.header] or [None] * len(sheet.columns)
        self.hints = [meaning(text) or likely_meaning(text) for text in sheet.header] or self.meanings
        self.numeric = sheet.numeric_columns()
        self.notices: list[str] = []
        self.chosen = {
            role: _find(sheet, role, column)
            for role, column in wanted.items()
            if str(column).lower() != NO_COLUMN
        }
        numbers = [column for role, column in self.chosen.items() if role != "name"]
        if len(set(numbers)) < len(numbers):
            raise SceneError(f"{sheet.label(max(numbers, key=numbers.count))} is chosen twice")

    def free(self, columns: list[int]) -> list[int]:
        return [column for column in columns if column not in self.chosen.values()]

    def is_open(self, role: str) -> bool:
        return role not in self.settled and role not in self.chosen

    def by_heading(self, role: str, *meanings: str) -> bool:
        matches = self.free([column for column, found in enumerate(self.meanings) if found in meanings])
        if role not in ("x", "y"):  # a template's column that was never filled in
            matches = [column for column in matches if any(self.sheet.columns[column])]
        if not (matches and self.is_open(role)):
            return False
        if len(matches) > 1 and role != "name":
            raise _ambiguous(
                self.sheet, f"{role} could be {' or '.join(map(self.sheet.label, matches))}", role
            )
        self.chosen[role] = matches[0]
        return True

    def by_word(self, role: str, *meanings: str) -> None:
        """Fall back on a word within a heading, if only one column of numbers has it."""
        matches = [column for column in self.free(self.numeric) if self.hints[column] in meanings]
        if len(matches) == 1 and self.is_open(role):
            self.chosen[role] = matches[0]
            self.notices.append(f"The {self.hints[matches[0]]} is taken from {self.sheet.label(matches[0])}.")

    def by_position(self) -> None:
        spare = self.free(self.numeric)
        roles = [role for role in ROLES[:4] if self.is_open(role)]
        needed = sum(role in roles for role in "xy")
        if len(spare) < needed:
            raise SceneError(f"two columns of numbers are needed, but the table has {_listing(self.sheet)}")
        if len(spare) > needed and (self.sheet.header or len(spare) > len(roles)):
            raise _ambiguous(self.sheet, "no heading says which are the coordinates", "x and y")
        if len(spare) == needed + 1 and roles[needed:] == ["z", "weight"]:
            raise _ambiguous(
                self.sheet, f"{self.sheet.label(spare[-1])} could be z or a weight", "z or weight"
            )
        taken = dict(zip(roles, spare, strict=False))
        self.chosen |= taken
        if self.sheet.header or len(taken) > 2:
            said = ", ".join(f"{self.sheet.label(column)} as {role}" for role, column in taken.items())
            self.notices.append(f"Read by position: {said}.")

    def is_geographic(self) -> bool:
        found = [self.hints[self.chosen[role]] for role in "xy"]
        if found == ["latitude", "longitude"]:
            self.chosen["x"], self.chosen["y"] = self.chosen["y"], self.chosen["x"]
        return set(found) == set(_DEGREES)

    def note_lone_degrees(self) -> None:
        for column in (self.chosen["x"], self.chosen["y"]):
            if self.hints[column] in _DEGREES:
                self.notices.append(
                    f"The numbers in {self.sheet.label(column)} were read as plane coordinates. "
                    "If x and y are longitude and latitude, say so."
                )


def choose_columns(sheet: Sheet, wanted: Mapping[str, str | int], lonlat: bool | None = None) -> Columns:
    """Fill the roles that `wanted` leaves open, by heading or else by position."""
    chooser = _Chooser(sheet, wanted)
    chosen = chooser.chosen
    chooser.by_heading("x", "x", "longitude")
    chooser.by_heading("y", "y", "latitude")
    if not chooser.by_heading("weight", "weight") and chooser.by_heading("weight", "amount"):
        chooser.notices.append(f"The weights are taken from {sheet.label(chosen['weight'])}.")
    chooser.by_word("x", "x", "longitude")
    chooser.by_word("y", "y", "latitude")
    chooser.by_word("weight", "weight")
    chooser.by_heading("name", "name")
    chooser.by_heading("name", "place")
    if chooser.is_open("x") or chooser.is_open("y"):
        chooser.by_heading("z", "z")
        chooser.by_position()
    if "x" not in chosen or "y" not in chosen:
        raise SceneError(f"x and y each need a column; the table has {_listing(sheet)}")
    geographic = chooser.is_geographic() if lonlat is not False else False
    geographic = geographic or bool(lonlat)
    if not geographic and lonlat is None:
        chooser.note_lone_degrees()
    if not geographic:
        chooser.by_heading("z", "z")
    elif "z" in chosen:
        raise SceneError("z cannot be used with longitude and latitude")
    texts = chooser.free(
        [i for i, cells in enumerate(sheet.columns) if i not in chooser.numeric and any(cells)]
    )
    if texts and chooser.is_open("name"):
        chosen["name"] = texts[0]
    if (unused := chooser.free(chooser.numeric)) and "weight" not in chosen and "weight" not in wanted:
        chooser.notices.append(f"All sites weigh the same. Not used: {_listing(sheet, unused)}.")
    return Columns(chosen, geographic, chooser.notices)

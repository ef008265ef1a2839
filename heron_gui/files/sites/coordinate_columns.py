"""Which columns hold the coordinates, and whether they are longitude and latitude.

In order of trust: the user's choice, the format's own geometry, headings, WKT, hemisphere letters, a
column of pairs, and the columns' position.
"""

import re
from itertools import pairwise

import numpy as np

from heron_gui.errors import SceneError
from heron_gui.files.sites.angle_columns import angle_parts
from heron_gui.files.sites.angles import AXIS_LETTERS
from heron_gui.files.sites.degrees import fit_degrees, look_like_degrees
from heron_gui.files.sites.headings import Match, is_amount, stated_order
from heron_gui.files.sites.options import ROLES
from heron_gui.files.sites.profile import Profile
from heron_gui.files.sites.table import Pair, Table
from heron_gui.numerics import Array

DEGREES, PLANE_AXES = ("longitude", "latitude"), ("x", "y")
_DECIMAL_WORDS = {"dec", "decimal", "dd"}
_BOUNDING_WORDS = {"viewport", "bounds", "bbox"}
_FEWEST_ROW_NUMBERS = 4  # fewer may be x counting up by chance
_SAME_PLACE = 0.02  # degrees; two spellings of one coordinate differ by no more than a rounded minute
_SHORTEST_WORD = 3  # letters; a shorter heading, such as "u", may be an axis's name


def ambiguous(table: Table, doubt: str, roles: str, flags: str) -> SceneError:
    return SceneError(f"the columns are ambiguous: {doubt}. Choose {roles} ({flags}) from {table.labels()}")


class CoordinateChooser:
    """Fills `chosen` with x and y, and by position perhaps with z and a weight."""

    def __init__(
        self,
        table: Table,
        profiles: list[Profile],
        chosen: dict[str, int],
        settled: set[str],
        lonlat: bool | None,
    ) -> None:
        self.table, self.profiles, self.chosen, self.settled = table, profiles, chosen, settled
        self.lonlat = lonlat  # None until the user, the file or the headings settle it
        self.notices: list[str] = []
        self.by_position = False

    def choose(self) -> None:
        self._expand_chosen_pair()
        if "x" not in self.chosen and "y" not in self.chosen:
            self._find_both()
        self._find_each()
        if self._is_open("x") or self._is_open("y"):
            self._choose_by_position()
        if "x" not in self.chosen or "y" not in self.chosen:
            raise SceneError(f"x and y each need a column; the table has {self.table.labels()}")
        self._settle_degrees()

    @property
    def pair(self) -> Pair | None:
        """The pair that x and y are the halves of."""
        columns = {self.chosen.get("x"), self.chosen.get("y")}
        return next((pair for pair in self.table.pairs if {pair.first, pair.second} == columns), None)

    def _is_open(self, role: str) -> bool:
        return role not in self.settled and role not in self.chosen

    def _free(self) -> list[int]:
        taken = {*self.chosen.values(), *(column for pair in self.table.pairs for column in pair[:2])}
        return [column for column in range(len(self.profiles)) if column not in taken]

    def _take(self, x: int, y: int) -> None:
        self.chosen |= {"x": x, "y": y}

    def _values(self, first: int, second: int) -> tuple[Array, Array]:
        x, y = self.profiles[first].values, self.profiles[second].values
        return x[: len(y)], y[: len(x)]

    def _expand_chosen_pair(self) -> None:
        wanted = {self.chosen[role] for role in PLANE_AXES if role in self.chosen}
        for pair in self.table.pairs:
            if wanted == {pair.source}:
                self._take_pair(pair)
            elif len(wanted) == 1 and wanted < {pair.first, pair.second}:
                other = ({pair.first, pair.second} - wanted).pop()
                self.chosen["y" if "x" in self.chosen else "x"] = other

    def _find_both(self) -> None:
        pairs = {
            kind: [pair for pair in self.table.pairs if pair.kind == kind]
            for kind in ("geometry", "wkt", "text")
        }
        if pairs["geometry"]:
            self._take_pair(pairs["geometry"][0])
        elif self._by_headings():
            self._consider_pair(next(iter(pairs["wkt"] + pairs["text"]), None))
        elif pairs["wkt"] or pairs["text"]:
            first, *others = pairs["wkt"] + pairs["text"]
            self._take_pair(first)
            if others:
                self.notices.append(
                    f"The coordinates are taken from {self.table.label(first.source or 0)}, not from "
                    f"{self.table.labels([pair.source or 0 for pair in others])}. "
                    "Choose another if that is wrong (--x)."
                )

    def _consider_pair(self, pair: Pair | None) -> None:
        """Columns of a grid's x and y often have the same place in degrees beside them."""
        x, y = self.chosen["x"], self.chosen["y"]
        if pair is None or self._axis(x) or self.lonlat is False or look_like_degrees(*self._values(x, y)):
            return
        if self.lonlat and not fit_degrees(*self._values(x, y)):
            self._take_pair(pair)
        elif look_like_degrees(*self._values(pair.first, pair.second)):
            self.notices.append(
                f"The sites are on the plane of {self.table.labels([x, y])}. "
                f"To use the degrees in {self.table.label(pair.source or 0)}, say so (--lonlat)."
            )

    def _take_pair(self, pair: Pair) -> None:
        self._take(pair.first, pair.second)
        if pair.kind != "text" or pair.source is None:
            return
        first, second = self._values(pair.first, pair.second)
        order = stated_order(self.profiles[pair.source].heading)
        if lettered := self.profiles[pair.first].lettered_axis:
            order = (lettered, "")
        if order is None:
            geographic = look_like_degrees(first, second) if self.lonlat is None else self.lonlat
            order = PLANE_AXES if not geographic else DEGREES[::-1] if fit_degrees(second, first) else DEGREES
            self.notices.append(
                f"The pairs in {self.table.label(pair.source)} were read as {order[0]}, then {order[1]}. "
                "If that is wrong, swap x and y (--swap-xy)."
            )
        if order[0] in ("latitude", "y"):
            self._take(pair.second, pair.first)
        if order[0] in DEGREES and self.lonlat is None:
            self.lonlat = True

    def _candidates(self, axis: str) -> list[int]:
        """The columns whose headings name the axis, without the minutes and seconds of another."""
        named = [column for column in self._free() if self.profiles[column].heading.meaning == axis]
        named = [
            one for one in named if _BOUNDING_WORDS.isdisjoint(self.profiles[one].heading.words)
        ] or named
        usable = [column for column in named if self.profiles[column].may_be_coordinate]
        if axis in AXIS_LETTERS:
            for column in usable.copy():
                if column in usable:
                    parts = angle_parts(self.profiles, column, axis).values()
                    usable = [other for other in usable if other not in parts]
        # A column that is surely meant is taken even if it is unreadable, so that the error names its cells.
        return usable or [column for column in named if self.profiles[column].heading.match == Match.WHOLE]

    def _rank(self, x: int, y: int) -> tuple[int, ...]:
        first, second = self.profiles[x], self.profiles[y]
        match, alike = (
            min(first.heading.match, second.heading.match),
            first.heading.rest == second.heading.rest,
        )
        readable = first.may_be_coordinate and second.may_be_coordinate
        if match < Match.WORD and not (alike and readable and first.heading.match == second.heading.match):
            return ()
        decimal = all(_DECIMAL_WORDS.intersection(one.heading.words) for one in (first, second))
        fractions = not (first.is_whole and second.is_whole)
        return readable, alike, match, decimal, fractions

    def _best_pairs(self, axes: tuple[str, str]) -> list[tuple[int, int]]:
        xs, ys = map(self._candidates, axes)
        ranks = {(x, y): self._rank(x, y) for x in xs for y in ys}
        best = max(ranks.values(), default=())
        return [pair for pair, rank in ranks.items() if rank and rank == best]

    def _agree(self, first: int, second: int) -> bool:
        ours, theirs = self.profiles[first].values, self.profiles[second].values
        if len(ours) != len(theirs) or not len(ours):
            return first == second
        return bool(np.abs(ours - theirs).max() <= (_SAME_PLACE if self.profiles[second].is_angle else 0))

    def _by_headings(self) -> bool:
        found = {axes: pairs for axes in (DEGREES, PLANE_AXES) if (pairs := self._best_pairs(axes))}
        if self.table.pairs:  # a column of pairs outranks headings over empty columns
            found = {axes: pairs for axes, pairs in found.items() if self._rank(*pairs[0])[0]}
        if not found:
            return False
        preferred = PLANE_AXES if self.lonlat is False else DEGREES

        def merit(axes: tuple[str, str]) -> tuple[int, ...]:
            readable, _, match, _, fractions = self._rank(*found[axes][0])
            asked_for = self.lonlat is not None and axes == preferred
            # Whole degrees beside x and y are an unfilled template, or a length and a width.
            return readable, asked_for, axes == PLANE_AXES or fractions, match, axes == preferred

        axes = max(found, key=merit)
        (x, y), *others = found[axes]
        for role, column, rivals in (
            ("x", x, [pair[0] for pair in others]),
            ("y", y, [pair[1] for pair in others]),
        ):
            if rivals := sorted({rival for rival in rivals if not self._agree(column, rival)}):
                listed = " or ".join(map(self.table.label, [column, *rivals[:5]]))
                raise ambiguous(self.table, f"{role} could be {listed}", "x and y", "--x, --y")
        self._take(x, y)
        sure = self._rank(x, y)[1] and (axes == DEGREES or self.profiles[x].heading.match > Match.FRAGMENT)
        passed_over = self.lonlat is None and len(found) > 1
        rival_degrees = (
            axes == DEGREES and len(self._candidates(axes[0])) > 1 and self._rank(x, y)[2] < Match.WHOLE
        )
        if (
            not sure
            or passed_over
            or rival_degrees
            or (axes == PLANE_AXES and self._rank(x, y)[2] < Match.WHOLE)
        ):
            self.notices.append(
                f"The {axes[0]} is taken from {self.table.label(x)}, "
                f"and the {axes[1]} from {self.table.label(y)}."
                + " To use the longitude and latitude, say so (--lonlat)."
                * (passed_over and axes == PLANE_AXES)
            )
        return True

    def _find_each(self) -> None:
        """A heading or hemisphere letters for one axis alone."""
        for role, axis in zip(PLANE_AXES, DEGREES, strict=True):
            if not self._is_open(role):
                continue
            named = self._candidates(axis) + self._candidates(role)
            best = max((self.profiles[column].heading.match for column in named), default=Match.NONE)
            columns = [
                column for column in named if self.profiles[column].heading.match == best >= Match.WORD
            ]
            columns = columns or [column for column in self._free() if self._lettered_axis(column) == axis]
            if len(columns) > 1 and all(
                re.fullmatch(r"x_?\d", self.table.header[one], re.I) for one in columns
            ):
                continue  # x1 and x2 are the axes, in their order
            if len(columns) > 1:
                listed = " or ".join(map(self.table.label, columns[:6]))
                raise ambiguous(self.table, f"{role} could be {listed}", role, f"--{role}")
            if columns:
                self.chosen[role] = columns[0]
                if best == Match.WORD:
                    self.notices.append(f"The {role} is taken from {self.table.label(columns[0])}.")

    def _positional_columns(self, needed: int) -> list[int]:
        """The free columns of numbers that are not row numbers, ids, postcodes or amounts."""
        numeric = [column for column in self._free() if self.profiles[column].may_be_coordinate]
        spare = [
            column
            for column in numeric
            if not (self.profiles[column].is_identifier or is_amount(self.profiles[column].heading))
            and self.profiles[column].heading.meaning not in ("z", "weight")
        ]
        if any(self._axis(self.chosen[role]) for role in PLANE_AXES if role in self.chosen):
            spare = [column for column in spare if self.profiles[column].is_within(360)]
        if len(spare) > needed:
            first, *others = (self.profiles[column] for column in spare)
            if (
                first.counts_rows
                or first.numbers_rows_with_gaps
                or (first.is_distinct_codes and not any(one.is_whole for one in others[:2]))
            ):
                self.notices.append(f"The numbers in {self.table.label(spare.pop(0))} were taken for ids.")
        elif len(spare) == needed and self.table.has_header:
            # Whole numbers under a word, in a table that says much else, are codes or counts.
            unlikely = [
                column
                for column in spare
                if self.profiles[column].is_whole
                and len("".join(self.profiles[column].heading.words)) >= _SHORTEST_WORD
                and len(self._free()) > needed + 1
            ]
            unnamed = [column for column in spare if not self.profiles[column].heading.words]
            unlikely += [column for column in unnamed if self.profiles[column].counts_rows]
            spare = [column for column in spare if column not in unlikely]
        if len(spare) == needed == 2 and self._is_no_axis(*spare):
            spare = spare[1:]
        return spare

    def _is_no_axis(self, first: int, second: int) -> bool:
        """Whether the first of the only two columns of numbers holds row numbers or postcodes."""
        ours, theirs = self.profiles[first], self.profiles[second]
        numbering = ours.counts_rows and ours.values[0] == 1 and len(ours.values) >= _FEWEST_ROW_NUMBERS
        named = len(self.profiles) > 2
        postcodes = ours.has_five_digits and not theirs.has_five_digits and theirs.is_whole and named
        return postcodes or bool(numbering and (named or self.table.has_header))

    def _degree_neighbours(self, spare: list[int]) -> list[int]:
        """The only two columns side by side that look like degrees, as in a gazetteer without a header."""
        found = [
            [first, second]
            for first, second in pairwise(spare)
            if second == first + 1
            and not (self.profiles[first].is_whole or self.profiles[second].is_whole)
            and look_like_degrees(*self._values(first, second))
        ]
        return found[0] if len(found) == 1 else []

    def _choose_by_position(self) -> None:
        table, notice_count = self.table, len(self.notices)
        roles = [role for role in ROLES[:4] if self._is_open(role) and not (role == "z" and self.lonlat)]
        needed = sum(role in roles for role in PLANE_AXES)
        spare = self._positional_columns(needed)
        numbered = len(self.notices) > notice_count
        if len(spare) < needed:
            raise SceneError(
                "no coordinates were found: two columns of numbers are needed that are not ids, postcodes or "
                f"amounts, but the table has {table.labels()}. "
                "If two of them are coordinates, choose them (--x, --y)"
            )
        neighbours = self._degree_neighbours(spare) if needed == 2 else []
        wide = len(spare) > len(roles) or len(self._free()) > len(spare) + 3
        if len(spare) > needed and (table.has_header or wide):
            if not (neighbours and self.lonlat):
                doubt = "no heading says which are the coordinates"
                doubt += f", though {table.labels(neighbours)} look like degrees" if neighbours else ""
                raise ambiguous(table, doubt, "x and y", "--x, --y, --lonlat" if neighbours else "--x, --y")
            # Gazetteers put the latitude first.
            spare = neighbours[::-1] if fit_degrees(*self._values(*neighbours[::-1])) else neighbours
        if len(spare) == needed + 1 and roles[needed:] == ["z", "weight"]:
            if not numbered:
                raise ambiguous(
                    table, f"{table.label(spare[-1])} could be z or a weight", "z or weight", "--z, --weight"
                )
            roles.remove("z")  # number, x, y and demand is how siting and routing problems are listed
        taken = dict(zip(roles, spare, strict=False))
        if needed == 2:
            x, y = self._values(taken["x"], taken["y"])
            letters = tuple("".join(self.profiles[taken[role]].heading.words) for role in PLANE_AXES)
            if (self.lonlat and fit_degrees(y, x) and not fit_degrees(x, y)) or letters == ("n", "e"):
                taken["x"], taken["y"] = taken["y"], taken["x"]
        self.chosen |= taken
        self.by_position = True
        names = dict(zip(PLANE_AXES, DEGREES, strict=True)) if self.lonlat else {}
        counting = any(
            self.profiles[column].counts_rows
            and self.profiles[column].values[0] in (0, 1)
            and len(self.profiles[column].values) >= _FEWEST_ROW_NUMBERS
            for column in spare[:1]
        )
        if table.has_header or len(taken) > 2 or self.lonlat or numbered or counting:
            said = ", ".join(
                f"{table.label(column)} as {names.get(role, role)}" for role, column in taken.items()
            )
            doubt = f" But {table.label(spare[0])} may be row numbers." if counting else ""
            self.notices.append(f"Read by position: {said}.{doubt}")

    def _lettered_axis(self, column: int) -> str | None:
        """By its cells' letters, or in a table with no header by a column of letters after it."""
        profile, following = self.profiles[column], self.profiles[column + 1 : column + 2]
        if following and not self.table.has_header and profile.is_numeric and not profile.is_whole:
            return following[0].hemisphere_axis
        return profile.lettered_axis

    def _axis(self, column: int) -> str | None:
        profile = self.profiles[column]
        named = profile.heading.meaning if profile.heading.meaning in DEGREES else None
        if any(column in pair[:2] for pair in self.table.pairs):
            named = None  # the heading is that of the whole pair
        return self._lettered_axis(column) or named

    def _settle_degrees(self) -> None:
        x, y = self.chosen["x"], self.chosen["y"]
        axes = self._axis(x), self._axis(y)
        if self.lonlat is False:
            return
        if axes == DEGREES[::-1] or (self.lonlat and axes in (("latitude", None), (None, "longitude"))):
            self._take(y, x)
        if set(axes) == set(DEGREES):
            self.lonlat = True
        elif self.lonlat is None:
            for column, axis in zip((x, y), axes, strict=True):
                if axis and self.profiles[column].heading.match >= Match.WORD:
                    self.notices.append(
                        f"The numbers in {self.table.label(column)} were read as plane coordinates. "
                        "If x and y are longitude and latitude, say so (--lonlat)."
                    )

"""Which columns hold the coordinates, and whether they are longitude and latitude.

In order of trust: the user's choice, the format's own geometry, headings, WKT, hemisphere letters, a
column of pairs, and the columns' position.
"""

import re

import numpy as np

from heron_gui.errors import SceneError
from heron_gui.files.sites.cells.angles import AXIS_LETTERS
from heron_gui.files.sites.cells.degrees import fit_degrees, look_like_degrees
from heron_gui.files.sites.cells.headings import Match, stated_order
from heron_gui.files.sites.columns.angle_columns import angle_parts
from heron_gui.files.sites.columns.coordinate_choice import DEGREES, PLANE_AXES, CoordinateChoice, ambiguous
from heron_gui.files.sites.columns.positional_columns import choose_by_position
from heron_gui.files.sites.table import Pair

_DECIMAL_WORDS = {"dec", "decimal", "dd"}
_BOUNDING_WORDS = {"viewport", "bounds", "bbox"}
_SAME_PLACE = 0.02  # degrees; two spellings of one coordinate differ by no more than a rounded minute


class CoordinateChooser(CoordinateChoice):
    """Fills `chosen` with x and y, and by position perhaps with z and a weight."""

    def choose(self) -> None:
        self._expand_chosen_pair()
        if "x" not in self.chosen and "y" not in self.chosen:
            self._find_both()
        self._find_each()
        if self.is_open("x") or self.is_open("y"):
            choose_by_position(self)
        if "x" not in self.chosen or "y" not in self.chosen:
            raise SceneError(f"x and y each need a column; the table has {self.table.labels()}")
        self._settle_degrees()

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
        if pair is None or self.axis(x) or self.lonlat is False or look_like_degrees(*self.values(x, y)):
            return
        if self.lonlat and not fit_degrees(*self.values(x, y)):
            self._take_pair(pair)
        elif look_like_degrees(*self.values(pair.first, pair.second)):
            self.notices.append(
                f"The sites are on the plane of {self.table.labels([x, y])}. "
                f"To use the degrees in {self.table.label(pair.source or 0)}, say so (--lonlat)."
            )

    def _take_pair(self, pair: Pair) -> None:
        self.take(pair.first, pair.second)
        if pair.kind != "text" or pair.source is None:
            return
        first, second = self.values(pair.first, pair.second)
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
            self.take(pair.second, pair.first)
        if order[0] in DEGREES and self.lonlat is None:
            self.lonlat = True

    def _candidates(self, axis: str) -> list[int]:
        """The columns whose headings name the axis, without the minutes and seconds of another."""
        named = [column for column in self.free() if self.profiles[column].heading.meaning == axis]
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
        self.take(x, y)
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
            if not self.is_open(role):
                continue
            named = self._candidates(axis) + self._candidates(role)
            best = max((self.profiles[column].heading.match for column in named), default=Match.NONE)
            columns = [
                column for column in named if self.profiles[column].heading.match == best >= Match.WORD
            ]
            columns = columns or [column for column in self.free() if self.lettered_axis(column) == axis]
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

    def _settle_degrees(self) -> None:
        x, y = self.chosen["x"], self.chosen["y"]
        axes = self.axis(x), self.axis(y)
        if self.lonlat is False:
            return
        if axes == DEGREES[::-1] or (self.lonlat and axes in (("latitude", None), (None, "longitude"))):
            self.take(y, x)
        if set(axes) == set(DEGREES):
            self.lonlat = True
        elif self.lonlat is None:
            for column, axis in zip((x, y), axes, strict=True):
                if axis and self.profiles[column].heading.match >= Match.WORD:
                    self.notices.append(
                        f"The numbers in {self.table.label(column)} were read as plane coordinates. "
                        "If x and y are longitude and latitude, say so (--lonlat)."
                    )

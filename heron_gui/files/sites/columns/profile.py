"""What a column seems to hold, judged from its heading and its first filled cells."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.files.sites.cells.angles import AXIS_LETTERS, HEMISPHERES, is_marked_angle, read_angle
from heron_gui.files.sites.cells.headings import is_amount, is_identifier, read_heading
from heron_gui.files.sites.cells.numerals import (
    LENGTH_UNITS,
    is_number,
    possible_marks,
    read_numbers,
    split_unit,
)
from heron_gui.files.sites.table import Column, Table

_FEWEST_IN_A_SERIES = 3  # rows; fewer may count up by chance
_LEAST_CODE = 100


class Profile:
    def __init__(self, heading: str, column: Column) -> None:
        self.heading = read_heading(heading)
        self._column = column

    @property
    def sample(self) -> list[str]:
        return self._column.sample

    @cached_property
    def _with_digits(self) -> list[str]:
        return [cell for cell in self.sample if re.search(r"\d", cell)]

    def _mostly(self, test: Callable[[str], object]) -> bool:
        """Words such as "NA" count for little, so that a column with many gaps is still known."""
        passing = sum(bool(test(cell)) for cell in self._with_digits)
        return passing > 0 and 2 * passing >= len(self._with_digits) and passing >= len(set(self.sample)) / 2

    @cached_property
    def is_numeric(self) -> bool:
        return self._mostly(is_number)

    @cached_property
    def _unit(self) -> str:
        units = Counter(split_unit(cell)[1] for cell in self._with_digits)
        unit, count = units.most_common(1)[0] if units else ("", 0)
        return unit if 2 * count > len(self._with_digits) else ""

    @property
    def is_quantity(self) -> bool:
        """Numbers, with or without one currency or unit."""
        return self.is_numeric or (bool(self._unit) and not self.is_angle)

    @cached_property
    def is_angle(self) -> bool:
        return self._mostly(is_marked_angle)

    @cached_property
    def may_be_coordinate(self) -> bool:
        if self.is_numeric or self.is_angle or self._unit in LENGTH_UNITS:
            return True
        return self.heading.meaning in AXIS_LETTERS and self._mostly(read_angle)

    @cached_property
    def lettered_axis(self) -> str | None:
        """The axis that the cells' own hemisphere letters name."""
        angles = map(read_angle, self._with_digits) if self.is_angle else ()
        letters = {angle.hemisphere for angle in angles if angle} - {""}
        return next((axis for axis, known in AXIS_LETTERS.items() if letters and letters <= set(known)), None)

    @cached_property
    def hemisphere_axis(self) -> str | None:
        """The axis whose hemispheres are all that the column holds."""
        letters = [HEMISPHERES.get(cell.lower().rstrip("."), "?") for cell in self.sample]
        counts = {axis: sum(letter in known for letter in letters) for axis, known in AXIS_LETTERS.items()}
        return next((axis for axis, count in counts.items() if 4 * count > 3 * len(letters)), None)

    @cached_property
    def values(self) -> Array:
        """The sample's numbers, roughly: a mark that may be either is taken as the decimal one."""
        values = []
        for cell in self._with_digits:
            if marks := possible_marks(number := split_unit(cell)[0]):
                values.append(read_numbers([number], marks[-1] if "," in number else marks[0])[0])
            elif angle := read_angle(cell):
                values.append(angle.degrees)
        return np.array(values)

    @property
    def is_whole(self) -> bool:
        return bool((self.values == self.values.round()).all())

    def is_within(self, size: float) -> bool:
        """Most values, since a few may be placeholders."""
        return len(self.values) > 0 and float(np.mean(np.abs(self.values) <= size)) >= 0.8

    @cached_property
    def counts_rows(self) -> bool:
        """Whether each value is one more than the last."""
        steps = np.diff(self.values)
        return len(self.values) >= _FEWEST_IN_A_SERIES and self.is_whole and bool((steps == 1).all())

    @property
    def numbers_rows_with_gaps(self) -> bool:
        """Whether the values rise from about 1, and most steps are 1."""
        steps = np.diff(self.values)
        return bool(len(steps) > _FEWEST_IN_A_SERIES and self.is_whole and steps.min() > 0) and bool(
            self.values[0] in (0, 1) and (steps == 1).mean() >= 0.5
        )

    @property
    def is_distinct_codes(self) -> bool:
        """Whole numbers that all differ, and that are large or rise throughout."""
        values = self.values
        if not (self.is_whole and _FEWEST_IN_A_SERIES <= len(values) == len(set(values))):
            return False
        return bool(values.min() >= _LEAST_CODE or (len(values) > 4 and np.diff(values).min() > 0))

    @property
    def has_five_digits(self) -> bool:
        return all(re.fullmatch(r"\d{5}", cell) for cell in self.sample)

    @cached_property
    def is_identifier(self) -> bool:
        """By its heading, or by leading zeros, which amounts and coordinates do not have."""
        padded = any(re.fullmatch(r"0\d{3,}", cell) for cell in self.sample)
        return is_identifier(self.heading) or (padded and not is_amount(self.heading))


def profiles_of(table: Table) -> list[Profile]:
    return [Profile(heading, column) for heading, column in zip(table.header, table.columns, strict=True)]

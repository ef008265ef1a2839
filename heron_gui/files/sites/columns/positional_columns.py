"""Coordinates chosen by the columns' position, where no heading names them."""

from itertools import pairwise

from heron_gui.files.sites.cells.degrees import fit_degrees, look_like_degrees
from heron_gui.files.sites.cells.headings import is_amount
from heron_gui.files.sites.columns.coordinate_choice import DEGREES, PLANE_AXES, CoordinateChoice, ambiguous
from heron_gui.files.sites.options import ROLES
from heron_gui.files.sites.table import NoCoordinatesError

_FEWEST_ROW_NUMBERS = 4  # fewer may be x counting up by chance
_SHORTEST_WORD = 3  # letters; a shorter heading, such as "u", may be an axis's name


def _positional_columns(choice: CoordinateChoice, needed: int) -> list[int]:
    """The free columns of numbers that are not row numbers, ids, postcodes or amounts."""
    numeric = [column for column in choice.free() if choice.profiles[column].may_be_coordinate]
    spare = [
        column
        for column in numeric
        if not (choice.profiles[column].is_identifier or is_amount(choice.profiles[column].heading))
        and choice.profiles[column].heading.meaning not in ("z", "weight")
    ]
    if any(choice.axis(choice.chosen[role]) for role in PLANE_AXES if role in choice.chosen):
        spare = [column for column in spare if choice.profiles[column].is_within(360)]
    if len(spare) > needed:
        first, *others = (choice.profiles[column] for column in spare)
        if (
            first.counts_rows
            or first.numbers_rows_with_gaps
            or (first.is_distinct_codes and not any(one.is_whole for one in others[:2]))
        ):
            choice.notices.append(f"The numbers in {choice.table.label(spare.pop(0))} were taken for ids.")
    elif len(spare) == needed and choice.table.has_header:
        # Whole numbers under a word, in a table that says much else, are codes or counts.
        unlikely = [
            column
            for column in spare
            if choice.profiles[column].is_whole
            and len("".join(choice.profiles[column].heading.words)) >= _SHORTEST_WORD
            and len(choice.free()) > needed + 1
        ]
        unnamed = [column for column in spare if not choice.profiles[column].heading.words]
        unlikely += [column for column in unnamed if choice.profiles[column].counts_rows]
        spare = [column for column in spare if column not in unlikely]
    if len(spare) == needed == 2 and _is_no_axis(choice, *spare):
        spare = spare[1:]
    return spare


def _is_no_axis(choice: CoordinateChoice, first: int, second: int) -> bool:
    """Whether the first of the only two columns of numbers holds row numbers or postcodes."""
    ours, theirs = choice.profiles[first], choice.profiles[second]
    numbering = ours.counts_rows and ours.values[0] == 1 and len(ours.values) >= _FEWEST_ROW_NUMBERS
    named = len(choice.profiles) > 2
    postcodes = ours.has_five_digits and not theirs.has_five_digits and theirs.is_whole and named
    return postcodes or bool(numbering and (named or choice.table.has_header))


def _degree_neighbours(choice: CoordinateChoice, spare: list[int]) -> list[int]:
    """The only two columns side by side that look like degrees, as in a gazetteer without a header."""
    found = [
        [first, second]
        for first, second in pairwise(spare)
        if second == first + 1
        and not (choice.profiles[first].is_whole or choice.profiles[second].is_whole)
        and look_like_degrees(*choice.values(first, second))
    ]
    return found[0] if len(found) == 1 else []


def choose_by_position(choice: CoordinateChoice) -> None:
    table, notice_count = choice.table, len(choice.notices)
    roles = [role for role in ROLES[:4] if choice.is_open(role) and not (role == "z" and choice.lonlat)]
    needed = sum(role in roles for role in PLANE_AXES)
    spare = _positional_columns(choice, needed)
    numbered = len(choice.notices) > notice_count
    if len(spare) < needed:
        raise NoCoordinatesError(
            "no coordinates were found: two columns of numbers are needed that are not ids, postcodes or "
            f"amounts, but the table has {table.labels()}. "
            "If two of them are coordinates, choose them (--x, --y)"
        )
    neighbours = _degree_neighbours(choice, spare) if needed == 2 else []
    wide = len(spare) > len(roles) or len(choice.free()) > len(spare) + 3
    if len(spare) > needed and (table.has_header or wide):
        if not (neighbours and choice.lonlat):
            doubt = "no heading says which are the coordinates"
            doubt += f", though {table.labels(neighbours)} look like degrees" if neighbours else ""
            error = ambiguous(table, doubt, "x and y", "--x, --y, --lonlat" if neighbours else "--x, --y")
            raise error if neighbours else NoCoordinatesError(f"no coordinates were found, for {error}")
        # Gazetteers put the latitude first.
        spare = neighbours[::-1] if fit_degrees(*choice.values(*neighbours[::-1])) else neighbours
    if len(spare) == needed + 1 and roles[needed:] == ["z", "weight"]:
        if not numbered:
            raise ambiguous(
                table, f"{table.label(spare[-1])} could be z or a weight", "z or weight", "--z, --weight"
            )
        roles.remove("z")  # number, x, y and demand is how siting and routing problems are listed
    taken = dict(zip(roles, spare, strict=False))
    if needed == 2:
        x, y = choice.values(taken["x"], taken["y"])
        letters = tuple("".join(choice.profiles[taken[role]].heading.words) for role in PLANE_AXES)
        if (choice.lonlat and fit_degrees(y, x) and not fit_degrees(x, y)) or letters == ("n", "e"):
            taken["x"], taken["y"] = taken["y"], taken["x"]
    choice.chosen |= taken
    choice.by_position = True
    names = dict(zip(PLANE_AXES, DEGREES, strict=True)) if choice.lonlat else {}
    counting = any(
        choice.profiles[column].counts_rows
        and choice.profiles[column].values[0] in (0, 1)
        and len(choice.profiles[column].values) >= _FEWEST_ROW_NUMBERS
        for column in spare[:1]
    )
    if table.has_header or len(taken) > 2 or choice.lonlat or numbered or counting:
        said = ", ".join(
            f"{table.label(column)} as {names.get(role, role)}" for role, column in taken.items()
        )
        doubt = f" But {table.label(spare[0])} may be row numbers." if counting else ""
        choice.notices.append(f"Read by position: {said}.{doubt}")

"""An angle spread over several columns: degrees, minutes, seconds and a hemisphere."""

from heron_gui.files.sites.cells.angles import AXIS_LETTERS, PART_MARKS
from heron_gui.files.sites.cells.headings import angle_part
from heron_gui.files.sites.cells.numerals import read_numbers
from heron_gui.files.sites.columns.profile import Profile


def _stem(profile: Profile) -> tuple[str, ...]:
    return profile.heading.words[:-1]


def _is_sexagesimal(profile: Profile) -> bool:
    cells = [cell.rstrip(PART_MARKS).replace(",", ".") for cell in profile.sample]
    values = read_numbers(cells, ".")
    return len(values) > 0 and float(((values >= 0) & (values <= 60)).mean()) > 0.5


def _part_column(profiles: list[Profile], previous: int, axis: str, part: str, headed: bool) -> int | None:
    """The minutes of the degrees in `previous`, or the seconds of its minutes."""
    if not profiles[previous].is_whole:
        return None
    for column in (*range(previous + 1, len(profiles)), *range(previous)):
        profile, beside = profiles[column], column == previous + 1
        heading = profile.heading
        if angle_part(heading) == part:
            # "lat_min" beside "lat_max" is a minimum.
            bounded = any(other.heading.words == (*_stem(profile), "max") for other in profiles)
            belongs = (heading.meaning == axis and not bounded) or (beside and heading.meaning is None)
        else:  # one heading merged over three cells leaves the other two blank
            belongs = beside and headed and not heading.words
        if belongs and _is_sexagesimal(profile):
            return column
    return None


def _hemisphere_column(profiles: list[Profile], columns: list[int], axis: str) -> int | None:
    """A column of N and S may also be a region or a heading of travel, so its own heading must agree."""
    for column, profile in enumerate(profiles):
        if profile.hemisphere_axis != axis:
            continue
        heading, squashed = profile.heading, "".join(profile.heading.words)
        beside = column in (min(columns) - 1, max(columns) + 1)
        certain = squashed in ("ns", "ew", "we", "eo", "ow", "nors", "eorw", "northsouth", "eastwest")
        if heading.meaning == axis or certain or "hemi" in squashed or (beside and not squashed):
            return column
        both_axes = {other.hemisphere_axis for other in profiles} >= AXIS_LETTERS.keys()
        unsigned = bool((profiles[columns[0]].values >= 0).all())
        if (beside and both_axes) or (unsigned and (both_axes or angle_part(heading) == "hemisphere")):
            return column
    return None


def angle_parts(profiles: list[Profile], degrees: int, axis: str) -> dict[str, int]:
    """The columns that complete the one of whole degrees, by part."""
    parts: dict[str, int] = {}
    previous, headed = degrees, bool(profiles[degrees].heading.words)
    for part in ("minutes", "seconds"):
        column = _part_column(profiles, previous, axis, part, headed)
        if column is None:
            break
        parts[part] = previous = column
    if (column := _hemisphere_column(profiles, [degrees, *parts.values()], axis)) is not None:
        parts["hemisphere"] = column
    return parts

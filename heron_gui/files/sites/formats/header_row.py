"""Where the sites start in a grid of cells: its title lines, its header and its first row."""

import re
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from heron_gui.files.sites.cells.angles import is_marked_angle
from heron_gui.files.sites.cells.headings import Match, coordinate_match, is_year, locality, read_heading
from heron_gui.files.sites.cells.numerals import is_number
from heron_gui.files.sites.cells.pairs import is_geometry, is_pair
from heron_gui.files.sites.table import name_lines

Row = tuple[int, list[str]]  # its number in the file, and its cells

_MOST_PREAMBLE_ROWS = 10  # with numbers, above a header; more of them are sites
_MOST_PARAMETER_ROWS = 10
_FRACTION = re.compile(r"-?\d+[.,]\d+")


class Layout(NamedTuple):
    header: list[str]  # empty if there is none
    first: int  # the index of the first row of sites
    title: str
    notices: list[str]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    length = len(cells)
    while length and not cells[length - 1]:
        length -= 1
    return cells[:length]


def number_count(cells: list[str]) -> int:
    return sum(is_number(cell) or is_marked_angle(cell) for cell in cells)


def has_pair(cells: list[str]) -> bool:
    return any(is_geometry(cell) or is_pair(cell) for cell in cells)


def header_match(cells: list[str]) -> Match:
    """A site such as "Long Beach, Lat Krabang, 13.7, 100.8" is told from a header by its fractions."""
    match = coordinate_match(cells)
    if match < Match.WHOLE and (match < Match.WORD or any(map(_FRACTION.fullmatch, cells))):
        return Match.NONE
    return match


def _has_numbers_but_years(cells: list[str]) -> bool:
    return bool(number_count([cell for cell in cells if not is_year(cell)]))


def names_a_locality(cells: list[str]) -> bool:
    """Whether it is the header of a table of towns or addresses."""
    return not _has_numbers_but_years(cells) and any(locality(read_heading(cell)) for cell in cells)


def _may_be_site(cells: list[str]) -> bool:
    return number_count(cells) >= 2 or has_pair(cells)


def _named_header(rows: list[list[str]]) -> int | None:
    """The row that names the coordinates. Of several before the first site, such as a title, the widest."""
    candidates: list[tuple[int, Match, int]] = []
    preamble = 0
    for index, cells in enumerate(rows):
        if match := header_match(cells):
            if match == Match.WHOLE or not preamble or len(cells) > max(map(len, rows[:index])):
                candidates.append((len(cells), match, -index))
        elif _may_be_site(cells):
            preamble += 1
            if candidates or preamble > _MOST_PREAMBLE_ROWS:
                break
    return -max(candidates)[2] if candidates else None


def _locality_header(rows: list[list[str]]) -> int | None:
    """It stands above any row of data, and unlike a title it is about as wide as the rows below."""
    for index, (cells, below) in enumerate(pairwise(rows[: _MOST_PREAMBLE_ROWS + 1])):
        if _has_numbers_but_years(cells):
            break
        is_wide = len(cells) >= len(below) - 1 and (len(cells) > 1 or len(rows[-1]) <= 2)
        if is_wide and names_a_locality(cells):
            return index
    return None


def _preamble_length(rows: list[list[str]], spaced: bool) -> int:
    """Comments, and the counts and parameters that begin a file of a test problem."""
    width = len(rows[-1]) if rows else 0
    for index, cells in enumerate(rows[: _MOST_PARAMETER_ROWS + 1]):
        is_parameters = spaced and len(cells) != width and all(map(is_number, cells))
        if not (is_parameters or (cells[0].startswith("#") and len(cells) != width and number_count(cells))):
            is_regular = len(rows) > index + 2 and all(len(row) == width for row in rows[index:])
            return index if is_regular else 0
    return 0


def _first_site(rows: list[list[str]], spaced: bool) -> int:
    index = next((index for index, cells in enumerate(rows) if _may_be_site(cells)), len(rows))
    # A row with a number in a cell of its own is a bad site, not a title.
    while index > 0 and any(map(is_number, cells := rows[index - 1])):
        if spaced and len(cells) < len(rows[-1]) and not all(map(is_number, cells)):
            break
        index -= 1
    return index


def _header_above(rows: list[list[str]], first: int) -> int | None:
    """The widest row above the first site, since sites without coordinates may come between."""
    widths = [sum(map(bool, cells)) for cells in rows[:first]]
    least = min(2, len(rows[first])) if first < len(rows) else 2
    if not widths or max(widths) < least:
        return None
    return max(range(first), key=lambda index: (widths[index], -index if least > 1 else index))


def _with_headings_above(header: list[str], above: list[str]) -> list[str] | None:
    """None if the upper row is a title.

    A heading merged over two rows is stored in the upper one. One merged across columns is stored in the
    first, and is put before the headings under it where those alone would not tell the columns apart.
    """
    pairs = list(zip_longest(header, above, fillvalue=""))
    groups: list[str] = []
    for _, text in pairs:
        groups.append(text or "".join(groups[-1:]))
    needs_group = [bool(own) and (header.count(own) > 1 or is_year(own)) for own, _ in pairs]
    fills = any(text and not own for own, text in pairs) and sum(map(bool, above)) > 1
    if number_count(above) or not (fills or (any(needs_group) and any(above[1:]))):
        return None
    return [
        f"{group} {own}".strip() if needs else own or text
        for (own, text), group, needs in zip(pairs, groups, needs_group, strict=True)
    ]


def find_layout(numbered: list[Row], row_word: str, spaced: bool = False) -> Layout:
    """`numbered` are the first rows that are not empty. `spaced` says that spaces separate their cells."""
    rows = [trimmed(cells) for _, cells in numbered]
    header = _named_header(rows)
    first = 0
    if header is None and not spaced:
        header = _locality_header(rows)
    if header is None and not (first := _preamble_length(rows, spaced)):
        first = _first_site(rows, spaced)
        # Any sentence is a wide row when spaces separate cells.
        above = first - 1 if first and len(rows[first - 1]) >= 2 else None
        header = above if spaced else _header_above(rows, first)
    headings, titles = ([], first) if header is None else (numbered[header][1], header)
    if header and not spaced and (merged := _with_headings_above(headings, numbered[header - 1][1])):
        headings, titles = merged, header - 1
    title = (" " if spaced else ", ").join(filter(None, rows[0])).lstrip("# ") if titles else ""
    notices = []
    known = header is not None and (
        names_a_locality(headings) or any(read_heading(cell).match >= Match.WORD for cell in headings)
    )
    lines = np.array([line for line, _ in numbered[:titles]])
    if titles and not known:  # then a title cannot be told from a site that lacks its numbers
        verb = "has" if titles == 1 else "have"
        notices.append(
            f"{name_lines(row_word, lines).capitalize()} {verb} no coordinates, and became the title."
        )
    elif not spaced and any(map(_may_be_site, rows[:titles])):
        notices.append(f"Skipped above the header: {name_lines(row_word, lines)}.")
    if header is None:
        return Layout([], first, title, notices)
    return Layout(headings, header + 1, title, notices)

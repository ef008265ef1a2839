"""Amounts from a second table, matched to the sites by an id and summed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heron_gui.common.formatting import counted, folded, readable
from heron_gui.errors import SceneError, shown, shown_list
from heron_gui.files.sites.cells.headings import Match, is_amount, is_site_noun, locality, read_heading
from heron_gui.files.sites.columns.amount_columns import read_amount_column
from heron_gui.files.sites.columns.choose import find_column
from heron_gui.files.sites.columns.profile import Profile, profiles_of
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.table import Cell, Column, Table
from heron_gui.solvers.facilities.allocation import Rows

_LEAST_MATCHED = 0.3  # of the other table's first ids
_MOST_IDS_NAMED = 8
_PLAIN_ID_WORDS = {"id", "no", "nr", "num", "number", "code", "key", "ref", "name"}


class Keys(NamedTuple):
    ours: int  # the sites' column
    theirs: int


def _key(cell: str) -> str:
    """A spreadsheet turns 007 into 7, and a data frame turns it into 7.0."""
    number = re.fullmatch(r"0*(\d+)(?:\.0+)?", cell)
    return number[1] if number else folded(" ".join(cell.split()))


def _may_be_key(profile: Profile) -> bool:
    is_coordinate = (
        profile.heading.meaning in ("x", "y", "longitude", "latitude") and profile.heading.match >= Match.WORD
    )
    is_measure = is_amount(profile.heading) or (profile.is_numeric and not profile.is_whole)
    return bool(profile.sample) and not (is_coordinate or is_measure)


def _affinity(ours: Profile, theirs: Profile, sites_name: str) -> int:
    """2 if the headings speak of the same thing, 1 if both are some id or name, and else 0."""
    own = {
        word.removesuffix("s")
        for word in (*ours.heading.words, *re.findall(r"[^\W\d_]+", folded(sites_name)))
    }
    if {word.removesuffix("s") for word in theirs.heading.words} & own - _PLAIN_ID_WORDS or is_site_noun(
        theirs.heading
    ):
        return 2
    is_label = [one.is_identifier or not one.is_quantity for one in (ours, theirs)]
    return int(all(is_label) or ours.heading.words == theirs.heading.words)


def _rivals(sites: Table, keys: Keys, theirs: Sequence[tuple[int, Profile]]) -> list[Keys]:
    """A column that only counts its rows may be the orders' own number, if another holds nothing but ids."""
    if not dict(theirs)[keys.theirs].counts_rows or len(theirs) < 2:
        return []
    ids = set(map(_key, sites.columns[keys.ours]))
    fitting = (
        column for column, one in theirs if column != keys.theirs and ids.issuperset(map(_key, one.sample))
    )
    return [Keys(keys.ours, column) for column in fitting]


def likely_keys(sites: Table, other: Table, sites_name: str) -> list[Keys]:
    """The pairs of columns that fit best. There are several if nothing tells them apart."""
    ranks, theirs = {}, [(column, one) for column, one in enumerate(profiles_of(other)) if _may_be_key(one)]
    for ours, profile in enumerate(profiles_of(sites)):
        if not _may_be_key(profile) or len(set(profile.sample)) < 0.9 * len(profile.sample):
            continue
        alike = [(column, one, fit) for column, one in theirs if (fit := _affinity(profile, one, sites_name))]
        ids = set(map(_key, sites.columns[ours])) if alike else set()
        for column, one, affinity in alike:
            share = sum(_key(cell) in ids for cell in one.sample) / len(one.sample)
            repeats = len(set(one.sample)) < len(one.sample)  # an order's own number never does
            if share >= _LEAST_MATCHED:
                is_own_id = profile.is_identifier and not locality(profile.heading)
                ranks[Keys(ours, column)] = (affinity, repeats, round(share, 1), is_own_id)
    best = [keys for keys, rank in ranks.items() if rank == max(ranks.values())]
    return best + (
        _rivals(sites, best[0], theirs) if len(best) == 1 and ranks[best[0]][:2] < (2, False) else []
    )


def amount_columns(other: Table, key: int) -> list[int]:
    profiles = profiles_of(other)
    return [
        column
        for column, one in enumerate(profiles)
        if column != key
        and not is_site_noun(one.heading)
        and one.is_quantity
        and not one.is_identifier
        and not any(column in pair[:2] for pair in other.pairs)
    ]


def _chosen_keys(sites: Table, other: Table, names: tuple[str, str], wanted: str | None) -> Keys:
    if wanted is not None:
        ours, _, theirs = str(wanted).partition("=")
        return Keys(find_column(sites, "the id", ours), find_column(other, "the id", theirs or ours))
    found = likely_keys(sites, other, names[0])
    if len(found) == 1:
        return found[0]
    doubt = (
        "more than one pair of columns has the same ids"
        if found
        else "no pair of columns has the same ids, one for each site"
    )
    raise SceneError(
        f"{shown(names[1])} cannot be joined, since {doubt}. Choose them (--join-on): "
        f"the sites have {sites.labels()}, and it has {other.labels()}"
    )


def _ids_text(cells: Sequence[str]) -> str:
    return shown_list(cells, _MOST_IDS_NAMED)


def _sums(
    other: Table, column: int, owners: Rows, count: int, decimal: str | None, notices: list[str]
) -> tuple[Column, str]:
    """A cell that is no number replaces its site's sum, which makes that a bad row if it is used.

    The text names the first such cell.
    """
    values = read_amount_column(other, column, decimal, notices)
    is_read = (owners >= 0) & np.isfinite(values)
    if lost := float(np.nansum(values[owners < 0])):
        total = readable(float(np.nansum(values)))
        notices.append(
            f"The rows with no site hold {readable(lost)} of the {total} in {other.label(column)}."
        )
    sums: list[Cell] = np.bincount(owners[is_read], values[is_read], count).astype(float).tolist()
    unread = {row: other.columns[column][row] for row in np.flatnonzero((owners >= 0) & ~is_read).tolist()}
    bad = [row for row, cell in unread.items() if cell]
    for row in bad:
        sums[owners[row]] = unread[row]
    if empty := [row for row, cell in unread.items() if not cell]:
        notices.append(f"Empty cells of {other.label(column)} count as 0: {other.name_rows(empty)}.")
    return Column.of_cells(sums), f"{other.place(bad[0], column)} is no number" if bad else ""


def _owners(sites: Table, other: Table, keys: Keys, name: str, notices: list[str]) -> Rows:
    """For each row of the other table its site's row, or -1."""
    ids, their_ids = list(sites.columns[keys.ours]), list(other.columns[keys.theirs])
    if repeated := [key for key, times in Counter(_key(cell) for cell in ids if cell).items() if times > 1]:
        cause = f"repeats {_ids_text(repeated)}, so joined amounts would count twice"
        raise SceneError(cause, sites.label(keys.ours))
    rows = {_key(cell): row for row, cell in enumerate(ids) if cell}
    row_of = {cell: rows.get(_key(cell), -1) for cell in set(their_ids)}
    owners = np.array([row_of[cell] for cell in their_ids], np.intp)
    notices.append(
        f"Summed {counted(int((owners >= 0).sum()), 'row')} of {name} for the sites, by matching its "
        f"{other.label(keys.theirs)} with their {sites.label(keys.ours)}."
    )
    if strays := list(dict.fromkeys(their_ids[row] or "(no id)" for row in np.flatnonzero(owners < 0))):
        left_out = counted(int((owners < 0).sum()), "row")
        notices.append(f"No site has these ids of {name}, so {left_out} did not count: {_ids_text(strays)}.")
    if idle := [ids[row] for row in np.setdiff1d(np.arange(len(ids)), owners).tolist()]:
        notices.append(
            f"{counted(len(idle), 'site')} with no row in {name} got an amount of 0: {_ids_text(idle)}."
        )
    return owners


def joined(sites: Table, other: Table, names: tuple[str, str], options: TableOptions) -> Table:
    """The sites with a column for each amount of the other table. `names` are those of the two."""
    name, notices, its_notices = shown(names[1]), list(sites.notices), list(other.notices)
    if other.faults:
        row = min(other.faults)
        raise SceneError(f"{other.name_rows([row])}, {other.faults[row]}", name)
    keys = _chosen_keys(sites, other, names, options.join_on)
    if not (amounts := amount_columns(other, keys.theirs)):
        notices.append(f"{name} has no column of amounts, so each site's rows were counted.")
        ones, amounts = Column.of_cells([1.0] * len(other)), [len(other.columns)]
        other = replace(other, header=[*other.header, "count"], columns=[*other.columns, ones])
    owners = _owners(sites, other, keys, name, notices)
    sums = [_sums(other, column, owners, len(sites), options.decimal, its_notices) for column in amounts]
    headings = [other.header[column] or f"{names[1]} {column + 1}" for column in amounts]
    likely = [
        index for index, one in enumerate(headings) if len(amounts) == 1 or is_amount(read_heading(one))
    ]
    if len(likely) != 1 and options.weight is None:
        notices.append(
            f"Several amounts were joined: {', '.join(headings)}. Choose which is the weight (--weight)."
        )
    taken, faults = (
        {heading.casefold() for heading in headings},
        "; ".join(fault for _, fault in sums if fault),
    )
    return replace(
        sites,
        header=[*(f"own {one}" if one.casefold() in taken else one for one in sites.header), *headings],
        columns=[*sites.columns, *(column for column, _ in sums)],
        likely_weight=len(sites.columns) + likely[0] if len(likely) == 1 else None,
        hint=f"In {name}, {faults}" if faults else sites.hint or other.hint,
        notices=[*notices, *(f"In {name}: {notice}" for notice in its_notices)],
    )

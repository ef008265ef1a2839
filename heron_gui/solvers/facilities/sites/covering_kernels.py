"""Covering sites with disks of a given radius: the places worth trying, and a local search among them."""

import math

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import entry, inlined

Integers = NDArray[np.int64]


@entry
def circle_arcs(at: Array, radii: Array, frame: Array, angles: Array, events: Integers) -> int:
    """The arcs of a circle that lie in each site's ball. `frame` is its centre and two orthogonal radii.

    An arc's start is the event site + 1, and its end −(site + 1). Returns the number of events.
    """
    count = 0
    square = frame[1, 0] ** 2 + frame[1, 1] ** 2 + frame[1, 2] ** 2
    for site in range(len(at)):
        x, y, z = at[site, 0] - frame[0, 0], at[site, 1] - frame[0, 1], at[site, 2] - frame[0, 2]
        u, v = (
            x * frame[1, 0] + y * frame[1, 1] + z * frame[1, 2],
            x * frame[2, 0] + y * frame[2, 1] + z * frame[2, 2],
        )
        needed, most = (x * x + y * y + z * z + square - radii[site] ** 2) / 2, u * u + v * v
        if needed * needed < most:
            middle, half = math.atan2(v, u), math.acos(needed / math.sqrt(most))
            angles[count], angles[count + 1] = (middle - half) % math.tau, (middle + half) % math.tau
            events[count], events[count + 1] = site + 1, -site - 1
            count += 2
    return count


@entry
def mark_covered(places: Array, at: Array, radii: Array, covered: NDArray[np.bool_]) -> None:
    for place in range(len(places)):
        for site in range(len(at)):
            x, y, z = (
                at[site, 0] - places[place, 0],
                at[site, 1] - places[place, 1],
                at[site, 2] - places[place, 2],
            )
            covered[place, site] = x * x + y * y + z * z <= radii[site] * radii[site]


# A row of `columns` has the weight that switching it would uncover or cover, when it last switched, and
# whether it is chosen. A row of `sites` has its weight, its number of covers and its place in `uncovered`.
SCORE, STAMP, CHOSEN = range(3)
WEIGHT, COVERS, POSITION = range(3)


@inlined
def _switch(
    matrix: tuple[Integers, ...], state: tuple[Integers, ...], column: int, left: int
) -> tuple[int, int]:
    """Chooses a column or drops it. Returns the number of uncovered sites, and the work."""
    (column_starts, column_sites, site_starts, site_columns), (columns, sites, uncovered, _) = matrix, state
    sign, work = 1 - 2 * columns[column, CHOSEN], 0
    columns[column, CHOSEN] += sign
    for index in range(column_starts[column], column_starts[column + 1]):
        site = column_sites[index]
        others = sites[site, COVERS] - (sign < 0)
        sites[site, COVERS] += sign
        if others == 0 and sign > 0:
            left -= 1
            uncovered[sites[site, POSITION]] = uncovered[left]
            sites[uncovered[left], POSITION] = sites[site, POSITION]
        elif others == 0:
            uncovered[left], sites[site, POSITION] = site, left
            left += 1
        for place in range(site_starts[site], site_starts[site + 1] if others < 2 else 0):
            other, work = site_columns[place], work + 1
            if other != column and (others == 0 or columns[other, CHOSEN]):
                columns[other, SCORE] -= sign * sites[site, WEIGHT]
                if others:
                    break
    return left, work


@inlined
def _is_before(columns: Integers, one: int, other: int, sign: int) -> bool:
    """By the higher sign·score, and then by the longer rest."""
    difference = sign * (columns[one, SCORE] - columns[other, SCORE])
    return difference > 0 or (difference == 0 and columns[one, STAMP] < columns[other, STAMP])


@entry
def search_cover(
    matrix: tuple[Integers, ...], state: tuple[Integers, ...], randoms: Array, step: int, left: int
) -> tuple[int, int, int]:
    """Row weighting local search (Gao, Yao, Weise and Li, 2015), with one swap for each random number.

    At step 0 the columns in `chosen` are switched on. Returns the step, the uncovered sites and the work.
    """
    (_, _, site_starts, site_columns), (columns, sites, uncovered, chosen), work = matrix, state, 0
    for index in range(len(chosen) if step == 0 else 0):
        left = _switch(matrix, state, chosen[index], left)[0]
    for random in randoms:
        if left == 0:
            break
        step, slot, entering = step + 1, -1, -1
        for index in range(len(chosen)):
            is_free = columns[chosen[index], STAMP] < step - 1 or len(chosen) == 1 or step == 1
            if is_free and (slot < 0 or _is_before(columns, chosen[index], chosen[slot], -1)):
                slot = index
        site, leaving = uncovered[int(random * left)], chosen[slot]
        left, spent = _switch(matrix, state, leaving, left)
        for place in range(site_starts[site], site_starts[site + 1]):
            other = site_columns[place]
            if entering < 0 or _is_before(columns, other, entering, 1):
                entering = other
        left, more = _switch(matrix, state, entering, left)
        chosen[slot], columns[entering, STAMP], columns[leaving, STAMP] = entering, step, step
        work += len(chosen) + spent + more
        for index in range(left):
            site = uncovered[index]
            sites[site, WEIGHT] += 1
            work += site_starts[site + 1] - site_starts[site]
            for place in range(site_starts[site], site_starts[site + 1]):
                columns[site_columns[place], SCORE] += 1
    return step, left, work

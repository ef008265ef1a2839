"""Cooper's method for point sites, compiled. Only the groups that a change reaches are visited.

It stands beside `cooper.py` because annealing needs thousands of descents a second.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo.ellipsoid import EQUATORIAL_RADIUS, POLAR_RADIUS
from heron_gui.kernels.compiler import entry, inlined

# How two points are measured. On the globe they are Earth-centred coordinates in kilometres.
EUCLIDEAN, MANHATTAN, GLOBE = range(3)
MEAN_DIAMETER = 2 * (2 * EQUATORIAL_RADIUS + POLAR_RADIUS) / 3

NO_SITE = -1
NO_RADIUS = -1.0
_OVER_RELAXATION = 1.8  # any factor below 2 still descends, and this one nearly halves the steps
_GAINS_TO_COME = 12.0  # a descent is given up when this many rounds like the last would not reach its goal

SITE = np.dtype([("facility", np.int32), ("next", np.int32), ("separation", float), ("second_cost", float)])
GROUP = np.dtype(
    [
        ("first", np.int32),  # the group's sites are a linked list
        ("unsettled", np.bool_),  # its facility may not be at the best place for it
        ("moved", np.bool_),  # in this round
        ("changed", np.bool_),  # since its sites' second costs were found
        ("extent", float),  # the greatest separation of a site from the facility
        ("cost", float),
    ],
    align=True,
)


class Sites(NamedTuple):
    """The cost is Σ wᵢ·dᵢ, or with a `radius` r the covering penalty Σ max(wᵢ·dᵢ − r, 0)²."""

    at: Array
    weights: Array
    metric: int
    radius: float
    placed: int  # the facilities after these are fixed


class State(NamedTuple):
    positions: Array
    groups: Any  # a GROUP for each facility
    members: Any  # a SITE for each site


class Scratch(NamedTuple):
    step: Array  # a number for each coordinate
    moved: Any  # the others have one for each facility
    rivals: Any
    numbers: Array


def new_state(sites: Sites, positions: Array) -> State:
    """Every site is in the first group until a descent begins."""
    groups, members = np.zeros(len(positions), GROUP), np.zeros(len(sites.at), SITE)
    groups["first"][1:], groups["unsettled"] = NO_SITE, True
    members["next"] = np.arange(1, len(members) + 1)
    members["next"][-1] = NO_SITE
    return State(np.array(positions, dtype=float, order="C"), groups, members)


def new_scratch(positions: Array) -> Scratch:
    count, dimension = positions.shape
    return Scratch(np.empty(dimension), np.empty(count, np.intp), np.empty(count, np.intp), np.empty(count))


@inlined
def separation(metric: int, first: Array, i: int, second: Array, j: int) -> float:
    """The distance between two rows. On the globe it is the chord, which orders pairs as the arc does."""
    total = 0.0
    if metric == MANHATTAN:
        for axis in range(first.shape[1]):
            total += abs(first[i, axis] - second[j, axis])
        return total
    if first.shape[1] == 2:
        x, y = first[i, 0] - second[j, 0], first[i, 1] - second[j, 1]
        return math.sqrt(x * x + y * y)
    for axis in range(first.shape[1]):
        difference = first[i, axis] - second[j, axis]
        total += difference * difference
    return math.sqrt(total)


@inlined
def site_cost(sites: Sites, site: int, apart: float) -> float:
    if sites.metric == GLOBE:
        apart = MEAN_DIAMETER * math.asin(apart / MEAN_DIAMETER if apart < MEAN_DIAMETER else 1.0)
    cost = sites.weights[site] * apart
    if sites.radius == NO_RADIUS:
        return cost
    return (cost - sites.radius) * (cost - sites.radius) if cost > sites.radius else 0.0


@inlined
def _move_to_medians(sites: Sites, state: State, facility: int) -> None:
    """The Manhattan optimum is a weighted median on each axis. It is found by bisection."""
    for axis in range(sites.at.shape[1]):
        low, high, pivot = -math.inf, math.inf, state.positions[facility, axis]
        while True:
            below, above, total, before, after = 0.0, 0.0, 0.0, -math.inf, math.inf
            least, most, site = math.inf, -math.inf, state.groups[facility].first
            while site != NO_SITE:
                value, weight = sites.at[site, axis], sites.weights[site]
                total += weight
                least, most = value if value < least else least, value if value > most else most
                if value < pivot:
                    below, before = below + weight, value if value > before else before
                elif value > pivot:
                    above, after = above + weight, value if value < after else after
                site = state.members[site].next
            if 2.0 * below > total and before >= low:
                low, high = least if least > low else low, before
            elif 2.0 * above > total and after <= high:
                low, high = after, most if most < high else high
            else:
                break
            pivot = 0.5 * (low + high)
        state.positions[facility, axis] = pivot


@inlined
def _take_step(sites: Sites, state: State, facility: int, step: Array) -> None:
    """Weiszfeld's step for the sum, or a gradient step for the covering penalty."""
    at, x, members = sites.at, state.positions, state.members
    dimension, covering = at.shape[1], sites.radius != NO_RADIUS
    nearest, least, site = NO_SITE, math.inf, state.groups[facility].first
    while site != NO_SITE and not covering:
        if members[site].separation < least:
            nearest, least = site, members[site].separation
        site = members[site].next
    for axis in range(dimension):
        step[axis] = 0.0
    curvature, site = 0.0, state.groups[facility].first
    while site != NO_SITE:
        apart, weight = members[site].separation, sites.weights[site]
        if site != nearest and apart > 0.0:
            factor = weight / apart
            if covering:
                factor *= math.sqrt(site_cost(sites, site, apart))
                curvature += weight * weight * (factor > 0.0)
            else:
                curvature += factor
            if sites.metric == GLOBE:  # the derivative of the arc by the chord
                factor /= math.sqrt(abs(1.0 - apart * apart / MEAN_DIAMETER**2) + 1e-4)
            for axis in range(dimension):
                towards = at[site, axis] - x[facility, axis]
                if sites.metric == MANHATTAN:
                    towards = math.copysign(apart, towards) / dimension
                step[axis] += factor * towards
        site = members[site].next
    length = (1.0 if covering else _OVER_RELAXATION) / curvature if curvature > 0.0 else 0.0
    upwards = 0.0
    if sites.metric == GLOBE:
        for axis in range(dimension):
            upwards += step[axis] * x[facility, axis] / EQUATORIAL_RADIUS**2
    for axis in range(dimension):
        x[facility, axis] += length * (step[axis] - upwards * x[facility, axis])
    if nearest != NO_SITE:
        # The nearest site's term is minimised exactly, so x can land on a site and leave it again.
        apart, reach = separation(EUCLIDEAN, at, nearest, x, facility), length * sites.weights[nearest]
        kept = 1.0 - reach / apart if 0.0 < reach < apart else 0.0
        for axis in range(dimension):
            x[facility, axis] = at[nearest, axis] + kept * (x[facility, axis] - at[nearest, axis])


@inlined
def _return_to_surface(x: Array, row: int) -> None:
    equatorial = (x[row, 0] * x[row, 0] + x[row, 1] * x[row, 1]) / EQUATORIAL_RADIUS**2
    scale = math.sqrt(equatorial + x[row, 2] * x[row, 2] / POLAR_RADIUS**2)
    for axis in range(3):
        x[row, axis] /= scale


@inlined
def _measure(sites: Sites, state: State, facility: int) -> int:
    """Find a group's separations, extent and cost again, and return its size."""
    group, cost, extent, size = state.groups[facility], 0.0, 0.0, 0
    site = group.first
    while site != NO_SITE:
        apart = separation(sites.metric, sites.at, site, state.positions, facility)
        state.members[site].separation = apart
        cost, size = cost + site_cost(sites, site, apart), size + 1
        extent = apart if apart > extent else extent
        site = state.members[site].next
    group.cost, group.extent = cost, extent
    return size


@inlined
def _reassign(sites: Sites, state: State, facility: int, scratch: Scratch, moved: int) -> int:
    """Hand over the sites of a group that have a nearer facility now, and return the work done.

    By the triangle inequality, a site stays if it is within half the distance to the rival.
    """
    groups, members, x = state.groups, state.members, state.positions
    group, rivals = groups[facility], 0
    work = len(groups) if group.moved else moved
    for index in range(work):
        other = index if group.moved else scratch.moved[index]
        half = 0.5 * separation(sites.metric, x, facility, x, other)
        if half < group.extent and other != facility:
            scratch.rivals[rivals], scratch.numbers[rivals] = other, half
            rivals += 1
    previous, site = NO_SITE, group.first if rivals else NO_SITE
    while site != NO_SITE:
        member = members[site]
        following, nearest, least = member.next, facility, member.separation
        for index in range(rivals):
            if scratch.numbers[index] < member.separation:
                apart = separation(sites.metric, sites.at, site, x, scratch.rivals[index])
                if apart < least:
                    nearest, least = scratch.rivals[index], apart
        work += 1 + rivals
        if nearest == facility:
            previous = site
        else:
            if previous == NO_SITE:
                group.first = following
            else:
                members[previous].next = following
            receiver = groups[nearest]
            group.cost -= site_cost(sites, site, member.separation)
            receiver.cost += site_cost(sites, site, least)
            receiver.extent = least if least > receiver.extent else receiver.extent
            member.facility, member.separation, member.next = nearest, least, receiver.first
            receiver.first, receiver.unsettled, group.unsettled = site, True, True
        site = following
    return work


@entry
def descend(
    sites: Sites, state: State, scratch: Scratch, goal: float, tolerance: float, rounds: int
) -> tuple[float, int]:
    """Relocate and reassign until no step gains `tolerance` of its group's cost, or `goal` is out of reach.

    The first round only assigns. Returns the cost, and the work in distance evaluations.
    """
    groups, cost, work = state.groups, math.inf, 0
    for done in range(rounds):
        moved = 0
        for facility in range(len(groups)):
            group = groups[facility]
            group.moved = group.unsettled
            if not group.unsettled:
                continue
            if done and facility < sites.placed:
                if sites.metric == MANHATTAN and sites.radius == NO_RADIUS:
                    _move_to_medians(sites, state, facility)
                else:
                    _take_step(sites, state, facility, scratch.step)
            if sites.metric == GLOBE:
                _return_to_surface(state.positions, facility)
            before = group.cost
            work += 4 * _measure(sites, state, facility)
            group.unsettled = done == 0 or before - group.cost > tolerance * group.cost
            group.changed, scratch.moved[moved] = True, facility
            moved += 1
        if moved == 0:
            break
        for facility in range(len(groups)):
            work += _reassign(sites, state, facility, scratch, moved)
        before, cost = cost, 0.0
        for facility in range(len(groups)):
            cost += groups[facility].cost
        if done >= 2 and cost - _GAINS_TO_COME * (before - cost) > goal:
            break
    return cost, work

"""Simulated annealing over the local minima of Cooper's method, compiled.

A move puts a facility on a site or shifts it, and a descent follows. Each site's second nearest facility
prices the removal of every facility in one pass, as in Whitaker's fast interchange.
"""

import math

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import entry, inlined
from heron_gui.solvers.facilities.sites.descent import Scratch, Sites, State, descend, separation, site_cost

RANDOM_NUMBERS = 5  # for each move
CURRENT, BEST = 0, 1  # the entries of `costs`
_PRICED_MOVES, _RANDOM_MOVES = 0.45, 0.1  # shares of all moves; the rest shift a facility towards a site
_BY_COST = 0.5  # the share of sites that are drawn in proportion to their cost, and not uniformly
_MOST_ROUNDS = 200
_SAME_COST = 1e-7  # a descent that ends this close has most likely returned to where it began


@inlined
def _copy(source: State, target: State) -> None:
    for facility in range(len(source.groups)):
        target.groups[facility] = source.groups[facility]
        for axis in range(source.positions.shape[1]):
            target.positions[facility, axis] = source.positions[facility, axis]
    for site in range(len(source.members)):
        target.members[site] = source.members[site]


@inlined
def _update_prices(sites: Sites, state: State, cumulative: Array) -> int:
    """Find the second costs in the groups that changed, and the running total of the sites' costs."""
    total, work = 0.0, len(cumulative)
    for site in range(len(cumulative)):
        member = state.members[site]
        total += site_cost(sites, site, member.separation)
        cumulative[site] = total
        if state.groups[member.facility].changed:
            second, work = math.inf, work + len(state.groups)
            for other in range(len(state.groups)):
                apart = separation(sites.metric, sites.at, site, state.positions, other)
                if apart < second and other != member.facility:
                    second = apart
            member.second_cost = site_cost(sites, site, second)
    for facility in range(len(state.groups)):
        state.groups[facility].changed = False
    return work


@inlined
def _site_by_cost(cumulative: Array, random: float) -> int:
    low, high = 0, len(cumulative) - 1
    while low < high:
        middle = (low + high) // 2
        if cumulative[middle] > random * cumulative[-1]:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def _cheapest_removal(sites: Sites, state: State, new_site: int, losses: Array) -> int:
    """The facility that is missed least once there is one on `new_site`, other than that site's own."""
    for facility in range(len(losses)):
        losses[facility] = 0.0
    for site in range(len(state.members)):
        member = state.members[site]
        apart = separation(sites.metric, sites.at, site, sites.at, new_site)
        if apart > member.separation:
            cost = site_cost(sites, site, apart)
            cost = cost if cost < member.second_cost else member.second_cost
            losses[member.facility] += cost - site_cost(sites, site, member.separation)
    losses[state.members[new_site].facility] = math.inf
    cheapest = 0
    for facility in range(sites.placed):
        if losses[facility] < losses[cheapest]:
            cheapest = facility
    return cheapest


@entry
def anneal(
    sites: Sites,
    current: State,
    trial: State,
    scratch: Scratch,
    cumulative: Array,
    best: Array,
    costs: Array,
    randoms: Array,
    temperature: float,
    tolerance: float,
) -> int:
    """Try a move for each row of `randoms`. Updates `best` and both `costs`, and returns the work."""
    count, work, priced = len(cumulative), 0, False
    for row in range(len(randoms)):
        if not priced:
            work, priced = work + _update_prices(sites, current, cumulative), True
        _copy(current, trial)
        kind = randoms[row, 0]
        site = int(randoms[row, 1] * count)
        if randoms[row, 2] < _BY_COST:
            site = _site_by_cost(cumulative, randoms[row, 1])
        facility, share = current.members[site].facility, randoms[row, 3]
        if kind < _PRICED_MOVES or facility >= sites.placed:
            facility, share = _cheapest_removal(sites, current, site, scratch.numbers), 1.0
            work += count
        elif kind < _PRICED_MOVES + _RANDOM_MOVES:
            facility, share = int(randoms[row, 3] * sites.placed), 1.0
        for axis in range(best.shape[1]):
            trial.positions[facility, axis] += share * (
                sites.at[site, axis] - trial.positions[facility, axis]
            )
        trial.groups[facility].unsettled = True
        goal = costs[CURRENT] * (1.0 - temperature * math.log(1.0 - randoms[row, 4]))
        cost, spent = descend(sites, trial, scratch, goal, tolerance, _MOST_ROUNDS)
        work += spent + count // 2
        if cost < goal and abs(cost - costs[CURRENT]) > _SAME_COST * cost:
            _copy(trial, current)
            costs[CURRENT], priced = cost, False
        if cost < costs[BEST]:
            costs[BEST] = cost
            for facility in range(len(best)):
                for axis in range(best.shape[1]):
                    best[facility, axis] = trial.positions[facility, axis]
    return work

"""Good plans without a proof: interchange, and with capacities iterated local search."""

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.solvers.facilities.allocation import Rows
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.plans import kernels
from heron_gui.solvers.plans.program import Program, Solution, solution_of

_LEAST_GAIN = 1e-12  # of the cost
_NEAR = 4  # facilities that a site may move to
_MOVES_PER_SITE, _MOST_MOVES = 150, 3_000_000
_TEMPERATURES = (0.3, 0.01)  # shares of what a site's second facility usually costs more
_PENALTIES = ((1.0, 30.0), (30.0, 1e4), (1e4, 1e9))  # the same, for a usual demand; later ones repair
_PRICE_ROUNDS = 60
_MOST_ALTERNATIONS = 6
_DISTURBED = 7  # facilities, whose sites are assigned again after a random move
_SLACK = 0.02  # a worse plan is accepted, within this share of a facility's mean cost
_MOVE_SHARE = 0.85  # of the rounds, which change a place; the others only assign again
# One random number chooses among the changes: below the first a place is opened, below the second a nearby
# one is moved, and then any is moved, or above the third closed.
_OPEN_BELOW, _NEARBY_BELOW, _CLOSE_ABOVE = 0.1, 0.7, 0.9


def _two_least(program: Program, opened: Rows) -> tuple[Rows, Array, Array]:
    """Each site's cheapest open place, that cost and the next."""
    costs = np.vstack([program.costs[opened], np.full((2, len(program.demands)), 2 * program.forbidden)])
    owners, sites = costs.argmin(axis=0), np.arange(costs.shape[1])
    first = costs[owners, sites]
    costs[owners, sites] = np.inf
    return owners, first, costs.min(axis=0)


def interchange(program: Program, opened: Rows, control: Control) -> Rows:
    """Open, close or swap one place while that gains, as if there were no capacities."""
    while True:
        owners, first, second = _two_least(program, opened)
        closing = np.bincount(owners, second - first, len(opened) + 1)
        gains, losses = np.empty(len(program.costs)), np.tile(closing, (len(program.costs), 1))
        kernels.price_moves(program.costs, first, second, owners, gains, losses)
        adding = program.opening_costs - gains
        adding[opened] = np.inf
        if len(opened) < program.fewest:
            count = program.fewest - len(opened) if control.stopped() else 1
            opened = np.append(opened, adding.argsort()[:count])
            continue
        saved = np.where(program.forced[opened], -np.inf, program.opening_costs[opened])
        swapping, dropping = adding[:, None] + losses[:, :-1] - saved, closing[:-1] - saved
        changes = [
            swapping.min(),
            adding.min() if len(opened) < program.most else 0,
            dropping.min() if len(opened) > program.fewest else 0,
        ]
        # With one place open, a swap is priced through the penalty on having none.
        if min(changes) >= -_LEAST_GAIN * (first.sum() + second.sum()) or control.stopped():
            return opened
        place, slot = divmod(int(swapping.argmin()), len(opened))
        moves = (
            np.append(np.delete(opened, slot), place),
            np.append(opened, adding.argmin()),
            np.delete(opened, dropping.argmin()),
        )
        opened = moves[int(np.argmin(changes))]


def with_enough_capacity(program: Program, opened: Rows) -> Rows:
    """Opens the largest of the other places, or exchanges the smallest for them."""
    for place in np.argsort(-program.capacities, kind="stable"):
        if program.capacities[opened].sum() >= program.demands.sum():
            break
        if place not in opened:
            smallest = np.where(program.forced[opened], np.inf, program.capacities[opened]).argmin()
            if len(opened) < program.most:
                opened = np.append(opened, place)
            elif not program.forced[opened[smallest]]:
                opened = np.append(np.delete(opened, smallest), place)
    return opened


def assigned(
    program: Program, opened: Rows, control: Control, start: Rows | None = None, sites: Rows | None = None
) -> Solution:
    """Each site whole to one of these places. From a `start`, only `sites` need be moved."""
    if not program.is_capacitated:
        return solution_of(program, opened, program.costs[opened].argmin(axis=0))
    sites = np.arange(len(program.demands)) if sites is None else sites
    costs, demands = program.costs[np.ix_(opened, sites)], program.demands[sites]
    near = np.ascontiguousarray(np.argsort(costs, axis=0, kind="stable")[:_NEAR])
    least = np.take_along_axis(costs, near[[0, min(1, len(near) - 1)]], axis=0)
    step = (
        float(np.mean(least[1] - least[0], where=least[1] < program.forbidden))
        if (least[1] < program.forbidden).any()
        else 0.0
    )
    step = step or 1.0
    unit = step / (float(demands.mean()) or 1.0)
    assignment = (
        _priced_assignment(costs, demands, program.capacities[opened], unit)
        if start is None
        else start.copy()
    )
    own, moves = assignment[sites], min(_MOVES_PER_SITE * len(sites), _MOST_MOVES)
    room = program.capacities[opened] - np.bincount(assignment, program.demands, len(opened))
    for stage, (low, high) in enumerate(_PENALTIES):
        if stage and (room.min() >= 0 or control.stopped()):
            break
        if stage == len(_PENALTIES) - 1:  # any facility will do
            near = np.ascontiguousarray(np.argsort(costs, axis=0, kind="stable"))
        schedule = (
            step * _TEMPERATURES[0],
            step * _TEMPERATURES[1],
            unit * low,
            min(unit * high, max(program.forbidden * unit / step / 10, unit * low)),
        )
        kernels.anneal_assignment(
            costs, near, demands, room, own, control.random.random((moves, kernels.RANDOM_NUMBERS)), schedule
        )
    assignment[sites] = own
    return solution_of(program, opened, assignment)


def _priced_assignment(costs: Array, demands: Array, capacities: Array, unit: float) -> Rows:
    """Raises the price of each facility that is too full, so that few sites are left to move."""
    prices, limits = np.zeros((len(costs), 1)), capacities.clip(1e-9 * demands.sum(), demands.sum())
    for done in range(_PRICE_ROUNDS):
        assignment = (costs + prices * demands).argmin(axis=0)
        excess = (np.bincount(assignment, demands, len(costs)) / limits - 1).clip(-1, 1)
        if excess.max() <= 0:
            break
        prices = np.maximum(prices + unit * excess[:, None] * (1 - done / _PRICE_ROUNDS), 0)
    return assignment


def recentred(program: Program, solution: Solution, slots: Rows) -> Solution:
    """Moves some facilities to the places that serve their own sites for least."""
    opened = solution.opened.copy()
    for slot in slots[~program.forced[opened[slots]]]:
        sites = np.flatnonzero(solution.assignment == slot)
        totals = program.costs[:, sites].sum(axis=1) + program.opening_costs
        totals[program.capacities < min(program.demands[sites].sum(), program.capacities[opened[slot]])] = (
            np.inf
        )
        totals[np.delete(opened, slot)] = np.inf
        opened[slot] = totals.argmin()
    return solution_of(program, opened, solution.assignment)


def alternated(program: Program, best: Solution, control: Control) -> Solution:
    """Recentres every facility and assigns every site again, while that gains."""
    for done in range(_MOST_ALTERNATIONS):
        control.report(done / _MOST_ALTERNATIONS)
        moved = recentred(program, best, np.arange(len(best.opened)))
        if control.stopped() or np.array_equal(moved.opened, best.opened):
            break
        best = min(best, moved, assigned(program, moved.opened, control), key=lambda one: one.cost)
    return best


def iterated_local_search(program: Program, best: Solution, rounds: int, control: Control) -> Solution:
    """Moves, opens or closes a facility at random, and mends the assignment near it."""
    current, random = best, control.random
    for done in range(rounds):
        if control.stopped():
            break
        control.report(done / rounds)
        opened, assignment, site = (
            current.opened.copy(),
            current.assignment.copy(),
            random.integers(len(program.demands)),
        )
        slots = np.argsort(program.costs[opened, site], kind="stable")[:_DISTURBED]
        movable, closed = (
            np.flatnonzero(~program.forced[opened]),
            np.setdiff1d(np.arange(len(program.costs)), opened),
        )
        if len(closed) and random.random() < _MOVE_SHARE:
            place = random.choice(closed[np.argsort(program.costs[closed, site], kind="stable")[:_NEAR]])
            nearby, choice = np.intersect1d(slots, movable), random.random()
            if choice < _OPEN_BELOW and len(opened) < program.most:
                opened, slots = np.append(opened, place), np.append(slots, len(opened))
            elif len(movable):
                slot = random.choice(nearby if choice < _NEARBY_BELOW and len(nearby) else movable)
                left = np.flatnonzero(assignment == slot)
                if len(left) and slot not in slots:
                    slots = np.union1d(
                        slots, np.argsort(program.costs[np.ix_(opened, left)].sum(axis=1))[:_DISTURBED]
                    )
                opened[slot], slots = place, np.union1d(slots, [slot])
                if choice > _CLOSE_ABOVE and len(opened) > program.fewest:
                    opened, assignment, slots = (
                        np.delete(opened, slot),
                        assignment - (assignment > slot),
                        np.arange(len(opened) - 1),
                    )
                assignment[left] = program.costs[np.ix_(opened, left)].argmin(axis=0)
        sites, trial = np.flatnonzero(np.isin(assignment, slots)), solution_of(program, opened, assignment)
        for _ in range(3 if len(sites) else 0):
            before = trial.opened
            trial = recentred(program, assigned(program, before, control, trial.assignment, sites), slots)
            if np.array_equal(before, trial.opened):
                break
        if trial.cost < current.cost * (
            1 + _SLACK * (1 - done / rounds) * random.exponential() / len(opened)
        ):
            current, best = trial, min(best, trial, key=lambda one: one.cost)
    return best

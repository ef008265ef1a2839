"""The Lagrangian relaxation of "each site goes to one facility": a bound, and the pairs that it rules out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, RELATIVE_GAP, Array
from heron_gui.solvers.facilities.allocation import Rows
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.plans import kernels
from heron_gui.solvers.plans.program import Program, Solution

_MOST_STEPS, _MOST_PAIRS = 1500, 1e10  # over all steps
_PATIENCE = 30  # steps without a gain, after which the step is halved
_LEAST_STEP = 2e-3
_DEFLECTION = 0.7  # of the last direction, which is kept


class Relaxed(NamedTuple):
    bound: float
    prices: Array  # of the sites
    capacity_prices: Array
    values: Array  # each place's opening cost less its gain
    opened: Rows


def relaxed_at(program: Program, prices: Array) -> Relaxed:
    results = np.empty((2, len(program.costs)))
    kernels.price_places(
        program.costs, prices, program.demands, program.capacities, results, np.empty((2, len(prices)))
    )
    values = program.opening_costs - results[0]
    order = np.lexsort([values, ~program.forced])
    opened = order[: min(max(int((program.forced | (values < 0)).sum()), program.fewest), program.most)]
    rounding = 64 * EPSILON * float(np.abs(prices).sum() + results[0, opened].sum())
    return Relaxed(float(prices.sum() + values[opened].sum()) - rounding, prices, results[1], values, opened)


def _service(program: Program, relaxed: Relaxed) -> Array:
    """How often each site is served. A full facility takes a part of one more."""
    opened, demands = relaxed.opened, program.demands
    reduced = program.costs[opened] + relaxed.capacity_prices[opened, None] * demands - relaxed.prices
    service, full = (reduced < 0).sum(axis=0).astype(float), np.flatnonzero(relaxed.capacity_prices[opened])
    if len(full):
        sites = np.where((reduced[full] >= 0) & (demands > 0), reduced[full], np.inf).argmin(axis=1)
        room = program.capacities[opened[full]] - (reduced[full] < 0) @ demands
        np.add.at(service, sites, np.minimum(room / np.maximum(demands[sites], np.finfo(float).tiny), 1))
    return service


def maximise_bound(program: Program, incumbent: Solution, control: Control) -> tuple[Relaxed, list[Rows]]:
    """By deflected subgradient steps. Also returns the sets of places that the later steps opened."""
    prices = program.costs[incumbent.opened].min(axis=0)
    prices[prices >= program.forbidden] = 0.0
    goal = incumbent.cost if incumbent.cost < program.forbidden else program.forbidden / 2
    scales = prices + (goal / len(prices) or 1.0) / 2
    best = current = relaxed_at(program, prices)
    direction, step, failures, seen = np.zeros(len(prices)), 1.0, 0, {}
    steps = int(min(_MOST_STEPS, _MOST_PAIRS / program.costs.size))
    for done in range(steps):
        if control.stopped() or step < _LEAST_STEP or best.bound >= goal * (1 - RELATIVE_GAP):
            break
        control.report(done / steps)
        direction = _DEFLECTION * direction + (1 - _DEFLECTION) * (1 - _service(program, current))
        if not direction.any():
            break
        length = step * (goal - current.bound) / max(direction @ (scales * direction), scales.mean() / 20)
        current = relaxed_at(
            program, np.maximum(current.prices + (1 - _DEFLECTION) * length * scales * direction, 0)
        )
        seen[np.sort(current.opened).tobytes()] = current.opened
        failures = 0 if current.bound > best.bound else failures + 1
        best = max(best, current, key=lambda one: one.bound)
        if failures == min(_PATIENCE, steps // 30 + 1):
            step, failures = step / 2, 0
    return best, [*seen.values(), best.opened]


def possible_pairs(program: Program, relaxed: Relaxed, cost: float) -> NDArray[np.bool_]:
    """For each place and site, whether a plan that pairs them may cost `cost` or less."""
    free = relaxed.opened[~program.forced[relaxed.opened]]
    displaced = relaxed.values[free].max(initial=-np.inf)  # to make way for another
    displaced = displaced if len(relaxed.opened) == program.most else max(displaced, 0.0)
    slack = cost * (1 + RELATIVE_GAP) - relaxed.bound - np.maximum(relaxed.values - displaced, 0.0)
    slack[relaxed.opened] = cost * (1 + RELATIVE_GAP) - relaxed.bound
    pairs = np.zeros(program.costs.shape, bool)
    for place in np.flatnonzero(slack >= 0):
        costs = program.costs[place]
        pairs[place] = (
            costs + relaxed.capacity_prices[place] * program.demands - relaxed.prices <= slack[place]
        ) & (costs < program.forbidden)
    return pairs

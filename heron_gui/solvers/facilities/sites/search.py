"""The search for point sites: several runs of annealing on the coarse sites, refined on all of them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.solvers.facilities.clustering import padded
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.sites import annealing, descent
from heron_gui.solvers.facilities.sites.descent import Sites
from heron_gui.solvers.facilities.sites.model import SiteModel

# Work is counted in evaluations of a distance, of which a core makes some 300 million a second.
_WORK_PER_SITE, _WORK_PER_PAIR = 120_000, 12_000  # a pair is a site and a facility
_MOST_WORK = 5e8
_RUN_WORK_PER_PAIR = 2000  # what one run needs; work beyond that goes to further runs
_CHEAP_DIMENSION = 6  # beyond it, a distance takes longer in proportion
_MOST_RUNS = 8
_EFFORT_FOR_MAX = 2  # its runs have several stages
_FINE_SHARE = 0.2  # of the work, for the last run
_QUICK_WORK = 1e6
_WORK_PER_CALL = 3e6  # between two looks at `Control`
_MOST_ROUNDS, _QUICK_ROUNDS = 2000, 40
_SETTLED = 1e-12
_WORTH_REFINING = 1.002  # a run this near the best on the coarse sites may win on all of them
_RADIUS_CUTS = (0.12, 0.06, 0.03, 0.015)  # how far below the largest cost each stage sets its radius
_RADIUS_BISECTIONS = 12


class Schedule(NamedTuple):
    """Temperatures are shares of the mean cost of a facility. `tolerance` ends each descent."""

    hottest: float
    coldest: float
    tolerance: float


_BROAD = Schedule(0.05, 0.0005, 1e-5)
_FINE = Schedule(0.0002, 0.00001, 1e-7)  # tells apart minima that differ by a few sites
_COVERING = Schedule(0.5, 0.02, 1e-3)


class Placement(NamedTuple):
    positions: Array
    cost: float


def first_placement(model: SiteModel, start: Array | None, control: Control) -> Array:
    """A local minimum near `start`, or without one the result of a very short run."""
    if start is None:
        run = _run(model, model.coarse, model.first_positions(), _QUICK_WORK, _BROAD, control)
        positions = run.positions
    else:
        positions = model.positions_from(start)
    return model.placed_from(_refine(model, model.sites, positions, control, _QUICK_ROUNDS).positions)


def search_sites(model: SiteModel, incumbent: Array, effort: float, control: Control) -> Iterator[Array]:
    """Yield good placements in the scene's coordinates. The first run begins from `incumbent`."""
    sites, coarse = model.sites, model.coarse
    count, placed = len(coarse.at), sites.placed
    work = effort * min(count * (_WORK_PER_SITE + _WORK_PER_PAIR * placed), _MOST_WORK)
    work /= max(sites.at.shape[1] / _CHEAP_DIMENSION, 1)
    runs = min(max(int(work / (_RUN_WORK_PER_PAIR * count * placed)), 1), _MOST_RUNS)
    work *= _EFFORT_FOR_MAX if model.objective.is_max else 1
    start = model.positions_from(incumbent)
    best, least_coarse = Placement(start, math.inf), math.inf
    for run in range(runs):
        part = control.part(run / (runs + 1), (run + 1) / (runs + 1))
        found = _run(model, coarse, start, work / runs, _BROAD, part)
        if found.cost <= _WORTH_REFINING * least_coarse:
            least_coarse = min(least_coarse, found.cost)
            found = found if coarse is sites else _refine(model, sites, found.positions, control)
            best = min(best, found, key=lambda placement: placement.cost)
            yield model.placed_from(found.positions)
        if control.stopped():
            return
        drawn = np.argsort(control.random.exponential(size=count) / coarse.weights)[:placed]
        start = model.with_fixed(padded(coarse.at[drawn], placed))
    part = control.part(runs / (runs + 1), 1.0)
    yield model.placed_from(_run(model, sites, best.positions, _FINE_SHARE * work, _FINE, part).positions)


def _run(
    model: SiteModel, sites: Sites, start: Array, work: float, schedule: Schedule, control: Control
) -> Placement:
    if control.stopped():
        return Placement(start, math.inf)
    if not model.objective.is_max:
        return _refine(model, sites, _anneal(sites, start, work, schedule, control), control)
    # The largest cost is blind to most moves, so each stage minimises the excess over a smaller radius.
    best, stages = _refine(model, sites, start, control), len(_RADIUS_CUTS)
    for stage, cut in enumerate(_RADIUS_CUTS):
        if control.stopped():
            break
        covering = sites._replace(radius=(1 - cut) * best.cost)
        part = control.part(stage / stages, (stage + 1) / stages)
        positions = _anneal(covering, best.positions, work / stages, _COVERING, part)
        found = _least_radius(covering, positions, control, _MOST_ROUNDS)
        best = min(best, found, key=lambda placement: placement.cost)
    return best


def _anneal(sites: Sites, start: Array, work: float, schedule: Schedule, control: Control) -> Array:
    current, cost = _descend(sites, start, schedule.tolerance, control, _MOST_ROUNDS)
    trial, scratch = descent.new_state(sites, start), descent.new_scratch(start)
    best, costs, cumulative = current.positions.copy(), np.full(2, cost), np.empty(len(sites.at))
    done, moves = 0, 1
    while done < work and costs[annealing.BEST] > 0 and not control.stopped():
        temperature = schedule.hottest * (schedule.coldest / schedule.hottest) ** (done / work) / len(start)
        randoms = control.random.random((moves, annealing.RANDOM_NUMBERS))
        spent = annealing.anneal(
            sites, current, trial, scratch, cumulative, best, costs, randoms, temperature, schedule.tolerance
        )
        done += spent
        # Enough calls for the temperature to fall smoothly.
        moves = min(1 + int(moves * min(_WORK_PER_CALL, work / 16) / spent), 8 * moves)
        control.report(done / work)
    return best


def _descend(
    sites: Sites, start: Array, tolerance: float, control: Control, rounds: int
) -> tuple[descent.State, float]:
    state, scratch = descent.new_state(sites, start), descent.new_scratch(start)
    per_call = min(2 + int(_WORK_PER_CALL / len(sites.at) / 4), rounds)
    for _ in range(rounds // per_call):
        cost, _ = descent.descend(sites, state, scratch, math.inf, tolerance, per_call)
        if not state.groups["unsettled"].any() or control.stopped():
            break
    return state, cost


def _refine(
    model: SiteModel, sites: Sites, start: Array, control: Control, rounds: int = _MOST_ROUNDS
) -> Placement:
    """The local minimum of the scene's own objective. Once stopped it is the start, at an unknown cost."""
    if control.stopped():
        return Placement(start, math.inf)
    if model.objective.is_max:
        largest = _largest_cost(sites, _descend(sites, start, _SETTLED, control, 1)[0])
        return _least_radius(sites._replace(radius=largest / 2), start, control, rounds)
    state, cost = _descend(sites, start, _SETTLED, control, rounds)
    return Placement(state.positions, cost)


def _least_radius(sites: Sites, start: Array, control: Control, rounds: int) -> Placement:
    """Move the covering radius halfway to the largest cost, again and again."""
    best = Placement(start, math.inf)
    for _ in range(_RADIUS_BISECTIONS):
        if control.stopped():
            break
        state, _ = _descend(sites, start, _COVERING.tolerance, control, rounds)
        start, largest = state.positions, _largest_cost(sites, state)
        best = min(best, Placement(start, largest), key=lambda placement: placement.cost)
        covered = largest <= sites.radius * (1 + _SETTLED)
        radius = (1 - _RADIUS_CUTS[0]) * largest if covered else (sites.radius + largest) / 2
        sites = sites._replace(radius=radius)
    return best


def _largest_cost(sites: Sites, state: descent.State) -> float:
    distances = state.members["separation"]
    if sites.metric == descent.GLOBE:
        distances = descent.MEAN_DIAMETER * np.arcsin(np.minimum(distances / descent.MEAN_DIAMETER, 1.0))
    return float((sites.weights * distances).max())

"""The search for any problem: swaps among candidate places, then Cooper's method with the proved solver.

Each local minimum adds its facilities to the candidates, as in reformulation local search.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene
from heron_gui.solvers.facilities.allocation import Allocator, Rows
from heron_gui.solvers.facilities.clustering import cluster
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.cooper import Cooper
from heron_gui.solvers.facilities.groups import GroupSolver, scene_of_rows
from heron_gui.solvers.facilities.interchange import best_swap, excess

# The unit of work is one solve of a small group.
_WORK = 2500
_COSTS_PER_UNIT = 100_000  # entries of the cost matrix that a swap reads
_FACILITIES_PER_UNIT = 20  # that a round of Cooper's method assigns to
_PATIENCE, _PATIENCE_PER_FACILITY = 40, 15  # trials in a row without a gain
_MOST_TARGETS, _MOST_TARGETS_PER_FACILITY = 1200, 5  # more than either are clustered
_FIRST_CANDIDATES, _MOST_CANDIDATES = 200, 500
_MOST_MOVED = 3  # facilities, in one trial
_NEIGHBOURS = 6  # among which a target's partner is drawn
_RESTARTS, _SWAPPED, _PAIRED = 0.15, 0.5, 0.4  # shares of the trials
_RADIUS_CUTS = (0.02, 0.3)  # the range of the covering radius below the largest cost


def coarse_scene(allocator: Allocator, count: int) -> tuple[Scene, Rows]:
    """The scene in which one target stands for each of `count` clusters, and each target's row in it."""
    scene, rows = allocator.scene, np.flatnonzero(allocator.weights)
    anchors = allocator.function.anchors[rows]
    labels, centres, weights = cluster(anchors, allocator.weights[rows], count, allocator.objective)
    order = np.lexsort([np.abs(anchors - centres[labels]).sum(axis=1), labels])
    central = np.sort(order[np.flatnonzero(np.diff(labels[order], prepend=-1))])
    coarse = scene_of_rows(scene, rows[central], weights[labels[central]] / weights.max())
    owners = np.zeros(len(allocator.weights), np.intp)
    owners[rows] = labels[central].argsort()[labels]
    return coarse.changed(facilities=scene.facilities, fixed=scene.fixed), owners


def coarse_problem(groups: GroupSolver) -> GroupSolver:
    """The same problem, or if it is large that of its clusters."""
    count = max(_MOST_TARGETS, _MOST_TARGETS_PER_FACILITY * groups.allocator.scene.facilities)
    if np.count_nonzero(groups.allocator.weights) <= count:
        return groups
    return GroupSolver(Allocator(coarse_scene(groups.allocator, count)[0]), groups.cancel)


class Candidates:
    """Feasible places, each with every target's cost when it is served from there or a fixed facility."""

    def __init__(self, allocator: Allocator, random: np.random.Generator) -> None:
        self._allocator = allocator
        self._places: dict[bytes, tuple[Array, Array]] = {}
        anchors, region = (
            allocator.function.anchors[allocator.weights > 0],
            region_of(allocator.scene),
        )
        # Points between two targets suit the largest distance, and spread along a constraint's edge.
        pairs = random.integers(len(anchors), size=(2, min(2 * len(anchors), _FIRST_CANDIDATES // 4)))
        points = [*random.permutation(anchors)[:_FIRST_CANDIDATES], *anchors[pairs].mean(axis=0)]
        self.add(np.array([region.project(point) for point in points]))
        self._first_count = len(self._places)

    def costs_from(self, places: Array) -> Array:
        allocator = self._allocator
        distances = np.array([allocator.distances(place) for place in places])
        return allocator.weights * np.minimum(distances, allocator.fixed_distances)

    def add(self, places: Array) -> None:
        for place in places:
            if place.tobytes() not in self._places:
                self._places[place.tobytes()] = place, self.costs_from(place[None])[0]

    def arrays(self) -> tuple[Array, Array]:
        """The places and their costs: the first ones, and the newest of those added since."""
        for key in list(self._places)[self._first_count : self._first_count - _MOST_CANDIDATES]:
            del self._places[key]
        places, costs = zip(*self._places.values(), strict=True)
        return np.array(places), np.array(costs)


def search_candidates(
    groups: GroupSolver, starts: Sequence[Array], effort: float, control: Control
) -> Iterator[Array]:
    """Yield ever better local minima, beginning with those near the feasible `starts`."""
    allocator, random, count = groups.allocator, control.random, len(starts[0])
    candidates, waiting = Candidates(allocator, random), list(starts)
    began, budget, failures = groups.work, effort * _WORK, 0
    patience = effort * (_PATIENCE + _PATIENCE_PER_FACILITY * count)
    best, least = starts[0], np.inf
    while failures < patience and groups.work - began < budget and least > 0 and not control.stopped():
        placed = waiting.pop() if waiting else _trial(groups, candidates, best, least, control)
        found = Cooper(groups, placed).run(control.stopped)
        groups.work += found.rounds * count / _FACILITIES_PER_UNIT
        candidates.add(found.placed)
        failures += 1
        if found.allocation.cost < least * (1 - RELATIVE_GAP):
            best, least, failures = found.placed, found.allocation.cost, 0
            yield best
        control.report(max((groups.work - began) / budget, failures / patience))


def _trial(groups: GroupSolver, candidates: Candidates, best: Array, cost: float, control: Control) -> Array:
    """Move some facilities to random candidates, and sometimes improve that by swaps."""
    random, placed, (places, costs) = control.random, best.copy(), candidates.arrays()
    restart = random.random() < _RESTARTS
    moved = random.permutation(len(placed))[: None if restart else random.integers(_MOST_MOVED) + 1]
    placed[moved] = places[random.integers(len(places), size=len(moved))]
    if random.random() < _PAIRED:
        placed[moved[0]] = _place_for_a_pair(groups, best, random)
    if not restart and random.random() >= _SWAPPED:
        return placed
    placed_costs = candidates.costs_from(placed)
    if groups.allocator.objective.is_max:
        radius = cost * (1 - random.uniform(*_RADIUS_CUTS))
        placed_costs, costs = excess(placed_costs, radius), excess(costs, radius)
    while not control.stopped() and (swap := best_swap(placed_costs, costs)):
        facility, candidate = swap
        placed[facility], placed_costs[facility] = places[candidate], costs[candidate]
        groups.work += costs.size / _COSTS_PER_UNIT
    return placed


def _place_for_a_pair(groups: GroupSolver, placed: Array, random: np.random.Generator) -> Array:
    """The best place for a costly target and a neighbour, such as a point where two sets overlap."""
    allocator = groups.allocator
    costs = allocator.weights * allocator.assign(placed).distances
    target = random.choice(len(costs), p=costs / costs.sum())
    distances = allocator.distances(allocator.function.anchors[target])
    rows = np.flatnonzero(allocator.weights)
    neighbours = rows[np.argsort(distances[rows], kind="stable")[:_NEIGHBOURS]]
    return groups.solve(np.unique([target, random.choice(neighbours)])).x

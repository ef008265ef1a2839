"""Cooper's method as a run that Play can show, from a poor start."""

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers.facilities.allocation import Allocator
from heron_gui.solvers.facilities.candidate_search import Candidates, coarse_problem
from heron_gui.solvers.facilities.clustering import padded
from heron_gui.solvers.facilities.cooper import Cooper
from heron_gui.solvers.facilities.groups import GroupSolver
from heron_gui.solvers.facilities.interchange import best_swap, excess
from heron_gui.solvers.iterative.base import IterativeSolver
from heron_gui.solvers.result import Batch, Result

_SAMPLE = 2000  # the start is chosen among at most so many targets
_CROWDED_SHARE = 0.2  # of the targets, among which all the facilities begin
_RADIUS_CUT = 0.1  # below the largest cost, for pricing a swap
_STALLED = 1e-4  # a round that gains less than this share is too small to see, so a swap is tried


def poor_start(scene: Scene) -> Array:
    """Feasible positions crowded round the scene's start, or else round its leftmost target."""
    anchors = packed_problem(scene).anchors[: packed_problem(scene).target_rows]
    anchors = np.unique(anchors[:: 1 + len(anchors) // _SAMPLE], axis=0)
    order = np.argsort(np.linalg.norm(anchors - (scene.start or anchors[0]), axis=1), kind="stable")
    stride = max(int(_CROWDED_SHARE * len(anchors) / scene.facilities), 1)
    region = region_of(scene)
    return np.array([region.project(point) for point in padded(anchors[order[::stride]], scene.facilities)])


class LocationAllocation(IterativeSolver):
    """An iterate holds all the placed facilities, flattened. Each step assigns and then relocates.

    Where that stalls, the best swap of one facility to another place is the step, if it lowers the cost.
    """

    name = "cooper"

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._groups = GroupSolver(Allocator(scene))
        self._cooper = Cooper(self._groups, poor_start(scene))
        self._next = self._cooper.placed.ravel()
        self._last, self._best = self._next.copy(), np.array([np.inf, *self._next])
        self._gain = np.inf
        self.settled_at: int | None = None  # the k from which every iterate is the same

    @property
    def finished(self) -> bool:
        return self.settled_at is not None or super().finished

    def advance(self, goal: int) -> Batch:
        if self.settled_at is None:
            self._batch_steps = 1  # a step takes milliseconds
        return super().advance(goal)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _, points, values, best = trace
        if self._cooper.allocation.cost < best[0]:
            best[0], best[1:] = self._cooper.allocation.cost, self._next
        points[:], values[:] = self._next, best[0]
        if self.settled_at is None:
            self._step()
            if self._cooper.settled:
                self.settled_at = first
            self._next = self._cooper.placed.ravel()

    def _step(self) -> None:
        before = self._cooper.allocation.cost
        if self._gain > _STALLED * before or not self._swap():
            self._cooper.step()
            if self._cooper.settled:
                self._swap()
        self._gain = before - self._cooper.allocation.cost

    @cached_property
    def _candidates(self) -> Candidates:
        return Candidates(coarse_problem(self._groups).allocator, np.random.default_rng(0))

    def _swap(self) -> bool:
        cost, placed = self._cooper.allocation.cost, self._cooper.placed.copy()
        if cost == 0:
            return False
        (places, costs), placed_costs = self._candidates.arrays(), self._candidates.costs_from(placed)
        if self._groups.allocator.objective.is_max:
            radius = (1 - _RADIUS_CUT) * placed_costs.min(axis=0).max() or 1.0
            placed_costs, costs = excess(placed_costs, radius), excess(costs, radius)
        if not (swap := best_swap(placed_costs, costs)):
            return False
        placed[swap[0]] = places[swap[1]]
        swapped = Cooper(self._groups, placed)
        if improves := swapped.allocation.cost < cost:
            self._cooper = swapped
        return improves

    def result(self) -> Result:
        result = super().result()
        allocation = self._groups.allocator.assign(result.x.reshape(-1, self.scene.dimension))
        return dataclasses.replace(
            result,
            x=allocation.positions[0].copy(),
            last=result.last[: self.scene.dimension],
            facilities=allocation.positions,
            assignment=allocation.assignment,
        )

"""Runs the stages of the search in order, and words its result."""

import dataclasses
import time
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, require_targets
from heron_gui.solvers.facilities import branch_and_bound
from heron_gui.solvers.facilities.allocation import Allocation, Allocator
from heron_gui.solvers.facilities.candidate_search import coarse_problem, search_candidates
from heron_gui.solvers.facilities.clustering import padded
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.cooper import LEAST_GAIN, Cooper
from heron_gui.solvers.facilities.groups import GroupSolver
from heron_gui.solvers.facilities.sites.model import SiteModel
from heron_gui.solvers.facilities.sites.search import first_placement, search_sites
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, UNFINISHED, Proof, result_of

METHOD = "search"
_LOCAL = (
    "each facility is at the proved optimum for its own targets and no move that was tried lowers the cost, "
    "but a better arrangement is not ruled out"
)
_SEED = 0
_SAME_PLACE = 1e-6  # of the facilities' spread; closer coordinates do not decide their order
_QUICK_ROUNDS = 3
_FEW_TARGETS = 30  # the candidates alone serve so few, and the compiled search need not be loaded
_EFFORT_FOR_STARTS = 0.15  # of the site search, where it only supplies starts
_MOST_EFFORT = 8.0  # a longer search doubles its effort up to this
_SEARCHED, _BOUNDED = 0.85, 0.95  # the progress after those stages


def solve_facilities(
    scene: Scene,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    *,
    seconds: float | None = None,
    start: ArrayLike | None = None,
    quick: bool = False,
    on_improvement: Callable[[Result], object] | None = None,
) -> Result:
    """Place the scene's facilities.

    `start` holds earlier positions of the placed facilities: the answer is no worse.
    `quick` only descends from there, or from a rough guess. With `seconds` the search goes on until that
    time has passed; it makes the default search first unless there is a `start`. Results that are quick,
    cancelled or given to `on_improvement` are "stopped".
    """
    require_targets(scene)
    began = time.monotonic()
    search = _Search(scene, cancel, start, on_improvement)
    control = Control(np.random.default_rng(_SEED), _rising(progress, began, seconds), cancel)
    if not search.allocator.weights.any():
        return search.result(search.best, UNFINISHED)
    if quick:
        search.descend(control, search.start)
        return search.result(search.best, UNFINISHED)
    if not (seconds and search.start is not None):
        search.run(search.descend(control, None), 1.0, control.part(0.0, _SEARCHED))
    search.bound(control.part(_SEARCHED, _BOUNDED))
    if seconds:
        # A timed search cannot be repeated exactly, and asking again should try new moves.
        random = np.random.default_rng()
        longer, effort = dataclasses.replace(control, random=random, deadline=began + seconds), 1.0
        while not (search.is_proved(search.best.cost) or longer.stopped()):
            search.run(search.placed, effort, longer)
            effort = min(2 * effort, _MOST_EFFORT)
    result = search.finish(control)
    if progress and not control.stopped():
        progress(1.0)
    return result


def _rising(progress: Progress | None, began: float, seconds: float | None) -> Progress | None:
    """Progress that never falls, and that follows the clock in a timed search."""
    if progress is None:
        return None
    greatest = 0.0

    def report(share: float) -> None:
        nonlocal greatest
        greatest = max(greatest, min((time.monotonic() - began) / seconds if seconds else share, _BOUNDED))
        progress(greatest)

    return report


class _Search:
    """The best allocation and the best lower bound so far."""

    def __init__(
        self,
        scene: Scene,
        cancel: Cancel | None,
        start: ArrayLike | None,
        on_improvement: Callable[[Result], object] | None,
    ) -> None:
        self._count, self._on_improvement = scene.facilities, on_improvement
        self.allocator = Allocator(scene)
        self._groups = GroupSolver(self.allocator, cancel)
        self._model = SiteModel(self.allocator)
        self._region = region_of(scene)
        self._lower_bound, self._improvements = 0.0, 0
        self._best: Allocation | None = None
        self.start: Array | None = None
        if start is not None and np.size(start):
            self.start = self._feasible(np.array(start, dtype=float).reshape(-1, scene.dimension))

    @property
    def best(self) -> Allocation:
        if self._best is None:
            anchor = self.allocator.function.anchors[:1]
            placed = self._feasible(anchor) if self.start is None else self.start
            self._best = self.allocator.assign(padded(placed, self._count))
        return self._best

    @property
    def placed(self) -> Array:
        return self.best.positions[: self._count]

    @cached_property
    def _coarse(self) -> GroupSolver:
        return coarse_problem(self._groups)

    def is_proved(self, cost: float) -> bool:
        return cost - self._lower_bound <= RELATIVE_GAP * cost

    def descend(self, control: Control, start: Array | None) -> Array:
        """A first answer, from `start` if that has the right number of facilities."""
        if start is not None and len(start) != self._count:
            start = None
        if self._model.is_exact:
            placed = first_placement(self._model, start, control)
        else:
            if start is None:
                start = self._feasible(self._model.placed_from(self._model.first_positions()))
            placed = Cooper(self._coarse, start).run(control.stopped, _QUICK_ROUNDS).placed
        if self._best is None and self.start is not None and len(self.start) == self._count:
            self._best = self.allocator.assign(self.start)
        self._offer(placed)
        return placed

    def run(self, incumbent: Array, effort: float, control: Control) -> None:
        if self.best.cost == 0 or control.stopped():
            return
        if self._model.is_exact:
            found = search_sites(self._model, incumbent, effort, control)
        else:
            starts = [incumbent]
            if len(self._model.sites.at) > _FEW_TARGETS:
                part = control.part(0.0, _EFFORT_FOR_STARTS)
                unconstrained = search_sites(self._model, incumbent, _EFFORT_FOR_STARTS * effort, part)
                starts += map(self._feasible, list(unconstrained)[-2:])
            found = search_candidates(self._coarse, starts, effort, control.part(_EFFORT_FOR_STARTS, 1.0))
        for placed in found:
            self._offer(placed)

    def bound(self, control: Control) -> None:
        if self.best.cost > 0 and branch_and_bound.is_worth_trying(self._groups):
            self._lower_bound, placed = branch_and_bound.branch_and_bound(self._groups, self.best, control)
            if placed is not None:
                self._offer(placed)

    def finish(self, control: Control) -> Result:
        """Move each facility to the proved optimum for its own targets."""

        def stopped() -> bool:
            control.report(_BOUNDED)  # a caller may end the search by raising from its callback
            return control.stopped()

        if control.stopped():
            return self.result(self.best, CANCELLED)
        cooper = Cooper(self._groups, self.placed).run(stopped)
        allocation, answers = cooper.allocation, [answer for answer in cooper.answers if answer]
        if not cooper.settled:
            reason = CANCELLED if control.stopped() else "the assignment does not settle"
            return self.result(allocation, reason)
        unproved = [answer for answer in answers if answer.status != "optimal"]
        # A cost that is all rounding: the proved solver has accepted each group's against a bound of 0.
        at_fixed = (self.allocator.weights * allocation.distances)[allocation.assignment >= self._count]
        is_zero = not (unproved or at_fixed.any() or any(answer.lower_bound > 0 for answer in answers))
        if unproved:
            reason = f"a facility's place is not proved for its own targets: {unproved[0].reason}"
            return self.result(allocation, reason)
        return self.result(allocation, _LOCAL, allocation.cost if is_zero else 0.0)

    def result(self, allocation: Allocation, obstacle: str, rounding: float = 0.0) -> Result:
        positions, assignment, _, cost = _left_to_right(allocation, self._count)
        proof = Proof(positions[0], cost, self._lower_bound, RELATIVE_GAP * cost + rounding, obstacle)
        rows = {"facilities": positions, "assignment": assignment}
        return result_of(
            proof, METHOD, self._improvements, "local" if obstacle == _LOCAL else "stopped", **rows
        )

    def _feasible(self, points: Array) -> Array:
        return np.array([self._region.project(point) for point in points])

    def _offer(self, placed: Array) -> None:
        allocation = self.allocator.assign(placed)
        if self._best is None or allocation.cost < self._best.cost * (1 - LEAST_GAIN):
            self._best, self._improvements = allocation, self._improvements + 1
            if self._on_improvement:
                self._on_improvement(self.result(allocation, UNFINISHED))


def _left_to_right(allocation: Allocation, count: int) -> Allocation:
    """An order that does not depend on how the facilities were found, so that each keeps its number."""
    placed = allocation.positions[:count]
    grid = _SAME_PLACE * float(np.ptp(placed, axis=0).max()) or 1.0
    order = np.lexsort(np.round((placed - placed.min(axis=0)) / grid).T[::-1])
    order = np.concatenate([order, np.arange(count, len(allocation.positions))])
    return allocation._replace(
        positions=allocation.positions[order], assignment=order.argsort()[allocation.assignment]
    )

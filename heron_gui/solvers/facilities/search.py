"""Runs the stages of the search and of the bound in order, and words the result."""

import dataclasses
import math
import time
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel, Cancelled, Progress
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, has_region, require_targets, without_region
from heron_gui.solvers.facilities.allocation import Allocation, Allocator
from heron_gui.solvers.facilities.bounds import branch_and_bound
from heron_gui.solvers.facilities.candidate_search import coarse_problem, search_candidates
from heron_gui.solvers.facilities.clustering import padded
from heron_gui.solvers.facilities.control import Control, rising
from heron_gui.solvers.facilities.cooper import LEAST_GAIN, Cooper
from heron_gui.solvers.facilities.groups import GroupSolver
from heron_gui.solvers.facilities.sites.covering import Covering
from heron_gui.solvers.facilities.sites.model import SiteModel
from heron_gui.solvers.facilities.sites.search import first_placement, search_sites
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, UNFINISHED, Proof, gap_in_words, result_of

if TYPE_CHECKING:
    from heron_gui.solvers.facilities.bounds.fractional_cover import CoverBound
    from heron_gui.solvers.facilities.bounds.lagrangian import LagrangianBound

METHOD = "search"
_LOCAL = "each facility is at the proved optimum for its own targets, and no move that was tried is better"
_SAME_PLACE = 1e-6  # of the facilities' spread; closer coordinates do not decide their order
_QUICK_ROUNDS = 3
_FEW_TARGETS = 30  # the candidates alone serve so few, and the compiled search need not be loaded
_EFFORT_FOR_STARTS = 0.15  # of the site search, where it only supplies starts
_MOST_EFFORT = 8.0  # a longer search doubles its effort up to this
_SEARCHED, _BOUNDED = 0.5, 0.95  # the progress after those stages
_BOUND_WORK = 2.5e8  # in distances; some three seconds
_DEFAULT_GAP = 2e-5
_WORTH_ROUNDING = 1e-4  # a wider gap may be the placement's fault
_WORTH_TELLING = 0.7  # a gap that has shrunk to this share
_COVER_WORK, _COVER_WORK_PER_PAIR = 2.5e8, 25_000  # for one radius; a pair is a site and a facility
_COVER_STEPS = (0.02, 0.005, 0.0001)  # how far below the best cost a cover is sought, until one fails


def solve_facilities(
    scene: Scene,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    *,
    seconds: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    start: ArrayLike | None = None,
    quick: bool = False,
    on_improvement: Callable[[Result], object] | None = None,
) -> Result:
    """Place the scene's facilities, and bound the least cost.

    `start` holds earlier positions of the placed facilities: the answer is no worse. `quick` only descends
    from there, or from a rough guess. After the default work, the search and the bound go on for `seconds`
    in all, or until the proved `gap` is reached or cannot be. With `seconds` and a `start` the default search
    is left out. Results that are quick, or cancelled before the bound, are "stopped".
    """
    require_targets(scene)
    began, region = time.monotonic(), region_of(scene)
    deadline, report = began + (seconds or math.inf), rising(progress, began, seconds)

    def run(scene: Scene, start: ArrayLike | None, allows: Callable[[Array], bool]) -> _Search:
        def tell(result: Result) -> None:
            if on_improvement and allows(result.facilities[: scene.facilities]):
                on_improvement(result)

        search, control = (
            _Search(scene, cancel, start, on_improvement and tell),
            Control(np.random.default_rng(seed), report, cancel),
        )
        if quick or not search.allocator.weights.any():
            search.descend(control, search.start)
            return search
        if not (seconds and search.start is not None):
            search.explore(search.descend(control, None), 1.0, control.part(0.0, _SEARCHED))
        search.settle(control)
        if allows(search.placed):
            search.prove(min(gap or 1.0, _DEFAULT_GAP), _BOUND_WORK, control.part(_SEARCHED, _BOUNDED))
        if allows(search.placed) and (seconds or gap):
            # A timed search cannot be repeated exactly, and asking again should try new moves.
            random = np.random.default_rng() if seconds else control.random
            search.go_on(gap or RELATIVE_GAP, dataclasses.replace(control, random=random, deadline=deadline))
            search.settle(control)
        return search

    def is_feasible(placed: Array) -> bool:
        return all(np.array_equal(region.project(place), place) for place in placed)

    search = None
    if has_region(scene) and not quick:  # so that a region that does not bind changes nothing
        search = run(without_region(scene), start, is_feasible)
    if search is None or not is_feasible(search.placed):
        search = run(scene, start if search is None or start is not None else search.placed, lambda _: True)
    if progress and not (cancel and cancel()):
        progress(1.0)
    return search.result()


class _Search:
    """The best allocation and the best lower bound so far."""

    def __init__(
        self,
        scene: Scene,
        cancel: Cancel | None,
        start: ArrayLike | None,
        on_improvement: Callable[[Result], object] | None,
    ) -> None:
        self._count, self._on_improvement, self._cancel = scene.facilities, on_improvement, cancel
        self.allocator = Allocator(scene)
        self._groups = GroupSolver(self.allocator, cancel)
        self._model = SiteModel(self.allocator)
        self._region = region_of(scene)
        self._lower_bound, self._improvements, self._told_gap = 0.0, 0, 1.0
        self._best: Allocation | None = None
        self._relaxation: LagrangianBound | CoverBound | None = None
        self._obstacle, self._rounding, self._no_bound = UNFINISHED, 0.0, ""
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

    @property
    def _gap(self) -> float:
        return 1 - (self._lower_bound + self._rounding) / self.best.cost if self.best.cost else 0.0

    @cached_property
    def _coarse(self) -> GroupSolver:
        return coarse_problem(self._groups)

    def descend(self, control: Control, start: Array | None) -> Array:
        """A first answer, from `start` if that has the right number of facilities."""
        if self._best is None and self.start is not None:
            self._best = self.allocator.assign(padded(self.start, self._count))
        if not self.allocator.weights.any():
            return self.placed
        if start is not None and len(start) != self._count:
            start = None
        if self._model.is_exact:
            placed = first_placement(self._model, start, control)
        else:
            if start is None:
                start = self._feasible(self._model.placed_from(self._model.first_positions()))
            placed = Cooper(self._coarse, start).run(control.stopped, _QUICK_ROUNDS).placed
        self._offer(placed)
        return placed

    def explore(self, incumbent: Array, effort: float, control: Control) -> None:
        if self.best.cost == 0 or control.stopped():
            return
        covers = self.allocator.objective.is_max and Covering.suits(self._model, incumbent.shape[1])
        if self._model.is_exact:
            part = control.part(0.0, _EFFORT_FOR_STARTS) if covers else control
            found = search_sites(self._model, incumbent, effort * (_EFFORT_FOR_STARTS if covers else 1), part)
        else:
            starts = [incumbent, self.placed]
            if len(self._model.sites.at) > _FEW_TARGETS:
                part = control.part(0.0, _EFFORT_FOR_STARTS)
                unconstrained = search_sites(self._model, incumbent, _EFFORT_FOR_STARTS * effort, part)
                starts[1:1] = map(self._feasible, list(unconstrained)[-2:])
            found = search_candidates(self._coarse, starts, effort, control.part(_EFFORT_FOR_STARTS, 1.0))
        for placed in found:
            self._offer(placed)
        if covers:
            self._cover(effort, control.part(_EFFORT_FOR_STARTS, 1.0))

    def _cover(self, effort: float, control: Control) -> None:
        covering, most_work = (
            Covering(self._model),
            effort * min(_COVER_WORK, _COVER_WORK_PER_PAIR * self._count * len(self._model.sites.at)),
        )
        for stage, step in enumerate(_COVER_STEPS):
            while self.best.cost > 0 and covering.work < most_work * 4 * (stage + 1):
                control.report(stage / len(_COVER_STEPS))
                before = self.best.cost
                placed = covering.cover(
                    self.placed, before * (1 - step) / self.allocator.weights.max(), most_work, control
                )
                if placed is not None:
                    self._offer(Cooper(self._groups, placed).run(control.stopped, _QUICK_ROUNDS).placed)
                if self.best.cost == before:
                    break

    def settle(self, control: Control) -> None:
        """Move each facility to the proved optimum for its own targets."""

        def stopped() -> bool:
            control.report(0.0)  # a caller may end the search by raising from its callback
            return control.stopped()

        if self._obstacle == _LOCAL or control.stopped():
            return
        cooper = Cooper(self._groups, self.placed).run(stopped)
        self._best, answers = cooper.allocation, [answer for answer in cooper.answers if answer]
        if not cooper.settled:
            self._obstacle = UNFINISHED if control.stopped() else "the assignment does not settle"
        elif unproved := [answer for answer in answers if answer.status != "optimal"]:
            self._obstacle = f"a facility's place is not proved for its own targets: {unproved[0].reason}"
        else:
            # A cost that is all rounding: the proved solver has accepted each group's against a bound of 0.
            at_fixed = (self.allocator.weights * self.best.distances)[self.best.assignment >= self._count]
            is_zero = not (at_fixed.any() or any(answer.lower_bound > 0 for answer in answers))
            self._obstacle, self._rounding = _LOCAL, self.best.cost * is_zero
        self._tell()

    def prove(self, gap: float, most_work: float, control: Control) -> None:
        """Raise the bound until the gap is reached, the work is spent or the bound can rise no more."""
        if (
            self._gap > RELATIVE_GAP
            and not self._lower_bound
            and branch_and_bound.is_worth_trying(self._groups)
        ):
            self._lower_bound, placed = branch_and_bound.branch_and_bound(
                self._groups, self.best, control.part(0, 0.1)
            )
            if placed is not None:
                self._offer(placed)
        if self._gap > RELATIVE_GAP and not control.stopped():
            try:
                self._relax(gap, most_work, control)
            except Cancelled:
                if not control.stopped():  # it came from the caller's `progress`
                    raise
        self.settle(control)

    def _relax(self, gap: float, most_work: float, control: Control) -> None:
        from heron_gui.solvers.facilities.bounds.pricing import why_no_pricing

        if reason := why_no_pricing(self.allocator.scene):
            self._no_bound = f"no lower bound is tried {reason}"
            return
        if self._relaxation is None:
            if self.allocator.objective.is_max:
                from heron_gui.solvers.facilities.bounds.fractional_cover import CoverBound

                self._relaxation = CoverBound(self.allocator, self.best, control)
            else:
                from heron_gui.solvers.facilities.bounds.lagrangian import LagrangianBound

                self._relaxation = LagrangianBound(self.allocator, self.best, control)
        relaxation = self._relaxation
        began = relaxation.work
        while not relaxation.is_settled and self._gap > gap and relaxation.work - began < most_work:
            relaxation.improve(self.best, control)
            self._lower_bound = max(self._lower_bound, relaxation.bound)
            control.report((relaxation.work - began) / most_work)
            if self._gap < _WORTH_TELLING * self._told_gap:
                self._tell()
        if self._gap > _WORTH_ROUNDING and (placed := relaxation.rounded_placement(control)) is not None:
            before = self.best.cost
            self.descend(control, Cooper(self._groups, placed).run(control.stopped, 1).placed)
            if self.best.cost < before:
                self.settle(control)
                relaxation.is_settled = False
                self._relax(gap, most_work - (relaxation.work - began), control)

    def go_on(self, gap: float, control: Control) -> None:
        """Bound and search in turn. Without a deadline it ends once the greatest effort has been tried."""
        effort = 1.0
        while self._gap > gap and not control.stopped():
            self.prove(gap, effort * _BOUND_WORK, control)
            if self._gap > gap:
                self.explore(self.placed, effort, control)
            is_settled = self._relaxation is None or self._relaxation.is_settled
            if effort == _MOST_EFFORT and control.deadline == math.inf and is_settled:
                break
            effort = min(2 * effort, _MOST_EFFORT)

    def result(self) -> Result:
        positions, assignment, _, cost = _left_to_right(self.best, self._count)
        is_local, reason = self._obstacle == _LOCAL, self._obstacle
        if self._cancel and self._cancel():
            reason = CANCELLED
        elif is_local:
            gap = gap_in_words(cost, self._lower_bound) or self._no_bound or "no lower bound was found"
            reason = f"{gap}; {_LOCAL}"
        proof = Proof(positions[0], cost, self._lower_bound, RELATIVE_GAP * cost + self._rounding, reason)
        rows = {"facilities": positions, "assignment": assignment}
        return result_of(proof, METHOD, self._improvements, "local" if is_local else "stopped", **rows)

    def _feasible(self, points: Array) -> Array:
        return np.array([self._region.project(point) for point in points])

    def _offer(self, placed: Array) -> None:
        allocation = self.allocator.assign(placed)
        if self._best is None or allocation.cost < self._best.cost * (1 - LEAST_GAIN):
            self._best, self._improvements = allocation, self._improvements + 1
            self._obstacle, self._rounding = UNFINISHED, 0.0
            self._tell()

    def _tell(self) -> None:
        self._told_gap = self._gap
        if self._on_improvement:
            self._on_improvement(self.result())


def _left_to_right(allocation: Allocation, count: int) -> Allocation:
    """An order that does not depend on how the facilities were found, so that each keeps its number."""
    placed = allocation.positions[:count]
    grid = _SAME_PLACE * float(np.ptp(placed, axis=0).max()) or 1.0
    order = np.lexsort(np.round((placed - placed.min(axis=0)) / grid).T[::-1])
    order = np.concatenate([order, np.arange(count, len(allocation.positions))])
    return allocation._replace(
        positions=allocation.positions[order], assignment=order.argsort()[allocation.assignment]
    )

"""Chooses the places and their number, and words the result."""

import dataclasses
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from heron_gui.common.choices import AUTO
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel, Cancelled, Progress
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.objective import COVERAGE, objective_of
from heron_gui.problem.region import lies_in_region
from heron_gui.problem.rules import FREE, is_within, total_cost
from heron_gui.scene import Scene, require_targets, stated_count
from heron_gui.solvers.facilities.allocation import Rows
from heron_gui.solvers.facilities.control import Control, rising
from heron_gui.solvers.plans import causes, heuristic
from heron_gui.solvers.plans.discrete import DiscreteSearch
from heron_gui.solvers.plans.program import Program, program_of, solution_of
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, UNFINISHED, Proof, Unsolvable, gap_in_words, result_of

_MOST_EFFORT = 4.0
_RELOCATIONS = 30
_LOCAL = "no move that was tried is better"


def solve_plan(
    scene: Scene,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    *,
    seconds: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    start: Any = None,
    quick: bool = False,
    on_improvement: Callable[[Result], object] | None = None,
) -> Result:
    """The keywords are those of `solve_facilities`, but a `start` is not used. Raises `Unsolvable`."""
    require_targets(scene)
    began = time.monotonic()
    control = Control(np.random.default_rng(seed), rising(progress, began, seconds), cancel)
    try:
        planner = _Planner(scene, control.part(0.0, 0.2), on_improvement)
    except Cancelled:
        if control.stopped():
            raise Unsolvable("the search was cancelled before it had a plan") from None
        raise
    if not (quick and planner.search.is_feasible):
        planner.improve(
            gap or RELATIVE_GAP, seconds and began + seconds, bool(gap or seconds), control.part(0.2, 1.0)
        )
    if not planner.search.is_feasible:
        raise causes.no_plan(
            scene, planner.search.program, planner.search.bound == math.inf and not planner.is_free
        )
    if progress and not control.stopped():
        progress(1.0)
    return planner.result(CANCELLED if control.stopped() else UNFINISHED if quick else "")


def _allowed_candidates(scene: Scene) -> Rows:
    candidates, count = scene.candidates, scene.facilities
    allowed = lies_in_region(scene, candidates.at)
    allowed[list(candidates.shut)] = False
    for index in candidates.open:
        if not allowed[index]:
            raise Unsolvable(f"{candidates.name(index)} is forced open, but lies outside the region")
    if count != AUTO and len(candidates.open) > count:
        raise Unsolvable(
            f"{len(candidates.open):,} candidates are forced open, but only {count:,} may be placed"
        )
    if allowed.sum() < max(stated_count(scene), not scene.fixed):
        raise Unsolvable(f"there are too few candidates: {allowed.sum():,} inside the region and not shut")
    return np.flatnonzero(allowed)


class _Planner:
    """With free placement the program's bound holds only for its own places, so `bound` is another."""

    def __init__(
        self, scene: Scene, control: Control, on_improvement: Callable[[Result], object] | None
    ) -> None:
        self._scene, self._on_improvement, self._function = scene, on_improvement, cost_function_of(scene)
        self.is_free, self._fixed = bool(scene.facilities) and not scene.candidates, len(scene.fixed)
        self._bound, self._doubt, self._count, self._rounds = 0.0, "", scene.facilities, 0
        self._indices, self._places = np.empty(0, np.intp), np.empty((0, scene.dimension))
        if self.is_free:
            from heron_gui.solvers.plans import free_placement

            self._free = free_placement
            needed = 1 + int(self._function.total_weight / (scene.capacity or math.inf)) * (
                self._count == AUTO
            )
            self._places = np.vstack(
                free_placement.places_to_try(scene, max(stated_count(scene), min(2 * needed, 1000)), control)
            )
            self._indices = np.full(len(self._places), FREE)
        elif scene.facilities:
            self._indices = _allowed_candidates(scene)
            self._places = np.array(scene.candidates.at)[self._indices]
        program = self._counted(program_of(scene, self._places, self._indices, control))
        if objective_of(scene) is COVERAGE and program.opening_costs.any():
            raise Unsolvable("coverage counts the weight that is left out, so it cannot have opening costs")
        causes.require_enough_capacity(scene, program)
        if not self.is_free:
            causes.require_reach(scene, program, self._with_fixed(self._places))
        self._seeks_fewest = self._count == AUTO and not program.opening_costs.any()
        if self._seeks_fewest:
            costs = np.where(program.costs >= program.forbidden, program.forbidden, 0.0)
            self._fewest = DiscreteSearch(
                program._replace(costs=costs, opening_costs=np.ones(len(costs))), control
            )
            self._count = len(self._fewest.best.opened) - self._fixed
        self.search = DiscreteSearch(self._counted(program), control)
        if self._seeks_fewest:
            self.search.offer(heuristic.assigned(program, self._fewest.best.opened, control))

    def _counted(self, program: Program) -> Program:
        total = self._count != AUTO and self._count + self._fixed
        return program._replace(fewest=total, most=total) if total else program

    def _with_fixed(self, places: Array) -> Array:
        return np.vstack([places, np.reshape(self._scene.fixed, (-1, self._scene.dimension))])

    def _without_fixed(self, opened: Rows) -> Rows:
        return opened[opened < len(self._places)]

    def _placement(self) -> tuple[Rows, Rows]:
        """The open places, from left to right and then the fixed ones, and each site's row among them."""
        opened, assignment, _ = self.search.best
        order = np.lexsort(
            [*self._with_fixed(self._places)[opened].T[::-1], np.maximum(opened - len(self._places), -1)]
        )
        return opened[order], order.argsort()[assignment]

    def _add_places(self, places: Array, assignment: Rows | None, control: Control) -> None:
        """Goes on with the open places and these, which are tried as a plan."""
        (opened, own), was_feasible = self._placement(), self.search.is_feasible
        kept = self._places[self._without_fixed(opened)]
        every, indices = np.vstack([kept, places]), np.full(len(kept) + len(places), FREE)
        program = self._counted(program_of(self._scene, every, indices, control))
        # Both steps can be cancelled, and the old search's plan needs the old places until they are done.
        self.search, self._places, self._indices = DiscreteSearch(program, control), every, indices
        fixed = len(every) + np.arange(self._fixed)
        if was_feasible and program.fewest <= len(opened) <= program.most:
            self.search.offer(solution_of(program, np.append(np.arange(len(kept)), fixed), own))
        new = np.append(len(kept) + np.arange(len(places)), fixed)
        if assignment is not None:
            self.search.offer(solution_of(program, new, assignment))
        self.search.offer(heuristic.assigned(program, new, control, assignment))

    def improve(self, gap: float, deadline: float | None, goes_on: bool, control: Control) -> None:
        try:
            if self._seeks_fewest:
                self._find_fewest(control.part(0.0, 0.3))
            self.search.run(
                gap,
                1.0,
                control.part(0.3, 0.7 if self.is_free else 1.0),
                self._tell,
                self._is_exact_worth_it(),
            )
            effort, longer = 1.0, dataclasses.replace(control.part(1.0, 1.0), deadline=deadline or math.inf)
            while (
                goes_on
                and not (self.search.has_reached(gap) or longer.stopped())
                and (deadline or effort < _MOST_EFFORT)
            ):
                effort = min(2 * effort, _MOST_EFFORT)
                self.search.run(gap, effort, longer, self._tell)
            if self.is_free:
                self._place_freely(control.part(0.7, 1.0))
        except Cancelled:
            if not control.stopped():  # it came from the caller's `progress`
                raise

    def _is_exact_worth_it(self) -> bool:
        """Crossings are so many, and so alike, that HiGHS seldom gains among them."""
        return not (self.is_free and len(self._places) > 2 * len(self._function.weights) + 100)

    def _find_fewest(self, control: Control) -> None:
        fewest, scene = self._fewest, self._scene
        fewest.run(RELATIVE_GAP, 1.0, control, lambda: None, self._is_exact_worth_it())
        if not fewest.is_feasible:
            raise causes.no_plan(scene, fewest.program, fewest.bound == math.inf and not self.is_free)
        self._count = len(fewest.best.opened) - self._fixed
        program = self._counted(self.search.program)
        self.search = DiscreteSearch(program, control)
        self.search.offer(solution_of(program, fewest.best.opened, fewest.best.assignment))
        self.search.offer(heuristic.assigned(program, fewest.best.opened, control, fewest.best.assignment))
        least = (
            fewest.program.fewest if self.is_free else math.ceil(fewest.bound * (1 - 1e-6))
        ) - self._fixed
        while self.is_free and scene.max_distance and self._count > max(least, 1) and not control.stopped():
            fewer = self._free.least_reach(scene, self._count - 1, control)
            if not is_within(np.array(fewer.lower_bound), scene.max_distance):
                least = self._count
            elif is_within(np.array(fewer.value), scene.max_distance) and not program.is_capacitated:
                self._count -= 1
                self._add_places(fewer.facilities[: self._count], None, control)
                continue
            break
        if self.is_free and self._count == 1 and not program.is_capacitated:
            least = 1  # the fixed ones alone were tried
        self._doubt = f"{self._count:,} are the fewest facilities found, but fewer are not ruled out" * (
            least < self._count
        )

    def _place_freely(self, control: Control) -> None:
        scene, free, relaxed = self._scene, self._free, self.search.relaxed
        if not self.search.is_feasible and scene.max_distance and self._count != AUTO:
            best = free.least_reach(scene, self._count, control)
            if not is_within(np.array(best.lower_bound), scene.max_distance):
                raise causes.out_of_reach(self._function.metric, best)
            self._add_places(best.facilities[: self._count], None, control)
        if not self.search.is_feasible:
            return
        is_coverage = objective_of(scene) is COVERAGE
        for _ in range(0 if is_coverage else _RELOCATIONS):
            before, (opened, assignment) = self.search.best.cost, self._placement()
            placed = self._places[self._without_fixed(opened)]
            self._add_places(free.relocated(scene, placed, assignment, control), assignment, control)
            if self.search.best.cost >= before * (1 - RELATIVE_GAP):
                break
        self._tell()
        opened, cost = self._placement()[0], self.search.best.cost
        placed = self._places[self._without_fixed(opened)]
        if is_coverage:
            self._bound = (
                free.bound_on_coverage(scene, relaxed.prices, len(placed), control)
                if relaxed and len(placed)
                else 0.0
            )
        else:
            counts = range(len(placed), len(placed) + 1)
            if self._count == AUTO:
                counts = range(
                    self.search.program.fewest - self._fixed,
                    2 + int(min(cost / (scene.opening_cost or 1.0), len(self._function.weights))),
                )
            self._bound = free.bound_on_sum(scene, placed, counts, control)

    def _tell(self) -> None:
        self._rounds += 1
        if self._on_improvement and self.search.is_feasible:
            self._on_improvement(self.result(UNFINISHED))

    def result(self, interruption: str) -> Result:
        scene, function, (opened, assignment) = self._scene, self._function, self._placement()
        positions, indices = (
            self._with_fixed(self._places)[opened],
            self._indices[self._without_fixed(opened)],
        )
        if not self.search.program.is_capacitated:  # of those that cost the same, the nearest
            assignment = function.nearest(positions)[0]
        value = total_cost(scene, positions, assignment, indices)
        bound = self._bound if self.is_free else self.search.bound
        if not (scene.facilities or self.search.program.is_capacitated):
            bound = value  # there is nothing to choose
        elif function.objective.is_max or (self._seeks_fewest and (self._doubt or interruption)):
            bound = 0.0  # another number of facilities would have another cost
        reason = (
            interruption
            or f"{self._doubt or gap_in_words(value, bound) or 'no lower bound was found'}; {_LOCAL}"
        )
        rows = {
            "facilities": positions,
            "assignment": assignment,
            "candidates": tuple(indices.tolist()) * (not self.is_free),
        }
        proof = Proof(positions[0], value, bound, RELATIVE_GAP * value, reason)
        return result_of(proof, "plan", self._rounds, "stopped" if interruption else "local", **rows)

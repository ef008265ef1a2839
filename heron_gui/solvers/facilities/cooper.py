"""Cooper's method for any problem: assign each target to its nearest facility, then solve each group."""

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel
from heron_gui.problem.cost_function import rows_by_facility
from heron_gui.solvers.facilities.groups import GroupSolver
from heron_gui.solvers.result import Result

LEAST_GAIN = 1e-13  # a smaller share of a cost is rounding, and moving for it could cycle between ties
_MOST_ROUNDS = 1000
_TRIED_FOR_IDLE = 16  # the worst served targets that an idle facility may move to


class Cooper:
    """Once `settled`, each placed facility is as good as the answer for its group in `answers`."""

    def __init__(self, groups: GroupSolver, placed: Array) -> None:
        self._groups, self._allocator = groups, groups.allocator
        self.allocation = self._allocator.assign(placed)
        self.answers: list[Result | None] = [None] * len(placed)  # None for an idle facility
        self.settled = False
        self.rounds = 0

    @property
    def placed(self) -> Array:
        return self.allocation.positions[: len(self.answers)]

    def run(self, cancel: Cancel | None = None, rounds: int = _MOST_ROUNDS) -> "Cooper":
        while not (self.settled or self.rounds >= rounds or (cancel and cancel())):
            self.step(cancel)
        return self

    def step(self, cancel: Cancel | None = None) -> None:
        """Relocate every facility, then assign again."""
        allocator, placed = self._allocator, self.placed.copy()
        costs = allocator.weights * self.allocation.distances
        members = rows_by_facility(self.allocation.assignment, len(self.allocation.positions))
        idle, cancelled = [], False
        for facility, rows in enumerate(members[: len(placed)]):
            if cancelled := bool(cancel and cancel()):
                break
            rows = rows[allocator.weights[rows] > 0]
            if not len(rows):
                idle.append(facility)
                self.answers[facility] = None
                continue
            answer, cost = self._groups.solve(rows), allocator.objective.combined(costs[rows])
            # At first the solver's point is taken for its digits, even if its value is no lower.
            margin = RELATIVE_GAP if self.rounds == 0 else -LEAST_GAIN
            if answer is not self.answers[facility] and answer.value <= cost * (1 + margin):
                placed[facility] = answer.x
            self.answers[facility] = answer
        self._relocate_idle(idle, placed, costs)
        self.rounds += 1
        if np.array_equal(placed, self.placed):
            self.settled = not cancelled
        else:
            self.allocation = allocator.assign(placed)

    def _relocate_idle(self, idle: list[int], placed: Array, costs: Array) -> None:
        """Put idle facilities at the best places for the worst served targets, where that helps them."""
        if not idle:
            return
        for row in np.argsort(-costs, kind="stable")[: len(idle) + _TRIED_FOR_IDLE]:
            if not idle or costs[row] == 0:
                return
            alone = self._groups.solve(np.array([row]))
            rounding = self._allocator.function.evaluate(alone.x).rounding
            if alone.value < costs[row] * (1 - RELATIVE_GAP) - rounding:
                placed[idle.pop(0)] = alone.x

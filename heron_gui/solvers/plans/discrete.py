"""Solves a program: a heuristic, then the relaxation, then HiGHS on the pairs that are left."""

import math
from collections.abc import Callable

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.plans import heuristic
from heron_gui.solvers.plans.integer_program import solve_integer_program
from heron_gui.solvers.plans.program import Program, Solution
from heron_gui.solvers.plans.relaxation import Relaxed, maximise_bound, possible_pairs

_MOST_STARTS, _PAIRS_FOR_STARTS = 30, 3e7  # from the relaxation's sets of places
_ROUNDS_PER_FACILITY = 150  # of the search with capacities
_SITE_ROUNDS = 3e6  # its rounds times the sites
_MOST_SITES_FOR_RANDOM_MOVES = 10_000  # with more, too few rounds could be afforded


class DiscreteSearch:
    """Holds the best plan and the best bound. The bound is infinite once no plan is proved to exist."""

    def __init__(self, program: Program, control: Control) -> None:
        if program.is_capacitated:
            held = np.cumsum(np.sort(program.capacities)[::-1]) * (1 + RELATIVE_GAP)
            needed = 1 + int(np.searchsorted(held, program.demands.sum()))
            program = program._replace(fewest=min(max(program.fewest, needed), program.most))
        self.program, self.bound = program, 0.0
        self.relaxed: Relaxed | None = None
        opened = heuristic.interchange(program, np.flatnonzero(program.forced), control)
        self.best = heuristic.assigned(program, heuristic.with_enough_capacity(program, opened), control)

    @property
    def is_feasible(self) -> bool:
        return self.best.cost < self.program.forbidden

    def has_reached(self, gap: float) -> bool:
        return self.bound == math.inf or (
            self.is_feasible and self.best.cost - self.bound <= gap * self.best.cost
        )

    def offer(self, solution: Solution | None) -> None:
        if solution and solution.cost < self.best.cost:
            self.best = solution

    def run(
        self, gap: float, effort: float, control: Control, tell: Callable[[], None], exact: bool = True
    ) -> None:
        """Without `exact`, HiGHS is asked only while no plan has been found."""
        stages = [self._relax, *([self._search_locally, self._relax] * self.program.is_capacitated)]
        for index, stage in enumerate(stages):
            if not (self.has_reached(gap) or control.stopped()):
                stage(effort, control.part(0.7 * index / len(stages), 0.7 * (index + 1) / len(stages)))
                tell()
        if self.relaxed and not self.has_reached(gap) and (exact or not self.is_feasible):
            pairs = possible_pairs(self.program, self.relaxed, min(self.best.cost, self.program.forbidden))
            cost = self.best.cost if self.is_feasible else math.inf
            bound, solution = solve_integer_program(
                self.program, pairs, self.best, effort, control.part(0.7, 1.0)
            )
            self.bound = max(self.bound, min(bound, cost))  # the pairs that were left out cost more
            self.offer(solution)

    def _relax(self, effort: float, control: Control) -> None:
        program = self.program
        relaxed, choices = maximise_bound(program, self.best, control)
        if relaxed.bound > self.bound or not self.relaxed:
            self.relaxed, self.bound = relaxed, max(self.bound, relaxed.bound)
        count = int(min(_MOST_STARTS, 1 + _PAIRS_FOR_STARTS / program.costs.size))
        for opened in choices[: -count - 1 : -1]:
            if control.stopped() or self.has_reached(RELATIVE_GAP):
                break
            if not program.is_capacitated:
                opened = heuristic.interchange(program, opened, control)
            found = heuristic.assigned(program, heuristic.with_enough_capacity(program, opened), control)
            self.offer(heuristic.recentred(program, found, np.arange(len(found.opened))))

    def _search_locally(self, effort: float, control: Control) -> None:
        sites = len(self.program.demands)
        if sites > effort * _MOST_SITES_FOR_RANDOM_MOVES:
            self.offer(heuristic.alternated(self.program, self.best, control))
            return
        rounds = effort * min(_ROUNDS_PER_FACILITY * len(self.best.opened), _SITE_ROUNDS / sites)
        self.offer(heuristic.iterated_local_search(self.program, self.best, int(rounds), control))

"""A scene's kind of problem, decided once: one point to place, several facilities, or a plan with rules."""

import dataclasses
from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.problem.metric import metric_of
from heron_gui.problem.objective import objective_of
from heron_gui.problem.region import region_of
from heron_gui.problem.rules import seeks_fewest
from heron_gui.scene import Scene, constraints_of, has_convex_sets, has_rules, packed_problem
from heron_gui.solvers.globe.stretch import stopped_if_stretched
from heron_gui.solvers.iterative.base import IterativeSolver
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.solvers.one_facility import solve_one_facility
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, Unsolvable, best_of


class Problem(ABC):
    default_method: ClassVar[str]  # what Play runs
    activity: ClassVar[str]  # what goes on behind a first answer
    has_run: ClassVar[bool] = True  # whether any iterative method suits it
    is_search: ClassVar[bool]  # whether more time may give a better answer

    def __init__(self, scene: Scene) -> None:
        self.scene, self.metric, self.objective = scene, metric_of(scene), objective_of(scene)

    @property
    def is_convex(self) -> bool:
        return not (self.is_search or self.metric.on_globe) and has_convex_sets(self.scene)

    @abstractmethod
    def _solve(self, progress: Progress | None, cancel: Cancel | None, **search: Any) -> Result: ...

    @abstractmethod
    def _refusal(self, method: str) -> str: ...

    @abstractmethod
    def first_answer(self, start: Array | None, progress: Progress | None = None) -> tuple[Result, bool]:
        """An answer at once, and whether `solve` would give no better. `start` is an earlier placement."""

    def solve(self, progress: Progress | None = None, cancel: Cancel | None = None, **search: Any) -> Result:
        """The best answer that can be had. `search` holds keywords for `solve_facilities`."""
        self.require_solvable()
        return self.completed(self._solve(progress, cancel, **search))

    def iterative(self, method: str) -> IterativeSolver:
        self.require_solvable(method)
        return ITERATIVE_SOLVERS[method].build(self.scene)

    def refusal(self, method: str = "certified") -> str:
        """Why a method does not suit the scene, as a clause without capital or full stop, or nothing."""
        is_usual = method in ("certified", self.default_method)
        return self.metric.refusal(self.scene) or ("" if is_usual else self._refusal(method))

    def require_solvable(self, method: str = "certified") -> None:
        if reason := self.refusal(method):
            raise Unsolvable(reason)
        if (region := region_of(self.scene)).is_empty:
            raise Unsolvable(region.why_empty)

    def completed(self, result: Result) -> Result:
        """With the fields that follow from the scene: the one facility's row, and the place on a map."""
        if not len(result.facilities):
            assignment = np.zeros(packed_problem(self.scene).target_rows, np.intp)
            result = dataclasses.replace(result, facilities=result.x[None].copy(), assignment=assignment)
        if not self.scene.projection:
            return result
        result = dataclasses.replace(result, lonlat=self.scene.projection.to_degrees(result.x))
        return stopped_if_stretched(self.scene, result)


class OneFacility(Problem):
    default_method, activity, is_search = "subgradient", "proof", False

    def _solve(self, progress: Progress | None, cancel: Cancel | None, **search: Any) -> Result:
        return solve_one_facility(self.scene, progress, cancel)

    def first_answer(self, start: Array | None, progress: Progress | None = None) -> tuple[Result, bool]:
        if self.is_convex:
            return self.solve(progress), True
        result = self.completed(solve_one_facility(self.scene, progress, quick=True))
        return result, result.status == "optimal"

    def _refusal(self, method: str) -> str:
        if method == SeveralFacilities.default_method:
            return f"the {method} method is for several facilities"
        needs = {
            "the sum of distances, not the largest": self.objective.is_max,
            f"straight-line distances, not {self.metric.name.title()} ones": not self.metric.is_euclidean,
            "convex sets": not has_convex_sets(self.scene),
            "a single constraint": len(constraints_of(self.scene)) > 1,
            "distances in a plane, not on the globe": self.metric.on_globe,
        }
        need = next((need for need, is_unmet in needs.items() if is_unmet), "")
        return need and f"the {method} method needs {need}; use the subgradient method"


class SeveralFacilities(Problem):
    default_method, activity, is_search = "cooper", "search", True

    def _solve(self, progress: Progress | None, cancel: Cancel | None, **search: Any) -> Result:
        from heron_gui.solvers.facilities.search import solve_facilities

        return solve_facilities(self.scene, progress, cancel, **search)

    def first_answer(self, start: Array | None, progress: Progress | None = None) -> tuple[Result, bool]:
        result = self.solve(progress, start=start, quick=True)
        return result, result.status == "optimal"

    def _refusal(self, method: str) -> str:
        return f"the {method} method places one facility; use the {self.default_method} method"


class Plan(SeveralFacilities):
    """Facilities with candidates, capacities, costs or a reach."""

    has_run = False

    def _solve(self, progress: Progress | None, cancel: Cancel | None, **search: Any) -> Result:
        from heron_gui.solvers.plans.solve import solve_plan

        return solve_plan(self.scene, progress, cancel, **search)

    def refusal(self, method: str = "certified") -> str:
        if method != "certified":
            return f"the {method} method knows no candidates, capacities, costs or reach"
        if self.objective.is_max and self.scene.facilities != 0:
            return "the largest distance cannot be combined with a plan's rules; limit the distance instead"
        if not (self.scene.facilities or self.scene.fixed):
            return "there is no facility: none is to be placed, and none is fixed"
        return self.metric.refusal(self.scene)


def problem_of(scene: Scene) -> Problem:
    if has_rules(scene):
        return Plan(scene)
    return (SeveralFacilities if scene.facilities + len(scene.fixed) > 1 else OneFacility)(scene)


def solve_from(
    scene: Scene, known: Result | None, progress: Progress | None, cancel: Cancel | None, **search: Any
) -> Result:
    """Never worse than the `known` answer, which must be feasible. A search with no rules starts from it."""
    problem = problem_of(scene)
    if not (known and problem.is_search):
        return problem.solve(progress, cancel, **search)
    start = known.facilities[: len(known.facilities) - len(scene.fixed)]
    try:
        found = problem.solve(progress, cancel, **{"start": start} | search)
    except Unsolvable:  # the known answer shows that there is one
        reason = CANCELLED if cancel and cancel() else "a new search found no answer to compare it with"
        return dataclasses.replace(known, status="stopped", reason=reason)
    return best_of(known, found, seeks_fewest(scene))

"""Everything the views show about one moment of a run. Computed off the GUI thread, and free of Qt."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.answer import Answer
from heron_gui.answer.comparison import changed_sites
from heron_gui.common.choices import PLAN
from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.optimality.check import OptimalityCheck, check_optimality
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.equivalence import same_problem
from heron_gui.problem.region import region_of
from heron_gui.problem.rules import cost_unit_length
from heron_gui.scene import Scene, packed_problem, unchecked_copy
from heron_gui.solvers.iterative.base import first_iterate
from heron_gui.solvers.iterative.history import up_to
from heron_gui.solvers.iterative.subgradient import step_scale
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.saved import saved_result
from heron_gui.ui.workers.latest_steps import LatestSteps, latest_steps
from heron_gui.ui.workers.start import played_scene

if TYPE_CHECKING:
    from heron_gui.ui.workers.placement import Group

_MOST_ROWS_IN_GESTURE = 30  # for more targets the optimal set is traced only when the gesture ends
_ARROW_ROOM = 0.25  # in mean distances
_MOST_LANDMARKS = 200  # more candidates, such as all the towns around, would only widen the view
_MOST_ROWS_FOR_A_START = 20_000
_PROBE_OFFSET = 0.3


class CheckLocation(Enum):
    """Where the check is made."""

    ITERATE = "xₖ"
    OPTIMUM = "x*"
    PROBE = "Probe"


class PlanChoice(NamedTuple):
    kept: Answer | None = None  # a plan to show in place of the answer
    baseline: Answer | None = None
    marks_changes: bool = False


@dataclass(frozen=True)
class AnalysisRequest:
    scene: Scene
    histories: Mapping[str, Batch] = field(default_factory=dict)  # by method; the check follows the first
    k: int = 1
    location: CheckLocation = CheckLocation.OPTIMUM
    probe: Vector | None = None
    facility: int = 0  # the one whose group is checked
    trial: Vector | None = None  # a place that is tried for that facility
    refined: Answer | None = None  # from a proof or a search in the background
    remembered: Result | None = None  # the final answer that this scene had before, as for Undo
    plans: PlanChoice = PlanChoice()  # noqa: RUF009
    restores: bool = False  # whether the scene's saved answer will do
    quick: bool = False  # a first answer will do, where a proof or a search would take long
    in_gesture: bool = False  # the next frame is waiting


@dataclass(frozen=True)
class AnalysisResult:
    request: AnalysisRequest
    answer: Answer  # the best
    shown: Answer  # the same, or with several facilities xₖ during a run, or one of them tried elsewhere
    trails: dict[str, Batch]  # the histories up to k
    trail: Batch  # the first of them, or the start alone before a run
    iterate_values: Array  # D(xₖ) for each row of the first history, beyond k too
    latest_steps: LatestSteps
    step_scale: float
    check: OptimalityCheck
    checked_scene: Scene  # the scene, or with several facilities the group of the chosen one
    group: "Group | None" = None  # with several facilities; their modules are imported only then
    baseline: Answer | None = None
    changed_sites: NDArray[np.intp] | None = (
        None  # the rows to mark, as served from elsewhere in the baseline
    )

    @property
    def checked(self) -> Answer:
        """The placement that the check is about. A kept plan has none."""
        return self.answer if self.shown.is_kept else self.shown

    @property
    def checked_rows(self) -> NDArray[np.intp] | None:
        """The rows in the whole scene that those of the check stand for."""
        return self.group.rows if self.group else None

    @property
    def scene(self) -> Scene:
        return self.request.scene

    @property
    def start(self) -> Array:
        return self.trail.x[0, : self.scene.dimension]

    @property
    def extra_cost_text(self) -> str:
        """What the placement on show costs more than the best, such as "+12.5 (+3.10%)"."""
        unit = cost_unit_length(self.scene)
        extra, best = (self.shown.value - self.answer.value) / unit, self.answer.value / unit
        amount = f"{extra:+,.0f}" if 1e3 <= abs(extra) < 1e12 else f"{extra:+z.3g}"
        return (amount + (f" ({extra / best:+z.2%})" if best else "")).replace("-", "−")

    @property
    def landmarks(self) -> list[Array]:
        """What a fitted view shows besides the sets: the start, x*, and room for the arrow of the sum."""
        best = self.answer.result
        candidates = len(self.scene.candidates.at) if self.scene.candidates else 0
        if self.group or self.scene.workspace == PLAN:
            return [
                *best.facilities,
                *(np.array(self.scene.candidates.at) if 0 < candidates <= _MOST_LANDMARKS else ()),
            ]
        arrow = _ARROW_ROOM * self.answer.mean_distance * _mean_subgradient(self.answer, self.check)
        marks = [self.start, best.x, best.x + arrow]
        if self.answer.objective.is_max and best.value:  # the smallest of the balls that are drawn
            radius = best.value / self.answer.weights.max()
            marks += [best.x + sign * radius * axis for axis in np.eye(len(best.x))[:3] for sign in (-1, 1)]
        return marks


def _mean_subgradient(answer: Answer, check: OptimalityCheck) -> Array:
    return check.total / (answer.objective.combined(answer.weights) or 1.0)


def _first_probe(scene: Scene, answer: Answer) -> Array:
    """Along from x*, and outwards so that it lands on Ω's edge."""
    check = check_optimality(scene, answer.result.x, answer.optimal_value)
    along = check.directions[0] if len(check.directions) else 0.0
    return check.x + _PROBE_OFFSET * answer.mean_distance * (along - _mean_subgradient(answer, check))


def _iterate_values(request: AnalysisRequest, earlier: AnalysisResult | None) -> Array:
    """`earlier` is of the same problem, so the values of the iterates that it shares still hold."""
    if not request.histories:
        return np.empty(0)
    points, known = next(iter(request.histories.values())).x, np.empty(0)
    if earlier and earlier.request.histories:
        before = next(iter(earlier.request.histories.values())).x[: len(points)]
        same = (before == points[: len(before)]).all(axis=1)
        known = earlier.iterate_values[: len(same) if same.all() else same.argmin()]
    if len(known) == len(points):
        return known
    return np.concatenate([known, cost_function_of(request.scene).values(points[len(known) :])])


def _answer(
    request: AnalysisRequest, earlier: AnalysisResult | None, same: bool, progress: Progress | None
) -> Answer:
    scene, refined = request.scene, request.refined
    known = earlier.answer if earlier and same else None
    if refined and (refined.final or request.quick) and same_problem(refined.scene, scene):
        return refined
    if known and (known.final or request.quick):
        return known
    if request.remembered:
        return Answer(scene, request.remembered)
    if request.restores and (saved := saved_result(scene)):
        return Answer(scene, saved)
    if not request.quick:
        return Answer(scene, problem_of(scene).solve(progress))
    start = None
    if earlier and (earlier.scene.dimension, earlier.scene.projection) == (scene.dimension, scene.projection):
        start = earlier.answer.positions[: earlier.answer.placed]
    result, final = problem_of(scene).first_answer(start, progress)
    return Answer(scene, result, final=final)


def _tried(answer: Answer, request: AnalysisRequest) -> Answer:
    if request.trial is None:
        return answer
    from heron_gui.ui.workers.placement import placement_at

    return placement_at(answer, None, 0, request.trial)


def _analyse_one(
    request: AnalysisRequest, answer: Answer, earlier: AnalysisResult | None, latest: AnalysisResult | None
) -> AnalysisResult:
    scene, before = request.scene, latest if request.in_gesture else None
    # Among many sites, choosing a start and measuring it would take as long as all the rest of a frame.
    keeps_start = (
        before and len(answer.weights) > _MOST_ROWS_FOR_A_START and not (scene.start or request.histories)
    )
    played = (
        unchecked_copy(scene, start=tuple(before.start)) if before and keeps_start else played_scene(scene)
    )
    if not (request.in_gesture and len(answer.weights) > _MOST_ROWS_IN_GESTURE):
        answer.trace_optimal_set()
    if trails := _trails(request):
        method, trail = next(iter(trails.items()))
    else:
        method, start = "", first_iterate(played)
        value = math.nan if keeps_start else cost_function_of(scene).evaluate(start).value
        trail = Batch(np.ones(1, np.int64), start[None], np.array([value]))
    if earlier and earlier.scene is scene and not earlier.request.in_gesture:
        scale = earlier.step_scale
    else:
        scale = before.step_scale if before and keeps_start else step_scale(played)
    if request.location is CheckLocation.PROBE:
        point = region_of(scene).project(request.probe or _first_probe(scene, answer))
    else:
        point = answer.result.x if request.location is CheckLocation.OPTIMUM else trail.x[-1]
    return AnalysisResult(
        request=request,
        answer=answer,
        shown=_tried(answer, request),
        trails=trails,
        trail=trail,
        iterate_values=_iterate_values(request, earlier),
        latest_steps=latest_steps(played, method, trail),
        step_scale=scale,
        check=check_optimality(scene, point, answer.optimal_value),
        checked_scene=scene,
    )


def _analyse_several(
    request: AnalysisRequest, answer: Answer, earlier: AnalysisResult | None
) -> AnalysisResult:
    from heron_gui.ui.workers.placement import first_iterate_of, group_of, placement_at

    scene, trails = request.scene, _trails(request)
    if trails:
        trail = next(iter(trails.values()))
    elif not answer.problem.has_run:
        trail = Batch(np.ones(1, np.int64), answer.positions.reshape(1, -1), np.array([answer.value]))
    else:
        is_known = earlier and earlier.scene is scene and not earlier.trails
        trail = earlier.trail if earlier and is_known else first_iterate_of(scene)
    iterate = trail if request.location is CheckLocation.ITERATE and answer.problem.has_run else None
    placement = placement_at(answer, iterate, request.facility, request.trial)
    unchanged = earlier.group if earlier and earlier.scene is scene else None
    group = group_of(scene, placement, request.facility, unchanged)
    point = placement.positions[group.facility]
    if request.location is CheckLocation.PROBE and request.probe:
        point = region_of(group.scene).project(request.probe)
    return AnalysisResult(
        request=request,
        answer=answer,
        trails=trails,
        trail=trail,
        # The cost never rises.
        iterate_values=next(iter(request.histories.values())).best if trails else np.empty(0),
        latest_steps=LatestSteps(trail.k[-1:], point[None], None),
        step_scale=1.0,  # Cooper's method has no step size
        check=check_optimality(group.scene, point, group.optimal_value),
        checked_scene=group.scene,
        shown=placement,
        group=group,
    )


def _trails(request: AnalysisRequest) -> dict[str, Batch]:
    return {method: up_to(history, request.k) for method, history in request.histories.items()}


def _with_plans(result: AnalysisResult) -> AnalysisResult:
    """A plan that has yet to be costed for the scene's rows is left out."""
    plans, rows = result.request.plans, len(result.answer.weights)
    kept, baseline = (one if one and len(one.weights) == rows else None for one in plans[:2])
    shown = kept or result.shown
    changed = changed_sites(shown, baseline) if baseline and plans.marks_changes else None
    return replace(result, shown=shown, baseline=baseline, changed_sites=changed)


def analyse(
    request: AnalysisRequest, earlier: AnalysisResult | None = None, progress: Progress | None = None
) -> AnalysisResult:
    """Takes from `earlier` whatever still holds. Raises `Unsolvable` if the scene has no answer."""
    scene = request.scene
    problem_of(scene).require_solvable()
    if earlier is None:  # on a first launch, compile the check while the solver compiles on another core
        packed_problem(scene).projections(packed_problem(scene).centre())
    same = earlier is not None and same_problem(earlier.scene, scene)
    answer = _answer(request, earlier, same, progress).for_scene(scene)
    if answer.has_several:
        return _with_plans(_analyse_several(request, answer, earlier if same else None))
    return _with_plans(_analyse_one(request, answer, earlier if same else None, earlier))

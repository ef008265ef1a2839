"""Everything the views show about one moment of a run. Computed off the GUI thread, and free of Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.fields import Vector
from heron_gui.numerics import Array
from heron_gui.optimality.check import OptimalityCheck, check_optimality
from heron_gui.problem.feasible_region import feasible_region_of
from heron_gui.problem.objective import objective_of
from heron_gui.progress import Progress
from heron_gui.scene import Scene, has_several_facilities, packed_problem, same_problem
from heron_gui.solvers.history import up_to
from heron_gui.solvers.iterative import first_iterate
from heron_gui.solvers.registry import completed, first_answer, require_solvable, solve_scene
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.subgradient import step_scale
from heron_gui.ui.workers.answer import Answer, answer_from, with_optimal_set
from heron_gui.ui.workers.latest_steps import LatestSteps, latest_steps
from heron_gui.ui.workers.start import played_scene

if TYPE_CHECKING:
    from heron_gui.solvers.facilities import Allocation
    from heron_gui.ui.workers.placement import Group

_MOST_ROWS_IN_GESTURE = 30  # for more targets the optimal set is traced only when the gesture ends
_ARROW_ROOM = 0.25  # in mean distances
_PROBE_OFFSET = 0.3


class CheckLocation(Enum):
    """Where the check is made."""

    ITERATE = "xₖ"
    OPTIMUM = "x*"
    PROBE = "Probe"


class RefinedAnswer(NamedTuple):
    """From a proof or a search in the background."""

    scene: Scene
    best: Result
    final: bool


@dataclass(frozen=True)
class AnalysisRequest:
    scene: Scene
    histories: Mapping[str, Batch] = field(default_factory=dict)  # by method; the check follows the first
    k: int = 1
    spot: CheckLocation = CheckLocation.OPTIMUM
    probe: Vector | None = None
    facility: int = 0  # the one whose group is checked
    trial: Vector | None = None  # a place that is tried for that facility
    refined: RefinedAnswer | None = None
    quick: bool = False  # a first answer will do, where a proof or a search would take long
    in_gesture: bool = False  # the next frame is waiting


@dataclass(frozen=True)
class AnalysisResult:
    request: AnalysisRequest
    answer: Answer
    trails: dict[str, Batch]  # the histories up to k
    lead: Batch  # the first of them, or the start alone before a run
    iterate_values: Array  # D(xₖ) for each row of the first history, beyond k too
    latest_steps: LatestSteps
    step_scale: float
    check: OptimalityCheck
    checked_scene: Scene  # the scene, or with several facilities the group of the chosen one
    # With several facilities. Their modules are imported only then.
    placement: "Allocation | None" = None  # at the answer, at xₖ during a run, or with one tried elsewhere
    group: "Group | None" = None

    @property
    def checked_rows(self) -> NDArray[np.intp] | None:
        """The rows in the whole scene that those of the check stand for."""
        return self.group.rows if self.group else None

    @property
    def scene(self) -> Scene:
        return self.request.scene

    @property
    def start(self) -> Array:
        return self.lead.x[0, : self.scene.dimension]

    @property
    def extra_cost(self) -> float | None:
        """What the tried place costs more than the answer."""
        return self.placement.cost - self.answer.best.value if self.placement and self.request.trial else None

    @property
    def shown_result(self) -> Result:
        """The answer, or with several facilities the placement on the canvas if that is another."""
        best, placement = self.answer.best, self.placement
        if placement is None or np.array_equal(placement.positions, best.facilities):
            return best
        shown = replace(
            best,
            x=placement.positions[0],
            value=placement.cost,
            lower_bound=min(best.lower_bound, placement.cost),
            status="stopped",
            reason="a place that was tried by hand" if self.request.trial else "an iterate of a run",
            facilities=placement.positions,
            assignment=placement.assignment,
        )
        return completed(self.scene, shown)

    @property
    def landmarks(self) -> list[Array]:
        """What a fitted view shows besides the sets: the start, x*, and room for the arrow of the sum."""
        best = self.answer.best
        if self.placement:
            return list(best.facilities)
        arrow = _ARROW_ROOM * self.answer.length * _mean_subgradient(self.scene, self.answer, self.check)
        marks = [self.start, best.x, best.x + arrow]
        if self.scene.objective == "max" and best.value:  # the smallest of the balls that are drawn
            radius = best.value / self.answer.weights.max()
            marks += [best.x + sign * radius * axis for axis in np.eye(len(best.x))[:3] for sign in (-1, 1)]
        return marks


def _mean_subgradient(scene: Scene, answer: Answer, check: OptimalityCheck) -> Array:
    return check.total / ((answer.weights.max() if scene.objective == "max" else answer.weights.sum()) or 1.0)


def _first_probe(scene: Scene, answer: Answer) -> Array:
    """Along from x*, and outwards so that it lands on Ω's edge."""
    check = check_optimality(scene, answer.best.x, answer.optimal_value)
    along = check.directions[0] if len(check.directions) else 0.0
    return check.x + _PROBE_OFFSET * answer.length * (along - _mean_subgradient(scene, answer, check))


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
    return np.concatenate([known, objective_of(request.scene).values(points[len(known) :])])


def _answer(
    request: AnalysisRequest, earlier: AnalysisResult | None, same: bool, progress: Progress | None
) -> Answer:
    scene, refined = request.scene, request.refined
    known = earlier.answer if earlier and same else None
    if refined and (refined.final or request.quick) and same_problem(refined.scene, scene):
        if known and known.best is refined.best:
            return known if known.final == refined.final else known._replace(final=refined.final)
        return answer_from(scene, refined.best, refined.final)
    if known and (known.final or request.quick):
        return known
    if not request.quick:
        return answer_from(scene, solve_scene(scene, progress), final=True)
    start = None
    if earlier and (earlier.scene.dimension, earlier.scene.projection) == (scene.dimension, scene.projection):
        start = earlier.answer.best.facilities[: earlier.scene.facilities]
    return answer_from(scene, *first_answer(scene, start, progress))


def _analyse_one(request: AnalysisRequest, answer: Answer, earlier: AnalysisResult | None) -> AnalysisResult:
    scene, played = request.scene, played_scene(request.scene)
    if not (request.in_gesture and len(answer.weights) > _MOST_ROWS_IN_GESTURE):
        answer = with_optimal_set(scene, answer)
    if trails := _trails(request):
        method, lead = next(iter(trails.items()))
    else:
        method, start = "", first_iterate(played)
        lead = Batch(np.ones(1, np.int64), start[None], np.array([objective_of(scene).evaluate(start).value]))
    if request.spot is CheckLocation.PROBE:
        point = feasible_region_of(scene).project(request.probe or _first_probe(scene, answer))
    else:
        point = answer.best.x if request.spot is CheckLocation.OPTIMUM else lead.x[-1]
    return AnalysisResult(
        request=request,
        answer=answer,
        trails=trails,
        lead=lead,
        iterate_values=_iterate_values(request, earlier),
        latest_steps=latest_steps(played, method, lead),
        step_scale=earlier.step_scale if earlier and earlier.scene is scene else step_scale(played),
        check=check_optimality(scene, point, answer.optimal_value),
        checked_scene=scene,
    )


def _analyse_several(
    request: AnalysisRequest, answer: Answer, earlier: AnalysisResult | None
) -> AnalysisResult:
    from heron_gui.ui.workers.placement import first_iterate_of, group_of, placement_at

    scene, trails = request.scene, _trails(request)
    if trails:
        lead = next(iter(trails.values()))
    else:
        lead = (
            earlier.lead
            if earlier and earlier.scene is scene and not earlier.trails
            else first_iterate_of(scene)
        )
    iterate = lead.x[-1] if request.spot is CheckLocation.ITERATE else None
    placement = placement_at(scene, answer, iterate, request.facility, request.trial)
    unchanged = earlier.group if earlier and earlier.scene is scene else None
    group = group_of(scene, answer, placement, request.facility, unchanged)
    point = placement.positions[group.facility]
    if request.spot is CheckLocation.PROBE and request.probe:
        point = feasible_region_of(group.scene).project(request.probe)
    return AnalysisResult(
        request=request,
        answer=answer,
        trails=trails,
        lead=lead,
        iterate_values=next(iter(request.histories.values())).best
        if trails
        else np.empty(0),  # it never rises
        latest_steps=LatestSteps(lead.k[-1:], point[None], None),
        step_scale=1.0,  # Cooper's method has no step size
        check=check_optimality(group.scene, point, group.optimal_value),
        checked_scene=group.scene,
        placement=placement,
        group=group,
    )


def _trails(request: AnalysisRequest) -> dict[str, Batch]:
    return {method: up_to(history, request.k) for method, history in request.histories.items()}


def analyse(
    request: AnalysisRequest, earlier: AnalysisResult | None = None, progress: Progress | None = None
) -> AnalysisResult:
    """Takes from `earlier` whatever still holds. Raises `Unsolvable` if the scene has no answer."""
    scene = request.scene
    require_solvable(scene)
    if earlier is None:  # on a first launch, compile the check while the solver compiles on another core
        packed_problem(scene).projections(packed_problem(scene).centre())
    same = earlier is not None and same_problem(earlier.scene, scene)
    answer = _answer(request, earlier, same, progress)
    analyse_moment = _analyse_several if has_several_facilities(scene) else _analyse_one
    return analyse_moment(request, answer, earlier if same else None)

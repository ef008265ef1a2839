"""Everything the views show about one moment of a run. Computed off the GUI thread, and free of Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.api import solve
from heron_gui.fields import Vector
from heron_gui.numerics import Array
from heron_gui.optimality.check import OptimalityCheck, check_optimality
from heron_gui.problem.feasible_region import feasible_region_of
from heron_gui.problem.objective import objective_of
from heron_gui.progress import Progress
from heron_gui.scene import Scene, packed_problem, same_problem
from heron_gui.solvers.history import up_to
from heron_gui.solvers.iterative import first_iterate
from heron_gui.solvers.result import Batch
from heron_gui.solvers.subgradient import step_scale
from heron_gui.ui.workers.answer import Answer, answer_from
from heron_gui.ui.workers.latest_steps import LatestSteps
from heron_gui.ui.workers.start import played_scene

_ARROW_ROOM = 0.25  # in mean distances
_PROBE_OFFSET = 0.3


class CheckLocation(Enum):
    """Where the check is made."""

    ITERATE = "xₖ"
    OPTIMUM = "x*"
    PROBE = "Probe"


@dataclass(frozen=True)
class AnalysisRequest:
    scene: Scene
    histories: Mapping[str, Batch] = field(default_factory=dict)  # by method; the check follows the first
    k: int = 1
    spot: CheckLocation = CheckLocation.OPTIMUM
    probe: Vector | None = None
    facility: int = 0  # the one whose group is checked
    trial: Vector | None = None  # a place that is tried for that facility


class Placement(NamedTuple):
    """The facilities as shown: at the answer, at xₖ during a run, or with one of them tried elsewhere."""

    positions: Array  # the placed ones, and then the fixed ones
    assignment: NDArray[np.intp]
    distances: Array
    cost: float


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
    checked_rows: NDArray[np.intp] | None = None  # that group's rows in the whole scene
    placement: Placement | None = None  # with several facilities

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
    def landmarks(self) -> list[Array]:
        """What a fitted view shows besides the sets: the start, x*, and room for the arrow of the sum."""
        best = self.answer.best
        if self.placement:
            return list(best.facilities)
        arrow = _ARROW_ROOM * self.answer.length * _mean_subgradient(self.scene, self.check)
        return [self.start, best.x, best.x + arrow]


def _mean_subgradient(scene: Scene, check: OptimalityCheck) -> Array:
    return check.total / (objective_of(scene).total_weight or 1.0)


def _first_probe(scene: Scene, answer: Answer) -> Array:
    """Along from x*, and outwards so that it lands on Ω's edge."""
    check = check_optimality(scene, answer.best.x, answer.optimal_value)
    along = check.directions[0] if len(check.directions) else 0.0
    return check.x + _PROBE_OFFSET * answer.length * (along - _mean_subgradient(scene, check))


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


def analyse(
    request: AnalysisRequest, earlier: AnalysisResult | None = None, progress: Progress | None = None
) -> AnalysisResult:
    """Take from `earlier` whatever still holds."""
    scene, objective = request.scene, objective_of(request.scene)
    if earlier is None:  # on a first launch, compile the check while the solver compiles on another core
        packed_problem(scene).projections(packed_problem(scene).centre())
    if earlier and not (earlier.scene is scene or same_problem(earlier.scene, scene)):
        earlier = None
    answer = earlier.answer if earlier else answer_from(scene, solve(scene, progress=progress))
    played = played_scene(scene)
    trails = {method: up_to(history, request.k) for method, history in request.histories.items()}
    if trails:
        lead = next(iter(trails.values()))
    else:
        start = first_iterate(played)
        lead = Batch(np.ones(1, np.int64), start[None], np.array([objective.evaluate(start).value]))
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
        latest_steps=LatestSteps(lead.k[-13:], lead.x[-13:], None),
        step_scale=earlier.step_scale if earlier and earlier.scene is scene else step_scale(played),
        check=check_optimality(scene, point, answer.optimal_value),
        checked_scene=scene,
    )

"""Everything the views show about one moment of a run. Computed off the GUI thread, and free of Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from heron_gui.api import optimal_value_of, solve
from heron_gui.fields import Vector
from heron_gui.numerics import Array
from heron_gui.optimality.check import OptimalityCheck, OptimalValue, check_optimality
from heron_gui.progress import Progress
from heron_gui.scene import Scene, map_warning, packed_problem, same_problem, typical_length
from heron_gui.solvers.history import up_to
from heron_gui.solvers.iterative import first_iterate
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.subgradient import step_scale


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


class Answer(NamedTuple):
    """What depends on the sets alone."""

    best: Result
    optimal_value: OptimalValue
    length: float
    warning: str


@dataclass(frozen=True)
class AnalysisResult:
    request: AnalysisRequest
    answer: Answer
    trails: dict[str, Batch]  # the histories up to k
    lead: Batch  # the first of them, or the start alone before a run
    step_scale: float
    check: OptimalityCheck

    @property
    def scene(self) -> Scene:
        return self.request.scene

    @property
    def start(self) -> Array:
        return self.lead.x[0]

    @property
    def landmarks(self) -> list[Array]:
        """What a fitted view shows besides the sets: the start, x*, and room for the arrow of the sum."""
        pull = self.check.total / (packed_problem(self.scene).total_weight or 1.0)
        return [self.start, self.answer.best.x, self.answer.best.x + 0.25 * self.answer.length * pull]


def _aside(scene: Scene, answer: Answer) -> Array:
    """Where the probe first appears: along from x*, and outwards so that it lands on Ω's edge."""
    check = check_optimality(scene, answer.best.x, answer.optimal_value)
    along = check.directions[0] if len(check.directions) else 0.0
    return check.x + 0.3 * answer.length * (along - check.total / (packed_problem(scene).total_weight or 1.0))


def analyse(
    request: AnalysisRequest, earlier: AnalysisResult | None = None, progress: Progress | None = None
) -> AnalysisResult:
    """Answer a question, taking from `earlier` whatever still holds."""
    scene, table = request.scene, packed_problem(request.scene)
    if earlier and earlier.scene.projection != scene.projection:  # the same numbers are other places
        earlier = None
    if earlier and (earlier.scene is scene or same_problem(earlier.scene, scene)):
        answer = earlier.answer
    else:
        if earlier is None:  # on a first launch, compile the check while the solver compiles on another core
            table.projections(table.centre())
        best = solve(scene, progress=progress)
        warning = (
            earlier.answer.warning
            if earlier and earlier.scene.targets == scene.targets
            else map_warning(scene)
        )
        answer = Answer(best, optimal_value_of(scene, best), typical_length(scene, best.value), warning)
    trails = {method: up_to(history, request.k) for method, history in request.histories.items()}
    if trails:
        lead = next(iter(trails.values()))
    else:
        start = first_iterate(scene)
        lead = Batch(np.ones(1, np.int64), start[None], np.array([table.evaluate(start).value]))
    if request.spot is CheckLocation.PROBE:
        point = table.project(request.probe or _aside(scene, answer))
    else:
        point = answer.best.x if request.spot is CheckLocation.OPTIMUM else lead.x[-1]
    scale = earlier.step_scale if earlier and earlier.scene is scene else step_scale(scene)
    return AnalysisResult(
        request, answer, trails, lead, scale, check_optimality(scene, point, answer.optimal_value)
    )

"""Everything the views show about one moment of a run. Computed off the GUI thread, and free of Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from heron_gui.api import least_of, solve
from heron_gui.optimality import Examination, Least, examine
from heron_gui.progress import Progress
from heron_gui.scene import Scene, map_warning, same_problem, table_of, typical_length
from heron_gui.sets.compiled import Array
from heron_gui.sets.fields import Vector
from heron_gui.solvers.history import up_to
from heron_gui.solvers.iteration import first_iterate
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.subgradient import step_scale


class Spot(Enum):
    """Where the check is made."""

    ITERATE = "xₖ"
    OPTIMUM = "x*"
    PROBE = "Probe"


@dataclass(frozen=True)
class Question:
    scene: Scene
    histories: Mapping[str, Batch] = field(default_factory=dict)  # by method; the check follows the first
    k: int = 1
    spot: Spot = Spot.OPTIMUM
    probe: Vector | None = None


class Answer(NamedTuple):
    """What depends on the sets alone."""

    best: Result
    least: Least
    length: float
    warning: str


@dataclass(frozen=True)
class Findings:
    question: Question
    answer: Answer
    trails: dict[str, Batch]  # the histories up to k
    lead: Batch  # the first of them, or the start alone before a run
    step_scale: float
    check: Examination

    @property
    def scene(self) -> Scene:
        return self.question.scene

    @property
    def start(self) -> Array:
        return self.lead.x[0]

    @property
    def landmarks(self) -> list[Array]:
        """What a fitted view shows besides the sets: the start, x*, and room for the arrow of the sum."""
        pull = self.check.total / (table_of(self.scene).total_weight or 1.0)
        return [self.start, self.answer.best.x, self.answer.best.x + 0.25 * self.answer.length * pull]


def _aside(scene: Scene, answer: Answer) -> Array:
    """Where the probe first appears: along from x*, and outwards so that it lands on Ω's edge."""
    check = examine(scene, answer.best.x, answer.least)
    along = check.directions[0] if len(check.directions) else 0.0
    return check.x + 0.3 * answer.length * (along - check.total / (table_of(scene).total_weight or 1.0))


def find(question: Question, earlier: Findings | None = None, progress: Progress | None = None) -> Findings:
    """Answer a question, taking from `earlier` whatever still holds."""
    scene, table = question.scene, table_of(question.scene)
    if earlier and earlier.scene.projection != scene.projection:  # the same numbers are other places
        earlier = None
    if earlier and (earlier.scene is scene or same_problem(earlier.scene, scene)):
        answer = earlier.answer
    else:
        if earlier is None:  # on a first launch, compile the check while the solver compiles on another core
            table.survey(table.centre())
        best = solve(scene, progress=progress)
        warning = (
            earlier.answer.warning
            if earlier and earlier.scene.targets == scene.targets
            else map_warning(scene)
        )
        answer = Answer(best, least_of(scene, best), typical_length(scene, best.value), warning)
    trails = {method: up_to(history, question.k) for method, history in question.histories.items()}
    if trails:
        lead = next(iter(trails.values()))
    else:
        start = first_iterate(scene)
        lead = Batch(np.ones(1, np.int64), start[None], np.array([table.evaluate(start).value]))
    if question.spot is Spot.PROBE:
        point = table.project(question.probe or _aside(scene, answer))
    else:
        point = answer.best.x if question.spot is Spot.OPTIMUM else lead.x[-1]
    scale = earlier.step_scale if earlier and earlier.scene is scene else step_scale(scene)
    return Findings(question, answer, trails, lead, scale, examine(scene, point, answer.least))

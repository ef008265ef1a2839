"""The scene's plans, costed in the background whenever what they depend on changes, and the one on show."""

import operator
from functools import partial

from PySide6.QtCore import QObject, Signal

from heron_gui.answer import Answer
from heron_gui.answer.comparison import CURRENT, plan_answer
from heron_gui.common.choices import PLAN
from heron_gui.common.progress import Cancelled, Progress, part_of
from heron_gui.placement import Placement
from heron_gui.problem.equivalence import same_rules
from heron_gui.problem.rules import is_money
from heron_gui.scene import Scene
from heron_gui.ui.models.analysis import Analysis
from heron_gui.ui.models.document import Document
from heron_gui.ui.workers.analysis import PlanChoice
from heron_gui.ui.workers.jobs import LatestJob

_PATIENCE = 0.025
# What a plan's figures depend on, beside the targets.
_terms = operator.attrgetter(
    "objective", "norm", "weighted", "capacity", "opening_cost", "rate", "max_distance", "within",
    "service_distance", "unit", "constraint", "avoid", "on_land", "candidates",
)  # fmt: skip


def _cost_alike(first: Scene, second: Scene) -> bool:
    same_targets = len(first.targets) == len(second.targets) and all(
        map(operator.is_, first.targets, second.targets)
    )
    return same_targets and _terms(first) == _terms(second) and is_money(first) == is_money(second)


def _still_true(scene: Scene, known: dict[Placement, Answer]) -> dict[Placement, Answer]:
    answers = ((plan, known.get(plan)) for plan in scene.plans)
    return {plan: answer for plan, answer in answers if answer and _cost_alike(answer.costed_like, scene)}


def plan_answers(
    scene: Scene, known: dict[Placement, Answer], progress: Progress, quick: bool = False
) -> dict[Placement, Answer]:
    """In the scene's order. Those of the `known` that still hold are kept."""
    known, answers, count = _still_true(scene, known), {}, len(scene.plans)
    for index, plan in enumerate(scene.plans if scene.targets else ()):
        old, share = known.get(plan), part_of(progress, index / count, (index + 1) / count)
        answers[plan] = old if old and (old.final or quick) else plan_answer(scene, plan, share, quick)
    return answers


class Comparison(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, analysis: Analysis) -> None:
        super().__init__()
        self._document, self._analysis, self._scene = document, analysis, document.scene
        self.answers: dict[Placement, Answer] = {}
        self.chosen = ""  # a plan's name, or `CURRENT`; its changes from the baseline are marked
        self._jobs = LatestJob()
        self._jobs.done.connect(self._take)
        self._jobs.failed.connect(self.failed)
        document.closing.connect(self._forget)
        document.settled.connect(self._follow_scene)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    def named(self, name: str) -> Answer | None:
        return next((answer for plan, answer in self.answers.items() if plan.name == name), None)

    def choose(self, name: str) -> None:
        self.chosen = name
        self._publish()

    def shut_down(self) -> None:
        self._jobs.stop()

    def _forget(self) -> None:
        self.answers, self.chosen = {}, ""

    def _follow_scene(self) -> None:
        before, scene = self._scene, self._document.scene
        if scene is before:
            return
        self._scene, names = scene, (CURRENT, *(plan.name for plan in scene.plans))
        if scene.workspace != before.workspace:
            self._analysis.try_place(None)
        # Whoever changes the question wants to see its answer.
        if self.chosen and not (
            scene.workspace == PLAN and self.chosen in names and same_rules(before, scene)
        ):
            self.choose("")
        if scene.plans or self.answers:
            self._jobs.submit(partial(self._work, scene, self.answers, True), _PATIENCE)
            if len(valid := _still_true(scene, self.answers)) < len(self.answers):  # it was not so quick
                self.answers = valid
                self._publish()

    def _work(
        self, scene: Scene, known: dict[Placement, Answer], quick: bool
    ) -> tuple[Scene, dict[Placement, Answer]]:
        def give_way(_share: float) -> None:
            if scene is not self._scene or self._jobs.isInterruptionRequested():
                raise Cancelled

        return scene, plan_answers(scene, known, give_way, quick)

    def _take(self, outcome: tuple[Scene, dict[Placement, Answer]]) -> None:
        if outcome[0] is self._scene:
            self.answers = outcome[1]
            if not all(answer.final for answer in self.answers.values()):
                self._jobs.submit(partial(self._work, self._scene, self.answers, False))
            self._publish()

    def _publish(self) -> None:
        baseline = self.named(self._scene.baseline)
        self._analysis.show_plans(PlanChoice(self.named(self.chosen), baseline, bool(self.chosen)))
        self.changed.emit()

"""Keeps the analysis result up with the scene and the run."""

import dataclasses
import time
from collections import deque
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from heron_gui.answer import Answer
from heron_gui.answer.numbering import with_numbering
from heron_gui.common.choices import AUTO, PLAN
from heron_gui.common.fields import Vector
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancelled
from heron_gui.problem.equivalence import same_problem
from heron_gui.scene import Scene, stated_count, unchecked_copy
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import SAVED, Unsolvable
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.playback import Playback
from heron_gui.ui.models.refinement import Refinement
from heron_gui.ui.workers.analysis import AnalysisRequest, AnalysisResult, CheckLocation, PlanChoice, analyse
from heron_gui.ui.workers.jobs import LatestJob

LONGER_SEARCH_SECONDS = 10.0
_PATIENCE = 0.025  # an answer this quick is painted in the same frame as the edit
_WORTH_FINISHING = 0.25  # a slower solve gives way to the next edit
_STALE_MILLISECONDS = 400  # for so long after an edit the views may keep the last answer
_REMEMBERED_ANSWERS = 16


class Analysis(QObject):
    changed = Signal()
    cleared = Signal()  # there is no result any more; `changed` follows
    first_answered = Signal()  # for this document, or since it had no target
    progressed = Signal(float)
    refine_progressed = Signal(float)
    failed = Signal(object)

    def __init__(self, document: Document, playback: Playback) -> None:
        super().__init__()
        self._document, self._playback = document, playback
        self.result: AnalysisResult | None = None
        self._pinned: CheckLocation | None = None
        self._probe: Vector | None = None
        self.facility = 0  # the selected one, as a row of `Result.facilities`
        self.has_selected = False  # whether the user chose it
        self.trial: Vector | None = None
        self._plans = PlanChoice()
        self._to_beat: Answer | None = None  # a better one than this is work that closing would lose
        self._opened: Scene | None = None  # its saved answer is shown with no search
        self.obstacle = ""  # why the scene has no answer: constraints with no common point, say
        self._epoch = 0  # results for an earlier document are dropped
        self._newest: AnalysisResult | None = None  # the job thread's own
        self._newest_epoch = -1
        self._asked_in_gesture = False
        self._is_first = True
        self._remembered: deque[tuple[Scene, Result]] = deque(maxlen=_REMEMBERED_ANSWERS)
        self._stale = QTimer(self, singleShot=True, interval=_STALE_MILLISECONDS)
        self._stale.timeout.connect(self._drop_stale_result)
        self._jobs = LatestJob()
        self._jobs.done.connect(self._take)
        self._jobs.failed.connect(self._fail)
        self._refinement = Refinement()
        self._refinement.changed.connect(self._ask)
        self._refinement.progressed.connect(self.refine_progressed)
        self._refinement.failed.connect(self.failed)
        document.settled.connect(self._finish_after_gesture)
        document.closing.connect(self._start_over)
        playback.changed.connect(self._ask)

    @property
    def busy(self) -> bool:
        return self._jobs.busy or self.refining

    @property
    def refining(self) -> bool:
        """Whether a proof or a search goes on behind the answer on show."""
        return self._refinement.running

    @property
    def activity(self) -> str:
        return "Searching…" if problem_of(self._document.scene).is_search else "Proving…"

    @property
    def has_answered(self) -> bool:
        """Whether the kernels have been compiled or loaded."""
        return self._newest is not None

    @property
    def location(self) -> CheckLocation:
        """The user's choice, or else x_k during a run, and x* outside one or once it has settled."""
        playback = self._playback
        is_over = playback.settles and playback.k >= playback.last
        return self._pinned or (
            CheckLocation.ITERATE if playback.started and not is_over else CheckLocation.OPTIMUM
        )

    @property
    def request(self) -> AnalysisRequest:
        """For a final answer, however long it takes."""
        now = self._document.scene
        return AnalysisRequest(
            scene=self._document.scene,
            histories=self._playback.histories,
            k=self._playback.k,
            location=self.location,
            probe=self._probe,
            facility=self.facility,
            trial=self.trial,
            plans=self._plans,
            restores=bool(
                self._opened and self._opened.answer and same_problem(self._opened, self._document.scene)
            ),
            refined=self._refinement.answer,
            remembered=next(
                (
                    best
                    for scene, best in self._remembered
                    if scene.targets is now.targets and same_problem(scene, now)
                ),
                None,
            ),
        )

    def numbered(self, scene: Scene) -> Scene:
        """The scene with the numbers that are on show, where it is one that keeps them."""
        answer = self.result and self.result.answer
        if answer and answer.scene.dimension == scene.dimension and (scene.workspace == PLAN or scene.placed):
            return with_numbering(scene, answer.positions[: answer.placed])
        return scene

    def scene_to_save(self) -> Scene:
        """With the answer, if that took a search, or belongs to a study."""
        scene, answer = self._document.scene, self.result and self.result.answer
        if not (answer and same_problem(answer.scene, scene)):
            return scene  # any answer that it was opened with is checked when it is opened again
        if not (answer.has_several or scene.workspace == PLAN):
            return unchecked_copy(scene, answer=None)
        return unchecked_copy(self.numbered(scene), answer=answer.for_scene(scene).placement())

    def show_plans(self, plans: PlanChoice) -> None:
        if plans != self._plans:
            self._plans = plans
            self._ask()

    def check_at(self, location: CheckLocation | None) -> None:
        self._pinned = location
        self._ask()

    def move_probe(self, point: Vector) -> None:
        self._probe = point
        self._ask()

    def select_facility(self, facility: int) -> None:
        self.facility, self.trial, self.has_selected = facility, None, True
        self._ask()

    def try_place(self, point: Vector | None) -> None:
        """Show the selected facility there, or with None back at the answer."""
        self.trial = point
        self._ask()

    def cancel_refining(self) -> None:
        """The best answer so far stays."""
        self._refinement.cancel()

    @property
    def can_search(self) -> bool:
        result = self.result
        return bool(result and result.answer.problem.is_search and not self.refining)

    def search_longer(self) -> None:
        if self.result and self.can_search and same_problem(self.result.scene, self._document.scene):
            answer = self._to_beat = self.result.answer
            self._refinement.begin(answer, None if answer.result.reason == SAVED else LONGER_SEARCH_SECONDS)

    def search_from(self, placed: Array) -> None:
        """Search again from a placement that is known to cost less."""
        if self.result and self.can_search:
            answer = self.result.answer
            self._to_beat = answer if answer.result.reason == SAVED else self._to_beat
            self._refinement.begin(answer, start=placed)

    def shut_down(self) -> None:
        self._refinement.shut_down()
        self._jobs.stop()

    def _start_over(self) -> None:
        self._pinned = self._probe = self.trial = None
        self.facility, self.has_selected = 0, False
        self._plans, self._opened = PlanChoice(), self._document.scene
        self._remembered.clear()
        self._to_beat = None
        self._forget()

    def _forget(self) -> None:
        self._epoch += 1
        self._refinement.abandon()
        self._is_first = True
        self._clear("")

    def _clear(self, obstacle: str) -> None:
        self.result, self.obstacle = None, obstacle
        self.cleared.emit()
        self.changed.emit()

    def _drop_stale_result(self) -> None:
        document = self._document
        if not document.in_gesture and self.result and not same_problem(self.result.scene, document.scene):
            self._clear("")

    def _ask(self) -> None:
        scene = self._document.scene
        if self._refinement.scene and not same_problem(self._refinement.scene, scene):
            self._refinement.abandon()
        if self.trial and self.result and not same_problem(self.result.scene, scene):
            self.trial = None
        if self.facility >= len(scene.fixed) + (
            self.result.answer.placed if self.result and scene.facilities == AUTO else stated_count(scene)
        ):
            self.facility, self.trial = 0, None
        if scene.targets:
            self._asked_in_gesture = self._document.in_gesture
            if not (self._asked_in_gesture or self._stale.isActive()):
                self._stale.start()
            request = dataclasses.replace(self.request, quick=True, in_gesture=self._asked_in_gesture)
            # A run sends several batches to a frame, and waiting for each would hold the frame up.
            only_advanced = self._playback.playing and self.result and self.result.scene is scene
            self._jobs.submit(partial(self._analyse, request, self._epoch), 0 if only_advanced else _PATIENCE)
        else:
            self._forget()

    def _finish_after_gesture(self) -> None:
        if self._asked_in_gesture:
            self._ask()

    def _analyse(self, request: AnalysisRequest, epoch: int) -> tuple[int, AnalysisResult | Unsolvable]:
        progress = partial(self._report, request.scene, time.perf_counter() + _WORTH_FINISHING)
        earlier = self._newest if epoch == self._newest_epoch else None
        try:
            self._newest, self._newest_epoch = analyse(request, earlier, progress), epoch
        except Unsolvable as obstacle:
            return epoch, obstacle
        return epoch, self._newest

    def _report(self, scene: Scene, slow_after: float, share: float) -> None:
        if self._jobs.isInterruptionRequested():
            raise Cancelled
        if time.perf_counter() > slow_after and share < 1:
            if self._document.scene is not scene:
                raise Cancelled
            self.progressed.emit(share)

    def _take(self, outcome: tuple[int, AnalysisResult | Unsolvable]) -> None:
        epoch, result = outcome
        if epoch != self._epoch:
            return
        is_first, self._is_first = self._is_first, False
        if isinstance(result, Unsolvable):
            self._clear(f"{result.cause[0].upper()}{result.cause[1:]}.")
            return
        self.result, self.obstacle, answer = result, "", result.answer
        if answer.final and answer.problem.is_search and answer.result is not result.request.remembered:
            self._remembered.appendleft((result.scene, answer.result))
        if result.scene is self._document.scene:
            self._stale.stop()
        elif not self._stale.isActive():
            self._stale.start()
        if is_first:
            self.first_answered.emit()
        self.changed.emit()
        self._note_gain(answer)
        self._refine()

    def _note_gain(self, answer: Answer) -> None:
        before = self._to_beat
        if (
            before
            and same_problem(before.scene, answer.scene)
            and answer.value < before.value * (1 - RELATIVE_GAP)
        ):
            self._to_beat = None
            self._document.mark_modified()

    def _refine(self) -> None:
        result, document = self.result, self._document
        is_first_answer = result and result.scene is document.scene and not result.answer.final
        if result and is_first_answer and not (self._refinement.scene or document.in_gesture):
            self._refinement.begin(result.answer)

    def _fail(self, error: Exception) -> None:
        self._forget()
        self.failed.emit(error)

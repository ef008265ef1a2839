"""Keeps the analysis result up with the scene and the run."""

import time
from functools import partial

from PySide6.QtCore import QObject, Signal

from heron_gui.fields import Vector
from heron_gui.progress import Cancelled
from heron_gui.scene import Scene
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.playback import Playback
from heron_gui.ui.workers.analysis import AnalysisRequest, AnalysisResult, CheckLocation, analyse
from heron_gui.ui.workers.jobs import LatestJob

_PATIENCE = 0.025  # an answer this quick is painted in the same frame as the edit
_WORTH_FINISHING = 0.25  # a slower solve gives way to the next edit


class Analysis(QObject):
    changed = Signal()
    first_answered = Signal()  # for this document, or since it had no target
    progressed = Signal(float)
    failed = Signal(object)

    def __init__(self, document: Document, playback: Playback) -> None:
        super().__init__()
        self._document, self._playback = document, playback
        self.result: AnalysisResult | None = None
        self._pinned: CheckLocation | None = None
        self._probe: Vector | None = None
        self.facility = 0  # the selected one, as a row of `Result.facilities`
        self.trial: Vector | None = None
        self.obstacle = ""  # why the scene has no answer: constraints with no common point, say
        self._epoch = 0  # results for an earlier document are dropped
        self._newest: AnalysisResult | None = None  # the job thread's own
        self._jobs = LatestJob()
        self._jobs.done.connect(self._take)
        self._jobs.failed.connect(self._fail)
        document.closing.connect(self._start_over)
        playback.changed.connect(self._ask)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    @property
    def has_answered(self) -> bool:
        """Whether the kernels have been compiled or loaded."""
        return self._newest is not None

    @property
    def spot(self) -> CheckLocation:
        """The user's choice, or else x_k during a run and x* outside one."""
        return self._pinned or (CheckLocation.ITERATE if self._playback.started else CheckLocation.OPTIMUM)

    @property
    def request(self) -> AnalysisRequest:
        playback = self._playback
        return AnalysisRequest(
            self._document.scene,
            playback.histories,
            playback.k,
            self.spot,
            self._probe,
            self.facility,
            self.trial,
        )

    def check_at(self, spot: CheckLocation | None) -> None:
        self._pinned = spot
        self._ask()

    def move_probe(self, point: Vector) -> None:
        self._probe = point
        self._ask()

    def select_facility(self, facility: int) -> None:
        self.facility, self.trial = facility, None
        self._ask()

    def try_place(self, point: Vector | None) -> None:
        """Show the selected facility there, or with None back at the answer."""
        self.trial = point
        self._ask()

    def shut_down(self) -> None:
        self._jobs.stop()

    def _start_over(self) -> None:
        self._pinned = self._probe = self.trial = None
        self.facility = 0
        self._forget()

    def _forget(self) -> None:
        self._epoch += 1
        self.result = None
        self.changed.emit()

    def _ask(self) -> None:
        if self._document.scene.targets:
            self._jobs.submit(partial(self._find, self.request, self._epoch), _PATIENCE)
        else:
            self._forget()

    def _find(self, request: AnalysisRequest, epoch: int) -> tuple[int, AnalysisResult]:
        progress = partial(self._report, request.scene, time.perf_counter() + _WORTH_FINISHING)
        self._newest = analyse(request, self._newest, progress)
        return epoch, self._newest

    def _report(self, scene: Scene, slow_after: float, share: float) -> None:
        if self._jobs.isInterruptionRequested():
            raise Cancelled
        if time.perf_counter() > slow_after and share < 1:
            if self._document.scene is not scene:
                raise Cancelled
            self.progressed.emit(share)

    def _take(self, outcome: tuple[int, AnalysisResult]) -> None:
        if outcome[0] == self._epoch:
            first, self.result = self.result is None, outcome[1]
            if first:
                self.first_answered.emit()
            self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._forget()
        self.failed.emit(error)

"""A long proof, or a search for several facilities, that goes on behind the first answer."""

import threading
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from heron_gui.answer import Answer
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancelled
from heron_gui.scene import Scene
from heron_gui.solvers.problem import problem_of, solve_from
from heron_gui.solvers.result import Result
from heron_gui.ui.workers.jobs import LatestJob


class Refinement(QObject):
    changed = Signal()  # a better answer has come, or the work has begun or ended
    progressed = Signal(float)
    failed = Signal(object)
    _found = Signal(object, object)  # from the job's thread

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None  # the one that `answer` or the running work is for
        self.answer: Answer | None = None
        self._stop: threading.Event | None = None  # of the running work, which it also identifies
        self._jobs = LatestJob()
        self._jobs.failed.connect(self._fail)
        self._found.connect(self._take)

    @property
    def running(self) -> bool:
        return self._stop is not None

    def begin(self, answer: Answer, seconds: float | None = None, start: Array | None = None) -> None:
        self.scene, self._stop, self.answer = answer.scene, threading.Event(), answer.as_final(False)
        start = answer.positions[: answer.placed] if start is None else start
        self._jobs.submit(
            partial(self._solve_if_wanted, answer.scene, answer.result, start, seconds, self._stop)
        )
        self.changed.emit()

    def cancel(self) -> None:
        """End with the best so far."""
        if self._stop:
            self._stop.set()

    def abandon(self) -> None:
        self.cancel()
        self.scene = self.answer = self._stop = None

    def shut_down(self) -> None:
        self.abandon()
        self._jobs.stop()

    def _solve_if_wanted(self, *arguments: Any) -> None:
        try:
            self._solve(*arguments)
        except Exception:
            if arguments[-1] is self._stop:  # an abandoned search must not end the next one
                raise

    def _solve(
        self, scene: Scene, best: Result, start: Array, seconds: float | None, stop: threading.Event
    ) -> None:
        def report(share: float) -> None:
            if stop is not self._stop:
                raise Cancelled
            self.progressed.emit(share)

        def improved(result: Result) -> None:
            if result.value < best.value or (
                result.lower_bound > best.lower_bound and result.value <= best.value * (1 + RELATIVE_GAP)
            ):
                self._found.emit(stop, Answer(scene, problem.completed(result), final=False))

        problem = problem_of(scene)
        result = solve_from(
            scene, best, report, stop.is_set, start=start, seconds=seconds, on_improvement=improved
        )
        self._found.emit(stop, Answer(scene, result))

    def _take(self, stop: threading.Event, answer: Answer) -> None:
        if stop is self._stop:
            self.answer = answer
            self._stop = None if answer.final else stop
            self.changed.emit()

    def _fail(self, error: Exception) -> None:
        if self._stop and self.answer:
            self._take(self._stop, self.answer.as_final(True))
            self.failed.emit(error)

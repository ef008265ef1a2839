"""The thread that runs the iterative methods and streams their iterates."""

import threading
import time
from typing import NamedTuple

from PySide6.QtCore import QThread, Signal

from heron_gui.scene import Scene
from heron_gui.solvers.iterative.base import IterativeSolver
from heron_gui.solvers.iterative.history import extended
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Batch
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.workers.start import played_scene

_EMIT_SECONDS = 0.016  # a frame; each batch is analysed, which competes with painting


class RunRequest(NamedTuple):
    run: int  # a new number starts a new run
    scene: Scene
    methods: tuple[str, ...]
    goal: int


@guard_exceptions
class RunWorker(QThread):
    """Takes the methods of the newest request to its goal, in step with each other."""

    advanced = Signal(int, object)  # the run's number, and a batch for each method
    failed = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self._condition = threading.Condition()
        self._request: RunRequest | None = None

    def follow(self, request: RunRequest | None) -> None:
        with self._condition:
            self._request = request
            self._condition.notify()

    def stop(self) -> None:
        self.requestInterruption()
        self.follow(None)
        self.wait()

    def run(self) -> None:
        served = None
        while not self.isInterruptionRequested():
            with self._condition:
                request = self._request
                if request is None or request.run == served:
                    if not self.isInterruptionRequested():
                        self._condition.wait()
                    continue
            served = request.run
            try:
                problem_of(request.scene).require_solvable()
                scene = played_scene(request.scene)
                self._serve(request.run, [problem_of(scene).iterative(method) for method in request.methods])
            except Exception as error:
                self.failed.emit(served, error)

    def _goal(self, run: int) -> int | None:
        """None once the run has been replaced."""
        request = self._request
        return request.goal if request and request.run == run else None

    def _serve(self, run: int, solvers: list[IterativeSolver]) -> None:
        lead = solvers[0]
        while True:
            with self._condition:
                while (goal := self._goal(run)) is not None and goal <= lead.k:
                    self._condition.wait()
            if goal is None:
                return
            batches: dict[str, Batch] = {}
            due = time.perf_counter() + _EMIT_SECONDS
            while lead.k < goal and time.perf_counter() < due:
                batches[lead.name] = extended(batches.get(lead.name), lead.advance(goal))
                for other in solvers[1:]:
                    while other.k < lead.k and self._goal(run) is not None:
                        batches[other.name] = extended(batches.get(other.name), other.advance(lead.k))
                goal = self._goal(run) or 0
            if batches:
                self.advanced.emit(run, batches)

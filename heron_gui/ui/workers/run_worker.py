"""The thread that runs the iterative methods and streams their iterates."""

import threading
import time
from typing import NamedTuple

from PySide6.QtCore import QThread, Signal

from heron_gui.scene import Scene
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.solvers.history import extended
from heron_gui.solvers.iterative import IterativeSolver
from heron_gui.solvers.result import Batch
from heron_gui.ui.widgets.exception_guard import guard_exceptions

_EMIT_SECONDS = 0.008


class RunRequest(NamedTuple):
    run: int  # a new number starts a new run
    scene: Scene
    methods: tuple[str, ...]
    goal: int


@guard_exceptions
class RunWorker(QThread):
    """Takes the methods of the newest order to its goal, in step with each other."""

    advanced = Signal(int, object)  # the run's number, and a batch for each method
    failed = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self._wake = threading.Condition()
        self._order: RunRequest | None = None

    def follow(self, order: RunRequest | None) -> None:
        with self._wake:
            self._order = order
            self._wake.notify()

    def stop(self) -> None:
        self.requestInterruption()
        self.follow(None)
        self.wait()

    def run(self) -> None:
        served = None
        while not self.isInterruptionRequested():
            with self._wake:
                order = self._order
                if order is None or order.run == served:
                    if not self.isInterruptionRequested():
                        self._wake.wait()
                    continue
            served = order.run
            try:
                self._serve(order.run, [ITERATIVE_SOLVERS[method](order.scene) for method in order.methods])
            except Exception as error:
                self.failed.emit(served, error)

    def _goal(self, run: int) -> int | None:
        """None once the run has been replaced."""
        order = self._order
        return order.goal if order and order.run == run else None

    def _serve(self, run: int, iterations: list[IterativeSolver]) -> None:
        lead = iterations[0]
        while True:
            with self._wake:
                while (goal := self._goal(run)) is not None and goal <= lead.k:
                    self._wake.wait()
            if goal is None:
                return
            batches: dict[str, Batch] = {}
            due = time.perf_counter() + _EMIT_SECONDS
            while lead.k < goal and time.perf_counter() < due:
                batches[lead.name] = extended(batches.get(lead.name), lead.advance(goal))
                for other in iterations[1:]:
                    while other.k < lead.k and self._goal(run) is not None:
                        batches[other.name] = extended(batches.get(other.name), other.advance(lead.k))
                goal = self._goal(run) or 0
            if batches:
                self.advanced.emit(run, batches)

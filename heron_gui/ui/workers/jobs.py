"""Work done off the GUI thread."""

import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QThread, Signal

from heron_gui.common.progress import Cancelled
from heron_gui.ui.widgets.exception_guard import guard_exceptions


@guard_exceptions
class LatestJob(QThread):
    """Does one job at a time. Of those that wait, only the newest is kept."""

    done = Signal(object)
    failed = Signal(object)
    _ready = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._wake = threading.Condition()
        self._waiting: Callable[[], Any] | None = None
        self._working = False
        self._last_seconds = 0.0
        self._outcomes: list[Any] = []
        self._ready.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._has_started = False  # the thread, which many windows never need

    @property
    def busy(self) -> bool:
        with self._wake:
            return self._working or self._waiting is not None or bool(self._outcomes)

    def submit(self, job: Callable[[], Any], patience: float = 0.0) -> None:
        """If jobs have been ending within `patience` seconds, wait so long to deliver this one at once."""
        if not self._has_started:
            self._has_started = True
            self.start()
        with self._wake:
            self._waiting = job
            self._wake.notify_all()
            if self._last_seconds < patience and not self._working:
                self._wake.wait_for(lambda: not (self._working or self._waiting), patience)
        self._deliver()

    def stop(self) -> None:
        self._has_started = True
        with self._wake:
            self.requestInterruption()
            self._wake.notify_all()
        self.wait()
        self._outcomes.clear()

    def run(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._waiting or self.isInterruptionRequested())
                job, self._waiting = self._waiting, None
                if job is None or self.isInterruptionRequested():
                    return
                self._working = True
            began = time.perf_counter()
            try:
                outcomes = [job()]
            except Cancelled:
                outcomes = []
            except Exception as error:
                outcomes = [error]
            self._last_seconds = time.perf_counter() - began
            self._finish(outcomes)

    def _finish(self, outcomes: list[Any]) -> None:
        with self._wake:
            self._working = False
            self._outcomes += outcomes
            self._wake.notify_all()
        self._ready.emit()

    def _deliver(self) -> None:
        with self._wake:
            outcomes, self._outcomes = self._outcomes[-1:], []
        for outcome in outcomes:
            (self.failed if isinstance(outcome, Exception) else self.done).emit(outcome)

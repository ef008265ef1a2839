"""A run as it is played: the iterates so far, and which of them is shown."""

import time
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from heron_gui.problem.equivalence import same_problem
from heron_gui.solvers.iterative.base import kept_below
from heron_gui.solvers.iterative.history import extended, up_to
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Batch
from heron_gui.solvers.status import Unsolvable
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.options import Options
from heron_gui.ui.models.speeds import ONE_BY_ONE, SPEEDS
from heron_gui.ui.workers.run_worker import RunRequest, RunWorker

_TICK_MILLISECONDS = 25
_MOST_COOPER_STEPS = 200


class Playback(QObject):
    changed = Signal()
    methods_changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, options: Options) -> None:
        super().__init__()
        self._document, self._options, self._scene = document, options, document.scene
        self._chosen: tuple[str, ...] = ("subgradient",)
        self.methods: tuple[str, ...] = self._chosen  # those of them that suit the scene, or else its default
        self.histories: dict[str, Batch] = {}
        self.playing = False
        self._run = 0
        self._wanted = 0.0  # the k to show once the worker has reached it; 0 before a run
        self._ticked = 0.0
        self._settled_at = 0
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._worker = RunWorker()
        self._worker.advanced.connect(self._take)
        self._worker.failed.connect(self._fail)
        self._worker.start()
        document.opened.connect(self._follow_new_document)
        document.changed.connect(self._follow_edit)

    @property
    def settles(self) -> bool:
        return ITERATIVE_SOLVERS[self.methods[0]].settles

    @property
    def last(self) -> int:
        """Cooper's method settles within some dozens of steps, and its run ends there."""
        if self.settles:
            return self._settled_at or _MOST_COOPER_STEPS
        return self._scene.run.iterations

    @property
    def is_open_ended(self) -> bool:
        """Whether `last` is only a limit, which the run will hardly reach."""
        return self.settles and not self._settled_at

    @property
    def started(self) -> bool:
        return self.playing or self._wanted > 0

    @property
    def reached(self) -> int:
        return int(self.histories[self.methods[0]].k[-1]) if self.histories else 0

    @property
    def k(self) -> int:
        return int(up_to(self.histories[self.methods[0]], int(self._wanted)).k[-1]) if self.histories else 1

    def play(self) -> None:
        if not (self._scene.targets and problem_of(self._scene).has_run):
            return
        self._wanted = 1 if self.k >= self.last else self.k
        self.playing, self._ticked = True, time.perf_counter()
        self._timer.start()
        self._request(int(self._wanted))

    def pause(self) -> None:
        self._halt()
        self._request(1)

    def step(self, forwards: bool = True) -> None:
        """To the next or the previous iterate that is known, or on by one from the newest."""
        k = self.k
        if not forwards:
            self.seek(k - 1)
        elif k >= self.reached:
            self._go_to(max(k, min(int(self._wanted), k + 100)) + 1)  # quick presses may outrun the worker
        else:
            kept = self.histories[self.methods[0]].k
            self._go_to(int(kept[np.searchsorted(kept, k, side="right")]))

    def seek(self, k: int) -> None:
        self._go_to(k if k >= self.last else kept_below(max(k, 1)))

    def reset(self) -> None:
        self._halt()
        self._restart()

    def set_methods(self, methods: Iterable[str]) -> None:
        if chosen := set(methods):
            self._chosen = tuple(method for method in ITERATIVE_SOLVERS if method in chosen)
            if self._update_methods():
                self._restart()

    def _update_methods(self) -> bool:
        """Returns whether they changed."""
        suitable = tuple(method for method in self._chosen if not problem_of(self._scene).refusal(method))
        before, self.methods = self.methods, suitable or (problem_of(self._scene).default_method,)
        if self.methods != before:
            self.histories = {}
            self.methods_changed.emit()
        return self.methods != before

    def shut_down(self) -> None:
        self._halt()
        self._run += 1
        self._worker.stop()

    def _halt(self) -> None:
        self.playing = False
        self._timer.stop()

    def _go_to(self, k: int) -> None:
        self._halt()
        if self._scene.targets and problem_of(self._scene).has_run:
            self._wanted = min(k, self.last)
            self._request(int(self._wanted))

    def _request(self, goal: int) -> None:
        if self._wanted:
            self._worker.follow(RunRequest(self._run, self._scene, self.methods, goal))
        self.changed.emit()

    def _restart(self) -> None:
        self._run += 1
        self.histories, self._wanted, self._settled_at = {}, 0, 0
        self._worker.follow(None)
        self.changed.emit()

    def _follow_new_document(self) -> None:
        self._scene = self._document.scene
        self._update_methods()
        self.reset()

    def _follow_edit(self) -> None:
        old, new = self._scene, self._document.scene
        self._scene = new
        if not new.targets:
            self._halt()
        if (old.start, old.run) != (new.start, new.run) or not same_problem(old, new):
            self._update_methods()
            self._restart()
        else:
            self.changed.emit()

    def _tick(self) -> None:
        now = time.perf_counter()
        seconds, self._ticked = min(now - self._ticked, 0.2), now
        if self._document.in_gesture:  # the run begins again when the shape is let go
            return
        before = int(self._wanted)
        if self.histories:
            position = min(self._wanted, self.reached + 1)  # a slow method is not made to skip
            speed = SPEEDS[self._options["speed"]]
            if speed.rate is None and self.settles:  # each of its few steps is worth seeing
                speed = ONE_BY_ONE
            self._wanted = speed.after(position, seconds, self.last)
        else:
            self._wanted = 1
        if self.k >= self.last and self.histories:
            self.pause()
        elif int(self._wanted) != before:
            self._request(int(self._wanted))

    def _take(self, run: int, batches: dict[str, Batch]) -> None:
        if run == self._run:
            self.histories = {
                name: extended(self.histories.get(name), batches[name]) for name in self.methods
            }
            if self.settles:
                self._end_where_settled(self.histories["cooper"])
            self.changed.emit()

    def _end_where_settled(self, history: Batch) -> None:
        repeats = np.flatnonzero((history.x[1:] == history.x[:-1]).all(axis=1))
        if len(repeats):
            self._settled_at = int(history.k[repeats[0] + 1])
            self.histories = {"cooper": up_to(history, self._settled_at)}
            self._wanted = min(self._wanted, self._settled_at)

    def _fail(self, run: int, error: Exception) -> None:
        if run == self._run:
            self.reset()
            if not isinstance(error, Unsolvable):  # the analysis tells of that, without a dialog
                self.failed.emit(error)

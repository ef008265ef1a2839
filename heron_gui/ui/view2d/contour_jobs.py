"""Keeps the level curves and the near-optimal region up with the answer, off the GUI thread."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from heron_gui.common.progress import Cancelled, Progress
from heron_gui.ui.models import Models
from heron_gui.ui.render.overlays.contours import (
    Levels,
    NearOptimal,
    contour_problem,
    level_curves,
    near_optimal,
)
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.workers.jobs import LatestJob


class _BackgroundValue(QObject):
    """The last result stays until a newer one arrives."""

    changed = Signal()

    def __init__(self, models: Models) -> None:
        super().__init__()
        self.value: Any = None
        self._key: object = None
        self.jobs = LatestJob()
        self.jobs.done.connect(self._take)
        self.jobs.failed.connect(models.failed)

    def request(self, key: object, compute: Callable[[Progress], object]) -> None:
        if key != self._key:
            self._key = key
            self.jobs.submit(partial(compute, self._stop_if_unwanted))

    def drop(self) -> None:
        self.value = self._key = None

    def _stop_if_unwanted(self, _share: float) -> None:
        if self.jobs.isInterruptionRequested() or self._key is None:
            raise Cancelled

    def _take(self, value: object) -> None:
        if self._key is not None:
            self.value = value
            self.changed.emit()


class ContourJobs(QObject):
    changed = Signal()

    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        self._levels, self._near_optimal = _BackgroundValue(models), _BackgroundValue(models)
        for one in (self._levels, self._near_optimal):
            one.changed.connect(self.changed)
            models.document.closing.connect(one.drop)

    @property
    def levels(self) -> Levels | None:
        return self._levels.value

    @property
    def near_optimal(self) -> NearOptimal | None:
        return self._near_optimal.value

    def follow(self, view: PlaneView) -> None:
        analysis_result, options = self._models.analysis.result, self._models.options
        problem = (
            analysis_result
            and (options["levels"] or options["near_optimal"])
            and contour_problem(analysis_result)
        )
        if not (analysis_result and problem):
            self._levels.drop()
            self._near_optimal.drop()
            return
        best, percent = analysis_result.answer.result, self._models.planning.near_optimal_percent
        key = (best, analysis_result.request.facility)
        if options["levels"]:
            self._levels.request((key, view), partial(level_curves, *problem, view))
        else:
            self._levels.drop()
        if options["near_optimal"]:
            self._near_optimal.request(
                (key, view.axes, percent), partial(near_optimal, *problem, best.value, percent, view)
            )
        else:
            self._near_optimal.drop()

    def shut_down(self) -> None:
        self._levels.jobs.stop()
        self._near_optimal.jobs.stop()

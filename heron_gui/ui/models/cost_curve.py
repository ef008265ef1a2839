"""The least cost for each number of facilities, found in the background while it is watched."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from heron_gui.common.choices import AUTO
from heron_gui.common.numerics import RELATIVE_GAP
from heron_gui.problem.equivalence import same_problem
from heron_gui.scene import Scene, stated_count
from heron_gui.solvers.status import Unsolvable
from heron_gui.ui.models.analysis import Analysis
from heron_gui.ui.models.document import Document
from heron_gui.ui.workers.cost_points import CostPoint, best_of_fewer, counts_for, improved_point
from heron_gui.ui.workers.jobs import LatestJob


class CostCurve(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, analysis: Analysis) -> None:
        super().__init__()
        self._document, self._analysis = document, analysis
        self.points: dict[int, CostPoint] = {}
        self.impossible: set[int] = set()  # the numbers for which no plan meets the rules
        self._scene: Scene | None = None  # one with the curve's problem, and any number of facilities
        self._mended: Scene | None = None  # the latest whose answer cost more than one with fewer facilities
        self._watched = False
        self._task: object | None = None  # the job that is wanted; any other gives up
        self._jobs = LatestJob()
        self._jobs.done.connect(self._take)
        self._jobs.failed.connect(self._fail)
        for signal in (document.changed, document.settled, analysis.changed):
            signal.connect(self._update)

    @property
    def busy(self) -> bool:
        return self._task is not None

    @property
    def count(self) -> int:
        """The scene's number of facilities, or the one that the solver chose."""
        result, scene = self._analysis.result, self._document.scene
        return result.answer.placed if result and scene.facilities == AUTO else stated_count(scene)

    def known_points(self, scene: Scene) -> dict[int, CostPoint]:
        is_current = self._scene and same_problem(self._scene, scene, apart_from="facilities")
        return dict(self.points) if is_current else {}

    def watch(self, watched: bool) -> None:
        self._watched = watched
        self._restart()

    def shut_down(self) -> None:
        self._watched, self._task = False, None
        self._jobs.stop()

    def _restart(self) -> None:
        self._task = None
        self._update()

    def _update(self) -> None:
        if not self._watched:
            return
        scene, result, before = self._document.scene, self._analysis.result, (dict(self.points), self._task)
        if not (self._scene and same_problem(self._scene, scene, apart_from="facilities")):
            self._scene, self.points, self.impossible, self._task = scene, {}, set(), None
        if not (result and result.scene is scene and result.answer.final) or self._document.in_gesture:
            self._task = None  # the scene's own answer comes first
        else:
            known, best = self.points.get(self.count), result.answer.result
            if not (known and known.result is best):
                self.points[self.count] = CostPoint(best, True)
            fewer = None if result.answer.is_plan else best_of_fewer(self.points, self.count)
            if (
                fewer
                and self.points[fewer].cost < best.value * (1 - RELATIVE_GAP)
                and self._mended is not scene
            ):
                self._mended = scene
                self._analysis.search_from(self.points[fewer].result.facilities[:fewer])
            elif self._task is None:
                self._submit(scene)
        if self._task is not before[1] or list(map(id, self.points.values())) != list(
            map(id, before[0].values())
        ):
            self.changed.emit()

    def _submit(self, scene: Scene) -> None:
        points, radius = self.points, scene.service_distance
        counts = [one for one in counts_for(scene, self.count) if one not in self.impossible]
        cheap = [count for count in counts if count not in points or points[count].radius != radius]
        if wanted := cheap or [count for count in counts if not points[count].final]:
            self._task = object()
            self._jobs.submit(partial(self._work, self._task, scene, wanted[0], dict(points)))

    def _work(
        self, task: object, scene: Scene, count: int, points: dict[int, CostPoint]
    ) -> tuple[object, int, CostPoint | None]:
        scene = scene.changed(facilities=count)
        try:
            return task, count, improved_point(scene, points, lambda: self._task is not task)
        except Unsolvable:
            return task, count, None

    def _take(self, outcome: tuple[object, int, CostPoint | None]) -> None:
        task, count, point = outcome
        if task is self._task:
            self._task = None
            if point:
                self.points[count] = point
            else:
                self.impossible.add(count)
            self._update()
            self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._watched, self._task = False, None  # until the plot is shown again
        self.changed.emit()
        self.failed.emit(error)

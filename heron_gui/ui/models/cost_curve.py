"""The least cost for each number of facilities, found in the background while it is watched."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from heron_gui.answer import Answer
from heron_gui.common import limits
from heron_gui.common.choices import AUTO
from heron_gui.common.numerics import RELATIVE_GAP
from heron_gui.common.progress import Cancel, Cancelled
from heron_gui.scene import Scene, packed_problem, same_problem, stated_count
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import Unsolvable
from heron_gui.ui.models.analysis import Analysis
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.planning import Planning
from heron_gui.ui.workers.jobs import LatestJob

_LEAST_RANGE = 10
_BEYOND = 1.3  # the range reaches this far past the scene's own number
_MOST_COUNTS = 20


class CostPoint(NamedTuple):
    result: Result
    final: bool  # False for a first estimate
    radius: float | None = None
    share: float | None = None  # of the weight within `radius`

    @property
    def cost(self) -> float:
        return self.result.value


def counts_for(scene: Scene, current: int) -> list[int]:
    """From 1 to beyond the `current` number, or to that of the targets; in steps if that is many."""
    last = min(max(_LEAST_RANGE, int(_BEYOND * current)), packed_problem(scene).target_rows)
    last = min(max(last, current, 2), limits.FACILITIES)
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100) if last <= step * _MOST_COUNTS)
    return sorted({1, *range(step, last + 1, step), current or 1})


def _improved(scene: Scene, points: dict[int, CostPoint], radius: float | None, cancel: Cancel) -> CostPoint:
    """One step for a point: its first estimate, its share for a new radius, or its full search.

    A search starts from the best placement of fewer facilities, so that one more never costs more.
    """
    known, fewer = points.get(scene.facilities), _best_of_fewer(points, scene.facilities)
    start = None if fewer is None else points[fewer].result.facilities[:fewer]
    if known is None:
        known = CostPoint(problem_of(scene).solve(cancel=cancel, start=start, quick=True), False)
    elif known.radius == radius:
        known = CostPoint(problem_of(scene).solve(cancel=cancel, start=start), True)
    if cancel():
        raise Cancelled
    share = None if radius is None else Answer(scene, known.result).share_within(radius)
    return known._replace(radius=radius, share=share)


def _best_of_fewer(points: dict[int, CostPoint], count: int) -> int | None:
    return min(
        (other for other in points if other < count), key=lambda other: points[other].cost, default=None
    )


class CostCurve(QObject):
    changed = Signal()
    failed = Signal(object)

    def __init__(self, document: Document, analysis: Analysis, planning: Planning) -> None:
        super().__init__()
        self._document, self._analysis, self._planning = document, analysis, planning
        self.points: dict[int, CostPoint] = {}
        self.impossible: set[int] = set()  # the numbers for which no plan meets the rules
        self._scene: Scene | None = None  # one with the curve's problem, and any number of facilities
        self._mended: Scene | None = None  # the latest whose answer cost more than one with fewer facilities
        self._watched = False
        self._task: object | None = None  # the job that is wanted; any other gives up
        self._jobs: LatestJob | None = None  # most windows never need the thread
        for signal in (document.changed, document.settled, analysis.changed):
            signal.connect(self._update)
        planning.changed.connect(self._restart)

    @property
    def busy(self) -> bool:
        return self._task is not None

    @property
    def count(self) -> int:
        """The scene's number of facilities, or the one that the solver chose."""
        result, scene = self._analysis.result, self._document.scene
        return result.answer.placed if result and scene.facilities == AUTO else stated_count(scene)

    def watch(self, watched: bool) -> None:
        self._watched = watched
        self._restart()

    def shut_down(self) -> None:
        self._watched, self._task = False, None
        if self._jobs:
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
            fewer = None if result.answer.is_plan else _best_of_fewer(self.points, self.count)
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
        radius, counts = (
            self._planning.service_distance,
            [one for one in counts_for(scene, self.count) if one not in self.impossible],
        )
        cheap = (count for count in counts if count not in self.points or self.points[count].radius != radius)
        count = next(cheap, None) or next((count for count in counts if not self.points[count].final), None)
        if count is None:
            return
        if self._jobs is None:
            self._jobs = LatestJob()
            self._jobs.done.connect(self._take)
            self._jobs.failed.connect(self._fail)
        self._task = object()
        self._jobs.submit(partial(self._work, self._task, scene, count, dict(self.points), radius))

    def _work(
        self, task: object, scene: Scene, count: int, points: dict[int, CostPoint], radius: float | None
    ) -> tuple[object, int, CostPoint | None]:
        scene = scene.changed(facilities=count)
        try:
            return task, count, _improved(scene, points, radius, lambda: self._task is not task)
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

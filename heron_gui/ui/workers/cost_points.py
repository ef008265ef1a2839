"""The least cost for each number of facilities, one point at a time."""

import contextlib
import time
from collections.abc import Mapping
from typing import NamedTuple

from heron_gui.answer import Answer
from heron_gui.common import limits
from heron_gui.common.progress import Cancel, Cancelled, Progress
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import Unsolvable

_LEAST_RANGE = 10
_BEYOND = 1.3  # the range reaches this far past the scene's own number
_MOST_COUNTS = 20
_SEARCH_SECONDS = 15.0  # for an exported curve; the points that are left stay estimates


class CostPoint(NamedTuple):
    result: Result
    final: bool  # False for a first estimate
    radius: float | None = None
    share: float | None = None  # of the weight within `radius`

    @property
    def cost(self) -> float:
        return self.result.value


def counts_for(scene: Scene, current: int) -> list[int]:
    """From 1, or 0 beside fixed facilities, to beyond the `current` number; in steps if that is many."""
    last = min(max(_LEAST_RANGE, int(_BEYOND * current)), packed_problem(scene).target_rows)
    last = min(max(last, current, 2), limits.FACILITIES)
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100) if last <= step * _MOST_COUNTS)
    return sorted({int(not scene.fixed), 1, *range(step, last + 1, step), current or 1})


def best_of_fewer(points: Mapping[int, CostPoint], count: int) -> int | None:
    return min(
        (other for other in points if 0 < other < count), key=lambda other: points[other].cost, default=None
    )


def improved_point(scene: Scene, points: Mapping[int, CostPoint], cancel: Cancel) -> CostPoint:
    """One step for a point: its first estimate, its share for a new radius, or its full search.

    A search starts from the best placement of fewer facilities, so that one more never costs more.
    """
    known, fewer = points.get(scene.facilities), best_of_fewer(points, scene.facilities)
    start, radius = None if fewer is None else points[fewer].result.facilities[:fewer], scene.service_distance
    if known is None:
        known = CostPoint(problem_of(scene).solve(cancel=cancel, start=start, quick=True), False)
    elif known.radius == radius:
        known = CostPoint(problem_of(scene).solve(cancel=cancel, start=start), True)
    if cancel():
        raise Cancelled
    share = None if radius is None else Answer(scene, known.result).share_within(radius)
    return known._replace(radius=radius, share=share)


def whole_curve(answer: Answer, known: Mapping[int, CostPoint], progress: Progress) -> dict[int, CostPoint]:
    """The `known` points must be for the answer's problem."""
    scene, radius = answer.scene, answer.scene.service_distance
    own = CostPoint(answer.result, True, radius, answer.share_within(radius) if radius else None)
    points, counts, deadline = {**known, answer.placed: own}, counts_for(scene, answer.placed), float("inf")

    def is_late() -> bool:
        progress(share)  # it raises if the user cancels
        return time.monotonic() > deadline

    for done, count in enumerate(2 * counts):
        share, point = done / len(counts) / 2, points.get(count)
        if done == len(counts):
            deadline = time.monotonic() + _SEARCH_SECONDS
        is_wanted = (
            (point is None or point.radius != radius) if done < len(counts) else point and not point.final
        )
        if is_wanted and not is_late():
            with contextlib.suppress(Unsolvable, Cancelled):
                points[count] = improved_point(scene.changed(facilities=count), points, is_late)
    progress(1.0)
    return points

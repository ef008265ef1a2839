"""The interface of the iterative methods: each yields batches of iterates."""

import math
import time
from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.problem.anchoring import anchored_near
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.metric import metric_of
from heron_gui.problem.objective import objective_of
from heron_gui.problem.region import region_of
from heron_gui.scene import (
    Scene,
    constraints_of,
    has_convex_region,
    has_convex_sets,
    packed_problem,
    require_targets,
)
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.status import CANCELLED

_BATCH_SECONDS = 0.01


def is_euclidean_sum(scene: Scene) -> bool:
    """Whether one facility's problem is the paper's, which the quickest kernels solve."""
    return has_convex_sets(scene) and not (
        objective_of(scene).is_max or metric_of(scene).is_slow or len(constraints_of(scene)) > 1
    )


def has_compiled_steps(scene: Scene) -> bool:
    return has_convex_region(scene) and not metric_of(scene).on_globe


def first_iterate(scene: Scene) -> Array:
    """x_1: the start projected onto Ω, or without one the feasible point nearest the targets' mean."""
    start = scene.start or packed_problem(scene).mean_anchor
    return region_of(_with_precise_start(scene)).project(start)


def _with_precise_start(scene: Scene) -> Scene:
    """The scene with any huge sets anchored near the start. The paper's disk formula needs the centre."""
    if scene.run.onto_boundary or not is_euclidean_sum(scene):
        return scene
    packed = packed_problem(scene)
    return anchored_near(scene, packed.point(scene.start or packed.mean_anchor))


def scene_length(scene: Scene) -> float:
    """A typical distance from x_1 to the targets, for a sum their weighted mean."""
    function = cost_function_of(scene)
    value = function.evaluate(first_iterate(scene)).value
    return value / function.lipschitz_constant if value > 0 else 1.0


def _spacing(k: int) -> int:
    return 10 ** max(len(str(k)) - 3, 0)


def is_kept(k: int) -> bool:
    """Runs keep each k of at most three significant digits, so memory grows only as log k."""
    return k % _spacing(k) == 0


def kept_below(k: int) -> int:
    return k - k % _spacing(k)


def _marks(after: int, last: int) -> NDArray[np.int64]:
    marks: list[int] = []
    while after < last:
        spacing = _spacing(after + 1)
        stop = min(last, 1000 * spacing)
        marks += range(after - after % spacing + spacing, stop + 1, spacing)
        after = stop
    return np.array(marks if marks[-1:] == [last] else [*marks, last], dtype=np.int64)


class IterativeSolver(ABC):
    """One run of a method on a scene. `k` iterates have been made; the first is the start."""

    name: ClassVar[str]

    def __init__(self, scene: Scene) -> None:
        require_targets(scene)
        self.scene = scene
        scene = _with_precise_start(scene)
        self.function = cost_function_of(scene)
        self.region = region_of(scene)
        self.packed = packed_problem(scene)
        self.k = 0
        self._next = first_iterate(scene)
        self._last = self._next.copy()
        self._best = np.array([math.inf, *self._next])
        self._scratch = np.empty(5 * scene.dimension)
        self._batch_steps = 1

    @abstractmethod
    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        """Record x_first to x_last in the trace, and leave the following iterate in `_next`.

        The trace holds the arrays that `trace.Trace` names, in its order.
        """

    @property
    def finished(self) -> bool:
        return self.k >= self.scene.run.iterations

    def restart_at(self, k: int, x: ArrayLike) -> None:
        """Make x the next iterate, x_k. A method whose only state is x then repeats its run from there."""
        self.k, self._next = k - 1, self.packed.point(x)

    def advance(self, goal: int) -> Batch:
        """Go towards x_goal for about a hundredth of a second. The batch ends with the newest iterate."""
        last = min(goal, self.k + self._batch_steps)
        if last <= self.k:
            raise ValueError(f"the run is already at k = {self.k}")
        marks = _marks(self.k, last)
        batch = Batch(marks, np.empty((len(marks), len(self._next))), np.empty(len(marks)))
        began = time.perf_counter()
        self._run((*batch, self._best), self.k + 1, last)
        rate = (last - self.k) / max(time.perf_counter() - began, 1e-7)
        self._batch_steps = max(1, min(int(rate * _BATCH_SECONDS), 16 * self._batch_steps))
        if not np.isfinite(batch.x[-1]).all():
            raise SceneError("is so large that the iterates overflow", "run.step_scale")
        self.k, self._last = last, batch.x[-1]
        return batch

    def result(self) -> Result:
        reason = f"the {self.name} method proves no bound" if self.finished else CANCELLED
        x, value = self._best[1:].copy(), float(self._best[0])
        return Result(x, value, 0.0, "stopped", self.name, self.k, self._last.copy(), reason)

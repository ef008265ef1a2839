"""The consecutive iterates that lead to xₖ. A history keeps only every 10th, 100th, … beyond k = 1000."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.scene import Scene, has_region, packed_problem
from heron_gui.solvers.iterative.base import has_compiled_steps
from heron_gui.solvers.iterative.subgradient import step_scale
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Batch

_STEPS = 12
_MOST_REPLAYED_ROWS = 2_000_000  # steps times targets; about a frame's time for the compiled methods
_PYTHON_STEP_ROWS = 10_000  # a step that is made in Python costs as much as so many targets
_REPLAYABLE = ("subgradient", "mm")  # k and xₖ are their whole state


class LatestSteps(NamedTuple):
    k: NDArray[np.int64]
    x: Array  # the last row is xₖ
    unprojected: Array | None  # xₖ₋₁ − αₖ₋₁·gₖ₋₁, which the subgradient method projected to get xₖ


def latest_steps(scene: Scene, method: str, trail: Batch) -> LatestSteps:
    """The end of a trail. Where replaying it would be slow, the kept iterates stand in."""
    k, x = trail.k[-_STEPS - 1 :], trail.x[-_STEPS - 1 :]
    if k[-1] - k[0] >= len(k) and method in _REPLAYABLE:
        k, x = _replayed(scene, method, trail) or (k, x)
    unprojected = None
    if method == "subgradient" and has_region(scene) and len(k) > 1 and k[-1] - k[-2] == 1:
        step = step_scale(scene) / float(k[-2]) ** scene.run.step_power
        unprojected = x[-2] - step * cost_function_of(scene).value_and_subgradient(x[-2])[1]
    return LatestSteps(k, x, unprojected)


def _replayed(scene: Scene, method: str, trail: Batch) -> tuple[NDArray[np.int64], Array] | None:
    last = int(trail.k[-1])
    row = int(np.searchsorted(trail.k, last - _STEPS, side="right")) - 1
    step_cost = packed_problem(scene).target_rows + _PYTHON_STEP_ROWS * (not has_compiled_steps(scene))
    if (last - trail.k[row]) * step_cost > _MOST_REPLAYED_ROWS:
        return None
    solver = problem_of(scene).iterative(method)
    solver.restart_at(int(trail.k[row]), trail.x[row])
    while solver.k < last - _STEPS - 1:
        solver.advance(last - _STEPS - 1)
    k = np.arange(last - _STEPS, last + 1)
    return k, np.array([solver.advance(step).x[-1] for step in k.tolist()])

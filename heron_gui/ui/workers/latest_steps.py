"""The consecutive iterates that lead to xₖ. A history keeps only every 10th, 100th, … beyond k = 1000."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.numerics import Array
from heron_gui.problem.objective import objective_of, value_and_subgradient
from heron_gui.scene import Scene, is_geodesic
from heron_gui.solvers.registry import iterative_solver
from heron_gui.solvers.result import Batch
from heron_gui.solvers.subgradient import step_scale

_STEPS = 12
_MOST_REPLAYED_ROWS = 2_000_000  # steps times targets; about a frame's time for the compiled methods
_GLOBE_STEP_ROWS = 10_000  # on the globe a step is made in Python, and costs as much as so many targets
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
    if method == "subgradient" and scene.constraint and len(k) > 1 and k[-1] - k[-2] == 1:
        step = step_scale(scene) / float(k[-2]) ** scene.run.step_power
        unprojected = x[-2] - step * value_and_subgradient(objective_of(scene), x[-2])[1]
    return LatestSteps(k, x, unprojected)


def _replayed(scene: Scene, method: str, trail: Batch) -> tuple[NDArray[np.int64], Array] | None:
    last = int(trail.k[-1])
    row = int(np.searchsorted(trail.k, last - _STEPS, side="right")) - 1
    step_cost = len(objective_of(scene).weights) + _GLOBE_STEP_ROWS * is_geodesic(scene)
    if (last - trail.k[row]) * step_cost > _MOST_REPLAYED_ROWS:
        return None
    solver = iterative_solver(scene, method)
    solver.restart_at(int(trail.k[row]), trail.x[row])
    while solver.k < last - _STEPS - 1:
        solver.advance(last - _STEPS - 1)
    k = np.arange(last - _STEPS, last + 1)
    return k, np.array([solver.advance(step).x[-1] for step in k.tolist()])

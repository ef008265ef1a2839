"""The proved answer to the Euclidean sum: runs the method of multipliers, and decides the status."""

import math
from typing import Any

import numpy as np

from heron_gui.numerics import RELATIVE_GAP
from heron_gui.progress import Cancel, Progress
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers import multipliers, precompile
from heron_gui.solvers.multipliers import MethodOfMultipliers
from heron_gui.solvers.result import Result
from heron_gui.solvers.sublevel_bound import SublevelBound, sublevel_bound

_WORK_PER_CALL = 2_000_000  # rows × dimension² between looks at `cancel`, some 20 ms
_GUESS_FACTOR = 100.0  # with no known radius, steer by this many times the scene's size
_PROGRESS_DIGITS = 12  # of the gap, at which progress would be complete


def compile_ahead() -> None:
    """For a program that will soon solve, and has other things to do first."""
    if multipliers.is_uncached():
        precompile.begin(multipliers.compile_alone)


def solve_certified(scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None) -> Result:
    packed, dim = packed_problem(scene), scene.dimension
    start = packed.centre()
    value, active_weight, _ = packed.evaluate(start)
    if value == 0:
        return Result(start, 0.0, 0.0, "optimal", "certified", 0, start.copy())
    radius = sublevel_bound(scene, value)
    provable = radius.base < math.inf
    if not provable:  # steer by a generous guess, and claim nothing from it
        size = value / active_weight + float(np.abs(packed.target_anchors - start).max())
        radius = SublevelBound(_GUESS_FACTOR * size, 0.0)
    method = MethodOfMultipliers(packed, start, radius)
    state, cancelled, done = method.state, False, 0.0
    precompile.finish()
    while not (state["finished"] or (cancelled := bool(cancel and cancel()))):
        method.advance(1 + _WORK_PER_CALL // ((packed.target_rows + dim) * dim * dim))
        if state["finished"] and not provable and state["value"] > state["allowance"]:
            # Between sets that are all but parallel, x can leave the guessed radius.
            travelled = math.dist(method.best_point, start)
            if travelled > state["radius_base"]:
                method.resume_with(SublevelBound(_GUESS_FACTOR * travelled, 0.0))
        if progress:
            done = 1.0 if state["finished"] else max(done, _share_done(state, packed.total_weight))
            progress(done)
    x, value = method.best_point, float(state["value"])
    lower = min(float(state["lower_bound"]), value) if provable else 0.0
    proved = value - lower <= RELATIVE_GAP * value + state["allowance"]
    reason = "" if proved else _why_stopped(cancelled, provable)
    passes = int(state["passes"])
    return Result(x, value, lower, "optimal" if proved else "stopped", "certified", passes, x.copy(), reason)


def _share_done(state: Any, total_weight: float) -> float:
    """Progress as digits won, by the gap or else by the gradient."""
    gap = (state["value"] - state["lower_bound"]) / (state["value"] or 1.0)
    residual = state["last_residual"] / total_weight or 1.0
    digits = max(-math.log10(max(gap, 10.0**-_PROGRESS_DIGITS)), -0.5 * math.log10(min(residual, 1.0)))
    return min(digits / _PROGRESS_DIGITS, 0.99)


def _why_stopped(cancelled: bool, provable: bool) -> str:
    if cancelled:
        return "cancelled"
    if not provable:
        return "no set with any weight is bounded, so a better point far away cannot be ruled out"
    return "rounding keeps the gap from closing"

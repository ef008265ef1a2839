"""A damped Newton step, and the line search along it."""

from typing import Any

import numpy as np

from heron_gui.common.numerics import EPSILON
from heron_gui.kernels.compiler import Pointer, kernel, pointer_offset
from heron_gui.kernels.vectors import dot

# The line search's fields in a solver's state: the trial step length t, and a bracket of the minimum.
SEARCH_FIELDS: tuple[str, ...] = ("t", "trials", "first_merit", "first_slope")
SEARCH_FIELDS += ("low", "low_merit", "low_slope", "high", "high_merit", "high_slope")
MAX_TRIALS = 60  # as many halvings exhaust a double

_WOLFE_CURVATURE = 0.3  # the strong Wolfe condition: a step must cut the slope to this share
_NARROWEST_BRACKET = 1e-13  # of t
_EXPANSION = 4.0  # of t, until the minimum is bracketed
_TANGENTS_EVERY, _BISECT_EVERY = 3, 6  # trials; safeguards against Newton's steps stalling at a kink
_SIGNIFICANT = 10.0  # a difference of merit counts from this many times its rounding error


@kernel
def newton_step(dim: int, hessian: Pointer, gradient: Pointer, damping: float, step: Pointer) -> None:
    """Solve (H + damping·I)·step = −gradient by Cholesky's method, which overwrites H."""
    for i in range(dim):  # rounding can make a flat direction look concave
        damping += 4.0 * EPSILON * abs(hessian[i * dim + i])
    for i in range(dim):
        row = pointer_offset(hessian, i * dim)
        for j in range(i):
            row[j] = (row[j] - dot(j, row, pointer_offset(hessian, j * dim))) / hessian[j * dim + j]
        pivot = row[i] + damping - dot(i, row, row)
        row[i] = np.sqrt(pivot if pivot > damping else damping)
        step[i] = (-gradient[i] - dot(i, row, step)) / row[i]
    for back in range(dim):
        i = dim - 1 - back
        step[i] /= hessian[i * dim + i]
        for j in range(i):
            step[j] -= hessian[i * dim + j] * step[i]


@kernel
def curvature_along(dim: int, hessian: Pointer, step: Pointer) -> float:
    total = 0.0
    for i in range(dim):
        total += step[i] * (
            2.0 * dot(i, pointer_offset(hessian, i * dim), step) + hessian[i * dim + i] * step[i]
        )
    return total


@kernel
def begin_search(state: Any, merit: float, slope: float) -> None:
    state.t, state.trials, state.low, state.high = 1.0, 0.0, 0.0, np.inf
    state.first_merit, state.low_merit = merit, merit
    state.first_slope, state.low_slope = slope, slope


@kernel
def search_is_over(state: Any, merit: float, slope: float, curvature: float, rounding: float) -> bool:
    """Judge the trial at `state.t`, and choose the next if it will not do.

    Slopes decide, because near the optimum differences of merit are below their `rounding` error.
    """
    state.trials += 1.0
    if abs(slope) <= -_WOLFE_CURVATURE * state.first_slope and (
        slope <= 0.0 or merit <= state.first_merit + rounding
    ):
        return True
    if slope < 0.0:
        state.low, state.low_merit, state.low_slope = state.t, merit, slope
    else:
        state.high, state.high_merit, state.high_slope = state.t, merit, slope
    width = state.high - state.low
    if state.trials >= MAX_TRIALS or width <= _NARROWEST_BRACKET * state.t:
        return True
    if width == np.inf:
        state.t *= _EXPANSION
        return False
    share = (state.t - slope / curvature - state.low) / width
    if not 0.0 < share < 1.0 or state.trials % _TANGENTS_EVERY == 0.0:
        # The two tangents meet where a kink would be.
        slope_change = (state.high_slope - state.low_slope) * width
        share = (state.high_slope * width - (state.high_merit - state.low_merit)) / slope_change
        if (
            not 0.0 < share < 1.0
            or slope_change < _SIGNIFICANT * rounding
            or state.trials % _BISECT_EVERY == 0.0
        ):
            share = 0.5
    state.t = state.low + share * width
    return False

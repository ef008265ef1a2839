"""A damped Newton step, and the search along it."""

from typing import Any

import numpy as np

from heron_gui.kernels.compiler import Pointer, kernel, pointer_offset
from heron_gui.kernels.vectors import dot
from heron_gui.numerics import EPSILON

SEARCH_FIELDS = [
    (name, float)
    for name in (
        "t",
        "tries",
        "first_energy",
        "first_slope",
        "low",
        "low_energy",
        "low_slope",
        "high",
        "high_energy",
        "high_slope",
    )
]
MOST_TRIES = 60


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
def begin_search(state: Any, energy: float, slope: float) -> None:
    state.t, state.tries, state.low, state.high = 1.0, 0.0, 0.0, np.inf
    state.first_energy, state.low_energy = energy, energy
    state.first_slope, state.low_slope = slope, slope


@kernel
def search_is_over(state: Any, energy: float, slope: float, curvature: float, blur: float) -> bool:
    """Judge the trial at `state.t`, and choose the next if it will not do.

    Slopes decide, because near the optimum differences of energy, uncertain by `blur`, are all rounding.
    """
    state.tries += 1.0
    if abs(slope) <= -0.3 * state.first_slope and (slope <= 0.0 or energy <= state.first_energy + blur):
        return True
    if slope < 0.0:
        state.low, state.low_energy, state.low_slope = state.t, energy, slope
    else:
        state.high, state.high_energy, state.high_slope = state.t, energy, slope
    width = state.high - state.low
    if state.tries >= MOST_TRIES or width <= 1e-13 * state.t:
        return True
    if width == np.inf:
        state.t *= 4.0
        return False
    share = (state.t - slope / curvature - state.low) / width
    if not 0.0 < share < 1.0 or state.tries % 3.0 == 0.0:
        # The two tangents meet where a kink would be.
        turn = (state.high_slope - state.low_slope) * width
        share = (state.high_slope * width - (state.high_energy - state.low_energy)) / turn
        if not 0.0 < share < 1.0 or turn < 10.0 * blur or state.tries % 6.0 == 0.0:
            share = 0.5
    state.t = state.low + share * width
    return False

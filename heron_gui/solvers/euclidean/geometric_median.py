"""The geometric median in many dimensions, by L-BFGS with Weiszfeld's step as its first guess.

A dense Hessian costs dimension² for each point, but the bound needs only a subgradient g:
D(z) ≥ D(x) − |g|·|z − x|, and a better z is within 2·D(x)/Σw of x.
"""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import EPSILON, RELATIVE_GAP, UNDERFLOW, Array, rounding_unit
from heron_gui.kernels.compiler import array_entry
from heron_gui.packed.problem import PackedProblem
from heron_gui.sets import Point

_LEAST_DIMENSION = 4  # below it the method of multipliers is vectorised
_LEAST_WORK = 50_000  # rows × dimension², below which its dense Hessian costs less than Python's overhead
_BLOCK = 256  # rows that are summed apart, so that rounding grows slowly with their number
_MEMORY = 8  # pairs that L-BFGS keeps
_MAX_PASSES = 80
_SITE_TRIAL_EVERY = 10  # passes; smooth steps never reach an optimum that is one of the points
_GOAL = 0.5 * RELATIVE_GAP


class Estimate(NamedTuple):
    x: Array
    value: float
    lower_bound: float
    gradient: Array  # of the terms whose point is not x
    curvature: float  # Σ wᵢ/dᵢ: Weiszfeld's step is −gradient/curvature
    nearest_row: int

    @property
    def proved(self) -> bool:
        return self.value - self.lower_bound <= _GOAL * self.value


def suits(packed: PackedProblem) -> bool:
    """Whether all targets are points, in enough dimensions. The problem must have no constraint."""
    dim = packed.dimension
    large = dim >= _LEAST_DIMENSION and packed.target_rows * dim * dim >= _LEAST_WORK
    return large and packed.geometries[:-1] == [Point.geometry]


@partial(array_entry, fastmath={"reassoc", "contract"})
def _sum_blocks(
    points: Array, weights: Array, x: Array, values: Array, gradients: Array
) -> tuple[float, float, int]:
    """Fills each block's sums. Returns the curvature, the weight at x itself, and the nearest row."""
    curvature, weight_at_x, least, nearest_row = 0.0, 0.0, np.inf, 0
    for row in range(len(points)):
        block, square = row // _BLOCK, 0.0
        for j in range(points.shape[1]):
            square += (x[j] - points[row, j]) * (x[j] - points[row, j])
        d = np.sqrt(square)
        if d < least and weights[row] > 0.0:
            least, nearest_row = d, row
        if d <= UNDERFLOW:
            weight_at_x += weights[row]
            continue
        scale = weights[row] / d
        curvature += scale
        values[block] += weights[row] * d
        for j in range(points.shape[1]):
            gradients[block, j] += scale * (x[j] - points[row, j])
    return curvature, weight_at_x, nearest_row


def _estimate(packed: PackedProblem, x: Array) -> Estimate:
    blocks = packed.target_rows // _BLOCK + 1
    values, gradients = np.zeros(blocks), np.zeros((blocks, packed.dimension))
    curvature, weight_at_x, row = _sum_blocks(
        packed.target_anchors, packed.target_weights, x, values, gradients
    )
    value, gradient = float(values.sum()), gradients.sum(axis=0)
    residual = max(float(np.linalg.norm(gradient)) - weight_at_x, 0.0) / packed.total_weight
    error = rounding_unit(packed.dimension) + EPSILON * (_BLOCK + blocks)  # of D, and of g over Σw
    lower_bound = value * (1 - error - 2 * (residual + 2 * error)) - UNDERFLOW * packed.total_weight
    return Estimate(x, value, max(lower_bound, 0.0), gradient, curvature, row)


def _direction(at: Estimate, pairs: deque[tuple[Array, Array, float]]) -> Array:
    """The two-loop recursion, over pairs of a step s, the gradient's change y, and ⟨s, y⟩."""
    direction, shares = -at.gradient, []
    for step, change, product in reversed(pairs):
        shares.append(step @ direction / product)
        direction = direction - shares[-1] * change
    direction = direction / at.curvature
    for (step, change, product), share in zip(pairs, reversed(shares), strict=True):
        direction = direction + (share - change @ direction / product) * step
    return direction


def estimates(packed: PackedProblem, start: Array) -> Iterator[Estimate]:
    """The best estimate after each pass over the points, until one is proved or the passes are used up."""
    at = _estimate(packed, start)
    pairs: deque[tuple[Array, Array, float]] = deque(maxlen=_MEMORY)
    yield at
    for passes in range(1, _MAX_PASSES):
        if at.proved or at.curvature == 0:
            return
        if passes % _SITE_TRIAL_EVERY == 0:
            site = _estimate(packed, packed.target_anchors[at.nearest_row].copy())
            at = site if site.proved else at
        else:
            trial = _estimate(packed, at.x + _direction(at, pairs))
            step, change = trial.x - at.x, trial.gradient - at.gradient
            if pairs and trial.value > at.value * (1 + rounding_unit(packed.dimension)):
                pairs.clear()  # Weiszfeld's own step comes next, which needs no line search
            else:
                if (product := float(step @ change)) > 0:
                    pairs.append((step, change, product))
                at = trial
        yield at

"""The method of multipliers, with Newton's method inside.

Each outer iteration minimises the augmented Lagrangian, takes a feasible point and a lower bound from the
minimiser, and updates the multipliers and the penalty. `docs/methods.md` has the argument.
"""

import math
from typing import Any

import numpy as np

from heron_gui.common.numerics import EPSILON, RELATIVE_GAP, UNDERFLOW, Array
from heron_gui.kernels.compiler import Pointer, awaits_caching, entry, inlined_ir, pointer, pointer_offset
from heron_gui.kernels.vectors import copy, dot
from heron_gui.packed.evaluation import evaluate, rounding_of_value, rounding_unit
from heron_gui.packed.problem import PackedProblem
from heron_gui.packed.rows import PackedArrays, Rows, make_feasible, open_rows
from heron_gui.problem.search_radius import SublevelBound
from heron_gui.solvers.euclidean import newton
from heron_gui.solvers.euclidean.augmented_lagrangian import (
    PENALTY_DECREASE,
    DualVectors,
    Iterate,
    Lagrangian,
    lagrangian_at,
    update_multipliers,
    write_dual_vectors,
)

# The start
_FIRST_PENALTY = 10.0  # times √rows·weight/length: many targets are smooth together, and allow a larger one
_LIGHT_TARGET_FACTOR = 10.0  # that weight is at most this many times rows × the least weight
_SAMPLED_WEIGHTS = 32  # the least weight is taken from about this many
_FIRST_TRUST_RADIUS = 10.0  # times the length, the mean distance to the targets

# The inner iteration
_INNER_TOLERANCE = 1e-2  # of the multiplier change: a smaller gradient would be undone by the next update
_MAX_NEWTON_STEPS = 40  # and two more for each dimension
_STALL_NOISE, _STALL_RATIO = 100.0, 0.5  # stop if a gradient this near its rounding error falls no faster
_TRUST_GROWTH, _TRUST_SHRINKAGE = 2.0, 0.25  # of the step taken; of the radius, after a shortened step
_MERIT_ROUNDING = 8.0 * EPSILON  # of the magnitude

# The bounds
_BOUND_FROM_CHANGE, _BOUND_FROM_ITERATION = 1e-7, 3  # before either, a pass for the bounds would prove little
_ALLOWANCE_FACTOR = 8.0  # above the 2 that the bound subtracts, so that the gap can close within it

# The penalty
_RESIDUAL_SHARE = 0.25  # it falls if the gradient takes this much of the allowed gap
_FAST_CONTRACTION = 1e-4  # it rises unless the multiplier change falls by this factor,
_SIGNIFICANT_CHANGE = 1e3  # or is within this many times its rounding error
_EASY_NEWTON_STEPS, _FAST_INCREASE, _INCREASE = 4, 100.0, 10.0  # it rises faster after so few steps
_HOLD_ITERATIONS = 3  # it does not rise for so long after Newton's method ran out of steps

# The end
_MAX_ITERATIONS = 200
_POLISH_ITERATIONS = 8  # the gap fixes only half of x's digits, so go on for up to this many more
_SETTLED_NOISE, _SETTLED_SHARE = 16.0, 1e-13  # or until the multiplier change is this near its rounding error

_STATE_FIELDS = (
    "length",
    "penalty",
    "trust_radius",
    "radius_base",  # these two are a `SublevelBound`
    "radius_per_value",
    "value",  # at the best point
    "least_value",
    "lower_bound",
    "allowance",  # how much of the gap may be rounding error
    "passes",
    "newton_steps",  # in this outer iteration
    "iterations",
    "polish_left",
    "hold_until",
    "last_residual",
    "last_change",
    "searching",
    "finished",
)
_STATE = np.dtype([(name, float) for name in _STATE_FIELDS + newton.SEARCH_FIELDS])
# Rows of the work array, each as long as a point. The first three are those of `open_rows`.
_BEST, _ORIGIN, _OFFSET, _TRIAL, _STEP, _GRADIENT, _FEASIBLE, _HESSIAN = 3, 4, 5, 6, 7, 8, 10, 11


@inlined_ir
def _update_bounds(
    rows: Rows, state: Any, work: Pointer, iterate: Iterate, lagrangian: Lagrangian, residual: float
) -> tuple[float, float]:
    """Returns the parts of this iteration's gap that a larger and a smaller penalty would shrink."""
    dim, feasible = rows.dim, pointer_offset(work, _FEASIBLE * rows.dim)
    for j in range(dim):
        feasible[j] = iterate.origin[j] + iterate.offset[j]
    make_feasible(rows, feasible)
    value, active_weight, magnitude = evaluate(rows, feasible)
    value_error, unit = rounding_of_value(dim, active_weight, magnitude, feasible), rounding_unit(dim)
    radius = state.radius_base + state.radius_per_value * (value + value_error)
    for j in range(dim):  # the sublevel bound is about the feasible point, and the minorant about x
        radius += abs((feasible[j] - iterate.origin[j]) - iterate.offset[j]) + EPSILON * abs(feasible[j])
    bound_error = 2.0 * unit * lagrangian.magnitude + lagrangian.dual_norm * (unit * radius + UNDERFLOW)
    lower_bound = lagrangian.minorant - residual * radius - bound_error
    if lower_bound > state.lower_bound:
        state.lower_bound = lower_bound
    if value < state.least_value:
        state.least_value = value
    if value <= state.least_value + value_error:  # among equal values the later point has more correct digits
        copy(dim, feasible, pointer_offset(work, _BEST * dim))
        state.value = value
        state.allowance = 2.0 * value_error + UNDERFLOW * active_weight
        state.allowance += _ALLOWANCE_FACTOR * unit * (magnitude + lagrangian.magnitude)
    return value - lagrangian.minorant, residual * radius


@inlined_ir
def _end_iteration(
    rows: Rows, state: Any, work: Pointer, iterate: Iterate, lagrangian: Lagrangian, residual: float
) -> None:
    change, noise = lagrangian.multiplier_change, EPSILON * lagrangian.gradient_error
    complementarity_gap, residual_gap = np.inf, 0.0
    if change <= _BOUND_FROM_CHANGE * lagrangian.dual_norm or state.iterations >= _BOUND_FROM_ITERATION:
        complementarity_gap, residual_gap = _update_bounds(rows, state, work, iterate, lagrangian, residual)
    state.iterations += 1.0
    allowed_gap = RELATIVE_GAP * state.value + state.allowance
    closed = state.value - state.lower_bound <= allowed_gap
    if closed:
        state.polish_left -= 1.0
        settled = change <= _SETTLED_NOISE * noise + _SETTLED_SHARE * lagrangian.dual_norm
        if settled or state.polish_left <= 0.0 or state.value == 0.0:
            state.finished = 1.0
    if state.finished or state.iterations >= _MAX_ITERATIONS:
        state.finished = 1.0
        return
    penalty = state.penalty
    residual_dominates = residual_gap > _RESIDUAL_SHARE * allowed_gap and residual_gap > complementarity_gap
    slow = change > _FAST_CONTRACTION * state.last_change and change > _SIGNIFICANT_CHANGE * noise
    if state.newton_steps >= _MAX_NEWTON_STEPS + 2 * rows.dim:
        penalty *= PENALTY_DECREASE  # a large penalty keeps Newton's steps short along a curved boundary
        state.hold_until = state.iterations + _HOLD_ITERATIONS
    elif not closed and residual_dominates and residual > _INNER_TOLERANCE * change:
        penalty *= PENALTY_DECREASE  # a large penalty magnifies the rounding of x in the gradient
    elif slow and state.iterations > state.hold_until:
        penalty *= _FAST_INCREASE if state.newton_steps <= _EASY_NEWTON_STEPS else _INCREASE
    update_multipliers(rows, iterate, lagrangian.near_count, penalty)
    for j in range(rows.dim):  # move the origin to x, and keep its rounding error as the offset
        moved = iterate.origin[j] + iterate.offset[j]
        iterate.offset[j] -= moved - iterate.origin[j]
        iterate.origin[j] = moved
    state.penalty, state.last_change = penalty, change
    state.newton_steps, state.last_residual = 0.0, np.inf
    if state.trust_radius < state.length:
        state.trust_radius = state.length


@entry
def _advance(
    arrays: PackedArrays, states: Any, vectors: Array, multipliers: Array, near_rows: Any, passes: float
) -> None:
    """Go on until finished, or until `passes` over the sets have been made in all."""
    rows, state, work, dim = open_rows(arrays, vectors), states[0], pointer(vectors), arrays.dim
    origin, offset = pointer_offset(work, _ORIGIN * dim), pointer_offset(work, _OFFSET * dim)
    trial, step = pointer_offset(work, _TRIAL * dim), pointer_offset(work, _STEP * dim)
    gradient, hessian = pointer_offset(work, _GRADIENT * dim), pointer_offset(work, _HESSIAN * dim)
    while state.passes < passes and not state.finished:
        state.passes += 1.0
        iterate = Iterate(origin, trial, pointer(multipliers), state.penalty, pointer(near_rows))
        lagrangian = lagrangian_at(rows, iterate, gradient, hessian)
        residual, noise = np.sqrt(dot(dim, gradient, gradient)), EPSILON * lagrangian.gradient_error
        minimised = residual <= noise
        if state.searching:
            slope, curvature = dot(dim, gradient, step), newton.curvature_along(dim, hessian, step)
            merit_error = _MERIT_ROUNDING * lagrangian.magnitude
            if not (
                minimised or newton.search_is_over(state, lagrangian.merit, slope, curvature, merit_error)
            ):
                for j in range(dim):
                    trial[j] = offset[j] + state.t * step[j]
                continue
            grown = _TRUST_GROWTH * state.t * np.sqrt(dot(dim, step, step))
            least = state.trust_radius if state.t >= 1.0 else _TRUST_SHRINKAGE * state.trust_radius
            state.trust_radius = grown if grown > least else least
            stalled = residual <= _STALL_NOISE * noise and residual > _STALL_RATIO * state.last_residual
            minimised = minimised or stalled or state.trials >= newton.MAX_TRIALS
        state.searching = 0.0
        minimised = minimised or residual <= _INNER_TOLERANCE * lagrangian.multiplier_change
        if minimised or state.newton_steps >= _MAX_NEWTON_STEPS + 2 * dim:
            _end_iteration(rows, state, work, iterate, lagrangian, residual)
            continue
        copy(dim, trial, offset)
        newton.newton_step(dim, hessian, gradient, residual / state.trust_radius, step)
        newton.begin_search(state, lagrangian.merit, dot(dim, gradient, step))
        state.searching, state.newton_steps, state.last_residual = 1.0, state.newton_steps + 1.0, residual
        for j in range(dim):
            trial[j] = offset[j] + step[j]


class MethodOfMultipliers:
    """One run from a feasible start at which D > 0. `state` is a record with the `_STATE_FIELDS`."""

    def __init__(self, packed: PackedProblem, start: Array, radius: SublevelBound) -> None:
        self._packed = packed
        value, active_weight, _ = packed.evaluate(start)
        length = value / active_weight
        self._states = np.zeros(1, _STATE)
        self.state = state = self._states[0]
        state["length"], state["trust_radius"] = length, _FIRST_TRUST_RADIUS * length
        state["penalty"] = _first_penalty(packed, active_weight, length)
        state["value"] = state["least_value"] = value
        self.resume_with(radius)
        self._vectors = np.zeros((_HESSIAN + packed.dimension, packed.dimension))
        self._vectors[_BEST] = self._vectors[_ORIGIN] = start
        self._multipliers = np.zeros(packed.anchors.shape)
        self._near_rows = np.empty(len(self._multipliers), np.intp)

    def resume_with(self, radius: SublevelBound) -> None:
        """Take another radius, and drop the bound that rested on the last."""
        state = self.state
        state["radius_base"], state["radius_per_value"] = radius
        state["lower_bound"], state["polish_left"] = 0.0, _POLISH_ITERATIONS
        state["finished"] = state["iterations"] >= _MAX_ITERATIONS

    def advance(self, passes: int) -> None:
        last = float(self.state["passes"]) + passes
        _advance(self._packed.arrays, self._states, self._vectors, self._multipliers, self._near_rows, last)

    @property
    def best_point(self) -> Array:
        return self._vectors[_BEST].copy()

    def offsets(self) -> Array:
        """The last pass's point, minus each row's anchor."""
        return (self._vectors[_ORIGIN] - self._packed.anchors) + self._vectors[_TRIAL]

    def dual_vectors(self) -> DualVectors:
        """Those of the last pass."""
        count, dim = self._multipliers.shape
        origin, offset, penalty = self._vectors[_ORIGIN], self._vectors[_TRIAL], float(self.state["penalty"])
        duals = DualVectors(np.zeros(count), np.zeros((count, dim)), np.zeros(count), np.zeros(count))
        iterate = Iterate(origin, offset, self._multipliers, penalty, self._near_rows)
        write_dual_vectors(self._packed.arrays, iterate, duals, np.empty(3 * dim))
        return duals


def _first_penalty(packed: PackedProblem, active_weight: float, length: float) -> float:
    """Small enough for the lightest targets to move x along the boundary of the heaviest."""
    sample = packed.target_weights[:: 1 + packed.target_rows // _SAMPLED_WEIGHTS].tolist()
    least_weight = min(filter(None, sample), default=math.inf)
    weight = min(active_weight, _LIGHT_TARGET_FACTOR * packed.target_rows * least_weight)
    return _FIRST_PENALTY * math.sqrt(packed.target_rows) * weight / length


def is_uncached() -> bool:
    return awaits_caching(_advance)


def compile_alone() -> None:
    """Trigger compilation with dummy arguments, so that no set's kernels need be compiled."""
    vectors = np.zeros((1, 1))
    _advance(PackedArrays(), np.zeros(1, _STATE), vectors, vectors, np.zeros(1, np.intp), 0.0)

"""The proved answer: the method of multipliers, with Newton's method inside.

A round balances the springs of `smoothing`, takes a feasible point and a lower bound from the balance,
and makes the forces the next multipliers. `docs/methods.md` has the argument.
"""

import math
from typing import Any

import numpy as np

from heron_gui.kernels.compiler import Pointer, awaits_caching, entry, inlined_ir, pointer, pointer_offset
from heron_gui.kernels.evaluation import Rows, evaluate, make_feasible, open_rows, rounding_of_value
from heron_gui.kernels.vectors import copy, dot
from heron_gui.numerics import EPSILON, RELATIVE_GAP, Array
from heron_gui.progress import Cancel, Progress
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers import newton, precompile
from heron_gui.solvers.augmented_lagrangian import SOFTENING, Springs, Sweep, adopt_forces, sweep
from heron_gui.solvers.result import Result
from heron_gui.solvers.sublevel_bound import sublevel_bound

_UNDERFLOW = 1e-150  # the square of a shorter distance loses its digits
_ENOUGH = 1e-2  # balance the springs to this share of what the next multipliers will change anyway
_MOST_STEPS = 40
_MOST_ROUNDS = 200
_SPARE_ROUNDS = 8
_WORK_PER_CALL = 2_000_000  # rows × dimension², some 20 ms

_STATE = np.dtype(
    [
        (name, float)
        for name in (
            *(
                "length",
                "stiffness",
                "base",
                "per_value",
                "value",
                "trust",
                "least_value",
                "lower",
                "allowance",
            ),
            *(
                "passes",
                "steps",
                "rounds",
                "spare_rounds",
                "last_residual",
                "last_drift",
                "soft_until",
                "searching",
                "finished",
            ),
        )
    ]
    + newton.SEARCH_FIELDS
)
# Rows of the work array, each as long as a point.
_BEST, _ORIGIN, _OFFSET, _TRIAL, _STEP, _GRADIENT, _FEASIBLE, _HESSIAN = 3, 4, 5, 6, 7, 8, 10, 11


@inlined_ir
def _take_bounds(rows: Rows, state: Any, work: Pointer, model: Sweep, residual: float) -> tuple[float, float]:
    """Improve both bounds. Returns the parts of this round's gap that stiffer and softer springs shrink."""
    dim = rows.dim
    origin, offset, feasible = (
        pointer_offset(work, _ORIGIN * dim),
        pointer_offset(work, _TRIAL * dim),
        pointer_offset(work, _FEASIBLE * dim),
    )
    for j in range(dim):
        feasible[j] = origin[j] + offset[j]
    make_feasible(rows, feasible)
    value, active_weight, size = evaluate(rows, feasible)
    apart, far = 0.0, 0.0
    for j in range(dim):
        apart += abs((feasible[j] - origin[j]) - offset[j])
        far += abs(feasible[j])
    unit = (dim + 8) * EPSILON
    blur = rounding_of_value(dim, active_weight, size, feasible)
    radius = state.base + state.per_value * (value + blur) + apart + EPSILON * far
    rounding = unit * (2.0 * model.size + model.force * radius) + _UNDERFLOW * model.force
    lower = model.cut - residual * radius - rounding
    if lower > state.lower:
        state.lower = lower
    if value < state.least_value:
        state.least_value = value
    if value <= state.least_value + blur:  # among equal values the later point has more correct digits
        copy(dim, feasible, pointer_offset(work, _BEST * dim))
        state.value = value
        state.allowance = 2.0 * blur + 8.0 * unit * (size + model.size) + _UNDERFLOW * active_weight
    return value - model.cut, residual * radius


@inlined_ir
def _end_round(
    rows: Rows, state: Any, work: Pointer, springs: Springs, model: Sweep, residual: float
) -> None:
    mismatch, imbalance = np.inf, 0.0
    if model.drift <= 1e-7 * model.force or state.rounds >= 3.0:  # earlier, the pass would prove little
        mismatch, imbalance = _take_bounds(rows, state, work, model, residual)
    state.rounds += 1.0
    goal = RELATIVE_GAP * state.value + state.allowance
    noise = EPSILON * model.noise
    proved = state.value - state.lower <= goal
    if proved:
        # The gap fixes x to half its digits, so go on while the multipliers still move.
        state.spare_rounds -= 1.0
        if (
            model.drift <= 16.0 * noise + 1e-13 * model.force
            or state.spare_rounds <= 0.0
            or state.value == 0.0
        ):
            state.finished = 1.0
    if state.finished or state.rounds >= _MOST_ROUNDS:
        state.finished = 1.0
        return
    stiffness = state.stiffness
    if state.steps >= _MOST_STEPS + 2 * rows.dim:
        stiffness *= SOFTENING  # stiff springs make x crawl round a curved edge
        state.soft_until = state.rounds + 3.0
    elif not proved and imbalance > 0.25 * goal and imbalance > mismatch and residual > _ENOUGH * model.drift:
        stiffness *= SOFTENING  # stiff springs turn rounding in x into force
    elif (
        model.drift > 1e-4 * state.last_drift
        and model.drift > 1e3 * noise
        and state.rounds > state.soft_until
    ):
        stiffness *= 100.0 if state.steps <= 4.0 else 10.0
    adopt_forces(rows, springs, model, stiffness)
    for j in range(rows.dim):
        moved = springs.origin[j] + springs.offset[j]
        springs.offset[j] -= moved - springs.origin[j]
        springs.origin[j] = moved
    state.stiffness, state.last_drift = stiffness, model.drift
    state.steps, state.last_residual = 0.0, np.inf
    if state.trust < state.length:
        state.trust = state.length


@entry
def _advance(
    arrays: tuple[Any, ...], states: Any, vectors: Array, multipliers: Array, near_rows: Any, passes: float
) -> None:
    """Go on until finished or until `passes` have been made in all."""
    rows, state, work = open_rows(arrays, vectors), states[0], pointer(vectors)
    dim = rows.dim
    offset, trial, step = (
        pointer_offset(work, _OFFSET * dim),
        pointer_offset(work, _TRIAL * dim),
        pointer_offset(work, _STEP * dim),
    )
    gradient, hessian = pointer_offset(work, _GRADIENT * dim), pointer_offset(work, _HESSIAN * dim)
    while state.passes < passes and not state.finished:
        state.passes += 1.0
        springs = Springs(
            pointer_offset(work, _ORIGIN * dim),
            trial,
            pointer(multipliers),
            state.stiffness,
            pointer(near_rows),
        )
        model = sweep(rows, springs, gradient, hessian)
        residual, noise = np.sqrt(dot(dim, gradient, gradient)), EPSILON * model.noise
        balanced = residual <= noise
        if state.searching:
            slope, curvature = dot(dim, gradient, step), newton.curvature_along(dim, hessian, step)
            if not (
                balanced
                or newton.search_is_over(state, model.energy, slope, curvature, 8.0 * EPSILON * model.size)
            ):
                for j in range(dim):
                    trial[j] = offset[j] + state.t * step[j]
                continue
            moved = state.t * np.sqrt(dot(dim, step, step))
            floor = state.trust if state.t >= 1.0 else 0.25 * state.trust
            state.trust = 2.0 * moved if 2.0 * moved > floor else floor
            stuck = residual <= 100.0 * noise and residual > 0.5 * state.last_residual
            balanced = balanced or stuck or state.tries >= newton.MOST_TRIES
        state.searching = 0.0
        if balanced or residual <= _ENOUGH * model.drift or state.steps >= _MOST_STEPS + 2 * dim:
            _end_round(rows, state, work, springs, model, residual)
            continue
        copy(dim, trial, offset)
        newton.newton_step(dim, hessian, gradient, residual / state.trust, step)
        newton.begin_search(state, model.energy, dot(dim, gradient, step))
        state.searching, state.steps, state.last_residual = 1.0, state.steps + 1.0, residual
        for j in range(dim):
            trial[j] = offset[j] + step[j]


def compile_ahead() -> None:
    """For a program that will soon solve, and has other things to do first."""
    if awaits_caching(_advance):
        precompile.begin(f"import gc; gc.disable(); from {__name__} import compile_alone; compile_alone()")


def compile_alone() -> None:
    """Make no pass over blank arrays of the real types, so that nothing else need be compiled."""
    floats, counts, grid = np.zeros(1), np.zeros(1, np.intp), np.zeros((_HESSIAN + 1, 1))
    arrays = (grid, floats, counts.astype(np.int32), counts[None], counts, floats, floats, counts, 0)
    _advance(arrays, np.zeros(1, _STATE), grid, grid, counts, 0.0)


def solve_certified(scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None) -> Result:
    table, dim = packed_problem(scene), scene.dimension
    start = table.centre()
    value, active_weight, _ = table.evaluate(start)
    if value == 0:
        return Result(start, 0.0, 0.0, "optimal", "certified", 0, start.copy())
    length = value / active_weight
    base, per_value = sublevel_bound(scene, value)
    provable = base < math.inf
    if not provable:  # steer by a generous guess, and claim nothing from it
        base = 100 * (length + float(np.abs(table.anchors[:-1] - start).max()))
    # Springs start soft enough for the lightest targets to slide x along the heaviest.
    sample = table.weights[: -1 : 1 + table.target_rows // 32].tolist()
    force = min(active_weight, 10 * table.target_rows * min(filter(None, sample), default=math.inf))
    stiffness = 10 * math.sqrt(table.target_rows) * force / length  # many targets are smooth together

    states = np.zeros(1, _STATE)
    states.view(float)[:7] = (length, stiffness, base, per_value, value, 10 * length, value)
    state = states[0]
    state["spare_rounds"] = _SPARE_ROUNDS
    vectors = np.zeros((_HESSIAN + dim, dim))
    vectors[_BEST : _ORIGIN + 1] = start
    multipliers = np.zeros(table.anchors.shape)
    near_rows = np.empty(len(multipliers), np.intp)
    passes_per_call = 1 + _WORK_PER_CALL // ((table.target_rows + dim) * dim * dim)
    cancelled, done = False, 0.0
    precompile.finish()
    while not (state["finished"] or (cancelled := bool(cancel and cancel()))):
        _advance(
            table.arrays, states, vectors, multipliers, near_rows, float(state["passes"]) + passes_per_call
        )
        if state["finished"] and not provable:
            _outgrow_guess(state, math.dist(vectors[_BEST], start))
        if progress:
            done = 1.0 if state["finished"] else max(done, _share_done(state, table.total_weight))
            progress(done)

    value = float(state["value"])
    lower = min(float(state["lower"]), value) if provable else 0.0
    proved = value - lower <= RELATIVE_GAP * value + state["allowance"]
    reason = "" if proved else _why_stopped(cancelled, provable)
    x = vectors[_BEST].copy()
    return Result(
        x,
        value,
        lower,
        "optimal" if proved else "stopped",
        "certified",
        int(state["passes"]),
        x.copy(),
        reason,
    )


def _outgrow_guess(state: Any, travelled: float) -> None:
    """Go on if x has left the guessed enclosure, as it does between sets that are all but parallel."""
    if travelled > state["base"] and state["value"] > state["allowance"] and state["rounds"] < _MOST_ROUNDS:
        state["base"], state["lower"], state["finished"] = 100 * travelled, 0.0, 0.0
        state["spare_rounds"] = _SPARE_ROUNDS


def _share_done(state: Any, total_weight: float) -> float:
    """Progress as digits won, by the gap or else by the balance of forces."""
    gap = (state["value"] - state["lower"]) / max(state["value"], _UNDERFLOW)
    balance = state["last_residual"] / total_weight or 1.0
    digits = max(-math.log10(max(gap, 1e-12)), -0.5 * math.log10(min(balance, 1.0)))
    return min(digits / 12, 0.99)


def _why_stopped(cancelled: bool, provable: bool) -> str:
    if cancelled:
        return "cancelled"
    if not provable:
        return "no set with any weight is bounded, so a better point far away cannot be ruled out"
    return "rounding keeps the gap from closing"

"""The proved answer to the Euclidean sum: chooses the method and the bound."""

import math

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.problem.anchoring import MAX_ANCHORINGS, anchored_near
from heron_gui.problem.search_radius import SublevelBound, sublevel_bound
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers.euclidean import geometric_median, multipliers, precompile
from heron_gui.solvers.euclidean.dual_bound import dual_bound
from heron_gui.solvers.euclidean.multipliers import MethodOfMultipliers
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, OPEN_GAP, TOO_COARSE, Proof, proof_within_rounding, result_of

_WORK_PER_CALL = 2_000_000  # rows × dimension² between looks at `cancel`, some 20 ms
_USELESS_RADIUS = 1e6  # times the mean distance: the gradient's rounding alone would then keep the gap open
_GUESS_FACTOR = 100.0  # without a useful radius, steer by this many times the scene's size
_PROGRESS_DIGITS = 12  # of the gap, at which progress would be complete

_FAR_OPTIMUM = "the sets are unbounded or huge and all but parallel, so a better point may lie far away"


class _Monitor:
    """Counts passes over the sets, reports progress, and asks whether to cancel."""

    def __init__(self, progress: Progress | None, cancel: Cancel | None) -> None:
        self._progress, self._cancel, self._done = progress, cancel, 0.0
        self.passes, self.cancelled = 0, False

    def may_continue(self) -> bool:
        self.cancelled = self.cancelled or bool(self._cancel and self._cancel())
        return not self.cancelled

    def report(self, value: float, lower_bound: float, residual: float = 1.0) -> None:
        """Progress is the digits won, by the gap or else by the gradient over the total weight."""
        if self._progress:
            gap = max((value - lower_bound) / (value or 1.0), 10.0**-_PROGRESS_DIGITS)
            digits = max(-math.log10(gap), -0.5 * math.log10(min(residual or 1.0, 1.0)))
            self._done = max(self._done, min(digits / _PROGRESS_DIGITS, 0.99))
            self._progress(self._done)


def compile_ahead() -> None:
    """For a program that will soon solve, and has other things to do first."""
    if multipliers.is_uncached():
        precompile.begin(multipliers.compile_alone)


def solve_certified(scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None) -> Result:
    monitor = _Monitor(progress, cancel)
    proof = _solve_from(scene, packed_problem(scene).mean_anchor, monitor)
    if not proof.holds and proof.obstacle == TOO_COARSE and not monitor.cancelled:
        # Along huge sets many points may be optimal, and doubles are finest near the origin.
        origin = np.zeros(scene.dimension)
        again = _solve_from(anchored_near(scene, origin, 0.0), origin, monitor)
        proof = again if again.holds else proof
    if progress and not monitor.cancelled:
        progress(1.0)
    return result_of(
        proof._replace(obstacle=CANCELLED) if monitor.cancelled else proof, "certified", monitor.passes
    )


def _solve_from(scene: Scene, start: Array, monitor: _Monitor) -> Proof:
    packed = packed_problem(scene)
    if scene.constraint is None and packed.total_weight and geometric_median.suits(packed):
        for estimate in geometric_median.estimates(packed, start.copy()):
            monitor.passes += 1
            monitor.report(estimate.value, estimate.lower_bound)
            if estimate.proved or not monitor.may_continue():
                return Proof(estimate.x, estimate.value, estimate.lower_bound, RELATIVE_GAP * estimate.value)
            start = estimate.x
    for _ in range(MAX_ANCHORINGS):
        proof = _run_multipliers(scene, packed_problem(scene).project(start), monitor)
        anchored = anchored_near(scene, proof.x, proof.value)
        if anchored is scene:
            return proof
        scene, start = anchored, proof.x
    return proof._replace(obstacle=TOO_COARSE)


def _run_multipliers(scene: Scene, start: Array, monitor: _Monitor) -> Proof:
    packed, dim = packed_problem(scene), scene.dimension
    value, active_weight, _ = packed.evaluate(start)
    if value == 0:
        return Proof(start, 0.0, 0.0, 0.0)
    radius, length = sublevel_bound(scene, value), value / active_weight
    guessed = False
    if radius.radius(value) > _USELESS_RADIUS * length:
        guess = _GUESS_FACTOR * (length + float(np.median(np.abs(packed.target_anchors - start).max(axis=1))))
        if guess < radius.radius(value):  # nothing is claimed from a guess
            radius, guessed = SublevelBound(guess, 0.0), True
    method = MethodOfMultipliers(packed, start, radius)
    state = method.state
    precompile.finish()
    while not state["finished"] and monitor.may_continue():
        method.advance(1 + _WORK_PER_CALL // ((packed.target_rows + dim) * dim * dim))
        if state["finished"] and guessed and state["value"] > state["allowance"]:
            # Between sets that are all but parallel, x can leave the guessed radius.
            travelled = math.dist(method.best_point, start)
            if travelled > state["radius_base"]:
                method.resume_with(SublevelBound(_GUESS_FACTOR * travelled, 0.0))
        monitor.report(state["value"], state["lower_bound"], state["last_residual"] / packed.total_weight)
    monitor.passes += int(state["passes"])
    value, rounding = float(state["value"]), float(state["allowance"])
    lower_bound = 0.0 if guessed else float(state["lower_bound"])
    if state["finished"] and value - lower_bound > RELATIVE_GAP * value + rounding:
        lower_bound = max(lower_bound, dual_bound(scene, method.dual_vectors(), method.offsets()))
    obstacle = _FAR_OPTIMUM if guessed else OPEN_GAP
    return proof_within_rounding(scene, method.best_point, value, lower_bound, rounding, obstacle)

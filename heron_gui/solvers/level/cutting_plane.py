"""The proved answer with several constraints, the largest distance or another norm."""

import math

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.packed import distances
from heron_gui.problem.anchoring import MAX_ANCHORINGS, anchored_near
from heron_gui.problem.cost_function import NormCost
from heron_gui.problem.metric import metric_of
from heron_gui.problem.region import common_region_of
from heron_gui.problem.search_radius import search_radius
from heron_gui.scene import Scene, constraints_of, packed_problem
from heron_gui.sets.cone import Cone, nonnegative_least_squares
from heron_gui.solvers.euclidean.certified import solve_certified
from heron_gui.solvers.iterative.base import is_euclidean_sum
from heron_gui.solvers.level.level_method import LevelMethod
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, NO_RADIUS, OPEN_GAP, proof_within_rounding, result_of

_FEW_TARGETS = 1000  # up to this many, the maximum is taken over all of them at every step
_NEW_RADIUS = 0.01  # once the value has fallen to this share, a smaller radius is worth finding
_MOST_AMPLIFICATION = 1e3  # the multipliers of constraints that only touch would excuse any gap
_DIGITS = 15  # of the gap, at which progress is complete
_ACTIVE = 1e-6  # a term so near to the largest may have a multiplier
_PASSES_PER_REPORT = 64  # also without a gain, since the window interrupts a solve through its reports


class _Search:
    """Runs the level method on a scene, with progress and cancellation."""

    def __init__(self, scene: Scene, start: Array, progress: Progress | None, cancel: Cancel | None) -> None:
        self._scene, self._progress, self._cancel = scene, progress, cancel
        self._function, region = NormCost(scene, metric_of(scene)), common_region_of(scene)
        self.method = LevelMethod(region.sets, self._function.objective.is_max, region.project(start))
        self.x, self.value, self.rounding = self.method.x.copy(), math.inf, 0.0
        self.radius, self._value_at_radius = math.inf, math.inf
        self.cancelled, self._done = False, 0.0

    def run(self) -> None:
        if self._function.objective.is_max and len(self._function.weights) > _FEW_TARGETS:
            self._minimise_by_active_set()
        else:
            self._minimise(self._function.sets)

    def _take_point(self, value: float, rounding: float) -> None:
        """Note the method's point, at which the whole objective is `value`."""
        if value < self.value:
            self.x, self.value, self.rounding = self.method.x.copy(), value, rounding
        if 0 < value < _NEW_RADIUS * self._value_at_radius:
            self.radius, self._value_at_radius = search_radius(self._scene, self.x, value + rounding), value
            self.method.enclose(self.x, self.radius)

    def _minimise(self, targets: distances.SetArrays) -> None:
        method, is_whole = self.method, targets is self._function.sets
        method.start(targets)
        while True:
            if is_whole and method.value < self.value:
                self._take_point(method.value, method.rounding)
            self.cancelled = bool(self._cancel and self._cancel())
            if self.cancelled or not method.step():
                return
            if self._progress and 0 < self.value < math.inf:
                gap = max(1 - method.lower_bound / self.value, 10.0**-_DIGITS)
                done = -math.log10(gap) / (_DIGITS + 1)
                if done > self._done or method.passes % _PASSES_PER_REPORT == 0:
                    self._done = max(done, self._done)
                    self._progress(self._done)

    def _minimise_by_active_set(self) -> None:
        """Clarkson's method: solve for a sample of the targets, add those left too far, and repeat."""
        sets, dimension = self._function.sets, self._scene.dimension
        count = len(sets.weights)
        sample_size = math.isqrt(count * (dimension + 1))
        rows = np.arange(0, count, max(count // sample_size, 1))
        while True:
            terms = self._function.terms(self.method.x)
            farthest = np.array([terms.argmax()])
            is_first = self.value == math.inf
            value, _, rounding = self._function.evaluate(self.method.x, farthest)
            self._take_point(value, rounding)
            if self.cancelled or not (is_first or value > self.method.value + rounding):
                return
            too_far = farthest if is_first else np.flatnonzero(terms > self.method.value)
            rows = np.concatenate([rows, farthest, too_far[:: 1 + len(too_far) // (4 * sample_size)]])
            self._minimise(distances.select_rows(sets, rows))


def solve_cutting_plane(
    scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None
) -> Result:
    """Raises `SceneError` if the constraints have no common point."""
    start, passes = packed_problem(scene).mean_anchor, 0
    for attempt in range(MAX_ANCHORINGS):
        search = _Search(scene, start, None if attempt else progress, cancel)
        search.run()
        passes += search.method.passes
        if search.cancelled or (anchored := anchored_near(scene, search.x)) is scene:
            break
        scene, start = anchored, search.x
    if progress and not search.cancelled:
        progress(1.0)
    x, value, method = search.x, search.value, search.method
    rounding = 2 * search.rounding + min(2 * method.bound_rounding, _MOST_AMPLIFICATION * search.rounding)
    obstacle = CANCELLED if search.cancelled else NO_RADIUS if search.radius == math.inf else OPEN_GAP
    bound = method.lower_bound
    if obstacle == NO_RADIUS and value > 0:
        bound = max(bound, _bound_by_weighted_sum(scene, x, value))
    proof = proof_within_rounding(scene, x, value, bound, rounding, obstacle)
    return result_of(proof, "certified", passes)


def _bound_by_weighted_sum(scene: Scene, x: Array, value: float) -> float:
    """A maximum is at least any mean of its terms, and the solver for sums needs no search radius."""
    function, constraints = NormCost(scene, metric_of(scene)), constraints_of(scene)
    if not (function.objective.is_max and is_euclidean_sum(scene.changed(objective="sum"))):
        return 0.0
    lengths, _, normals = function.projections(x)
    rows = np.flatnonzero(function.weights * lengths >= (1 - _ACTIVE) * value)
    weights, near = (
        function.weights[rows] / function.weights[rows].max(),
        _ACTIVE * float(lengths[rows].min()),
    )
    cone = Cone.sum_of(len(x), [one.normal_cone(x - one.packed.anchor, near) for one in constraints])
    vectors = np.vstack([weights[:, None] * normals[rows], cone.rays, cone.lines, -cone.lines])
    table = np.column_stack([vectors, np.arange(len(vectors)) < len(rows)])
    shares = nonnegative_least_squares(table, np.append(0 * x, 1.0))[: len(rows)]
    terms = zip(rows.tolist(), (function.weights[rows] * shares / shares.sum()).tolist(), strict=True)
    targets = [
        scene.targets[packed_problem(scene).target_of(row)].changed(weight=weight) for row, weight in terms
    ]
    return solve_certified(Scene(targets, scene.constraint)).lower_bound

"""The level method of Lemaréchal, Nemirovskii and Nesterov: cutting planes, kept steady by projection.

Each step picks a level between the bounds, and projects the best point onto the polyhedron where no cut
exceeds that level. If the polyhedron is empty, its multipliers raise the lower bound. If not, the point
gives a new cut and perhaps a lower value. `docs/methods.md` has the argument.
"""

import math

import numpy as np

from heron_gui.common.numerics import EPSILON, RELATIVE_GAP, UNDERFLOW, Array
from heron_gui.kernels.compiler import entry, pointer, pointer_offset
from heron_gui.packed.distances import SetArrays, linearisation, work_space
from heron_gui.packed.evaluation import rounding_unit
from heron_gui.problem.cuts import Cuts, add_cut, combine_cuts, empty_cuts, project_onto_cuts
from heron_gui.problem.intersection import project_onto_sets

_MARGIN = 1.0  # cuts are loosened by their typical rounding, so that rounding alone empties nothing
_LEVEL_SHARE = 0.3  # of the gap, above the lower bound
_LEAST_LEVEL_SHARE = 1e-8
_EXACT_MODEL = 1e-3  # a value this near its level, as a share of the gap, shows the cuts to be exact there
_GAIN = 0.95  # the gap must shrink to this share to count as a gain
_IDLE_STEPS = 20  # for each dimension and one more: so many steps without gain end the search
_IDLE_STEPS_ONCE_PROVED = 2
_GUESSED_RADIUS = 1e9  # in typical distances: steers the search when no radius is known

_BEST, _TRIAL, _SLOPE = range(3)


@entry
def _project_onto_level(
    cuts: Cuts, vectors: Array, level: float, radius: float
) -> tuple[bool, tuple[float, float, float, float]]:
    """Whether there is a projection, which becomes the trial point, and `combine_cuts` if there is none."""
    dim, best = vectors.shape[1], pointer(vectors)
    trial = pointer_offset(best, _TRIAL * dim)
    found, count = project_onto_cuts(cuts, best, level, _MARGIN, radius, trial)
    for j in range(dim):
        trial[j] += best[j]
    return found, combine_cuts(cuts, 0 if found else count, best, pointer_offset(best, _SLOPE * dim))


@entry
def _cut_at_trial(
    targets: SetArrays, is_max: bool, constraints: SetArrays, cuts: Cuts, vectors: Array, work: Array
) -> tuple[float, float, float]:
    """Move the trial point into Ω and add its cuts. Returns its value, which is infinite if no point of Ω
    was found, the rounding in that, and the weight of the terms that make it up."""
    dim = vectors.shape[1]
    trial, slope = (
        pointer_offset(pointer(vectors), _TRIAL * dim),
        pointer_offset(pointer(vectors), _SLOPE * dim),
    )
    for j in range(dim):  # at the origin, a least value of 0 could be approached for ever
        if abs(trial[j]) < UNDERFLOW:
            trial[j] = 0.0
    left = project_onto_sets(constraints, cuts, trial, slope, work)
    if left == np.inf:
        return np.inf, 0.0, 0.0
    value, active_weight, size = linearisation(targets, is_max, trial, slope, work)
    if abs(slope[0]) < EPSILON * EPSILON * active_weight:  # a cut needs a normal, and this is below rounding
        slope[0] = EPSILON * EPSILON * active_weight
    if value > 0.0:
        add_cut(cuts, np.bool_(True), trial, slope, (value, size, active_weight))
    origin_distance = 0.0
    for j in range(dim):
        origin_distance += abs(trial[j])
    rounding = rounding_unit(dim) * size + (EPSILON * origin_distance + left + UNDERFLOW) * active_weight
    return value, rounding, active_weight


class LevelMethod:
    """The best point `x`, its `value`, a `lower_bound` on the least value, and the cuts that gave them."""

    def __init__(self, constraints: SetArrays, is_max: bool, start: Array) -> None:
        self._dimension = len(start)
        self._constraints, self._is_max = constraints, is_max
        self._cuts, self._work = empty_cuts(self._dimension), work_space(self._dimension)
        self._vectors = np.tile(start, (3, 1))
        self._ball = (start.tolist(), math.inf)
        self._floor = 0.0  # no level up to this is worth trying; unlike the bound, it is not proved
        self.x = self._vectors[_BEST]
        self.lower_bound = 0.0
        self.bound_rounding = 0.0  # what was taken off the bound for rounding
        self.passes = 0

    def enclose(self, centre: Array, radius: float) -> None:
        """Say that some optimum lies in this ball. Without one, the lower bound stays 0."""
        self._ball = (centre.tolist(), radius)

    def start(self, targets: SetArrays) -> None:
        """Begin from x. Cuts and bounds are kept, so earlier targets must be among the new ones."""
        self._targets = targets
        self._share, self._idle, self._gap_at_gain = _LEVEL_SHARE, 0, math.inf
        self.value, self.rounding, self._length = math.inf, 0.0, 0.0
        self._vectors[_TRIAL] = self.x
        self._evaluate_trial()

    def _evaluate_trial(self) -> float:
        value, rounding, active_weight = _cut_at_trial(
            self._targets, self._is_max, self._constraints, self._cuts, self._vectors, self._work
        )
        self.passes += 1
        if value < self.value:
            self.x[:] = self._vectors[_TRIAL]
            self.value, self.rounding, self._length = value, rounding, value / (active_weight or 1.0)
        return value

    def _is_finished(self, gap: float) -> bool:
        if self._length < UNDERFLOW:  # such distances have no digits left to gain
            return True
        # A proved gap fixes only half of the digits of x, so the search goes on down to rounding.
        self._idle += 1
        if gap <= _GAIN * self._gap_at_gain:
            self._idle, self._gap_at_gain = 0, gap
        proved = self.value - self.lower_bound <= RELATIVE_GAP * self.value
        patience = (_IDLE_STEPS_ONCE_PROVED if proved else _IDLE_STEPS) * (self._dimension + 1)
        return not 2 * EPSILON * self.value < gap < math.inf or self._idle > patience

    def step(self) -> bool:
        """Try one level. Returns False once nothing more can be gained."""
        gap = self.value - self._floor
        if self._is_finished(gap):
            return False
        level = self._floor + self._share * gap
        radius = self._ball[1] + math.dist(self._ball[0], self.x.tolist())
        steering = radius if radius < math.inf else _GUESSED_RADIUS * self._length
        found, (height, slope, size, slope_size) = _project_onto_level(
            self._cuts, self._vectors, level, steering
        )
        if found:
            is_exact = self._evaluate_trial() - level <= _EXACT_MODEL * gap
        else:
            bound, noise = height - slope * steering, EPSILON * (size + slope_size * steering)
            rounding = (self._dimension + 8) * noise
            if radius < math.inf and bound - rounding > self.lower_bound:
                self.lower_bound, self.bound_rounding = bound - rounding, rounding
            self._floor = max(level, bound - noise)
            if bound - noise > level:
                return True
            is_exact = False
        # Where the objective is piecewise linear, levels close to the bound reach its vertex in a few steps.
        self._share = max(self._share**2, _LEAST_LEVEL_SHARE) if is_exact else _LEVEL_SHARE
        return True

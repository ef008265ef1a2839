"""How near a point must be to a set, or a term to the maximum, to count as active."""

import math

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.problem.cost_function import CostFunction
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import ClosedSet

_OF_DISTANCE = 1e-7  # of the distance to a typical target
_OF_RADIUS = 1e-6  # of a set's own size, so that a tiny set keeps its corners apart
_ROUNDING = 1e-13  # of the mean distance; shorter ones say nothing of the scene's size
_SAMPLE = 256  # targets that give the typical distance


class ActiveTolerance:
    """A share of the scene's own size about x, and never less than rounding."""

    def __init__(self, scene: Scene, function: CostFunction, x: Array, distances: Array) -> None:
        self._scene, self._function, self._distances = scene, function, distances
        mean = float(function.weights @ distances) / (function.total_weight or 1.0)
        sample = np.sort(distances[:: 1 + len(distances) // _SAMPLE])
        sample = sample[sample > _ROUNDING * mean]
        self._near = _OF_DISTANCE * min(mean, float(sample[len(sample) // 2])) if len(sample) else 0.0
        self._unit = 4 * (len(x) + 8) * EPSILON
        self._origin_distance = float(np.abs(x).sum())
        self.typical = self._near + 2 * self._unit * self._origin_distance

    def _of(self, radius: float, anchor: Array) -> float:
        rounding = self._unit * (self._origin_distance + float(np.abs(anchor).sum()))
        return min(self._near, _OF_RADIUS * (radius or math.inf)) + rounding

    def of_set(self, shape: ClosedSet) -> float:
        return self._of(shape.packed.bounding_radius, np.array(shape.packed.anchor))

    def of_row(self, row: int) -> float:
        target = self._scene.targets[packed_problem(self._scene).target_of(row)]
        return self._of(target.packed.bounding_radius, self._function.anchors[row])

    def touching(self) -> NDArray[np.bool_]:
        """Which targets hold x."""
        anchors = self._function.anchors
        widest = anchors.shape[1] * max(anchors.max(), -anchors.min())
        touching = self._distances <= self._near + self._unit * (self._origin_distance + widest)
        close = np.flatnonzero(touching)
        for row in close[self._distances[close] > 0].tolist():
            touching[row] = self._distances[row] <= self.of_row(row)
        return touching

    def farthest(self, rounding: float) -> NDArray[np.bool_]:
        """Which targets attain the largest wᵢ·dᵢ, whose rounding is given."""
        weights = self._function.weights
        terms = weights * self._distances
        top = terms.argmax()
        return (terms + (weights + weights[top]) * self.typical + 2 * rounding >= terms[top]) & (weights > 0)

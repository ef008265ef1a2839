"""The function that a scene minimises for one facility."""

from typing import Protocol

from numpy.typing import ArrayLike

from heron_gui.kernels.packed import Evaluation, Projections
from heron_gui.numerics import Array
from heron_gui.scene import Scene, packed_problem


class Objective(Protocol):
    """Arrays have a row for each target, or site of a cloud, in the scene's order."""

    @property
    def weights(self) -> Array: ...

    @property
    def total_weight(self) -> float: ...

    @property
    def anchors(self) -> Array:
        """A point of each target. Adding `projections(x).offsets` gives the points nearest to x."""

    def values(self, points: ArrayLike) -> Array:
        """The objective at each of many points."""

    def evaluate(self, x: ArrayLike) -> Evaluation: ...

    def projections(self, x: ArrayLike) -> Projections:
        """Each target's distance from x, its nearest point and the distance's gradient."""


class EuclideanSum:
    """The paper's objective, D(x) = Σ wᵢ·d(x; Ωᵢ), by the compiled kernels."""

    def __init__(self, scene: Scene) -> None:
        self._packed = packed_problem(scene)
        self.weights, self.anchors = self._packed.weights[:-1], self._packed.anchors[:-1]
        self.total_weight = self._packed.total_weight

    def values(self, points: ArrayLike) -> Array:
        return self._packed.values(points)

    def evaluate(self, x: ArrayLike) -> Evaluation:
        return self._packed.evaluate(x)

    def projections(self, x: ArrayLike) -> Projections:
        return self._packed.projections(x)


def objective_of(scene: Scene) -> Objective:
    return EuclideanSum(scene)

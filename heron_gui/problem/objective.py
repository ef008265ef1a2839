"""The function that a scene minimises for one facility."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.errors import SceneError
from heron_gui.kernels.packed import Evaluation, Projections
from heron_gui.numerics import EPSILON, Array
from heron_gui.problem import distances
from heron_gui.problem.geodesic import GeodesicObjective
from heron_gui.problem.support import unsupported_norm
from heron_gui.scene import Scene, is_geodesic, packed_problem


class Objective(Protocol):
    """Arrays have a row for each target, or site of a cloud, in the scene's order."""

    @property
    def is_max(self) -> bool:
        """Whether it is the largest of the terms wᵢ·dᵢ, and not their sum."""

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


def value_and_subgradient(objective: Objective, x: ArrayLike) -> tuple[float, Array]:
    """The subgradient is Σ wᵢaᵢ, or for a maximum wᵢaᵢ of the first target that attains it."""
    projections, weights = objective.projections(x), objective.weights
    if not objective.is_max:
        return float(weights @ projections.distances), weights @ projections.normals
    row = (weights * projections.distances).argmax()
    return float(weights[row] * projections.distances[row]), weights[row] * projections.normals[row]


def lipschitz_constant(objective: Objective) -> float:
    """How fast the objective can change with distance: the total weight, or for a maximum the largest."""
    return float(objective.weights.max(initial=0.0)) if objective.is_max else objective.total_weight


class EuclideanSum:
    """The paper's objective, D(x) = Σ wᵢ·d(x; Ωᵢ), by the vectorised kernels."""

    is_max = False

    def __init__(self, scene: Scene) -> None:
        self._packed = packed_problem(scene)
        self.weights, self.anchors = self._packed.target_weights, self._packed.target_anchors
        self.total_weight = self._packed.total_weight

    def values(self, points: ArrayLike) -> Array:
        return self._packed.values(points)

    def evaluate(self, x: ArrayLike) -> Evaluation:
        return self._packed.evaluate(x)

    def projections(self, x: ArrayLike) -> Projections:
        return self._packed.projections(x)


class NormObjective:
    """The sum or the largest of wᵢ·d(x; Ωᵢ), in any norm."""

    def __init__(self, scene: Scene) -> None:
        if reason := unsupported_norm(scene):
            raise SceneError(reason)
        packed = packed_problem(scene)
        self.is_max = scene.objective == "max"
        self.sets = distances.set_arrays(packed, scene.norm)
        self.weights, self.anchors = self.sets.weights, self.sets.anchors
        self.total_weight = packed.total_weight
        self._dimension = scene.dimension
        self._is_euclidean_cloud = scene.norm == "euclidean" and not packed.target_radii.any()

    def _points(self, coordinates: ArrayLike) -> Array:
        return np.array(coordinates, dtype=float, order="C").reshape(-1, self._dimension)

    def _linearise(self, sets: distances.SetArrays, points: Array) -> Array:
        results, gradient = np.empty((len(points), 3)), np.empty(self._dimension)
        work = distances.work_space(self._dimension)
        distances.linearise(sets, self.is_max, points, gradient, results, work)
        return results

    def values(self, points: ArrayLike) -> Array:
        return self._linearise(self.sets, self._points(points))[:, 0]

    def evaluate(self, x: ArrayLike) -> Evaluation:
        return self.evaluate_rows(x, None)

    def evaluate_rows(self, x: ArrayLike, rows: NDArray[np.intp] | None) -> Evaluation:
        """As if there were no other targets."""
        point, sets = self._points(x), self.sets if rows is None else distances.select_rows(self.sets, rows)
        value, active_weight, size = self._linearise(sets, point)[0].tolist()
        rounding = EPSILON * ((self._dimension + 8) * size + float(np.abs(point).sum()) * active_weight)
        return Evaluation(value, active_weight, rounding)

    def terms(self, x: ArrayLike) -> Array:
        """Each wᵢ·dᵢ."""
        point, terms = self._points(x)[0], np.empty(len(self.weights))
        if self._is_euclidean_cloud:
            distances.distances_to_points(self.anchors, point, terms)
        else:
            unwanted = np.empty((0, self._dimension))
            distances.measure(
                self.sets, point, terms, unwanted, unwanted, distances.work_space(self._dimension)
            )
        terms *= self.weights
        return terms

    def projections(self, x: ArrayLike) -> Projections:
        shape = self.anchors.shape
        found = Projections(np.empty(shape[0]), np.empty(shape), np.empty(shape))
        distances.measure(self.sets, self._points(x)[0], *found, distances.work_space(self._dimension))
        return found


def objective_of(scene: Scene) -> Objective:
    """Raises `SceneError` if the scene's norm is not known for one of its targets."""
    if is_geodesic(scene):
        return GeodesicObjective(scene)
    if scene.objective == "sum" and scene.norm == "euclidean":
        return EuclideanSum(scene)
    return NormObjective(scene)


def symbol_of(scene: Scene) -> str:
    """The objective's letter: D for the sum of distances, R for the radius that reaches every target."""
    return "R" if scene.objective == "max" else "D"

"""The function that a scene minimises for one facility."""

from abc import ABC, abstractmethod
from collections import deque
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.errors import SceneError
from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING, EQUATORIAL_RADIUS, POLAR_RADIUS
from heron_gui.geo.geodesic import Positions
from heron_gui.geo.projection import MapProjection
from heron_gui.packed import distances
from heron_gui.packed.problem import Evaluation, Projections
from heron_gui.problem.metric import Globe, Metric, metric_of
from heron_gui.problem.objective import objective_of
from heron_gui.scene import Scene, packed_problem

_PAIRS_PER_CALL = 50_000  # of a point and a site on the globe; the arrays then stay in the processor's cache
_REMEMBERED_POINTS, _MOST_REMEMBERED_SITES = 2, 300_000


class CostFunction(ABC):
    """Arrays have a row for each target, or site of a cloud, in the scene's order."""

    def __init__(self, scene: Scene, metric: Metric) -> None:
        self.metric, self.objective, self._packed = metric, objective_of(scene), packed_problem(scene)
        self.weights, self.total_weight = self._packed.target_weights, self._packed.total_weight
        self.anchors = self._packed.target_anchors  # `projections(x).offsets` lead to the nearest points

    @abstractmethod
    def values(self, points: ArrayLike) -> Array:
        """The cost at each of many points."""

    @abstractmethod
    def evaluate(self, x: ArrayLike) -> Evaluation: ...

    @abstractmethod
    def projections(self, x: ArrayLike) -> Projections:
        """Each target's distance from x, its nearest point and the distance's gradient."""

    def nearest(self, positions: Array) -> tuple[NDArray[np.intp], Array]:
        """Each target's nearest position, the first of them in a tie, and its distance."""
        nearest, least = np.zeros(len(self.weights), np.intp), np.full(len(self.weights), np.inf)
        if len(positions) > 1 and self._packed.has_only_points:
            distances.nearest_positions(
                self.anchors, np.array(positions, order="C"), float(self.metric.order), nearest
            )
            return nearest, self.served(positions, nearest)[0]
        for facility, position in enumerate(positions):
            lengths = self.projections(position).distances
            np.putmask(nearest, lengths < least, facility)
            np.minimum(least, lengths, out=least)
        return nearest, least

    def served(self, positions: Array, assignment: NDArray[np.intp]) -> tuple[Array, Array]:
        """Each target's distance from the position that it is assigned to, and its point nearest to that."""
        if len(positions) > 1 and self._packed.has_only_points:  # one pass, and not one for each facility
            return np.linalg.norm(
                self.anchors - positions[assignment], self.metric.order, axis=1
            ), self.anchors
        if len(positions) == 1:
            lengths, offsets, _ = self.projections(positions[0])
            return lengths, self.anchors if self._packed.has_only_points else self.anchors + offsets
        lengths, points = np.zeros(len(self.weights)), self.anchors.copy()
        for facility in np.flatnonzero(np.bincount(assignment)):
            rows, projections = assignment == facility, self.projections(positions[facility])
            lengths[rows] = projections.distances[rows]
            points[rows] += projections.offsets[rows]
        return lengths, points

    def value_and_subgradient(self, x: ArrayLike) -> tuple[float, Array]:
        """The subgradient is Σ wᵢaᵢ, or for a maximum wᵢaᵢ of the first target that attains it."""
        projections, weights = self.projections(x), self.weights
        if not self.objective.is_max:
            return float(weights @ projections.distances), weights @ projections.normals
        row = (weights * projections.distances).argmax()
        return float(weights[row] * projections.distances[row]), weights[row] * projections.normals[row]

    @property
    def lipschitz_constant(self) -> float:
        """How fast the cost can change with distance: the total weight, or for a maximum the largest."""
        return float(self.weights.max(initial=0.0)) if self.objective.is_max else self.total_weight


class EuclideanSum(CostFunction):
    """The paper's D(x) = Σ wᵢ·d(x; Ωᵢ), by the vectorised kernels."""

    def values(self, points: ArrayLike) -> Array:
        return self._packed.values(points)

    def evaluate(self, x: ArrayLike) -> Evaluation:
        return self._packed.evaluate(x)

    def projections(self, x: ArrayLike) -> Projections:
        return self._packed.projections(x)


class NormCost(CostFunction):
    """The sum or the largest of wᵢ·d(x; Ωᵢ), in any norm."""

    def __init__(self, scene: Scene, metric: Metric) -> None:
        super().__init__(scene, metric)
        if reason := metric.refusal(scene):
            raise SceneError(reason)
        self.sets, self._dimension = distances.set_arrays(self._packed, metric.name), scene.dimension

    def _points(self, coordinates: ArrayLike) -> Array:
        return np.array(coordinates, dtype=float, order="C").reshape(-1, self._dimension)

    def _linearise(self, sets: distances.SetArrays, points: Array) -> Array:
        results, gradient = np.empty((len(points), 3)), np.empty(self._dimension)
        work = distances.work_space(self._dimension)
        distances.linearise(sets, self.objective.is_max, points, gradient, results, work)
        return results

    def values(self, points: ArrayLike) -> Array:
        return self._linearise(self.sets, self._points(points))[:, 0]

    def evaluate(self, x: ArrayLike, rows: NDArray[np.intp] | None = None) -> Evaluation:
        """With `rows`, as if there were no other targets."""
        point, sets = self._points(x), self.sets if rows is None else distances.select_rows(self.sets, rows)
        value, active_weight, size = self._linearise(sets, point)[0].tolist()
        rounding = EPSILON * ((self._dimension + 8) * size + float(np.abs(point).sum()) * active_weight)
        return Evaluation(value, active_weight, rounding)

    def terms(self, x: ArrayLike) -> Array:
        """Each wᵢ·dᵢ."""
        point, terms = self._points(x)[0], np.empty(len(self.weights))
        if self.metric.is_euclidean and self._packed.has_only_points:
            distances.distances_to_points(self.anchors, point, terms)
        else:
            unwanted, work = np.empty((0, self._dimension)), distances.work_space(self._dimension)
            distances.measure(self.sets, point, terms, unwanted, unwanted, work)
        terms *= self.weights
        return terms

    def projections(self, x: ArrayLike) -> Projections:
        shape = self.anchors.shape
        found = Projections(np.empty(shape[0]), np.empty(shape), np.empty(shape))
        distances.measure(self.sets, self._points(x)[0], *found, distances.work_space(self._dimension))
        return found


class _Sites:
    """A map's sites on the globe, with the geodesics from the latest points. A drag asks for them often."""

    def __init__(self, projection: MapProjection, anchors: Array, sites: Positions) -> None:
        self.projection, self.anchors, self.sites = projection, anchors, sites
        self.paths_from = lru_cache(_REMEMBERED_POINTS)(
            lambda x: geodesic.inverse(_on_globe(projection, x), sites)
        )


_latest_sites: deque[_Sites] = deque(maxlen=2)


def _on_globe(projection: MapProjection, points: ArrayLike) -> Positions:
    return geodesic.direct(Positions.from_degrees((projection.longitude, projection.latitude)), points)


def _sites_of(projection: MapProjection, anchors: Array) -> _Sites:
    for known in _latest_sites.copy():
        if known.projection == projection and np.array_equal(known.anchors, anchors):
            return known
    sites = _Sites(projection, anchors, _on_globe(projection, anchors))
    if len(anchors) <= _MOST_REMEMBERED_SITES:
        _latest_sites.append(sites)
    return sites


class GeodesicCost(CostFunction):
    """The sum or the largest of wᵢ·dᵢ on the globe, for points in kilometres on the scene's plane.

    Gradients are unit vectors in the projection's `local_frame` at x, so they show true angles and are not
    derivatives by the plane's coordinates.
    """

    def __init__(self, scene: Scene, metric: Globe) -> None:
        super().__init__(scene, metric)
        self.projection = metric.projection
        self._remembered = _sites_of(self.projection, self.anchors)
        self.sites = self._remembered.sites

    def positions(self, points: ArrayLike) -> Positions:
        """Where points of the scene's plane lie on the globe."""
        return _on_globe(self.projection, points)

    def _paths_from(self, x: ArrayLike) -> geodesic.Geodesics:
        return self._remembered.paths_from(tuple(np.ravel(x).tolist()))

    def values(self, points: ArrayLike) -> Array:
        positions, combined = self.positions(points), self.objective.combined
        many, few = (self.sites, positions) if len(self.sites) >= len(positions) else (positions, self.sites)
        values = np.zeros(len(positions))
        step = 1 + _PAIRS_PER_CALL // max(len(many), 1)
        for first in range(0, len(few), step):  # the longer list is the one that is vectorised
            part = slice(first, first + step)
            lengths = geodesic.inverse_matrix(few[part], many).distances
            if many is self.sites:
                values[part] = combined(lengths * self.weights)
            else:
                values = combined(np.column_stack([values, lengths.T * self.weights[part]]))
        return values

    def evaluate(self, x: ArrayLike) -> Evaluation:
        lengths = self._paths_from(x).distances
        active = self.weights if lengths.all() else self.weights * (lengths > 0)
        weight = float(active.sum())
        if self.objective.is_max:
            return Evaluation(
                float((active * lengths).max()), weight, DISTANCE_ROUNDING * float(active.max())
            )
        return Evaluation(float((active * lengths).sum()), weight, DISTANCE_ROUNDING * weight)

    def projections(self, x: ArrayLike) -> Projections:
        lengths, east, north, _ = self._paths_from(x)
        normals = (self.projection.local_frame(x).T @ np.array([east, north])).T
        return Projections(lengths.copy(), np.broadcast_to(0.0, normals.shape), normals)

    def nearest(self, positions: Array) -> tuple[NDArray[np.intp], Array]:
        """Only the positions whose angle is nearly the least are measured exactly."""
        nearest, least = np.zeros(len(self.weights), np.intp), np.full(len(self.weights), np.inf)
        if not len(positions):
            return nearest, least
        origins, sites = self.positions(positions), self.sites.unit_vectors()
        vectors = origins.unit_vectors()
        distances.nearest_positions(sites, vectors, 2.0, nearest)
        # A chord grows more slowly than its angle, so the ratio of the radii holds for chords too.
        reach = np.linalg.norm(sites - vectors[nearest], axis=1) * (EQUATORIAL_RADIUS / POLAR_RADIUS)
        least_cosines, columns = 1 - reach**2 / 2 - 8 * EPSILON, np.ascontiguousarray(sites.T)
        for facility, vector in enumerate(vectors):
            rows = np.flatnonzero(vector @ columns >= least_cosines)
            lengths = geodesic.inverse(origins[facility], self.sites[rows]).distances
            nearer = lengths < least[rows]
            nearest[rows[nearer]], least[rows[nearer]] = facility, lengths[nearer]
        return nearest, least

    def served(self, positions: Array, assignment: NDArray[np.intp]) -> tuple[Array, Array]:
        if len(positions) == 1:
            return self._paths_from(positions).distances, self.anchors
        lengths, origins = np.zeros(len(self.weights)), self.positions(positions)
        for facility, rows in enumerate(rows_by_facility(assignment, len(positions))):
            lengths[rows] = geodesic.inverse(origins[facility], self.sites[rows]).distances
        return lengths, self.anchors


def rows_by_facility(assignment: NDArray[np.intp], count: int) -> list[NDArray[np.intp]]:
    """The targets of each of `count` facilities, in the scene's order."""
    order = np.argsort(assignment.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(order, np.bincount(assignment, minlength=count).cumsum()[:-1])


def cost_function_of(scene: Scene) -> CostFunction:
    """Raises `SceneError` if the scene's norm is not known for one of its targets."""
    metric = metric_of(scene)
    if isinstance(metric, Globe):
        return GeodesicCost(scene, metric)
    return (NormCost if objective_of(scene).is_max or not metric.is_euclidean else EuclideanSum)(
        scene, metric
    )

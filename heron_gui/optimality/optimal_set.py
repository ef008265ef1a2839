"""The set of all optimal points, where there is more than one."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from heron_gui.common.numerics import EPSILON, RELATIVE_GAP, Array
from heron_gui.errors import SceneError
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.objective import objective_of
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, as_constraint, constraints_of, counted_targets, packed_problem
from heron_gui.sets import HalfSpace, Point

_SMALLEST = 1e-3  # of the scene's length; a smaller optimal set counts as a point
_LARGEST = 100.0  # of the scene's extent; an optimal set that reaches so far counts as unbounded
_INSET = 5e-4  # a curved edge is followed to this share of the set's size
_FEW_CORNERS = 12  # with no more than these the edge may be straight, and is found exactly
_CUT_SLACK = 1e-12  # of the scene's length and of the value, so that rounding cuts off no optimal point
_LEAST_DEPTH = 1e-3  # of a point's distance from Ω; a shallower cut by the objective gains too little
_MOST_CUTS = 400
_BISECTIONS = 45
_NUDGE_WEIGHT = 1e-6  # of the total; it moves a unique optimum by about that share of the scene's length
_MOST_NUDGED_NUMBERS = 10_000  # targets times dimensions; two more solves must fit in a frame
_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])

HalfPlane: TypeAlias = tuple[Array, float]  # the offsets v from x* with ⟨normal, v⟩ ≤ bound


class OptimalSet(NamedTuple):
    """Points that are feasible and within the gap that "optimal" allows, and so is their convex hull.

    In the plane they are the corners of the whole optimal set, anticlockwise, or the two ends of a segment.
    In other dimensions they are two distinct optimal points, which only show that there are many.
    """

    points: Array
    bounded: bool


def _scene_extent(scene: Scene, x: Array) -> float:
    packed = packed_problem(scene)
    radius = np.nan_to_num(packed.bounding_radii, posinf=0.0).max()
    return float(np.abs(cost_function_of(scene).anchors - x).max() + radius) or 1.0


def _clipped(polygon: Array, half_plane: HalfPlane) -> Array:
    """One step of Sutherland and Hodgman's clipping."""
    excess = (polygon @ half_plane[0] - half_plane[1]).tolist()
    corners = []
    for index, here in enumerate(excess):
        before = excess[index - 1]
        if (before <= 0) != (here <= 0):
            start = polygon[index - 1]
            corners.append(start + before / (before - here) * (polygon[index] - start))
        if here <= 0:
            corners.append(polygon[index])
    return np.reshape(corners, (-1, 2))


class _CuttingPlanes:
    """Kelley's outer approximation of the optimal set, in offsets from a proved optimum."""

    def __init__(self, scene: Scene, x: Array, length: float) -> None:
        self._function, self._region, self._x = cost_function_of(scene), region_of(scene), x
        self._length, evaluation = length, self._function.evaluate(x)
        rounding = 8 * EPSILON * float(np.abs(x).max())
        self._slack = _CUT_SLACK * length + rounding
        self._feasible_within = RELATIVE_GAP * length + 4 * rounding
        value_slack = _CUT_SLACK * length * self._function.lipschitz_constant + 2 * evaluation.rounding
        self._cut_level = evaluation.value + value_slack
        self._optimal_level = evaluation.value * (1 + RELATIVE_GAP) + 2 * value_slack

    def cut(self, offset: Array) -> HalfPlane | None:
        """A half-plane that holds the optimal set but not this point, or None if the point is optimal."""
        point = self._x + offset
        nearest = self._region.project(point)
        distance = float(np.hypot(*(point - nearest)))
        value, subgradient = self._function.value_and_subgradient(nearest)
        if value <= self._optimal_level and distance <= self._feasible_within:
            return None
        bound = float(subgradient @ (nearest - self._x)) + self._cut_level - value
        # The objective's cut goes first, or the whole edge of Ω would be traced before it is cut away.
        is_deep = subgradient @ offset - bound > _LEAST_DEPTH * distance * np.hypot(*subgradient)
        if value > self._optimal_level and (is_deep or distance == 0):
            return subgradient, bound
        # A short difference is mostly rounding, so the normal is taken again from farther out.
        far = nearest + (point - nearest) * max(self._length / distance, 1)
        support = self._region.project(far)
        normal = (far - support) / (float(np.hypot(*(far - support))) or 1.0)
        return normal, float(normal @ (support - self._x)) + min(self._slack, distance / 2)

    def point_on_square(self, half_size: float) -> Array | None:
        """An optimal point on the edge of a square about x*, if there is one."""
        polygon = half_size * _SQUARE
        for _ in range(_MOST_CUTS):
            on_edge = polygon[np.abs(polygon).max(axis=1) >= half_size]
            if len(on_edge) == 0:
                break
            # The middle of what is left of one side, so that a thin set is found by bisection.
            axis = int(np.abs(on_edge[0]).argmax())
            middle = on_edge[on_edge[:, axis] == on_edge[0, axis]].mean(axis=0)
            if (half_plane := self.cut(middle)) is None:
                return middle
            polygon = _clipped(polygon, half_plane)
        return None

    def farthest_along(self, direction: Array, half_size: float) -> Array:
        """The last optimal point on a ray from x*, within a square about it."""
        inside, outside = np.zeros(2), direction * (half_size / np.abs(direction).max())
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self.cut(middle) is None else (inside, middle)
        return inside

    def corners(self, half_size: float) -> Array | None:
        """The optimal set within a square about x*. None if it could not be traced."""
        polygon, optimal = half_size * _SQUARE, dict[bytes, Array]()
        for _ in range(_MOST_CUTS):
            if len(polygon) == 0:
                break
            centre = polygon.mean(axis=0)
            farthest_first = polygon[np.argsort(-np.hypot(*(polygon - centre).T))]
            corner = next((corner for corner in farthest_first if corner.tobytes() not in optimal), None)
            if corner is None:
                return np.array([optimal[corner.tobytes()] for corner in polygon])
            inset = corner + _INSET * (centre - corner)
            if (half_plane := self.cut(corner)) is None:
                optimal[corner.tobytes()] = corner
            elif len(polygon) > _FEW_CORNERS and self.cut(inset) is None:
                optimal[corner.tobytes()] = inset
            else:
                polygon = _clipped(polygon, half_plane)
        return None


def _in_the_plane(scene: Scene, x: Array, length: float) -> OptimalSet | None:
    planes = _CuttingPlanes(scene, x, length)
    if (other := planes.point_on_square(_SMALLEST * length)) is None:
        return None
    half_size = _LARGEST * _scene_extent(scene, x)
    if (corners := planes.corners(half_size)) is None:  # rounding has cut a thin set away
        corners = np.array([planes.farthest_along(way, half_size) for way in (other, -other)])
    first = corners[np.linalg.norm(corners, axis=1).argmax()]
    second = corners[np.linalg.norm(corners - first, axis=1).argmax()]
    along, offsets = second - first, corners - first
    # The gap allows a segment a width of about its square root.
    if np.abs(offsets @ (-along[1], along[0])).max() <= _SMALLEST * length * np.hypot(*along):
        corners = np.array([first, second])
    return OptimalSet(x + corners, bool(np.abs(corners).max() < half_size * (1 - 2 * _INSET)))


def _nudged(scene: Scene, x: Array, direction: Array, length: float) -> Scene:
    """A scene whose answer is another optimum of this one, if there is any in that direction."""
    if objective_of(scene).is_max:  # a light target has no effect on a maximum, so x is cut off instead
        edge = x + 2 * _SMALLEST * length * direction / np.linalg.norm(direction)
        beyond = HalfSpace(tuple(edge.tolist()), tuple((-direction).tolist()))
        return scene.changed(constraint=as_constraint([*constraints_of(scene), beyond]))
    anchor = x + 4 * _scene_extent(scene, x) * direction
    weight = max(_NUDGE_WEIGHT * cost_function_of(scene).total_weight, 1e-100)
    return scene.changed(
        targets=[*counted_targets(scene), Point(tuple(anchor.tolist()), weight=weight)], weighted=True
    )


def _two_optima(
    scene: Scene, x: Array, length: float, optimum_of: Callable[[Scene], Array]
) -> OptimalSet | None:
    function = cost_function_of(scene)
    if len(function.weights) * scene.dimension > _MOST_NUDGED_NUMBERS:
        return None
    direction = np.random.default_rng(0).standard_normal(scene.dimension)
    value, _, rounding = function.evaluate(x)
    if value <= 4 * rounding:  # the sum is 0 at the same points, and a nudge takes it to their far end
        scene = scene.changed(objective="sum")
    for way in (direction, -direction):
        try:
            other = optimum_of(_nudged(scene, x, way, length))
        except SceneError:  # Ω has no point that way
            continue
        is_optimal = function.evaluate(other).value <= value * (1 + RELATIVE_GAP) + 4 * rounding
        if is_optimal and np.linalg.norm(other - x) > _SMALLEST * length:
            return OptimalSet(np.array([x, other]), True)
    return None


def optimal_set(scene: Scene, x: Array, optimum_of: Callable[[Scene], Array]) -> OptimalSet | None:
    """For a convex problem with the proved optimum `x`. None if no other optimal point is found."""
    function = cost_function_of(scene)
    value, _, rounding = function.evaluate(x)
    if 4 * rounding < value < rounding / RELATIVE_GAP:
        return None  # so far from the origin, rounding would pass for a flat optimum
    length = value / function.lipschitz_constant if value > 4 * rounding else _scene_extent(scene, x)
    if scene.dimension == 2:
        return _in_the_plane(scene, x, length)
    return _two_optima(scene, x, length, optimum_of)

"""The choice of subgradients aᵢ, and for a maximum of multipliers λᵢ, that comes nearest to the condition."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.optimality.active_tolerance import ActiveTolerance
from heron_gui.optimality.least_norm import TruncatedCone, least_norm_members
from heron_gui.packed.problem import Projections
from heron_gui.problem.cost_function import CostFunction
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets.cone import Cone, nonnegative_least_squares

_KINK = 1e-5  # a gradient that changes by more within the active tolerance has jumped
_NEGLIGIBLE = 1e-12  # of the weight
_LEAST_GAIN = 1e-9  # of the squared length; no subgradient can shorten the sum by more
_MOST_VERTICES = 20  # for each dimension and one more


class Choice(NamedTuple):
    subgradients: Array  # aᵢ
    multipliers: Array | None  # λᵢ of a maximum
    kinks: int  # the targets whose aᵢ had to be chosen from a set


class _Vertex(NamedTuple):
    """One subgradient of the objective, and the rows whose aᵢ it settles."""

    gradient: Array
    rows: NDArray[np.intp]
    subgradients: Array


def choose_for_euclidean_sum(
    scene: Scene,
    weights: Array,
    projections: Projections,
    touching: NDArray[np.bool_],
    cone: Cone,
    tolerance: ActiveTolerance,
) -> Choice:
    """On the edge of a target, ∂d is its normal cone cut to the unit ball."""
    subgradients, packed = projections.normals, packed_problem(scene)
    touched = np.flatnonzero(touching)
    subgradients[touched] = 0.0
    cones, rows_of_cones, sites = [], [], []
    for row in touched[weights[touched] > 0].tolist():
        target = scene.targets[packed.target_of(row)]
        if target.packed.bounding_radius == 0:
            sites.append(row)
        elif not (normals := target.normal_cone(projections.offsets[row], tolerance.of_row(row))).is_zero:
            cones.append(TruncatedCone(normals, weights[row]))
            rows_of_cones.append([row])
    if sites:  # sites that coincide act as one
        cones.append(TruncatedCone(Cone.everything(scene.dimension), weights[sites].sum()))
        rows_of_cones.append(sites)
    if cones:
        # No normal of Ω need be longer than Σwᵢ.
        of_region = [] if cone.is_zero else [TruncatedCone(cone, 2 * packed.total_weight)]
        members = least_norm_members(weights @ subgradients, cones + of_region)
        for member, truncated, rows in zip(members, cones, rows_of_cones, strict=False):
            subgradients[rows] = member / truncated.radius
    return Choice(subgradients, None, sum(map(len, rows_of_cones)))


def _jumps(function: CostFunction, normals: Array, nearby: Array) -> tuple[NDArray[np.intp], Array]:
    """The rows whose gradient at a nearby point is on the other side of a kink, and those gradients."""
    sampled = function.projections(nearby).normals
    rows = np.unique(np.flatnonzero(np.abs(sampled - normals) > _KINK) // len(nearby))
    rows = rows[function.weights[rows] > 0]
    return rows, sampled[rows]


def choose_for_sum(function: CostFunction, x: Array, normals: Array, cone: Cone, step: float) -> Choice:
    """In any norm. The subgradient furthest along a direction is the gradient a short `step` that way."""
    weights = function.weights
    gradient = weights @ normals

    def vertex_along(direction: Array) -> _Vertex:
        rows, sampled = _jumps(function, normals, x + step * direction)
        return _Vertex(gradient + weights[rows] @ (sampled - normals[rows]), rows, sampled)

    first = _Vertex(gradient, np.empty(0, np.intp), normals[:0])
    vertices, shares = _least_norm_combination(first, vertex_along, cone, function.total_weight)
    subgradients = normals.copy()
    for vertex, share in zip(vertices, shares, strict=True):
        subgradients[vertex.rows] += share * (vertex.subgradients - normals[vertex.rows])
    return Choice(subgradients, None, len(np.unique(np.concatenate([vertex.rows for vertex in vertices]))))


def choose_for_max(
    function: CostFunction, x: Array, normals: Array, farthest: NDArray[np.bool_], cone: Cone, step: float
) -> Choice:
    """∂ max is the convex hull of the farthest targets' wᵢ·∂d. With a `step` of 0 each ∂d is its gradient."""
    weights, candidates = function.weights, np.flatnonzero(farthest)
    kinked: set[int] = set()

    def vertex_along(direction: Array) -> _Vertex:
        sampled = normals[candidates]
        if step:
            rows, jumped = _jumps(function, normals, x + step * direction)
            sampled[np.searchsorted(candidates, rows[farthest[rows]])] = jumped[farthest[rows]]
            kinked.update(rows[farthest[rows]].tolist())
        best = np.array([(weights[candidates] * (sampled @ direction)).argmax()])
        return _Vertex(weights[candidates[best]] @ sampled[best], candidates[best], sampled[best])

    first = vertex_along(np.zeros_like(x))
    vertices, shares = _least_norm_combination(first, vertex_along, cone, float(weights[candidates].min()))
    multipliers, subgradients = np.zeros(len(weights)), normals.copy()
    for vertex, share in zip(vertices, shares, strict=True):
        if share > 0:  # keep the mean of a row's subgradients so far
            multipliers[vertex.rows] += share
            change = vertex.subgradients - subgradients[vertex.rows]
            subgradients[vertex.rows] += share / multipliers[vertex.rows[0]] * change
    return Choice(subgradients, multipliers, len(kinked))


def _least_norm_combination(
    first: _Vertex, vertex_along: Callable[[Array], _Vertex], cone: Cone, weight: float
) -> tuple[list[_Vertex], Array]:
    """Wolfe's method: the vertices and shares whose combination is nearest to −cone.

    Shares that add up to 1 are the normalised c ≥ 0 that minimises |Σ cₖgₖ + normal|² + (1 − Σ cₖ)².
    """
    dimension, rays = len(first.gradient), len(cone.rays)
    rows = np.column_stack([cone.rays, np.zeros(rays)])
    target, coefficients = np.append(np.zeros(dimension), 1.0), np.zeros(rays)
    vertices: list[_Vertex] = []
    vertex = first
    for _ in range(_MOST_VERTICES * (dimension + 1)):
        gradient = (vertex.gradient - cone.lines @ vertex.gradient @ cone.lines) / weight
        if vertices:
            shortest = coefficients @ rows[:, :-1] / coefficients[rays:].sum()
            if (shortest - gradient) @ shortest <= _LEAST_GAIN * (shortest @ shortest):
                break
        vertices.append(vertex)
        rows = np.vstack([rows, np.append(gradient, 1.0)])
        coefficients = nonnegative_least_squares(rows, target, np.append(coefficients, 0.0))
        shortest = coefficients @ rows[:, :-1] / coefficients[rays:].sum()
        length = np.linalg.norm(shortest)
        if length <= _NEGLIGIBLE or coefficients[-1] == 0:
            break
        vertex = vertex_along(-shortest / length)
    return vertices, coefficients[rays:] / coefficients[rays:].sum()

"""How far from a feasible point some optimum must lie, for any objective, norm and constraints."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from heron_gui.numerics import EPSILON, Array
from heron_gui.scene import Scene, constraints_of, packed_problem
from heron_gui.sets import Affine, ConvexSet, HalfSpace, Ray
from heron_gui.sets.linear import Linear

_TIGHT = 1e3  # a radius of this many typical distances costs the proof nothing, so no other is sought
_NEARLY_PARALLEL = 1e-13  # a smaller sine may be rounding, and is decided in exact arithmetic

_Direction: TypeAlias = tuple[Fraction, Fraction]


def search_radius(scene: Scene, x: Array, value: float) -> float:
    """The radius about x, where the objective is `value`. It is infinite if none is known."""
    # No target's weighted Euclidean distance exceeds this, at x or at any better point.
    largest_term = value * (math.sqrt(scene.dimension) if scene.norm == "chebyshev" else 1.0)
    radius = _from_bounded_sets(scene, largest_term)
    if radius * packed_problem(scene).total_weight <= _TIGHT * value:
        return radius
    targets = [target for target in scene.targets if not target.bounded and target.weight > 0]
    constraints = [constraint for constraint in constraints_of(scene) if not constraint.bounded]
    if radius == math.inf and scene.dimension <= 2:
        radius = _from_hoffman_bound(targets, constraints, x, largest_term)
    return min(radius, _from_flats(targets, constraints, largest_term))


def _from_bounded_sets(scene: Scene, largest_term: float) -> float:
    packed = packed_problem(scene)
    radius = min((2 * each.packed.bounding_radius for each in constraints_of(scene)), default=math.inf)
    radii, weights = packed.target_radii, packed.target_totals
    if scene.objective == "max" and len(weights) < packed.target_rows:  # a cloud's sites count singly
        weights = np.maximum.reduceat(packed.target_weights, packed.first_rows[:-1])
    useful = (radii < math.inf) & (weights > 0)
    if not useful.any():
        return radius
    radii, weights = radii[useful], weights[useful]
    radius = min(radius, 2 * float((radii + largest_term / weights).min()))
    if scene.objective == "sum":  # Σ wᵢ·|z − anchorᵢ| ≤ D(z) + Σ wᵢ·radiusᵢ
        radius = min(radius, 2 * float((weights @ radii + largest_term) / weights.sum()))
    return radius


def _from_flats(targets: Sequence[ConvexSet], constraints: Sequence[ConvexSet], largest_term: float) -> float:
    """Lines, rays and flats that have no direction in common: every move leaves one of them."""
    heaviest = max((target.weight for target in targets), default=1.0)
    shares = [(target, target.weight / heaviest) for target in targets] + [
        (each, 1.0) for each in constraints
    ]
    flats = [(basis, share) for each, share in shares if (basis := each.flat_hull()) is not None]
    if not flats:
        return math.inf
    identity = np.eye(flats[0][0].shape[1])
    across = sum(share**2 * (identity - basis.T @ basis) for basis, share in flats)
    least = np.linalg.eigvalsh(across)[0] - 16 * EPSILON * len(identity) * len(flats)
    return 2 * largest_term / heaviest * math.sqrt(len(flats) / least) if least > 0 else math.inf


def _from_hoffman_bound(
    targets: Sequence[ConvexSet], constraints: Sequence[ConvexSet], x: Array, largest_term: float
) -> float:
    """For lines, rays and half-planes in the plane.

    Widen each target until it holds an optimum. Unless that lies beside a ray's end, the widened sets meet
    in a polygon of optima, whose sides are parallel to the sets' boundaries or cross a ray. x misses no side
    by more than some distance V, so it misses the polygon by at most 2V/sin θ, for the least angle θ > 0.
    """
    sets = [*targets, *constraints]
    farthest = max((math.dist(x, each.packed.anchor) for each in sets), default=0.0)
    lightest_ray = min((each.weight for each in targets if isinstance(each, Ray)), default=math.inf)
    miss = farthest + 3 * largest_term / lightest_ray
    if len(x) == 1:
        return miss
    sine = _least_sine([direction for each in sets for direction in _side_directions(each)])
    return 2 * miss / sine if sine > 0 else math.inf


def _side_directions(unbounded: ConvexSet) -> Iterator[_Direction]:
    """Exactly, from the numbers as given."""
    if isinstance(unbounded, HalfSpace):
        yield -Fraction(unbounded.normal[1]), Fraction(unbounded.normal[0])
    elif isinstance(unbounded, Affine):
        yield from ((Fraction(x), Fraction(y)) for x, y in unbounded.directions if x or y)
    elif isinstance(unbounded, Linear):
        x, y = (Fraction(end) - Fraction(start) for start, end in zip(*unbounded.points, strict=True))
        yield x, y
        if isinstance(unbounded, Ray):
            yield -y, x


def _least_sine(directions: list[_Direction]) -> float:
    """Of the angles between directions that are not parallel. It is 0 if one is too small to measure."""
    ordered = sorted((math.atan2(y, x) % math.pi, x, y) for x, y in directions)
    least = 1.0
    for (angle, x, y), (next_angle, next_x, next_y) in zip(ordered, ordered[1:] + ordered[:1], strict=True):
        sine = abs(math.sin(next_angle - angle))
        if sine > _NEARLY_PARALLEL:
            least = min(least, sine - 8 * EPSILON)
        elif x * next_y != y * next_x:
            return 0.0
    return least

"""How far from a feasible point some optimum must lie, for any objective, norm and constraints."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.problem.metric import metric_of
from heron_gui.problem.objective import objective_of
from heron_gui.scene import Scene, constraints_of, counted_targets, has_convex_sets, packed_problem
from heron_gui.sets import Affine, ClosedSet, HalfSpace, Ray
from heron_gui.sets.linear import Linear

_LIGHT_SHARE = 1e-3  # bounded targets with less of the weight give a loose bound, so try the flats too
_EIGENVALUE_ROUNDING = 16 * EPSILON  # for each term and dimension
_NEARLY_PARALLEL = 1e-13  # a smaller sine may be rounding, and is decided in exact arithmetic

_Direction: TypeAlias = tuple[Fraction, Fraction]


class SublevelBound(NamedTuple):
    """Two feasible points with a cost of at most U are at most `base` + `per_value`·U apart."""

    base: float
    per_value: float

    def radius(self, value: float) -> float:
        return self.base + self.per_value * value


def sublevel_bound(scene: Scene, value: float) -> SublevelBound:
    """The bound that is tightest at about `value`. Its base is infinite if none is known."""
    packed, is_max = packed_problem(scene), objective_of(scene).is_max
    ratio = metric_of(scene).euclidean_ratio(scene.dimension)
    widths = (2 * each.packed.bounding_radius for each in constraints_of(scene))
    options = [SublevelBound(min(widths, default=math.inf), 0.0)]
    radii, weights = packed.target_radii, packed.target_totals
    widest, bounded_weight = math.inf, 0.0
    if is_max:  # each target alone gives a bound, and a cloud's sites count singly
        weights = np.maximum.reduceat(packed.target_weights, packed.first_rows[:-1])
        if len(rows := np.flatnonzero((radii < math.inf) & (weights > 0))):
            row = rows[(radii[rows] + ratio * value / weights[rows]).argmin()]
            options.append(SublevelBound(2 * float(radii[row]), 2 * ratio / float(weights[row])))
            bounded_weight = float(weights[rows].sum())
    # For any choice of bounded targets, Σw·|z − anchor| ≤ D(z) + Σw·radius. Large ones only loosen it.
    while not is_max and (weight := float(weights @ (chosen := radii < widest))) not in (0.0, bounded_weight):
        bounded_weight, slack = weight, float(weights[chosen] @ radii[chosen])
        options.append(SublevelBound(2 * slack / weight, 2 * ratio / weight))
        widest = min(widest, (ratio * value + slack) / weight)
    if bounded_weight < _LIGHT_SHARE * packed.total_weight and (slope := _growth_across_flats(scene)) > 0:
        terms = len(scene.targets) if is_max else 1  # the sum is at most so many times the largest
        options.append(SublevelBound(0.0, 2 * ratio * terms / slope))
    return min(options, key=lambda option: option.radius(value))


def search_radius(scene: Scene, x: Array, value: float) -> float:
    """Some optimum lies so near to x, where the cost is `value`. It is infinite if no radius is known."""
    radius = sublevel_bound(scene, value).radius(value)
    if radius < math.inf or scene.dimension > 2 or not has_convex_sets(scene):
        return radius
    targets = [target for target in counted_targets(scene) if target.weight > 0]
    largest_term = value * metric_of(scene).euclidean_ratio(scene.dimension)
    return _from_hoffman_bound(targets, constraints_of(scene), x, largest_term)


def _growth_across_flats(scene: Scene) -> float:
    """A slope c with D(z) + D(x) ≥ c·|z − x| on Ω, from the lines, rays and flats that are not parallel."""
    total = packed_problem(scene).total_weight
    shares = [(target, target.weight / total) for target in counted_targets(scene)]
    shares += [(constraint, 1.0) for constraint in constraints_of(scene)]
    identity = np.eye(scene.dimension)
    across = np.zeros_like(identity)
    for shape, share in shares:
        if not shape.bounded and (basis := shape.flat_hull()) is not None:
            across += share**2 * (identity - basis.T @ basis)
    least = np.linalg.eigvalsh(across)[0] - _EIGENVALUE_ROUNDING * (scene.dimension + len(shares))
    return total * math.sqrt(max(least, 0.0))


def _from_hoffman_bound(
    targets: Sequence[ClosedSet], constraints: Sequence[ClosedSet], x: Array, largest_term: float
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


def _side_directions(unbounded: ClosedSet) -> Iterator[_Direction]:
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

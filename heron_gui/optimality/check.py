"""The optimality check: cosine sums, the residual and the verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.formatting import short_number
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.optimality import Report
from heron_gui.optimality.active_tolerance import ActiveTolerance
from heron_gui.optimality.subdifferential import (
    Choice,
    choose_for_euclidean_sum,
    choose_for_max,
    choose_for_sum,
)
from heron_gui.optimality.verdict import Facts, Place, Verdict, put_in_words
from heron_gui.problem.anchoring import anchored_near
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.names import constraint_name
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, constraints_of, has_convex_sets
from heron_gui.sets import Affine, ClosedSet, Line
from heron_gui.sets.cone import Cone

BALANCED = 1e-5  # the largest residual that counts as 0; a gap of 1e-9 allows about as much
_RESIDUAL_PER_ROOT = 10  # the residual goes as the root of the value's relative error, times at most this
_UNPROVED_NOISE = 1e-6  # of the value: where constraints only touch, rounding in Ω moves it by that much
_LARGEST_TOLERANCE = 1e-2  # no rounding excuses a larger residual


class OptimalValue(NamedTuple):
    """The least value that the certified method found, and whether it is proved."""

    value: float
    slack: float  # how much more is still within the gap that "optimal" allows
    proved: bool
    rounding: float  # in the value

    def gap_text(self, gap: float) -> str:
        """Far from the origin, rounding may be larger than the gap itself."""
        text = f"{gap:.1e}" if 0 < gap < 0.01 else short_number(gap)
        return text + f" plus rounding of {self.rounding:.0e}" * (self.rounding > RELATIVE_GAP * self.value)


@dataclass(frozen=True, eq=False)
class OptimalityCheck:
    """All that the check sees at a point. Arrays have a row for each target, or site of a cloud."""

    x: Array
    value: float
    distances: Array
    anchors: Array
    offsets: Array  # each nearest point, relative to its anchor
    subgradients: Array  # aᵢ; where ∂d is a set, the member that comes nearest to the condition
    touching: NDArray[np.bool_]
    farthest: NDArray[np.bool_]  # the targets that attain a maximum; none for a sum
    multipliers: Array | None  # λᵢ of a maximum
    coefficients: Array  # wᵢ, or for a maximum λᵢwᵢ
    total: Array  # coefficients @ subgradients
    active_constraints: tuple[int, ...]  # places in the region's `members`
    cone: Cone
    directions: Array
    cosine_sums: Array
    facts: Facts

    @cached_property
    def nearest(self) -> Array:
        """Each target's nearest point."""
        return self.anchors + self.offsets

    @cached_property
    def cosines(self) -> Array:
        return self.subgradients @ self.directions.T

    @property
    def tolerance(self) -> float:
        """The largest residual that counts as 0 here."""
        return self.facts.tolerance

    @property
    def verdict(self) -> Verdict:
        return put_in_words(self.facts)

    def report(self) -> Report:
        words = " ".join(self.verdict)
        return Report(self.facts.optimal, self.facts.residual, self.cosine_sums, self.directions, words)


def check_optimality(scene: Scene, point: Array, optimal_value: OptimalValue) -> OptimalityCheck:
    """Check Theorem 3.2's condition at a point. "Optimal" also needs the value there to be the proved one."""
    scene = anchored_near(scene, np.asarray(point, float))
    function, region = cost_function_of(scene), region_of(scene)
    x = region.project(point)
    projections, weights = function.projections(x), function.weights
    value, _, rounding = function.evaluate(x)
    tolerance = ActiveTolerance(scene, function, x, projections.distances)
    active_constraints, cone = _normal_cone(region.members, x, tolerance)
    touching = tolerance.touching()
    all_touched = np.count_nonzero(weights[touching]) == np.count_nonzero(weights)
    euclidean = function.metric.is_euclidean
    farthest = (
        tolerance.farthest(rounding)
        if function.objective.is_max and not all_touched
        else np.zeros_like(touching)
    )
    if all_touched and (function.objective.is_max or not euclidean):  # 0 is a subgradient of every term
        multipliers = np.full(len(weights), 1 / len(weights)) if function.objective.is_max else None
        choice = Choice(np.zeros_like(projections.normals), multipliers, 0)
    elif function.objective.is_max:
        smooth = function.metric.on_globe or (euclidean and not touching[farthest].any())
        choice = choose_for_max(
            function, x, projections.normals, farthest, cone, 0 if smooth else tolerance.typical
        )
    elif euclidean:
        choice = choose_for_euclidean_sum(scene, weights, projections, touching, cone, tolerance)
    else:
        choice = choose_for_sum(function, x, projections.normals, cone, tolerance.typical)

    coefficients = weights if choice.multipliers is None else choice.multipliers * weights
    total, weight = coefficients @ choice.subgradients, float(coefficients.sum()) or 1.0
    residual = float(np.linalg.norm(total / weight + cone.project(-total / weight)))
    directions = cone.tangents if len(cone.tangents) else cone.edges
    sums = directions @ total
    # Far from the origin x has few digits to spare.
    from_rounding = _RESIDUAL_PER_ROOT * math.sqrt(rounding / value) if value else 0.0
    largest_residual = min(max(BALANCED, from_rounding), _LARGEST_TOLERANCE)
    balanced = residual <= largest_residual

    infeasibility = math.dist(x, point)
    feasible = infeasibility <= max(map(tolerance.of_set, region.members), default=0.0)
    excess = value - optimal_value.value
    within_gap = excess <= optimal_value.slack + 2 * rounding
    # The solver's bound proves any point that is as low as its own, whatever the residual.
    optimal = feasible and optimal_value.proved and within_gap and (balanced or excess <= 2 * rounding)
    if not optimal_value.proved and excess <= _UNPROVED_NOISE * value:
        within_gap = True
    facts = Facts(
        place=_place(region.members, active_constraints, cone) if feasible else Place.OUTSIDE,
        optimal=bool(optimal),
        proved=optimal_value.proved,
        balanced=balanced,
        level=bool(np.abs(sums).max(initial=0) <= largest_residual * weight),
        residual=residual,
        tolerance=largest_residual,
        weight=weight,
        excess=0.0 if within_gap else excess,
        infeasibility=infeasibility,
        sums=len(sums),
        kinks=choice.kinks,
        all_touched=all_touched,
        symbol=function.objective.symbol,
        euclidean=euclidean,
        convex=has_convex_sets(scene) and not function.metric.on_globe,
        farthest=int(np.count_nonzero(farthest)),
        weighted=bool(farthest.any() and np.ptp(weights[weights > 0])),
        active_constraints=_names(scene, region.members, active_constraints),
    )
    return OptimalityCheck(
        x=x,
        value=value,
        distances=projections.distances,
        anchors=function.anchors,
        offsets=projections.offsets,
        subgradients=choice.subgradients,
        touching=touching,
        farthest=farthest,
        multipliers=choice.multipliers,
        coefficients=coefficients,
        total=total,
        active_constraints=active_constraints,
        cone=cone,
        directions=directions,
        cosine_sums=sums,
        facts=facts,
    )


def _normal_cone(
    members: Sequence[ClosedSet], x: Array, tolerance: ActiveTolerance
) -> tuple[tuple[int, ...], Cone]:
    """The active constraints, and the sum of their normal cones."""
    cones = [each.normal_cone(x - each.packed.anchor, tolerance.of_set(each)) for each in members]
    active = tuple(index for index, cone in enumerate(cones) if not cone.is_zero)
    return active, Cone.sum_of(len(x), [cones[index] for index in active])


def _names(scene: Scene, members: Sequence[ClosedSet], active: tuple[int, ...]) -> tuple[str, ...]:
    given = len(constraints_of(scene))
    names = (
        constraint_name(constraints_of(scene), index)
        if index < given
        else members[index].name or "an avoided zone"
        for index in active
    )
    return tuple(names) if len(members) > 1 else ()


def _place(constraints: Sequence[ClosedSet], active: tuple[int, ...], cone: Cone) -> Place:
    if not active:
        return Place.INSIDE if constraints else Place.FREE
    if len(cone.rays):
        return Place.EDGE if len(cone.tangents) else Place.CORNER
    if len(cone.tangents) == 0:
        return Place.ONLY_POINT
    return Place.FLAT if all(isinstance(each, Line | Affine) for each in constraints) else Place.ALONG

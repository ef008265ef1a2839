"""The optimality check: cosine sums, the residual and the verdict."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.kernels.packed import PackedProblem, Projections
from heron_gui.numerics import EPSILON, Array
from heron_gui.optimality import Report
from heron_gui.optimality.least_norm import TruncatedCone, balancing_forces
from heron_gui.optimality.verdict import Facts, Place, Verdict, put_in_words
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Affine, Line
from heron_gui.sets.cone import Cone

BALANCED = 1e-5  # the largest residual that counts as 0; a gap of 1e-9 allows about as much
_TOUCH = 1e-7  # of the distance to a typical target


class OptimalValue(NamedTuple):
    """The least value that the certified method found, and whether it is proved."""

    value: float
    slack: float  # how much more is still within the gap that "optimal" allows
    proved: bool
    rounding: float  # in the value

    def gap_text(self, gap: float) -> str:
        """Far from the origin, rounding may be larger than the gap itself."""
        return f"{gap:.1e}" + f" plus rounding of {self.rounding:.0e}" * (self.rounding > 1e-9 * self.value)


@dataclass(frozen=True, eq=False)
class OptimalityCheck:
    """All that the check sees at a point. Arrays have a row for each target, or site of a cloud."""

    x: Array
    value: float
    distances: Array
    offsets: Array  # each nearest point, relative to its set's anchor
    subgradients: Array  # aᵢ; for a target that holds x, the member of ∂d that balances best
    touching: NDArray[np.bool_]
    total: Array  # Σ wᵢaᵢ
    cone: Cone
    directions: Array
    cosine_sums: Array
    facts: Facts

    @cached_property
    def cosines(self) -> Array:
        return self.subgradients @ self.directions.T

    @property
    def verdict(self) -> Verdict:
        return put_in_words(self.facts)

    def report(self) -> Report:
        words = " ".join(self.verdict)
        return Report(self.facts.optimal, self.facts.residual, self.cosine_sums, self.directions, words)


def check_optimality(scene: Scene, point: Array, optimal_value: OptimalValue) -> OptimalityCheck:
    """Check Theorem 3.2's condition at a point. "Optimal" also needs D there to meet the proved value."""
    table = packed_problem(scene)
    x = table.project(point)
    survey, weights = table.projections(x), table.weights[:-1]
    value, _, rounding = table.evaluate(x)
    touch = _Touch(table, x, survey, value)
    stray = math.dist(x, point)
    cone = Cone.spanned(scene.dimension)
    if scene.constraint:
        cone = scene.constraint.normal_cone(x - table.anchors[-1], touch.of(table.target_rows))
    touching = touch.rows()
    subgradients = survey.normals
    touched = np.flatnonzero(touching)
    subgradients[touched] = 0.0
    pull = weights @ subgradients
    supports = _supports(scene, survey, touched[weights[touched] > 0], touch)
    answering = [support for support, _ in supports]
    if not cone.is_zero:  # Ω never needs more force than all the targets have
        answering.append(TruncatedCone(cone, 2 * table.total_weight))
    forces = balancing_forces(pull, answering)
    for force, (support, rows) in zip(forces, supports, strict=False):
        subgradients[rows] = force / support.strength
    total = pull + forces[: len(supports)].sum(axis=0)
    weight = table.total_weight or 1.0
    residual = float(np.linalg.norm((pull + forces.sum(axis=0)) / weight))

    place = Place.OUTSIDE if stray > touch.of(table.target_rows) else _place(scene, cone)
    directions = cone.tangents if len(cone.tangents) else cone.edges
    sums = directions @ total
    # Far from the origin x has few digits to spare, and the residual goes as the root of D's error.
    balanced = residual <= BALANCED or residual**2 * value <= 100 * rounding
    excess = value - optimal_value.value
    as_low = excess <= optimal_value.slack + 2 * rounding
    # Without a bound only a residual of 0, to rounding, is a proof.
    proved = as_low and (optimal_value.proved or residual <= 64 * scene.dimension * EPSILON)
    facts = Facts(
        place=place,
        optimal=place is not Place.OUTSIDE and balanced and proved,
        balanced=balanced,
        level=bool(np.abs(sums).max(initial=0) <= BALANCED * weight),
        residual=residual,
        excess=0.0 if as_low else excess,
        stray=stray,
        sums=len(sums),
        touched=sum(len(rows) for _, rows in supports),
        all_touched=np.count_nonzero(weights[touched]) == np.count_nonzero(weights),
    )
    return OptimalityCheck(
        x,
        value,
        survey.distances,
        survey.offsets,
        subgradients,
        touching,
        total,
        cone,
        directions,
        sums,
        facts,
    )


class _Touch:
    """How near counts as touching: a share of the scene's own size, and never less than rounding."""

    def __init__(self, table: PackedProblem, x: Array, survey: Projections, value: float) -> None:
        self._table, self._distances = table, survey.distances
        sample = np.sort(survey.distances[:: 1 + table.target_rows // 256])
        mean = value / (table.total_weight or 1.0)
        sample = sample[sample > 1e-13 * mean]  # shorter distances are rounding
        typical = min(mean, sample[len(sample) // 2]) if len(sample) else 0.0
        self._near = _TOUCH * float(typical)
        self._unit = 4 * (table.dimension + 8) * EPSILON
        self._far = float(np.abs(x).sum())

    def _rounding(self, row: int) -> float:
        return self._unit * (self._far + float(np.abs(self._table.anchors[row]).sum()))

    def of(self, row: int) -> float:
        reach = self._table.bounding_radii[self._table.target_of(row)] or math.inf
        return min(self._near, 10 * _TOUCH * reach) + self._rounding(row)

    def rows(self) -> NDArray[np.bool_]:
        widest = self._table.dimension * max(self._table.anchors.max(), -self._table.anchors.min())
        touching = self._distances <= self._near + self._unit * (self._far + widest)
        close = np.flatnonzero(touching)
        for row in close[self._distances[close] > 0].tolist():
            touching[row] = self._distances[row] <= self.of(row)
        return touching


def _supports(
    scene: Scene, survey: Projections, rows: NDArray[np.intp], touch: _Touch
) -> list[tuple[TruncatedCone, list[int]]]:
    """The targets on whose edge the point lies. Sites that coincide there act as one."""
    table, supports, sites = packed_problem(scene), [], []
    for row in rows.tolist():
        target = scene.targets[table.target_of(row)]
        if target.packed.bounding_radius == 0:
            sites.append(row)
        elif not (cone := target.normal_cone(survey.offsets[row], touch.of(row))).is_zero:
            supports.append((TruncatedCone(cone, table.weights[row]), [row]))
    if sites:
        supports.append((TruncatedCone(Cone.everything(scene.dimension), table.weights[sites].sum()), sites))
    return supports


def _place(scene: Scene, cone: Cone) -> Place:
    if scene.constraint is None:
        return Place.FREE
    if cone.is_zero:
        return Place.INSIDE
    if len(cone.rays) == 0:
        if len(cone.tangents) == 0:
            return Place.ONLY_POINT
        return Place.FLAT if isinstance(scene.constraint, (Line, Affine)) else Place.ALONG
    return Place.EDGE if len(cone.tangents) else Place.CORNER

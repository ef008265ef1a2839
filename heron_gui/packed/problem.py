"""A problem's sets as flat arrays: a row for each target or site, and a last for the constraint."""

import math
import operator
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import accumulate, chain, compress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, address_of
from heron_gui.packed import evaluation
from heron_gui.packed.rows import INLINE_KINDS, PackedArrays
from heron_gui.packed.vectorised import BLOCK, block_kernel
from heron_gui.sets import ClosedSet, Point, Points
from heron_gui.sets.base import ADD_HESSIAN, PROJECT, Geometry, PackedSet

_REMEMBERED_EVALUATIONS = 4
_REUSE_SHARE = 0.1  # if more of the sets have changed, packing afresh is as quick


class Evaluation(NamedTuple):
    value: float
    active_weight: float  # the weight of the targets that miss the point
    rounding: float


class Projections(NamedTuple):
    """The projections of one point onto every target."""

    distances: Array
    offsets: Array  # each nearest point, relative to its set's anchor
    normals: Array  # aᵢ, and zero where the target holds the point


def _project_onto_whole_space(
    dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer
) -> float:
    return 0.0


class _WholeSpace(NamedTuple):
    """Stands in for a missing constraint."""

    packed: PackedSet
    geometry: Geometry = Geometry(_project_onto_whole_space, Point.geometry.add_hessian)


@cache
def _whole_space(dimension: int) -> _WholeSpace:
    return _WholeSpace(PackedSet((0.0,) * dimension, math.inf, ()))


@cache
def _kernels(geometry: Geometry) -> tuple[int, int, int]:
    inline_kind = INLINE_KINDS.index(geometry) if geometry in INLINE_KINDS else -1
    return address_of(geometry.project, PROJECT), address_of(geometry.add_hessian, ADD_HESSIAN), inline_kind


class PackedProblem:
    """What the kernels work on. Targets keep their order, and a cloud has a row for each site.

    `anchors`, `weights` and `set_of_row` have an entry for each row. The other arrays have one for each
    set. No array is changed once it is built, so problems may share them.
    """

    def __init__(
        self,
        targets: Sequence[ClosedSet],
        constraint: ClosedSet | None,
        dimension: int,
        earlier: "PackedProblem | None" = None,
    ) -> None:
        """`earlier` is a problem with mostly the same set objects, whose arrays are copied and updated."""
        self.dimension = dimension
        self._members: list[ClosedSet | _WholeSpace] = [*targets, constraint or _whole_space(dimension)]
        if earlier and (changed := self._changes_from(earlier)) is not None:
            self._update(earlier, changed)
        else:
            self._pack(targets)
        self.total_weight = float(self.set_weights[:-1].sum())
        self._evaluations: dict[bytes, Evaluation] = {}

    def _pack(self, targets: Sequence[ClosedSet]) -> None:
        count = len(self._members)
        packed = [member.packed for member in self._members]
        geometries = [member.geometry for member in self._members]
        anchors = chain.from_iterable([member.anchor for member in packed])
        shapes = [member.shape for member in packed]
        self.anchors = np.fromiter(anchors, float, count * self.dimension).reshape(count, -1)
        self.weights = np.array([*[target.weight for target in targets], math.inf])
        self.set_of_row = np.arange(count, dtype=np.int32)
        self.first_rows = np.arange(count)
        self.set_weights = self.weights  # a cloud counts once here, with its total
        self.bounding_radii = np.array([member.bounding_radius for member in packed])
        self.extents = np.array([member.extent for member in packed])
        self.geometries = list(dict.fromkeys(geometries))
        self.kinds = np.fromiter(map(self.geometries.index, geometries), np.intp, count)
        self.shape_starts = np.fromiter(accumulate(map(len, shapes), initial=0), np.intp, count + 1)
        if self.is_convex:
            self.shapes = np.fromiter(chain.from_iterable(shapes), float, self.shape_starts[-1])
        else:  # few and long
            self.shapes = np.concatenate(shapes, dtype=float)
        if Points in set(map(type, targets)):
            self._expand_clouds(targets)

    def _expand_clouds(self, targets: Sequence[ClosedSet]) -> None:
        clouds = {index: target for index, target in enumerate(targets) if isinstance(target, Points)}
        counts = np.ones(len(self.weights), dtype=np.int64)
        counts[list(clouds)] = [len(cloud.at) for cloud in clouds.values()]
        self.first_rows = counts.cumsum() - counts
        anchors = np.empty((counts.sum(), self.dimension))
        weights = np.empty(len(anchors))
        anchors[self.first_rows], weights[self.first_rows] = self.anchors, self.weights
        for index, cloud in clouds.items():
            rows = slice(self.first_rows[index], self.first_rows[index] + counts[index])
            anchors[rows] = cloud.at
            np.multiply(1.0 if cloud.weights is None else cloud.weights, cloud.weight, out=weights[rows])
            self.set_weights[index] = weights[rows].sum()
        self.anchors, self.weights = anchors, weights
        self.set_of_row = self.set_of_row.repeat(counts)

    def _changes_from(self, earlier: "PackedProblem") -> list[int] | None:
        """The indices of the sets that differ, if they are few and each fits its old place."""
        if (len(self._members), self.dimension) != (len(earlier._members), earlier.dimension):
            return None
        changed = list(
            compress(range(len(self._members)), map(operator.is_not, self._members, earlier._members))
        )
        if len(changed) > 1 + _REUSE_SHARE * len(self._members):
            return None
        for index in changed:
            new, old = self._members[index], earlier._members[index]
            if type(new) is not type(old) or isinstance(new, Points):
                return None
            if len(new.packed.shape) != len(old.packed.shape):
                return None
        return changed

    def _update(self, earlier: "PackedProblem", changed: list[int]) -> None:
        self.set_of_row, self.first_rows = earlier.set_of_row, earlier.first_rows
        self.geometries, self.kinds, self.shape_starts = (
            earlier.geometries,
            earlier.kinds,
            earlier.shape_starts,
        )
        self.anchors, self.shapes = earlier.anchors.copy(), earlier.shapes.copy()
        self.weights, self.set_weights = earlier.weights.copy(), earlier.set_weights.copy()
        self.bounding_radii, self.extents = earlier.bounding_radii.copy(), earlier.extents.copy()
        for index in changed:
            member, row = self._members[index], self.first_rows[index]
            self.anchors[row], self.bounding_radii[index], shape, self.extents[index] = member.packed
            self.shapes[self.shape_starts[index] : self.shape_starts[index + 1]] = shape
            if isinstance(member, ClosedSet) and row < self.target_rows:
                self.weights[row] = self.set_weights[index] = member.weight

    @cached_property
    def arrays(self) -> PackedArrays:
        """What kernels take. The first use of a kind of set compiles or loads its kernels."""
        return PackedArrays(
            dim=self.dimension,
            targets=self.target_rows,
            evaluator=evaluation.evaluator_address(),
            anchors=self.anchors,
            weights=self.weights,
            set_of_row=self.set_of_row,
            kernels=np.array([_kernels(geometry) for geometry in self.geometries]).take(self.kinds, axis=0),
            bounding_radii=self.bounding_radii,
            extents=self.extents,
            shape_starts=self.shape_starts,
            shapes=self.shapes,
            block_kernels=self._block_kernels(),
        )

    def _block_kernels(self) -> NDArray[np.intp]:
        """A block of rows is vectorised if its sets are of one kind, with shapes of one length."""
        count = self.target_rows // BLOCK
        addresses = np.zeros(count + 1, np.intp)
        if count:
            first, last = self.set_of_row[: BLOCK * count].reshape(count, BLOCK)[:, [0, -1]].T
            layouts = np.diff(self.shape_starts) * len(self.geometries) + self.kinds
            runs = np.cumsum(np.diff(layouts, prepend=0) != 0)  # numbers the runs of equal layouts
            uniform = runs[first] == runs[last]
            for layout in set(layouts[first[uniform]].tolist()):
                length, kind = divmod(layout, len(self.geometries))
                address = block_kernel(self.geometries[kind], self.dimension, length)
                addresses[:-1][uniform & (layouts[first] == layout)] = address
        return addresses

    @property
    def target_rows(self) -> int:
        return len(self.weights) - 1

    @property
    def target_anchors(self) -> Array:
        return self.anchors[:-1]

    @property
    def target_weights(self) -> Array:
        return self.weights[:-1]

    @property
    def target_radii(self) -> Array:
        """Each target's bounding radius. A cloud counts once, with radius 0."""
        return self.bounding_radii[:-1]

    @property
    def target_totals(self) -> Array:
        """Each target's weight. A cloud counts once, with the sum over its sites."""
        return self.set_weights[:-1]

    def target_of(self, row: int) -> int:
        """The index in the scene of the target that a row belongs to."""
        return int(self.set_of_row[row])

    @property
    def is_convex(self) -> bool:
        return all(geometry.convex for geometry in self.geometries)

    @property
    def has_convex_targets(self) -> bool:
        return all(geometry.convex for geometry in self.geometries[: self.kinds[:-1].max(initial=-1) + 1])

    @property
    def has_only_points(self) -> bool:
        return not self.target_radii.any()

    def point(self, coordinates: ArrayLike) -> Array:
        """A private copy of a point, safe to hand to a kernel."""
        return np.array(coordinates, dtype=float).reshape(self.dimension)

    def project(self, x: ArrayLike) -> Array:
        """Π(x; Ω)."""
        projected = self.point(x)
        evaluation.project(self.arrays, projected, np.empty(3 * self.dimension))
        return projected

    def _evaluate(self, points: Array) -> Array:
        results = np.empty((points.size // self.dimension, 3))
        evaluation.values(self.arrays, points.ravel(), results, np.empty(3 * self.dimension))
        return results

    def values(self, points: ArrayLike) -> Array:
        """D at each of many points."""
        return self._evaluate(np.array(points, dtype=float))[:, 0]

    def evaluate(self, x: ArrayLike) -> Evaluation:
        """The last few are remembered, for a solve, a check and a run all ask about the same two points."""
        point = self.point(x)
        if (known := self._evaluations.get(key := point.tobytes())) is None:
            if len(self._evaluations) >= _REMEMBERED_EVALUATIONS:
                self._evaluations = {}
            known = self._evaluations[key] = Evaluation(*self._evaluate(point)[0].tolist())
        return known

    def projections(self, x: ArrayLike) -> Projections:
        shape = (self.target_rows, self.dimension)
        results = Projections(np.empty(shape[0]), np.empty(shape), np.empty(shape))
        evaluation.projections(self.arrays, self.point(x), *results, np.empty(3 * self.dimension))
        return results

    @cached_property
    def mean_anchor(self) -> Array:
        """The weighted mean of the targets' anchors."""
        if not self.total_weight:
            return self.anchors[0]
        return self.target_weights @ self.target_anchors / self.total_weight

    @cached_property
    def largest_magnitude(self) -> float:
        """At least the largest |anchor|₁ + extent of any set. A cloud is judged by its first site."""
        anchors = self.anchors if len(self.anchors) == len(self.extents) else self.anchors[self.first_rows]
        return float(self.dimension * np.abs(anchors).max() + self.extents.max())

    def centre(self) -> Array:
        """The point of Ω nearest to `mean_anchor`."""
        return self.project(self.mean_anchor)

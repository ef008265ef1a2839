"""A problem's sets as flat arrays: a row for each target or site, and a last for the constraint."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.kernels import evaluation, vectorised
from heron_gui.kernels.compiler import Pointer
from heron_gui.numerics import Array
from heron_gui.sets import Box, ConvexSet, Point, Points
from heron_gui.sets.base import Geometry, PackedSet


class Evaluation(NamedTuple):
    value: float
    active_weight: float  # the weight of the targets that miss the point
    rounding: float


class Projections(NamedTuple):
    """Every target as seen from one point."""

    distances: Array
    offsets: Array  # each nearest point, relative to its set's anchor
    normals: Array  # aᵢ, and zero where the target holds the point


def _locate_in_whole_space(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    return 0.0


_WHOLE_SPACE = Geometry(_locate_in_whole_space, Point.geometry.bend)


@cache
def _kernels(geometry: Geometry) -> tuple[int, int, int]:
    inline = evaluation.INLINE_KINDS.index(geometry) if geometry in evaluation.INLINE_KINDS else -1
    return *geometry.addresses(), inline


class PackedProblem:
    """What the kernels work on. Targets keep their order, so a row's number is its place in the scene."""

    def __init__(self, targets: Sequence[ConvexSet], constraint: ConvexSet | None, dimension: int) -> None:
        self.dimension = dimension
        layouts = [target.packed for target in targets]
        layouts.append(constraint.packed if constraint else PackedSet((0.0,) * dimension, math.inf, ()))
        anchors, reaches, shapes = zip(*layouts, strict=True)
        count = len(layouts)
        geometries = [target.geometry for target in targets]
        geometries.append(constraint.geometry if constraint else _WHOLE_SPACE)

        self.anchors = np.fromiter(chain.from_iterable(anchors), float, count * dimension).reshape(count, -1)
        self.weights = np.array([*(target.weight for target in targets), math.inf])
        self.bounding_radii = np.array(reaches)
        self.set_weights = self.weights  # a cloud counts once here, with its total
        self.first_rows = np.arange(count)
        self._sets = np.arange(count, dtype=np.int32)
        self._geometries = list(dict.fromkeys(geometries))
        self._kinds = np.fromiter(map(self._geometries.index, geometries), np.intp, count)
        self._starts = np.fromiter(accumulate(map(len, shapes), initial=0), np.intp, count + 1)
        self._numbers = np.fromiter(chain.from_iterable(shapes), float, self._starts[-1])
        if Points in set(map(type, targets)):
            self._spread_clouds(targets)
        self._evaluations: dict[bytes, Evaluation] = {}
        self.total_weight = float(self.set_weights[:-1].sum())

    @cached_property
    def arrays(self) -> tuple[Any, ...]:
        """What `evaluation.open_rows` takes. The first use of a kind of set compiles or loads its kernels."""
        kernels = np.array([_kernels(geometry) for geometry in self._geometries]).take(self._kinds, axis=0)
        return (
            self.anchors,
            self.weights,
            self._sets,
            kernels,
            self._starts,
            self.bounding_radii,
            self._numbers,
            self._block_kernels(),
            evaluation.evaluator_address(),
        )

    def _block_kernels(self) -> NDArray[np.intp]:
        """For each whole block of rows that are all points or all boxes."""
        addresses = np.zeros(self.target_rows // vectorised.BLOCK + 1, np.intp)
        if len(addresses) > 1 and self.dimension in (2, 3):
            ends = self._sets[: vectorised.BLOCK * (len(addresses) - 1)].reshape(-1, vectorised.BLOCK)[
                :, [0, -1]
            ]
            stretches = np.cumsum(np.diff(self._kinds, prepend=0) != 0)  # sets of one kind in a row share one
            uniform = stretches[ends[:, 0]] == stretches[ends[:, 1]]
            for boxes, geometry in ((False, Point.geometry), (True, Box.geometry)):
                kind = self._geometries.index(geometry) if geometry in self._geometries else -1
                if (chosen := uniform & (self._kinds[ends[:, 0]] == kind)).any():
                    addresses[:-1][chosen] = vectorised.block_kernel(self.dimension, boxes)
        return addresses

    def _spread_clouds(self, targets: Sequence[ConvexSet]) -> None:
        clouds = {index: target for index, target in enumerate(targets) if isinstance(target, Points)}
        counts = np.ones(len(self.weights), dtype=np.int64)
        counts[list(clouds)] = [len(points.at) for points in clouds.values()]
        self.first_rows = counts.cumsum() - counts
        anchors = np.empty((counts.sum(), self.dimension))
        weights = np.empty(len(anchors))
        anchors[self.first_rows], weights[self.first_rows] = self.anchors, self.weights
        for index, points in clouds.items():
            rows = slice(self.first_rows[index], self.first_rows[index] + counts[index])
            anchors[rows] = points.at
            np.multiply(1.0 if points.weights is None else points.weights, points.weight, out=weights[rows])
            self.set_weights[index] = weights[rows].sum()
        self.anchors, self.weights = anchors, weights
        self._sets = self._sets.repeat(counts)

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
    def constraint_anchor(self) -> Array:
        return self.anchors[-1]

    def target_of(self, row: int) -> int:
        """The index in the scene of the target that a row belongs to."""
        return int(self._sets[row])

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
            if len(self._evaluations) >= 4:
                self._evaluations = {}
            known = self._evaluations[key] = Evaluation(*self._evaluate(point)[0].tolist())
        return known

    def projections(self, x: ArrayLike) -> Projections:
        shape = (self.target_rows, self.dimension)
        survey = Projections(np.empty(shape[0]), np.empty(shape), np.empty(shape))
        evaluation.survey(self.arrays, self.point(x), *survey, np.empty(3 * self.dimension))
        return survey

    @cached_property
    def mean_anchor(self) -> Array:
        """The weighted mean of the targets' anchors."""
        return (
            self.weights[:-1] @ self.anchors[:-1] / self.total_weight
            if self.total_weight
            else self.anchors[0]
        )

    def centre(self) -> Array:
        """The point of Ω nearest to the weighted mean of the targets' anchors."""
        return self.project(self.mean_anchor)

"""The set Ω in which the answer must lie."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.errors import SceneError
from heron_gui.packed import distances
from heron_gui.packed.problem import PackedProblem
from heron_gui.problem import intersection
from heron_gui.problem.cuts import empty_cuts
from heron_gui.scene import Scene, constraints_of, has_convex_region, has_region, packed_problem
from heron_gui.sets import ClosedSet

_OPPOSITE = -1 + 1e-6  # a cosine


class Region(Protocol):
    why_empty: str  # the message, if it is

    @property
    def members(self) -> Sequence[ClosedSet]:
        """The sets whose intersection it is. The constraints come first."""

    @property
    def is_empty(self) -> bool: ...

    def project(self, x: ArrayLike) -> Array:
        """The Euclidean projection Π(x; Ω), or one of several. Raises `SceneError` if Ω is empty."""


class WholeSpace:
    is_empty, why_empty, members = False, "", ()

    def project(self, x: ArrayLike) -> Array:
        return np.array(x, dtype=float)


class SingleSet:
    """One convex constraint."""

    is_empty, why_empty = False, ""

    def __init__(self, scene: Scene) -> None:
        self._packed, self.members = packed_problem(scene), constraints_of(scene)

    def project(self, x: ArrayLike) -> Array:
        return self._packed.project(x)


class CommonRegion:
    """The points that lie in all of any number of convex sets, to rounding."""

    why_empty = "the constraints have no common point"

    def __init__(self, members: tuple[ClosedSet, ...], dimension: int) -> None:
        self.members, self._dimension = members, dimension
        self._packed = PackedProblem(members, None, dimension)
        self.sets = distances.set_arrays(self._packed)

    def _nearest(self, x: ArrayLike) -> Array | None:
        dimension, point = self._dimension, self._packed.point(x)
        work = distances.work_space(dimension)
        left = intersection.project(self.sets, empty_cuts(dimension), point, np.empty(dimension), work)
        return point if left < math.inf else None

    @cached_property
    def _some_point(self) -> Array | None:
        if len(self.sets.anchors) == 0:
            return np.zeros(self._dimension)
        smallest = self._packed.target_radii.argmin()
        return self._nearest(self.sets.anchors[smallest])

    @property
    def is_empty(self) -> bool:
        return self._some_point is None

    def project(self, x: ArrayLike) -> Array:
        if self._some_point is None:
            raise SceneError(self.why_empty)
        nearest = self._nearest(x)
        # Sets that touch only to rounding may be found to meet from one side and not from another.
        return self._some_point.copy() if nearest is None else nearest


@lru_cache(maxsize=4)  # dragging a target leaves the region as it is
def _common_region(members: tuple[ClosedSet, ...], dimension: int, _anchors: object) -> CommonRegion:
    """The anchors are part of the key, because a set equals its copy with a moved anchor."""
    return CommonRegion(members, dimension)


def common_region_of(scene: Scene) -> CommonRegion:
    members = tuple(constraints_of(scene))
    return _common_region(members, scene.dimension, tuple(each.packed.anchor for each in members))


def region_of(scene: Scene) -> Region:
    if not has_region(scene):
        return WholeSpace()
    if not has_convex_region(scene):
        from heron_gui.problem.plane_region import plane_region_of

        return plane_region_of(scene)
    return common_region_of(scene) if len(constraints_of(scene)) > 1 else SingleSet(scene)


def lies_in_region(scene: Scene, points: Sequence[Vector]) -> NDArray[np.bool_]:
    """For each point, to rounding."""
    if not has_region(scene):
        return np.ones(len(points), bool)
    region, size = region_of(scene), np.abs(packed_problem(scene).centre()).max()
    return np.array(
        [np.abs(region.project(x) - x).max() <= RELATIVE_GAP * max(np.abs(x).max(), size) for x in points],
        bool,
    )


def only_touch(members: Sequence[ClosedSet], x: Array, tolerance: float) -> bool:
    """Whether the normals of two sets at x are opposite, so that no multipliers can prove x."""
    cones = [one.normal_cone(x - one.packed.anchor, tolerance) for one in members]
    normals = [np.vstack([cone.rays, cone.lines, -cone.lines]) for cone in cones if not cone.is_zero]
    return any((one @ other.T).min() < _OPPOSITE for one, other in itertools.combinations(normals, 2))

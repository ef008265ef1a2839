"""A region in the plane that need not be convex."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.identity import ByIdentity
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.packed.distances import work_space
from heron_gui.packed.pieces import mark_feasible, pack_pieces, project_onto_region
from heron_gui.scene import Scene, constraints_of
from heron_gui.sets import ClosedSet, Union
from heron_gui.sets.base import Boundary
from heron_gui.sets.complement import complement_of


class PlaneRegion:
    """The points that lie in all of `unions`, to rounding."""

    def __init__(self, unions: Sequence[Sequence[ClosedSet]], why_empty: str) -> None:
        self._unions, self.why_empty = unions, why_empty
        self.pieces = pack_pieces(unions)

    @cached_property
    def members(self) -> Sequence[ClosedSet]:
        return [
            union[0] if len(union) == 1 else Union(tuple(union), name=union[0].name) for union in self._unions
        ]

    @cached_property
    def _corners(self) -> Array:
        if len(self._unions) < 2:
            return np.empty((0, 2))
        from heron_gui.problem.crossings import crossings

        parts = ([piece.boundary() for piece in union] for union in self._unions)
        points = crossings([Boundary._make(map(np.vstack, zip(*part, strict=True))) for part in parts])
        return points[self.contains(points)]

    @cached_property
    def _some_point(self) -> Array:
        return self.nearest(self.pieces.sets.anchors[0] if self._unions else (0, 0))[0]

    @property
    def is_empty(self) -> bool:
        return math.isnan(self._some_point[0])

    def contains(self, points: Array) -> NDArray[np.bool_]:
        feasible = np.empty(len(points), bool)
        mark_feasible(self.pieces, np.array(points, float, order="C"), feasible, work_space(2))
        return feasible

    def nearest(self, points: ArrayLike) -> Array:
        """For many points. They are NaN if the region is empty."""
        moved = np.array(points, float, order="C").reshape(-1, 2)
        project_onto_region(self.pieces, self._corners, moved, np.empty(2), work_space(2))
        return moved

    def project(self, x: ArrayLike) -> Array:
        if self.is_empty:
            raise SceneError(self.why_empty)
        point = self.nearest(x)[0]
        # Sets that touch only to rounding may be found to meet from one side and not from another.
        return self._some_point.copy() if math.isnan(point[0]) else point


@lru_cache(2)
def _complement(zones: ByIdentity) -> list[ClosedSet]:
    return complement_of(zones.objects) if zones.objects else []


@lru_cache(4)  # dragging a target leaves the region as it is
def _region(constraints: ByIdentity, zones: ByIdentity, land: ByIdentity) -> PlaneRegion:
    unions = [one.pieces() for one in (*constraints.objects, *_complement(zones))]
    rules = {"in all the constraints": constraints, "outside the avoided zones": zones, "on land": land}
    why_empty = "no point is " + " and ".join(words for words, sets in rules.items() if sets.objects)
    return PlaneRegion(unions + [land.objects] * bool(land.objects), why_empty)


def plane_region_of(scene: Scene) -> PlaneRegion:
    land: Sequence[ClosedSet] = ()
    if scene.on_land:
        from heron_gui.problem.land import land_pieces

        land = land_pieces(scene)
    return _region(ByIdentity(*constraints_of(scene)), ByIdentity(*scene.avoid), ByIdentity(*land))

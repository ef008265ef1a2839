"""Unions in the plane: the distance is the least over the members."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from heron_gui.common import fields, limits
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError, shown
from heron_gui.kernels.compiler import Kernel, Pointer, allocate_small, kernel, pointer_offset
from heron_gui.sets.area import EdgeSet
from heron_gui.sets.ball import Ball
from heron_gui.sets.base import ClosedSet, Geometry, PackedSet
from heron_gui.sets.box import Box
from heron_gui.sets.cone import Cone
from heron_gui.sets.ellipse import Ellipse
from heron_gui.sets.flat import Affine
from heron_gui.sets.halfspace import HalfSpace
from heron_gui.sets.linear import Linear
from heron_gui.sets.point import Point, Points
from heron_gui.sets.polygon import Polygon

_KINDS = [kind.geometry for kind in (Point, Box, Ball, Linear, HalfSpace, Affine, Polygon, Ellipse, EdgeSet)]

# The shape is the number of members, then for each its place in _KINDS, its anchor, the length of its shape
# and that shape.
_MEMBER_HEADER = 4


def _least_over_members(kernels: list[Any]) -> Kernel:
    """numba cannot index a list of functions, so each has a name. `first` holds the leading arguments."""
    point, box, ball, linear, half_plane, affine, polygon, ellipse, edges = map(kernel, kernels)

    def least(first: tuple[Any, ...], shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
        own, member, best = allocate_small(), pointer_offset(shape, 1), np.inf
        for _ in range(int(shape[0])):
            kind, own[0], own[1] = member[0], v[0] - member[1], v[1] - member[2]
            rest = pointer_offset(member, _MEMBER_HEADER), own, pointer_offset(own, 2), pointer_offset(own, 4)
            given = first + rest
            if kind < 3:
                d = point(*given) if kind == 0 else box(*given) if kind == 1 else ball(*given)
            elif kind < 6:
                d = linear(*given) if kind == 3 else half_plane(*given) if kind == 4 else affine(*given)
            else:
                d = polygon(*given) if kind == 6 else ellipse(*given) if kind == 7 else edges(*given)
            if d < best:
                best, y[0], y[1] = d, own[4], own[5]
                nearest[0], nearest[1] = own[2] + member[1], own[3] + member[2]
            member = pointer_offset(member, _MEMBER_HEADER + int(member[3]))
        return best

    return kernel(least)


_least_euclidean = _least_over_members([kind.project for kind in _KINDS])
_least_in_norm = _least_over_members([kind.norm_distance for kind in _KINDS])


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    return _least_euclidean((dim,), shape, v, nearest, normal)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    return _least_in_norm((manhattan, dim), shape, v, nearest, y)


def _pieces(value: Any) -> Sequence[ClosedSet]:
    if isinstance(value, Points):
        raise SceneError("cannot be 'points': give each as a 'point'")
    if not isinstance(value, ClosedSet):
        raise SceneError(f"must be a set such as Ball or Box, got {shown(value)}")
    fields.require_dimension(value.packed.anchor, 2, "")
    return value.pieces()


def _members(value: Any) -> tuple[ClosedSet, ...]:
    found = tuple(piece for pieces in fields.each(_pieces, value, "sets") for piece in pieces)
    if not 1 <= len(found) <= limits.SITE_SHAPES:
        raise SceneError(f"must hold from 1 to {limits.SITE_SHAPES:,} sets, got {len(found):,}")
    return found


@dataclass(frozen=True)
class Union(ClosedSet):
    """The points that lie in any of `sets`. Nested unions are flattened, and members' weights are unused."""

    type_names = ("union",)
    geometry = Geometry(_project, Point.geometry.add_hessian, _norm_distance, convex=False)

    sets: tuple[ClosedSet, ...] = declare(_members)

    def _pack(self) -> PackedSet:
        anchor, radius, extent = self.sets[0].packed.anchor, 0.0, 0.0
        parts: list[Any] = [[len(self.sets)]]
        for member in self.sets:
            own = member.packed
            parts += [
                [_KINDS.index(member.geometry), *np.subtract(own.anchor, anchor), len(own.shape)],
                own.shape,
            ]
            apart = math.dist(own.anchor, anchor)
            radius, extent = max(radius, apart + own.bounding_radius), max(extent, apart + own.extent)
        return PackedSet(anchor, radius, np.concatenate(parts, dtype=float), extent)

    def pieces(self) -> Sequence[ClosedSet]:
        return self.sets

    def moved(self, offset: Vector) -> Self:
        return self.changed(sets=[member.moved(offset) for member in self.sets])

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        """The intersection of the cones of the members that hold the point."""
        directions = [np.empty((0, 2))]
        for member in self.sets:
            own = offset + np.subtract(self.packed.anchor, member.packed.anchor)
            if member.distance(own) <= tolerance:
                cone = member.normal_cone(own, tolerance)
                directions += [cone.edges, cone.tangents, -cone.tangents]
        return Cone.polar_of(np.vstack(directions))

"""What is left of the plane when zones are avoided, or the water is. Only regions use these sets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.kernels.compiler import Pointer
from heron_gui.kernels.edge_tree import OUTSIDE
from heron_gui.kernels.vectors import normalise, rotate
from heron_gui.sets.area import Area, EdgeSet, edges_along, packed_edges, rings_of
from heron_gui.sets.base import Boundary, ClosedSet, Geometry, PackedSet
from heron_gui.sets.cone import Cone
from heron_gui.sets.halfspace import HalfSpace
from heron_gui.sets.point import Point

_BISECTIONS = 60


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    """In the quadrant of v the distance along the ellipse has one minimum, which bisection finds."""
    a, b, nearest[0], nearest[1], normal[0], normal[1] = shape[2], shape[3], v[0], v[1], v[0], v[1]
    rotate(normal, shape[0], -shape[1])
    x, y = abs(normal[0]), abs(normal[1])
    if (x / a) ** 2 + (y / b) ** 2 >= 1.0:
        return 0.0
    cosine, sine, low, high = x, y, 0.0, 1.0
    for _ in range(0 if a == b and x + y > 0.0 else _BISECTIONS):
        sine = (low + high) / 2
        cosine = 1.0 - sine
        slope = (b * b - a * a) * sine * cosine / math.hypot(cosine, sine) + a * x * sine - b * y * cosine
        low, high = (sine, high) if slope < 0.0 else (low, sine)
    length = math.hypot(cosine, sine)
    nearest[0] = math.copysign(a * cosine / length, normal[0])
    nearest[1] = math.copysign(b * sine / length, normal[1])
    rotate(nearest, shape[0], shape[1])
    normal[0], normal[1] = v[0] - nearest[0], v[1] - nearest[1]
    return normalise(dim, normal)


@dataclass(frozen=True)
class OutsideEllipse(ClosedSet):
    """The plane without an ellipse's interior. Its anchor is the centre, which is no point of it."""

    geometry = Geometry(_project, Point.geometry.add_hessian, convex=False)

    ellipse: Vector = declare(tuple)  # a row of `Boundary.ellipses`

    def _pack(self) -> PackedSet:
        return PackedSet(self.ellipse[:2], math.inf, self.ellipse[2:], max(self.ellipse[4:]))

    def boundary(self) -> Boundary:
        return Boundary(ellipses=np.array([self.ellipse]))

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        cosine, sine, *radii = self.packed.shape
        axes = np.array([[cosine, sine], [-sine, cosine]])
        scaled = axes @ offset / radii
        level, gradient = np.linalg.norm(scaled), scaled / radii
        slope = np.linalg.norm(gradient)
        return Cone.spanned(2, [-gradient / slope @ axes] if (level - 1) * level <= tolerance * slope else [])


@dataclass(frozen=True, eq=False)
class Filled(EdgeSet):
    """Rings, and what `fill` adds to them."""

    edges: Array = declare(np.asarray)
    fill: float = declare(float)

    def _pack(self) -> PackedSet:
        return packed_edges(self.edges, self.fill)


def avoided_set(zone: ClosedSet) -> ClosedSet:
    fields.require_dimension(zone.packed.anchor, 2, "")
    for piece in zone.pieces():
        if not has_interior(piece):
            raise SceneError(f"has no inside to avoid: it is a '{piece.type_names[0]}' of no area")
    return zone


def has_interior(piece: ClosedSet) -> bool:
    if isinstance(piece, EdgeSet | HalfSpace):
        return isinstance(piece, Area | HalfSpace)
    lines, ellipses = piece.boundary()
    return len(ellipses) > 0 or (len(lines) > 2 and bool(lines[:, 2:4].any(axis=1).all()))


def complement_of(zones: Sequence[ClosedSet]) -> list[ClosedSet]:
    """Sets whose intersection is the plane without the interior of the zones' union.

    Polygons are merged first, so that an edge that two of them share is not allowed.
    """
    import shapely

    sets: list[ClosedSet] = []
    polygons, half_planes = [], []
    for zone in zones:
        for piece in zone.pieces():
            if isinstance(piece, HalfSpace):
                sets.append(HalfSpace(piece.point, tuple(np.negative(piece.normal)), name=zone.name))
                half_planes.append(piece)
            elif isinstance(piece, Area):
                polygons.append(piece.outline)
            elif len((boundary := piece.boundary()).ellipses):
                sets.append(OutsideEllipse(boundary.ellipses[0].tolist(), name=zone.name))
            else:
                polygons.append(shapely.Polygon(boundary.lines[:, :2]))
    if polygons:
        name = zones[0].name if len(zones) == 1 else ""
        corners = shapely.total_bounds(polygons).reshape(2, 2)
        polygons += [shapely.Polygon(_near_part(one, corners)) for one in half_planes]
        sets.append(Filled(edges_along(rings_of(shapely.union_all(polygons))), OUTSIDE, name=name))
    return sets


def _near_part(half_plane: HalfSpace, corners: Array) -> Array:
    """A rectangle that holds all of the half-plane that is in the box between two corners."""
    normal, size = np.array(half_plane.packed.shape), math.dist(*corners)
    height = (corners.mean(axis=0) - half_plane.point) @ normal
    foot, along = corners.mean(axis=0) - height * normal, size * np.array([-normal[1], normal[0]])
    depth = (size + abs(height)) * normal
    return foot + np.array([along, -along, -along - depth, along - depth])

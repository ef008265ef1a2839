"""Areas with holes, and polylines: Π(v) is v inside an area, and otherwise lies on the nearest edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from heron_gui.common import fields, limits
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.kernels import edge_tree
from heron_gui.kernels.compiler import Pointer, kernel
from heron_gui.kernels.edge_tree import (
    CHEBYSHEV,
    EUCLIDEAN,
    MANHATTAN,
    edge_distance,
    is_filled,
    nearest_edge,
)
from heron_gui.sets.base import Boundary, ClosedSet, Geometry, PackedSet, all_shifted
from heron_gui.sets.cone import Cone
from heron_gui.sets.point import Point

if TYPE_CHECKING:
    import shapely

_PROBE_TOLERANCES = 16  # how far from a point its surroundings are tested for being inside


@kernel
def _distance(norm: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    if is_filled(shape, v[0], v[1]):
        nearest[0], nearest[1] = v[0], v[1]
        return 0.0
    edge = nearest_edge(shape, norm, v[0], v[1])
    d, nearest[0], nearest[1], y[0], y[1] = edge_distance(shape, edge, norm, v[0], v[1])
    return d


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    return _distance(np.intp(EUCLIDEAN), shape, v, nearest, normal)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    return _distance(np.intp(MANHATTAN if manhattan else CHEBYSHEV), shape, v, nearest, y)


def edges_along(lines: Sequence[Any]) -> Array:
    """Rows x₀, y₀, x₁, y₁ that join each line's points."""
    return np.vstack([np.hstack([points[:-1], points[1:]]) for points in map(np.asarray, lines)])


def rings_of(area: "shapely.Geometry") -> list[Array]:
    import shapely

    return list(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(area))))


def packed_edges(edges: Array, fill: float) -> PackedSet:
    anchor = edges[0, :2]
    edges = edges - np.tile(anchor, 2)
    radius = float(np.hypot(*edges.reshape(-1, 2).T).max())
    bounding_radius = np.inf if fill == edge_tree.OUTSIDE else radius
    return PackedSet(tuple(anchor.tolist()), bounding_radius, edge_tree.edge_tree(edges, fill), radius)


@dataclass(frozen=True)
class EdgeSet(ClosedSet):
    """A set in the plane that is given by its edges. Its shape is an `edge_tree`."""

    geometry = Geometry(_project, Point.geometry.add_hessian, _norm_distance, convex=False)

    def boundary(self) -> Boundary:
        edges, anchor = edge_tree.edges_of(self.packed.shape), self.packed.anchor
        return Boundary.of_edges(edges[:, :2] + anchor, edges[:, 2:] + anchor)

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        """The polar of the directions that lead into the set: along its edges, and between them."""
        edges = edge_tree.edges_of(self.packed.shape)
        starts, ends = edges[:, :2] - offset, edges[:, 2:] - offset
        steps, lengths = ends - starts, np.hypot(*(ends - starts).T)
        along = (-(starts * steps).sum(axis=1) / np.where(lengths > 0, lengths**2, 1)).clip(0, 1)
        near = np.hypot(*(starts + along[:, None] * steps).T) <= tolerance
        if not near.any():
            return Cone.spanned(2)
        units = steps[near] / np.where(lengths > 0, lengths, 1)[near, None]
        forwards, backwards = (np.hypot(*points[near].T) > tolerance for points in (ends, starts))
        leaving = np.vstack([units[forwards], -units[backwards]])
        angles = np.sort(np.arctan2(leaving[:, 1], leaving[:, 0]))
        angles += np.diff(angles, append=angles[:1] + 2 * np.pi) / 2
        between = np.column_stack([np.cos(angles), np.sin(angles)])
        inside = [self.distance(offset + _PROBE_TOLERANCES * tolerance * one) == 0 for one in between]
        return Cone.polar_of(np.vstack([leaving, between[np.array(inside, bool)]]))


def _points(value: Any) -> tuple[Vector, ...]:
    points = fields.positions(value)
    if not 0 < len(points) <= limits.OUTLINE_VERTICES:
        raise SceneError(f"must be from 1 to {limits.OUTLINE_VERTICES:,} points, got {len(points):,}")
    fields.require_dimension(points[0], 2, "[0]")
    return points


def _ring(value: Any) -> tuple[Vector, ...]:
    points = _points(value)
    if len(set(points)) < 3:
        raise SceneError(f"must have at least 3 different points, got {len(set(points))}")
    return points[:-1] if points[0] == points[-1] else points


def _polygons(value: Any) -> tuple[tuple[tuple[Vector, ...], ...], ...]:
    polygons = fields.each(lambda rings: fields.each(_ring, rings, "rings"), value, "polygons")
    if not (polygons and all(polygons)):
        raise SceneError("must hold at least one polygon, each with at least one ring")
    return polygons


@dataclass(frozen=True)
class Area(EdgeSet):
    """The union of `polygons`. Each is a list of rings, the first outer and the rest holes.

    A ring may have either orientation, and be closed or not. Rings that cross are refused.
    """

    type_names = ("area",)
    outline: ClassVar[Any]  # each area's own shapely geometry, which `_pack` sets

    polygons: tuple[tuple[tuple[Vector, ...], ...], ...] = declare(_polygons)

    def _pack(self) -> PackedSet:
        import shapely

        parts = [
            shapely.Polygon(np.array(outer), list(map(np.array, holes))) for outer, *holes in self.polygons
        ]
        for index in np.flatnonzero(~shapely.is_valid(parts)):
            raise SceneError(f"is not a valid outline: {outline_fault(parts[index])}", f"polygons[{index}]")
        vars(self)["outline"] = parts[0] if len(parts) == 1 else shapely.union_all(parts)
        return packed_edges(edges_along(rings_of(self.outline)), edge_tree.INSIDE)

    def moved(self, offset: Vector) -> Self:
        return self.changed(
            polygons=[[all_shifted(ring, offset) for ring in rings] for rings in self.polygons]
        )


def outline_fault(polygon: "shapely.Geometry") -> str:
    """Such as "self-intersection at (1, 1)"."""
    import shapely

    reason, _, place = shapely.is_valid_reason(polygon).rstrip("]").partition("[")
    return f"{reason.lower()} at ({', '.join(f'{float(word):.9g}' for word in place.split())})"


@dataclass(frozen=True)
class Polyline(EdgeSet):
    """The segments that join `points` in their order, such as a road or a river."""

    type_names = ("polyline",)

    points: tuple[Vector, ...] = declare(_points)

    def _pack(self) -> PackedSet:
        return packed_edges(
            edges_along([self.points * (2 if len(self.points) == 1 else 1)]), edge_tree.NOTHING
        )

    def moved(self, offset: Vector) -> Self:
        return self.changed(points=all_shifted(self.points, offset))

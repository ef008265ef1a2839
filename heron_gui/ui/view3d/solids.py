"""What each kind of set looks like in space."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array
from heron_gui.sets import Affine, Ball, Box, ClosedSet, Ellipse, HalfSpace, Line, Point, Points, Ray, Segment
from heron_gui.sets.cone import complement
from heron_gui.sets.linear import Linear
from heron_gui.ui.render.clipping import clip_polygon, clip_to_box, line_in_box
from heron_gui.ui.view3d.camera import SceneBounds

_SQUARE = np.array([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]])
_CUBE = np.array([np.insert(_SQUARE, axis, side, axis=1) for axis in range(3) for side in (-1, 1)])
_CIRCLE = np.column_stack([trig(np.linspace(0, math.tau, 64, endpoint=False)) for trig in (np.cos, np.sin)])
_FAINT = 0.3  # the share of the usual opacity for what is only where an unbounded set is clipped


def _sphere(rings: int) -> Array:
    up, around = np.meshgrid(np.linspace(0, math.pi, rings + 1), np.linspace(0, math.tau, 2 * rings + 1))
    grid = np.stack([np.sin(up) * np.cos(around), np.sin(up) * np.sin(around), np.cos(up)], axis=-1)
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2).reshape(-1, 4, 3)
    return np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])


_SPHERE = _sphere(16)


def face_normal(face: Array) -> Array:
    sides = face - face[0]
    sides = sides / (np.abs(sides).max() or 1.0)
    area = np.cross(sides[:-1], sides[1:]).sum(axis=0)
    return area / (np.linalg.norm(area) or 1.0)


@dataclass(frozen=True, eq=False)
class Solid:
    faces: Sequence[tuple[Array, float]] = ()  # convex polygons, each with its share of the opacity
    edges: Array = field(default_factory=lambda: np.empty((0, 2, 3)))
    dots: Array = field(default_factory=lambda: np.empty((0, 3)))
    oval: tuple[Array, Array] | None = None  # an ellipsoid's centre and radii

    @cached_property
    def triangles(self) -> tuple[Array, Array, Array]:
        """Their corners, the normals there, and their shares of the opacity."""
        if self.oval:
            centre, radii = self.oval
            normals = _SPHERE * (radii.min() / radii)
            normals /= np.linalg.norm(normals, axis=2, keepdims=True)
            return centre + _SPHERE * radii, normals, np.ones(len(_SPHERE))
        fans = [
            (face[[0, index, index + 1]], [normal] * 3, share)
            for face, share in self.faces
            for normal in [face_normal(face)]
            for index in range(1, len(face) - 1)
        ]
        corners, normals_, shares = zip(*fans, strict=True) if fans else ((), (), ())
        return np.reshape(corners, (-1, 3, 3)), np.reshape(normals_, (-1, 3, 3)), np.array(shares)

    def silhouette(self, eye: Array) -> Array:
        """The ellipsoid's silhouette."""
        assert self.oval
        centre, radii = self.oval
        local = (eye - centre) / radii
        distance = max(float(np.linalg.norm(local)), 1.0)
        across = complement(local[None] / distance)
        return centre + radii * (local / distance**2 + math.sqrt(1 - distance**-2) * _CIRCLE @ across)


def _sides(polygon: Array) -> Array:
    return np.stack([polygon, np.roll(polygon, -1, axis=0)], axis=1)


def _dot(point: Vector) -> Solid:
    return Solid(dots=np.array([point]))


def _box(box: Box, _bounds: SceneBounds) -> Solid:
    if not any(box.half_axes):
        return _dot(box.center)
    faces = box.center + _CUBE * box.half_axes
    uprights = faces[4:].transpose(1, 0, 2)
    return Solid(
        [(face, 1.0) for face in faces], np.concatenate([_sides(faces[4]), _sides(faces[5]), uprights])
    )


def _oval(centre: Vector, radii: Sequence[float]) -> Solid:
    if not any(radii):
        return _dot(centre)
    return Solid(oval=(np.array(centre), np.maximum(radii, 1e-6 * max(radii))))


def _straight(point: Vector, direction: Vector, span: tuple[float, float], bounds: SceneBounds) -> Solid:
    return Solid(edges=np.reshape(line_in_box(point, direction, span, bounds.low, bounds.high), (-1, 2, 3)))


def _linear(shape: Linear, bounds: SceneBounds) -> Solid:
    first, last, *direction = shape.packed.shape
    return (
        _straight(shape.points[0], tuple(direction), (first, last), bounds) if last else _dot(shape.points[0])
    )


def _plane_section(
    point: Vector, directions: Array, bounds: SceneBounds, behind: Sequence[Array] = ()
) -> Solid:
    square = point + 2.1 * bounds.radius * _SQUARE @ directions
    section = np.reshape(clip_to_box(square, bounds.low, bounds.high), (-1, 3))
    faces = [(section, 1.0), *((face, _FAINT) for face in behind)]
    return Solid([face for face in faces if len(face[0]) >= 3], _sides(section))


def _box_faces(bounds: SceneBounds) -> Array:
    return bounds.centre + _CUBE * (bounds.high - bounds.centre)


def _halfspace(side: HalfSpace, bounds: SceneBounds) -> Solid:
    behind = [clip_polygon(face, side.point, side.packed.shape) for face in _box_faces(bounds)]
    return _plane_section(side.point, complement(np.array([side.packed.shape])), bounds, behind)


def _affine(flat: Affine, bounds: SceneBounds) -> Solid:
    directions = flat.flat_hull()
    if len(directions) == 1:
        return _straight(flat.point, tuple(directions[0]), (-math.inf, math.inf), bounds)
    if len(directions) == 2:
        return _plane_section(flat.point, directions, bounds)
    return Solid([(face, _FAINT) for face in _box_faces(bounds)], dots=np.array([flat.point]))


SOLIDS: dict[type[ClosedSet], Callable[[Any, SceneBounds], Solid]] = {
    Point: lambda point, _: _dot(point.at),
    Points: lambda cloud, _: Solid(dots=cloud.at),
    Box: _box,
    Ball: lambda ball, _: _oval(ball.center, [ball.radius] * 3),
    Ellipse: lambda ellipse, _: _oval(ellipse.center, ellipse.half_axes),
    Segment: _linear,
    Ray: _linear,
    Line: _linear,
    HalfSpace: _halfspace,
    Affine: _affine,
}

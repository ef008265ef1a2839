"""Ω above two dimensions, where it has no figure of its own: its orthogonal projection and its slices."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from heron_gui.common.convex_hull import convex_hull
from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, as_constraint
from heron_gui.sets import ClosedSet
from heron_gui.ui.render.ray_casting import convex_outline

_ANGLES = np.linspace(0, math.tau, 32, endpoint=False)
_FAR = 12  # in sizes of the constraints; from there the nearest point of Ω is close to a support point
_SLICE_GRID = np.stack(np.meshgrid(*[np.linspace(-1, 1, 15)] * 2), axis=-1).reshape(-1, 2)


def projected_outline(constraints: Sequence[ClosedSet], basis: Array) -> Array:
    """Points of Ω round its silhouette, as seen in the plane that two orthonormal rows span."""
    return _projected_outline(tuple(constraints), tuple(map(tuple, basis.tolist())))


@lru_cache(2)
def _projected_outline(constraints: tuple[ClosedSet, ...], basis: tuple[Vector, ...]) -> Array:
    region = region_of(Scene([], as_constraint(constraints)))
    anchors = np.array([one.packed.anchor for one in constraints])
    if region.is_empty:
        return anchors[:0]
    centre = region.project(anchors.mean(axis=0))
    radii = [one.packed.bounding_radius for one in constraints if one.bounded]
    size = min(radii) if radii else _FAR * (float(np.abs(anchors - centre).max()) or 1.0)
    directions = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) @ basis
    points = np.array([region.project(centre + _FAR * size * direction) for direction in directions])
    by_position = dict(
        zip(map(tuple, ((points - centre) @ np.transpose(basis)).tolist()), points, strict=True)
    )
    return np.array([by_position[corner] for corner in convex_hull(by_position)])


@lru_cache(2)
def _total_distance(constraints: tuple[ClosedSet, ...]) -> Callable[[Array], Array]:
    return cost_function_of(Scene([one.changed(weight=1.0) for one in constraints])).values


def slice_outline(constraints: Sequence[ClosedSet], centre: Array, basis: Array, radius: float) -> Array:
    """The corners of Ω's slice by the plane through `centre`, out to `radius`. None if it has no area."""
    distances = _total_distance(tuple(constraints))

    def inside(offsets: Array) -> np.ndarray:
        return distances(centre + offsets @ basis) == 0

    samples = radius * _SLICE_GRID[inside(radius * _SLICE_GRID)]
    if not len(samples):
        return np.empty((0, len(centre)))
    origin = samples.mean(axis=0)
    outline = convex_outline(lambda offsets: inside(origin + offsets), radius, 3 * radius, rounds=3)
    return centre + (origin + outline) @ basis

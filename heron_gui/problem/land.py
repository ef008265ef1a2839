"""The land of the base map, as a set on a scene's plane."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.geo.base_map import base_map
from heron_gui.geo.projection import MapProjection
from heron_gui.kernels import edge_tree
from heron_gui.kernels.compiler import entry, pointer
from heron_gui.kernels.edge_tree import EUCLIDEAN, edge_distance, is_filled, nearest_edge, next_leaf
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import ClosedSet
from heron_gui.sets.complement import Filled

COAST_KM = 3.0  # the outlines are no more exact, so a site so near to them counts as land
_ON_COAST_KM = 1e-6


@lru_cache(2)
def mapped_land(projection: MapProjection) -> Filled:
    layers = base_map(projection)
    edges = [np.hstack([points[:-1], points[1:]])[continues[:-1]] for points, continues in layers[:2]]
    fill = edge_tree.INSIDE if layers.land_at_rim == layers.lake_at_rim else edge_tree.OUTSIDE
    return Filled(np.vstack(edges), fill, name="the coast")


@entry
def _distances_from_land(tree: Array, points: Array, limit: float, distances: Array) -> None:
    """A point that is farther than `limit` from any coast may get infinity, even on land."""
    shape, norm = pointer(tree), np.intp(EUCLIDEAN)
    for row in range(len(points)):
        x, y = points[row, 0], points[row, 1]
        if not next_leaf(shape, np.intp(0), norm, x, x, y, limit):
            distances[row] = np.inf
        elif is_filled(shape, x, y):
            distances[row] = 0.0
        else:
            distances[row] = edge_distance(shape, nearest_edge(shape, norm, x, y), norm, x, y)[0]


def _offshore(projection: MapProjection, points: Array, limit: float) -> Array:
    land, distances = mapped_land(projection).packed, np.empty(len(points))
    _distances_from_land(land.shape, np.subtract(points, land.anchor, order="C"), limit, distances)
    return distances


def _sites(scene: Scene) -> Array:
    """With the candidates."""
    packed = packed_problem(scene)
    sites = packed.target_anchors
    if not packed.has_only_points:
        sites = sites[packed.target_radii[packed.set_of_row[:-1]] == 0]
    return np.vstack([sites, scene.candidates.at]) if scene.candidates else sites


_coastal_sites: list[tuple[Array, MapProjection, list[Filled]]] = []  # the latest, which a drag reuses


def land_pieces(scene: Scene) -> list[ClosedSet]:
    """The mapped land, and the scene's sites that are in the water but near to it."""
    assert scene.projection
    land, sites = mapped_land(scene.projection), _sites(scene)
    for known, projection, coastal in _coastal_sites.copy():
        if projection == scene.projection and (known is sites or np.array_equal(known, sites)):
            return [land, *coastal]
    distances = _offshore(scene.projection, sites, COAST_KM)
    near = sites[(distances > 0) & (distances <= COAST_KM)]
    coastal = [Filled(np.hstack([near, near]), edge_tree.NOTHING)] if len(near) else []
    _coastal_sites[:] = [(sites, scene.projection, coastal)]
    return [land, *coastal]


def in_water(scene: Scene, points: Array) -> NDArray[np.bool_]:
    """For points of a map."""
    assert scene.projection
    distances = _offshore(scene.projection, points, np.finfo(float).max)
    wet = distances > _ON_COAST_KM
    for row in np.flatnonzero(wet & (distances <= COAST_KM)):
        wet[row] = np.abs(_sites(scene) - points[row]).max(axis=1).min(initial=np.inf) > _ON_COAST_KM
    return wet

"""Files that are read beside a scene: its fixed facilities, and the zones of its region."""

import os
from collections.abc import Callable
from typing import TypeVar

from heron_gui.common import limits
from heron_gui.common.fields import Vector
from heron_gui.errors import SceneError
from heron_gui.files.loading import read_any
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.text import naming
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Area, ClosedSet, Point, Points, Polygon, Union
from heron_gui.sets.complement import has_interior

T = TypeVar("T")


def _require_same_space(other: Scene, scene: Scene, things: str) -> None:
    if other.dimension != scene.dimension:
        raise SceneError(
            f"these {things} have {other.dimension} dimensions, but the scene has {scene.dimension}"
        )
    if other.projection and not scene.projection:
        raise SceneError(f"these {things} are longitudes and latitudes, but the scene is not on a map")
    if scene.projection and not other.projection:
        raise SceneError(f"the scene is on a map, so these {things} need columns of longitude and latitude")


def facility_positions(sites: Scene, scene: Scene) -> tuple[Vector, ...]:
    """The points of `sites`, in the coordinates of `scene`."""
    if not sites.targets or not all(isinstance(target, Point | Points) for target in sites.targets):
        raise SceneError("fixed facilities must be points, and this file holds areas, lines or nothing")
    points = packed_problem(sites).target_anchors
    if len(points) > limits.FACILITIES:
        raise SceneError(f"{len(points):,} fixed facilities are more than the limit of {limits.FACILITIES:,}")
    _require_same_space(sites, scene, "points")
    if sites.projection and scene.projection and sites.projection != scene.projection:
        points = scene.projection.to_plane(sites.projection.to_lonlat(points))
    return tuple(map(tuple, points.tolist()))


def _zone(shapes: Scene, scene: Scene, counts: Callable[[ClosedSet], bool], wanted: str) -> ClosedSet:
    _require_same_space(shapes, scene, "shapes")
    if shapes.projection != scene.projection:
        raise SceneError("these shapes lie on a map that is not the scene's")
    pieces = [
        piece
        for target in shapes.targets
        for piece in target.pieces()
        if scene.dimension == 2 and counts(piece)
    ]
    if not pieces:
        raise SceneError(f"there are no {wanted} in the plane in this file")
    areas = [one for one in pieces if isinstance(one, Area | Polygon)]
    if len(areas) > 1:  # as one, they lose the edges that they share
        polygons = [
            rings for one in areas for rings in (one.polygons if isinstance(one, Area) else [[one.vertices]])
        ]
        pieces = [Area(tuple(polygons)), *(one for one in pieces if not isinstance(one, Area | Polygon))]  # type: ignore[arg-type]
    return (pieces[0] if len(pieces) == 1 else Union(tuple(pieces))).changed(name=shapes.title, weight=1.0)


def allowed_zone(shapes: Scene, scene: Scene) -> ClosedSet:
    """The union of the areas and lines among the targets of `shapes`."""
    return _zone(shapes, scene, lambda piece: piece.packed.bounding_radius > 0, "areas or lines")


def avoided_zone(shapes: Scene, scene: Scene) -> ClosedSet:
    """The union of the areas among them."""
    return _zone(shapes, scene, has_interior, "areas")


def read_companion(
    path: str | os.PathLike[str], scene: Scene, options: TableOptions, take: Callable[[Scene, Scene], T]
) -> tuple[T, list[str]]:
    """What `take` makes of the file, and its notices. The scene's `options` say what x and y mean."""
    other, notices = read_any(path, TableOptions(), None, scene.projection)
    if bool(other.projection) != bool(scene.projection) and (options.crs or options.lonlat is not None):
        other, notices = read_any(
            path, TableOptions(crs=options.crs, lonlat=options.lonlat), None, scene.projection
        )
    elif other.projection and not scene.projection and take is not facility_positions:
        other, notices = read_any(path, TableOptions(lonlat=False))  # small numbers pass for degrees
        notices.append("The scene is not on a map, so these coordinates were taken as plain x and y.")
    unused = metric_of(other).warning(other)  # no distance is measured to these shapes
    with naming(path):
        return take(other, scene), [f"{os.fspath(path)}: {notice}" for notice in notices if notice != unused]

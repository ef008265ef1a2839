"""Existing facilities, taken from a file of sites."""

import os

from heron_gui.common import limits
from heron_gui.common.fields import Vector
from heron_gui.errors import SceneError
from heron_gui.files.loading import read_any
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.text import naming
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Point, Points


def facility_positions(sites: Scene, scene: Scene) -> tuple[Vector, ...]:
    """The points of `sites`, in the coordinates of `scene`."""
    if not sites.targets or not all(isinstance(target, Point | Points) for target in sites.targets):
        raise SceneError("fixed facilities must be points, and this file holds areas, lines or nothing")
    points = packed_problem(sites).target_anchors
    if len(points) > limits.FACILITIES:
        raise SceneError(f"{len(points):,} fixed facilities are more than the limit of {limits.FACILITIES:,}")
    if sites.dimension != scene.dimension:
        raise SceneError(
            f"these points have {sites.dimension} dimensions, but the scene has {scene.dimension}"
        )
    if sites.projection and scene.projection:
        points = scene.projection.to_plane(sites.projection.to_lonlat(points))
    elif sites.projection:
        raise SceneError("these points are longitudes and latitudes, but the scene is not on a map")
    elif scene.projection:
        raise SceneError("the scene is on a map, so these points need columns of longitude and latitude")
    return tuple(map(tuple, points.tolist()))


def read_fixed(
    path: str | os.PathLike[str], scene: Scene, options: TableOptions
) -> tuple[tuple[Vector, ...], list[str]]:
    """The points and the reader's notices. `options` are the scene's, which say what its x and y mean."""
    sites, notices = read_any(path, TableOptions())
    if bool(sites.projection) != bool(scene.projection) and (options.crs or options.lonlat is not None):
        sites, notices = read_any(path, TableOptions(crs=options.crs, lonlat=options.lonlat))
    with naming(path):
        return facility_positions(sites, scene), [f"{os.fspath(path)}: {notice}" for notice in notices]

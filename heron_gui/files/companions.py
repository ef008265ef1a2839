"""Files that are read beside a scene: its fixed facilities, its candidates, and the zones of its region."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from heron_gui.candidates import Candidates
from heron_gui.common import limits
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.loading import Loaded, load_file
from heron_gui.files.sites.options import NO_COLUMN, TableOptions
from heron_gui.problem.names import given_names
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Area, ClosedSet, Point, Points, Polygon, Union
from heron_gui.sets.complement import has_interior


def _require_same_space(other: Scene, scene: Scene, things: str) -> None:
    if other.dimension != scene.dimension:
        raise SceneError(
            f"these {things} have {other.dimension} dimensions, but the scene has {scene.dimension}"
        )
    if other.projection and not scene.projection:
        raise SceneError(f"these {things} are longitudes and latitudes, but the scene is not on a map")
    if scene.projection and not other.projection:
        raise SceneError(f"the scene is on a map, so these {things} need columns of longitude and latitude")


def _facility_columns(loaded: Loaded, scene: Scene, things: str, most: int) -> list[tuple[Any, ...]]:
    """Their places in the coordinates of `scene`, their names, their capacities and their opening costs."""
    sites = loaded.scene
    if not sites.targets or not all(isinstance(target, Point | Points) for target in sites.targets):
        raise SceneError(f"{things} must be points, and this file holds areas, lines or nothing")
    points = packed_problem(sites).target_anchors
    if len(points) > most:
        raise SceneError(f"{len(points):,} {things} are more than the limit of {most:,}")
    _require_same_space(sites, scene, "points")
    if sites.projection and scene.projection and sites.projection != scene.projection:
        points = scene.projection.to_plane(sites.projection.to_lonlat(points))
    names = given_names(sites)
    amounts = (
        [None if np.isnan(one) else float(one) for one in loaded.amounts.get(role, ())]
        for role in ("capacity", "opening cost")
    )
    return [tuple(map(tuple, points.tolist())), tuple(names) * any(names), *map(tuple, amounts)]


def fixed_facilities(loaded: Loaded, scene: Scene) -> dict[str, Any]:
    """As keywords of a scene."""
    places, names, capacities, _ = _facility_columns(loaded, scene, "fixed facilities", limits.FACILITIES)
    return {"fixed": places, "fixed_names": names, "fixed_capacities": capacities}


def candidate_list(loaded: Loaded, scene: Scene) -> dict[str, Any]:
    return {"candidates": Candidates(*_facility_columns(loaded, scene, "candidates", limits.CANDIDATES))}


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
    path: str | os.PathLike[str], scene: Scene, options: TableOptions, progress: Progress | None = None
) -> Loaded:
    """The scene's own `options` say what x and y mean, where the file leaves that open."""
    plain = TableOptions(weight=NO_COLUMN)
    loaded = load_file(path, plain, progress, scene)
    if bool(loaded.scene.projection) != bool(scene.projection):
        if options.crs or options.lonlat is not None:
            loaded = load_file(path, replace(plain, crs=options.crs, lonlat=options.lonlat), progress, scene)
        elif loaded.scene.projection and not packed_problem(loaded.scene).has_only_points:
            loaded = load_file(
                path, replace(plain, lonlat=False), progress, scene
            )  # small ones pass for degrees
            loaded.notices.append(
                "The scene is not on a map, so these coordinates were taken as plain x and y."
            )
    return loaded._replace(notices=[f"{os.fspath(path)}: {notice}" for notice in loaded.notices])

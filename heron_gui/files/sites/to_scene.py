"""A list of sites as a scene."""

from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.sites.shapes import sets_of_shape
from heron_gui.files.sites.site_list import SiteList
from heron_gui.geo.projection import MapProjection
from heron_gui.run_settings import RunSettings
from heron_gui.scene import Scene
from heron_gui.sets import ClosedSet, Point, Points

MOST_SEPARATE_SITES = 100
_CLOUD_RUN = RunSettings(iterations=1000)  # every step passes over all the sites
_PROJECTED_AT_ONCE = 50_000  # sites


def _on_plane(degrees: Array, projection: MapProjection, progress: Progress | None) -> Array:
    at = np.empty_like(degrees)
    for start in range(0, len(at), _PROJECTED_AT_ONCE):
        if progress:
            progress(start / len(at))
        rows = slice(start, start + _PROJECTED_AT_ONCE)
        at[rows] = projection.to_plane(degrees[rows])
    return at


def _cloud(sites: SiteList, at: Array) -> Points:
    """The sites that are single points, as one object."""
    demands = sites.amounts.get("demand")
    cloud = Points(at, sites.weights, sites.names, name="Sites", demands=demands, columns=sites.others)
    return cloud.subset(np.delete(np.arange(len(at)), list(sites.shapes))) if sites.shapes else cloud


def sites_scene(
    sites: SiteList, title: str, projection: MapProjection | None = None, progress: Progress | None = None
) -> Scene:
    """Sites on a map go onto `projection`, or onto one fitted to them. A file's own title wins."""
    at, weights = sites.at, sites.weights
    if sites.on_map:
        projection = projection or MapProjection.around(at, np.ones(len(at)) if weights is None else weights)
        at = _on_plane(at, projection, part_of(progress, 0, 0.5))
    else:
        projection = None
    if "demand" in sites.amounts and sites.shapes:
        raise SceneError("a column of demands is for points; areas and lines take their weight")
    as_cloud = len(at) - len(sites.shapes) > MOST_SEPARATE_SITES or "demand" in sites.amounts
    targets: list[ClosedSet] = [_cloud(sites, at)] if as_cloud else []
    for row in sites.shapes if as_cloud else range(len(at)):
        if progress and row % MOST_SEPARATE_SITES == 0:
            progress(0.5 + 0.5 * row / len(at))
        name, weight = (
            sites.names[row] if sites.names else "",
            1.0 if weights is None else float(weights[row]),
        )
        keywords: dict[str, Any] = {"name": name, "weight": weight}
        keywords["columns"] = sites.others and sites.others.subset([row])
        if row in sites.shapes:
            targets += sets_of_shape(sites.shapes[row], projection, **keywords)
        else:
            targets.append(Point(tuple(at[row]), **keywords))
    run = _CLOUD_RUN if len(at) > MOST_SEPARATE_SITES else RunSettings()
    return Scene(targets, run=run, title=sites.title or title, projection=projection)

"""An answer as tables: the sites with their facility and distance, the facilities, and a summary."""

from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heron_gui.formatting import axis_names
from heron_gui.geo import geodesic
from heron_gui.geo.towns import nearest_town
from heron_gui.numerics import Array
from heron_gui.problem.geodesic import GeodesicObjective
from heron_gui.problem.objective import Objective, objective_of
from heron_gui.scene import Scene, is_geodesic
from heron_gui.sets import Point, Points

Columns: TypeAlias = dict[str, list[Any]]  # by their headings

_DEGREE_DECIMALS = 11  # a micrometre: it removes what the trip through the plane adds to a typed position


class Solution(Protocol):
    """The parts of a `Result` that are written."""

    @property
    def facilities(self) -> Array: ...
    @property
    def assignment(self) -> NDArray[np.intp]: ...
    @property
    def value(self) -> float: ...
    @property
    def lower_bound(self) -> float: ...
    @property
    def status(self) -> str: ...
    @property
    def reason(self) -> str: ...


class AnswerTables(NamedTuple):
    axes: list[str]  # the headings of the coordinates, in both tables
    sites: Columns
    facilities: Columns
    summary: dict[str, Any]


def answer_tables(scene: Scene, result: Solution) -> AnswerTables:
    """Facilities count from 1. A shape's coordinates are those of its point nearest to its facility."""
    objective, count = objective_of(scene), len(result.facilities)
    weights, assignment = objective.weights, result.assignment
    points, distances = _nearest_points(objective, result)
    unit = "_km" if scene.projection else ""
    coordinates = _coordinates(scene, points)
    sites = {
        "name": _names(scene),
        **coordinates,
        "weight": weights.tolist(),
        "facility": (assignment + 1).tolist(),
        f"distance{unit}": distances.tolist(),
    }
    if not all(isinstance(target, Point | Points) for target in scene.targets):
        sites["shape"] = _shapes(scene)

    totals = np.bincount(assignment, weights, count)
    sums = np.bincount(assignment, weights * distances, count)
    greatest, worst = np.zeros(count), np.zeros(count)
    np.maximum.at(greatest, assignment, distances * (weights > 0))
    np.maximum.at(worst, assignment, weights * distances)
    facilities = {
        "facility": list(range(1, count + 1)),
        **_coordinates(scene, result.facilities),
        "fixed": [row >= scene.facilities for row in range(count)],
        "sites": np.bincount(assignment, minlength=count).tolist(),
        "weight_served": totals.tolist(),
        "cost": (worst if objective.is_max else sums).tolist(),
        f"mean_distance{unit}": (sums / np.where(totals > 0, totals, 1)).tolist(),
        f"greatest_distance{unit}": greatest.tolist(),
    }
    if scene.projection:
        places = zip(facilities["longitude"], facilities["latitude"], strict=True)
        facilities["nearest_town"] = [nearest_town(*place).text for place in places]

    summary = {
        "title": scene.title,
        "objective": scene.objective,
        "distance": "geodesic" if is_geodesic(scene) else scene.norm,
        "value": float(result.value),
        "lower_bound": float(result.lower_bound),
        "status": result.status,
        "reason": result.reason,
    }
    summary = {key: value for key, value in summary.items() if value != ""}
    return AnswerTables(list(coordinates), sites, facilities, summary)


def _nearest_points(objective: Objective, result: Solution) -> tuple[Array, Array]:
    """Each target's point nearest to its facility, and the distance."""
    points, distances = objective.anchors.copy(), np.zeros(len(objective.weights))
    for facility, x in enumerate(result.facilities):
        rows = result.assignment == facility
        if isinstance(objective, GeodesicObjective):
            distances[rows] = geodesic.inverse(objective.positions(x), objective.sites[rows]).distances
        elif rows.any():
            projections = objective.projections(x)
            points[rows] += projections.offsets[rows]
            distances[rows] = projections.distances[rows]
    return points, distances


def _coordinates(scene: Scene, points: Array) -> Columns:
    if scene.projection:
        longitudes, latitudes = (scene.projection.to_lonlat(points).round(_DEGREE_DECIMALS) + 0.0).T.tolist()
        return {"latitude": latitudes, "longitude": longitudes}
    return dict(zip(axis_names(scene.dimension), points.T.tolist(), strict=True))


def _names(scene: Scene) -> list[str]:
    names: list[str] = []
    for target in scene.targets:
        names += (target.names or [""] * len(target.at)) if isinstance(target, Points) else [target.name]
    return names


def _shapes(scene: Scene) -> list[str]:
    shapes: list[str] = []
    for target in scene.targets:
        shapes += ["point"] * len(target.at) if isinstance(target, Points) else [target.type_names[0]]
    return shapes

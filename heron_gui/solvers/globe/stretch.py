"""Whether an answer found in a map's plane can stand for the one on the globe."""

import dataclasses

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo.projection import STRETCHED_KM, STRETCHED_SHARE
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers.result import Result

_ACTIVE_SHARE = 0.99  # of the largest distance. The plane shortens none, so a smaller one cannot count.


def _greatest_norm(points: Array) -> float:
    return float((points[:, 0] ** 2 + points[:, 1] ** 2).max()) ** 0.5


def stretch_reason(scene: Scene, result: Result) -> str:
    """Why the plane is too stretched for this answer, or nothing. `result` has its facilities filled in."""
    if not scene.projection or metric_of(scene).on_globe or result.value == 0:
        return ""
    function = cost_function_of(scene)
    farthest_set = _greatest_norm(function.anchors) + packed_problem(scene).target_radii.max()
    if max(farthest_set, _greatest_norm(result.facilities)) <= STRETCHED_KM:  # the usual case, and quick
        return ""
    projections = function.projections(result.x)
    nearest, served_from = function.anchors + projections.offsets, result.facilities[result.assignment]
    extents = np.maximum(np.hypot(*nearest.T), np.hypot(*served_from.T))
    stretched = (extents > STRETCHED_KM) & (function.weights > 0)
    if function.objective.is_max:
        one = len(result.facilities) == 1
        distances = projections.distances if one else np.abs(nearest - served_from).sum(axis=1)  # no less
        stretched &= function.weights * distances >= _ACTIVE_SHARE * result.value
    elif function.weights[stretched].sum() <= STRETCHED_SHARE * function.total_weight:
        return ""
    if not stretched.any():
        return ""
    return (
        f"the scene is solved in the map's plane, which is too stretched {extents[stretched].max():,.0f} km "
        "from its centre, so the answer on the globe may differ"
    )


def stopped_if_stretched(scene: Scene, result: Result) -> Result:
    """`result`, without its claim to be optimal if the plane is too stretched."""
    if result.status != "stopped" and (reason := stretch_reason(scene, result)):
        return dataclasses.replace(result, status="stopped", lower_bound=0.0, reason=reason)
    return result

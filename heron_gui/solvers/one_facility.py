"""Chooses the quickest solver that proves one facility's place. Most are imported on first use."""

import dataclasses
import math
from functools import partial

import numpy as np

from heron_gui.common.progress import Cancel, Progress
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.metric import metric_of
from heron_gui.problem.objective import objective_of
from heron_gui.problem.region import only_touch, region_of
from heron_gui.scene import Scene, has_convex_sets, has_region, packed_problem, unchecked_copy
from heron_gui.sets import Points
from heron_gui.solvers.euclidean.certified import solve_certified
from heron_gui.solvers.iterative.base import is_euclidean_sum
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import ONLY_TOUCH, OPEN_GAP, TOO_COARSE, UNFINISHED, Proof, result_of

_TOUCHING = 1e-7  # of the smallest constraint's size
_SAMPLE = 4000


def _sample_in_the_plane(scene: Scene) -> Scene:
    """Of a map's sites: all of a few, and for a sum a systematic sample by weight of many."""
    packed = packed_problem(scene)
    if packed.target_rows <= _SAMPLE or objective_of(scene).is_max or not packed.total_weight:
        return unchecked_copy(scene, projection=None)
    running = np.cumsum(packed.target_weights)
    rows = np.searchsorted(running, (np.arange(_SAMPLE) + 0.5) / _SAMPLE * running[-1])
    return Scene([Points(packed.anchors[rows])], scene.constraint)


def _solve(
    scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None, *, quick: bool = False
) -> Result:

    if is_euclidean_sum(scene):
        return solve_certified(scene, progress, cancel)
    on_globe = metric_of(scene).on_globe
    if quick and on_globe and scene.constraint and has_convex_sets(scene):  # the plane's answer is near
        x = _solve(_sample_in_the_plane(scene), progress, cancel).x
        return result_of(
            Proof(x, cost_function_of(scene).evaluate(x).value, 0.0, 0.0, UNFINISHED), "certified", 1
        )
    if not has_convex_sets(scene) or (on_globe and has_region(scene)):
        from heron_gui.solvers.nonconvex.solve import solve_nonconvex

        return solve_nonconvex(scene, partial(_solve, cancel=cancel, quick=quick), progress, cancel, quick)
    if on_globe:
        from heron_gui.solvers.globe.solve import quick_geodesic, solve_geodesic

        return quick_geodesic(scene) if quick else solve_geodesic(scene, progress, cancel)
    from heron_gui.solvers.level.cutting_plane import solve_cutting_plane

    return solve_cutting_plane(scene, progress, cancel)


def solve_one_facility(
    scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None, *, quick: bool = False
) -> Result:
    """If `quick`, a global search that would take longer than a frame is left "stopped"."""
    result = _solve(scene, progress, cancel, quick=quick)
    if result.reason in (OPEN_GAP, TOO_COARSE) and len(members := region_of(scene).members) > 1:
        size = min(one.packed.bounding_radius or math.inf for one in members)
        if only_touch(members, result.x, _TOUCHING * min(size, 1 + float(np.abs(result.x).max()))):
            return dataclasses.replace(result, reason=ONLY_TOUCH)
    return result

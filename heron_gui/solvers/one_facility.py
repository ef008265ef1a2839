"""Chooses the quickest solver that proves one facility's place. Most are imported on first use."""

from heron_gui.common.progress import Cancel, Progress
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene
from heron_gui.solvers.euclidean.certified import solve_certified
from heron_gui.solvers.iterative.base import is_euclidean_sum
from heron_gui.solvers.result import Result


def solve_one_facility(
    scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None
) -> Result:
    if is_euclidean_sum(scene):
        return solve_certified(scene, progress, cancel)
    if metric_of(scene).on_globe:
        from heron_gui.solvers.globe.solve import solve_geodesic

        return solve_geodesic(scene, progress, cancel)
    from heron_gui.solvers.level.cutting_plane import solve_cutting_plane

    return solve_cutting_plane(scene, progress, cancel)

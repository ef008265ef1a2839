"""Chooses a solver by the problem that it can solve.

Those beyond the paper's problem are imported on first use.
"""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from heron_gui.errors import SceneError
from heron_gui.numerics import Array
from heron_gui.problem.feasible_region import NO_COMMON_POINT, feasible_region_of
from heron_gui.problem.support import unsupported
from heron_gui.progress import Cancel, Progress
from heron_gui.scene import Scene, has_several_facilities, is_euclidean_sum, is_geodesic, packed_problem
from heron_gui.solvers.certified import solve_certified
from heron_gui.solvers.douglas_rachford import DouglasRachford
from heron_gui.solvers.geodesic_stretch import stopped_if_stretched
from heron_gui.solvers.iterative import IterativeSolver
from heron_gui.solvers.majorise import MajoriseMinimise
from heron_gui.solvers.result import Result
from heron_gui.solvers.subgradient import Subgradient


class Unsolvable(SceneError):
    """The scene is valid, but has no feasible point or does not suit the method."""


def refusal(scene: Scene, method: str = "certified") -> str:
    """Why a method does not suit a scene, as a clause without capital or full stop, or nothing."""
    if method == "cooper":
        return (
            unsupported(scene)
            if has_several_facilities(scene)
            else "the cooper method is for several facilities"
        )
    if method != "certified" and has_several_facilities(scene):
        return f"the {method} method places one facility; use the cooper method"
    return unsupported(scene, method)


def require_solvable(scene: Scene, method: str = "certified") -> None:
    if reason := refusal(scene, method):
        raise Unsolvable(reason)
    if feasible_region_of(scene).is_empty:
        raise Unsolvable(NO_COMMON_POINT)


def solve_one_facility(
    scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None
) -> Result:
    """By the quickest of the solvers that prove their answer."""
    if is_geodesic(scene):
        from heron_gui.solvers.geodesic import solve_geodesic

        return solve_geodesic(scene, progress, cancel)
    if is_euclidean_sum(scene):
        return solve_certified(scene, progress, cancel)
    from heron_gui.solvers.cutting_plane import solve_cutting_plane

    return solve_cutting_plane(scene, progress, cancel)


def solve_scene(
    scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None, **search: Any
) -> Result:
    """The best answer that can be had. `search` holds keywords for `solve_facilities`."""
    require_solvable(scene)
    if not has_several_facilities(scene):
        return completed(scene, solve_one_facility(scene, progress, cancel))
    from heron_gui.solvers.facilities import solve_facilities

    solve_group = partial(solve_one_facility, cancel=cancel)
    return completed(scene, solve_facilities(scene, solve_group, progress, cancel, **search))


def first_answer(scene: Scene, start: Array | None, progress: Progress | None = None) -> tuple[Result, bool]:
    """An answer at once, and whether `solve_scene` would give no better. `start` is an earlier placement."""
    if has_several_facilities(scene):
        result = solve_scene(scene, progress, start=start, quick=True)
    elif is_geodesic(scene):
        from heron_gui.solvers.geodesic import quick_geodesic

        result = completed(scene, quick_geodesic(scene))
    else:
        return solve_scene(scene, progress), True
    return result, result.status == "optimal"


def completed(scene: Scene, result: Result) -> Result:
    """With the fields that follow from the scene: the one facility's row, and the place on a map."""
    if not len(result.facilities):
        assignment = np.zeros(packed_problem(scene).target_rows, np.intp)
        result = dataclasses.replace(result, facilities=result.x[None].copy(), assignment=assignment)
    if scene.projection:
        result = dataclasses.replace(result, lonlat=scene.projection.to_degrees(result.x))
    return stopped_if_stretched(scene, result)


def _subgradient(scene: Scene) -> IterativeSolver:
    if is_euclidean_sum(scene) and not is_geodesic(scene):
        return Subgradient(scene)
    from heron_gui.solvers.general_subgradient import subgradient_method

    return subgradient_method(scene)


def _cooper(scene: Scene) -> IterativeSolver:
    from heron_gui.solvers.facilities import LocationAllocation

    return LocationAllocation(scene, solve_one_facility)


@dataclasses.dataclass(frozen=True)
class IterativeMethod:
    name: str
    title: str
    build: Callable[[Scene], IterativeSolver]

    def __call__(self, scene: Scene) -> IterativeSolver:
        require_solvable(scene, self.name)
        return self.build(scene)


ITERATIVE_SOLVERS = {
    method.name: method
    for method in (
        IterativeMethod(Subgradient.name, Subgradient.title, _subgradient),
        IterativeMethod(MajoriseMinimise.name, MajoriseMinimise.title, MajoriseMinimise),
        IterativeMethod(DouglasRachford.name, DouglasRachford.title, DouglasRachford),
        IterativeMethod("cooper", "Cooper's method", _cooper),
    )
}


def iterative_solver(scene: Scene, method: str) -> IterativeSolver:
    return ITERATIVE_SOLVERS[method](scene)


def default_iterative_method(scene: Scene) -> str:
    return "cooper" if has_several_facilities(scene) else Subgradient.name

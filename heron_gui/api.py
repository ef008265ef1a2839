"""The functions of the public API."""

import os
import warnings
from typing import Any

from numpy.typing import ArrayLike

from heron_gui.answer import optimal_value_of
from heron_gui.common import fields
from heron_gui.common.choices import METHODS
from heron_gui.common.progress import Cancel, Progress
from heron_gui.errors import SceneError, shown, suggestion
from heron_gui.files.loading import read_any
from heron_gui.files.scene_json import write_scene
from heron_gui.files.sites.options import TableOptions
from heron_gui.optimality import Report
from heron_gui.optimality.check import check_optimality
from heron_gui.scene import Scene, packed_problem, require_scene, require_targets
from heron_gui.solvers.iterative.history import record
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.solvers.problem import OneFacility, problem_of, solve_from
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.saved import saved_result


def _share(value: Any) -> float:
    if (share := fields.positive(value)) >= 1:
        raise SceneError(f"must be a share below 1, such as 0.01 for 1%, got {shown(value)}")
    return share


SEARCH_READERS: dict[str, fields.Reader] = {
    "seconds": fields.positive,
    "gap": _share,
    "seed": lambda value: fields.whole_number(value, 2**53, 0),
}


def load(path: str | os.PathLike[str], **table_options: Any) -> Scene:
    """Read a scene file, or a file of sites. A bad file raises `SceneError`.

    For sites, `x`, `y`, `z`, `weight` and `name` choose columns by heading or by number from 1. `lonlat`,
    `crs`, `swap_xy`, `sheet`, `decimal` and `encoding` settle what the file leaves open, and `skip_bad_rows`
    leaves out rows that cannot be read. Any assumption is a warning.
    """
    scene, notices = read_any(path, TableOptions(**table_options))
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return scene


def save(scene: Scene, path: str | os.PathLike[str]) -> None:
    """Write a scene file. If that fails it raises `OSError`, and any old file stays whole."""
    require_scene(scene)
    write_scene(scene, path)


def solve(
    scene: Scene,
    method: str = "certified",
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    seconds: float | None = None,
    gap: float | None = None,
    seed: int = 0,
    **run: Any,
) -> Result:
    """Minimise D. Other keywords override the scene's "run" settings.

    `progress` is called with the share done, from 0 to 1. Once `cancel()` is true the best point so far
    is returned. With several facilities, `seconds` makes the search go on for that long, `gap` until the
    proved gap is that share of the cost, and `seed` chooses its random numbers.
    """
    return solve_recorded(
        scene, method, progress, cancel, {"seconds": seconds, "gap": gap, "seed": seed}, run
    )[0]


def solve_recorded(
    scene: Scene,
    method: str,
    progress: Progress | None,
    cancel: Cancel | None,
    search: dict[str, Any],
    run: dict[str, Any],
) -> tuple[Result, Batch | None]:
    """`solve`, with the kept iterates if the method has any."""
    if method not in METHODS:
        raise SceneError(f"{shown(method)} is not known; {suggestion(str(method), METHODS)}", "method")
    require_targets(scene)
    if run:
        scene = scene.changed(run=scene.run.changed(run))
    search = {
        key: fields.read(SEARCH_READERS[key], one, key) for key, one in search.items() if one is not None
    }
    problem = problem_of(scene)
    if method not in ITERATIVE_SOLVERS:
        return solve_from(scene, saved_result(scene), progress, cancel, **search), None
    solver = problem.iterative(method)
    history = record(solver, progress, cancel)
    return problem.completed(solver.result()), history


def check(scene: Scene, x: ArrayLike) -> Report:
    """Say whether the point `x` is optimal, and why."""
    require_targets(scene)
    if not isinstance(problem_of(scene), OneFacility):
        raise SceneError(
            "check is for one facility, and this scene has several; check each on its own targets"
        )
    point = fields.read(fields.position, x, "x")
    fields.require_dimension(point, scene.dimension, "x")
    return check_optimality(
        scene, packed_problem(scene).point(point), optimal_value_of(scene, solve(scene))
    ).report()

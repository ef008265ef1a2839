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
from heron_gui.files.loading import read_any, read_frame
from heron_gui.files.scene_json import write_scene
from heron_gui.files.sites.formats.frames import is_frame
from heron_gui.files.sites.options import TableOptions
from heron_gui.optimality import Report
from heron_gui.optimality.check import check_optimality
from heron_gui.scene import Scene, packed_problem, require_scene, require_targets
from heron_gui.sets import ClosedSet
from heron_gui.solvers.iterative.history import record
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.solvers.problem import OneFacility, problem_of, solve_from
from heron_gui.solvers.result import Batch, Result, of_scene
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


def load(path: str | os.PathLike[str] | Any, **table_options: Any) -> Scene:
    """Read a scene file, a file of sites, or a data frame of sites.

    Every assumption that is made gives a warning. A column is given by its heading, or by its number from 1.

    Parameters
    ----------
    path : a path, or a pandas, GeoPandas or polars data frame
        A frame's columns are chosen like a file's, and a GeoDataFrame keeps its coordinate system.
    x, y, z, weight, name, demand : column, optional
        The column for each role, or "none".
    lonlat : bool, optional
        Whether x and y are longitude and latitude.
    crs : str or int, optional
        The coordinate system of x and y, such as "EPSG:27700", where the source states none.
    swap_xy : bool
        Exchange x and y.
    as_written : bool
        Never take degrees for radians.
    town : column, optional
        Place each site at the town that it names.
    country : str, optional
        The country of towns that the table gives none.
    places : dict, optional
        For a name that is ambiguous or unknown, the town or the "latitude, longitude" that it means.
    largest_town : bool
        Of several towns with one name, take the largest.
    join : a sheet, a path or a data frame, optional
        A table whose amounts are summed for each site, by an id.
    join_on : str, optional
        The ids' heading, or the sites' and that table's, as "ID=Customer".
    sheet : str or int, optional
        The sheet of a workbook, or the layer of a GeoPackage.
    decimal : "." or ",", optional
        The decimal mark.
    encoding : str, optional
        The text's encoding.
    skip_bad_rows : bool
        Leave out the rows that cannot be read.

    Raises
    ------
    SceneError
        If the source cannot be read. It names the place and the cause.
    """
    if not (is_frame(path) or isinstance(path, str | bytes | os.PathLike)):
        raise TypeError(f"a path or a data frame is needed, got {type(path).__name__}")
    options = TableOptions(**table_options)
    scene, notices = (read_frame if is_frame(path) else read_any)(path, options)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return scene


def from_shape(shape: Any, *, name: str = "", weight: float = 1.0, on: Scene | None = None) -> ClosedSet:
    """The simplest set in the plane that has a geometry's shape.

    Parameters
    ----------
    shape : a shapely geometry, or anything else with `__geo_interface__`
        Several parts or features become their union. Heights are dropped, and an invalid outline is repaired.
    name : str
        What figures and tables call it.
    weight : float
        How many times its distance counts, if it is a target.
    on : Scene, optional
        A scene on a map. The shape is then in longitude and latitude, or in its own `crs`, and is put there.
        Without it the numbers stay as they are, and a map would take them for kilometres.

    Raises
    ------
    SceneError
        If the shape is empty or is no geometry.
    """
    from heron_gui.files.geo_interface import set_from

    if on is not None:
        require_scene(on)
    elif getattr(getattr(shape, "crs", None), "is_geographic", False):
        warnings.warn(
            "The shape's degrees are taken as plain x and y. For a map, give on=scene.", stacklevel=2
        )
    return set_from(shape, on.projection if on else None, name=name, weight=weight)


def save(scene: Scene, path: str | os.PathLike[str]) -> None:
    """Write a scene file.

    Parameters
    ----------
    scene : Scene
        It is written in the oldest version of the format that can hold it.
    path : str or path
        The JSON file. If writing fails, `OSError` is raised and any old file stays whole.
    """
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
    """Find the best place for the scene's facility, or places for its several.

    Parameters
    ----------
    scene : Scene
        The problem.
    method : str
        "certified" proves a lower bound. "subgradient" (Mordukhovich, Nam and Salinas, 2012), "mm",
        "douglas-rachford" and "cooper" only iterate.
    progress : callable, optional
        Is called with the share done, from 0 to 1.
    cancel : callable, optional
        Once it returns true, the best answer so far is returned.
    seconds : float, optional
        With several facilities, go on searching for this long.
    gap : float, optional
        With several facilities, go on until the proved gap is this share of the cost.
    seed : int
        For the search's random numbers.
    **run
        `iterations`, `step_scale`, `step_power` and `onto_boundary` override the scene's "run" settings.

    Raises
    ------
    SceneError
        If no answer is feasible, or the method does not suit the scene.
    """
    search = {"seconds": seconds, "gap": gap, "seed": seed}
    return of_scene(solve_recorded(scene, method, progress, cancel, search, run)[0], scene)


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
    """Say whether a point is optimal, and why.

    Parameters
    ----------
    scene : Scene
        A problem with one facility.
    x : sequence of float
        The point, in the scene's coordinates.
    """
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

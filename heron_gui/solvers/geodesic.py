"""The global optimum of a map of sites, for the sum or the largest of the geodesic distances.

Neither is convex on the globe. A local method finds a minimum; convexity proves it if the sites are close
together, and branch and bound otherwise proves it or finds a better one.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from heron_gui.geo import geodesic
from heron_gui.geo.geodesic import Positions
from heron_gui.numerics import Array
from heron_gui.problem.geodesic import GeodesicObjective
from heron_gui.progress import Cancel, Progress
from heron_gui.scene import Scene
from heron_gui.solvers.geodesic_max import MaxOnGlobe
from heron_gui.solvers.geodesic_search import BranchAndBound, GlobeProblem, spread_positions
from heron_gui.solvers.geodesic_sum import SumOnGlobe
from heron_gui.solvers.result import Result, Status

_UNFINISHED = "the search of the whole globe is not finished"
_SAMPLE_SITES = 500  # enough to choose a start
_STARTS_PER_SIDE = 4  # of each face of the cube
_HEAVY_STARTS = 32


class GlobeSolution(NamedTuple):
    position: Positions
    value: float
    lower_bound: float
    reason: str  # why it is not proved, or nothing
    cells: int

    @property
    def proved(self) -> bool:
        return not self.reason


def solve_geodesic(scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None) -> Result:
    """For a scene that `is_geodesic`, with one facility. Once cancelled it returns the best point so far."""
    objective = GeodesicObjective(scene)
    solution = solve_on_globe(objective.sites, objective.weights, scene.objective, None, cancel, progress)
    x = _on_plane(objective, solution.position)
    status: Status = "optimal" if solution.proved else "stopped"
    iterations = 1 + solution.cells
    return Result(
        x, solution.value, solution.lower_bound, status, "certified", iterations, x.copy(), solution.reason
    )


def quick_geodesic(scene: Scene) -> Result:
    """The answer without branch and bound: proved for a regional list, and otherwise "stopped"."""
    result = solve_geodesic(scene, cancel=lambda: True)
    return dataclasses.replace(result, reason=_UNFINISHED) if result.reason == "cancelled" else result


def solve_on_globe(
    sites: Positions,
    weights: Array,
    objective: str = "sum",
    start: Positions | None = None,
    cancel: Cancel | None = None,
    progress: Progress | None = None,
) -> GlobeSolution:
    """The same for bare sites. A `start` near the answer saves a step or two."""
    scale = float(weights.max())
    if scale == 0:
        return GlobeSolution(start or sites[0], 0.0, 0.0, "", 0)
    weights = weights / scale
    if not weights.all():
        sites, weights = sites[weights > 0], weights[weights > 0]
    problem = (MaxOnGlobe if objective == "max" else SumOnGlobe)(sites, weights)
    search = BranchAndBound(problem, problem.descend(start or _centroid(sites, weights)))
    if not search.proved:
        search.try_start(_sampled_start(problem))
    reason = search.run(progress, cancel)
    if progress and not reason:
        progress(1.0)
    best = search.best
    return GlobeSolution(best.position, scale * best.value, scale * search.lower_bound, reason, search.cells)


def _centroid(sites: Positions, weights: Array) -> Positions:
    sin_beta, cos_beta, sin_lon, cos_lon = sites.table
    radial = weights * cos_beta
    total = np.array([radial @ cos_lon, radial @ sin_lon, weights @ sin_beta])
    return Positions.from_vectors(total) if total.any() else sites[0]


def _sampled_start(problem: GlobeProblem) -> Positions:
    """The best of a coarse grid and the heaviest sites, judged by a sample of the sites."""
    sites = problem.sites
    heaviest = np.argpartition(-problem.weights, min(_HEAVY_STARTS, len(sites) - 1))[:_HEAVY_STARTS]
    starts = Positions.joined([sites[heaviest], spread_positions(_STARTS_PER_SIDE)])
    rows = slice(None, None, 1 + len(sites) // _SAMPLE_SITES)
    return starts[int(problem.values(geodesic.inverse_matrix(starts, sites[rows]).distances, rows).argmin())]


def _on_plane(objective: GeodesicObjective, position: Positions) -> Array:
    """An answer at a site gets that site's own coordinates."""
    table = objective.sites.table
    for row in np.flatnonzero(table[0] == position.table[0]):
        if np.array_equal(table[:, row], position.table[:, 0]):
            return objective.anchors[row].copy()
    return objective.projection.to_plane(position.degrees())[0]

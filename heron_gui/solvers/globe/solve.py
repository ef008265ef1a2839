"""The global optimum of a map of sites, for the sum or the largest of the geodesic distances.

Neither is convex on the globe. A local method finds a minimum; convexity proves it if the sites are close
together, and branch and bound otherwise proves it or finds a better one.
"""

import dataclasses

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.geo import geodesic
from heron_gui.geo.geodesic import Positions
from heron_gui.problem.cost_function import GeodesicCost, cost_function_of
from heron_gui.scene import Scene
from heron_gui.solvers.globe.largest import MaxOnGlobe
from heron_gui.solvers.globe.search import BranchAndBound, GlobeProblem, spread_positions
from heron_gui.solvers.globe.total import SumOnGlobe
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import CANCELLED, OPEN_GAP, UNFINISHED, Proof, result_of

_SAMPLE_SITES = 500  # enough to choose a start
_STARTS_PER_SIDE = 4  # of each face of the cube
_HEAVY_STARTS = 32


def solve_geodesic(scene: Scene, progress: Progress | None = None, cancel: Cancel | None = None) -> Result:
    """For one facility. Once cancelled it returns the best point so far."""
    function = cost_function_of(scene)
    assert isinstance(function, GeodesicCost)
    sites, scale = function.sites, float(function.weights.max())
    if scale == 0:
        return result_of(Proof(function.anchors[0], 0.0, 0.0, 0.0), "certified", 1)
    weights = function.weights / scale
    if not weights.all():
        sites, weights = sites[weights > 0], weights[weights > 0]
    problem = (MaxOnGlobe if function.objective.is_max else SumOnGlobe)(sites, weights)
    search = BranchAndBound(problem, problem.descend(_centroid(sites, weights)))
    if not search.proved:
        search.try_start(_sampled_start(problem))
    obstacle = search.run(progress, cancel)
    if progress and not obstacle:
        progress(1.0)
    best = search.best
    figures = (scale * figure for figure in (best.value, search.lower_bound, best.allowed_gap))
    proof = Proof._make([_on_plane(function, best.position), *figures, obstacle or OPEN_GAP])
    return result_of(proof, "certified", 1 + search.cells)


def quick_geodesic(scene: Scene) -> Result:
    """The answer without branch and bound: proved for a regional list, and otherwise "stopped"."""
    result = solve_geodesic(scene, cancel=lambda: True)
    return dataclasses.replace(result, reason=UNFINISHED) if result.reason == CANCELLED else result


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


def _on_plane(function: GeodesicCost, position: Positions) -> Array:
    """An answer at a site gets that site's own coordinates."""
    table = function.sites.table
    for row in np.flatnonzero(table[0] == position.table[0]):
        if np.array_equal(table[:, row], position.table[:, 0]):
            return function.anchors[row].copy()
    return function.projection.to_plane(position.degrees())[0]

"""Lower bounds on a cost that is slow to work out, from its value and gradient at a few points.

`docs/methods.md` has the argument for the globe.
"""

import math

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING, POLAR_RADIUS
from heron_gui.problem.cost_function import CostFunction, GeodesicCost
from heron_gui.solvers.globe.bounds import SMOOTH_RANGE, concavity
from heron_gui.solvers.nonconvex.cell_bound import TERMS_PER_SAMPLE

_STEP_KM = 1.0  # across the line from the centre, to measure how the plane stretches
_GRADIENT_ERROR = 1e-7  # of that measurement


def cuts_at(function: CostFunction, x: Array, reach: float) -> tuple[float, Array]:
    """The cost at x, and rows of `cell_bound.CUT_COLUMNS` that hold at least within `reach` of it."""
    distances, _, normals = function.projections(x)
    weights = function.weights
    value = float(function.objective.combined(weights * distances))
    if function.objective.is_max:
        rows = np.argpartition(-weights * distances, min(TERMS_PER_SAMPLE, len(weights)) - 1)[
            :TERMS_PER_SAMPLE
        ]
        weights, distances, normals = np.diag(weights[rows]), distances[rows], normals[rows]
    weights = np.atleast_2d(weights)  # a row for each cut
    totals = weights.sum(axis=1)
    columns = [weights @ distances, weights @ normals, 0 * totals, 0 * totals, totals + math.inf]
    if isinstance(function, GeodesicCost):
        # A straight line of the plane is not a geodesic, but bends by less than its distance over b².
        curvatures, slopes = totals * (math.hypot(*x) + reach) / POLAR_RADIUS**2, totals * _GRADIENT_ERROR
        if concavity(distances.max() + reach) > 0:
            is_rough = distances + reach > SMOOTH_RANGE
            slopes += 2.0 * (weights @ is_rough)  # enough to cancel the gradient too
            curvatures += weights @ (concavity(distances + reach) * ~is_rough) / POLAR_RADIUS
        lows, gradients = columns[0] - DISTANCE_ROUNDING * totals, columns[1] @ _stretch(function, x)
        columns = [lows, gradients, slopes, curvatures, 0 * totals + reach]
    return value, np.column_stack([np.broadcast_to(x, (len(totals), 2)), *columns])


def _stretch(function: GeodesicCost, x: Array) -> Array:
    """Takes a gradient on the globe to the one by the plane's coordinates. Along the radius they agree."""
    across = np.array([-x[1], x[0]]) / (math.hypot(*x) or 1.0)
    ends = function.positions([x + _STEP_KM / 2 * across, x - _STEP_KM / 2 * across])
    scale = geodesic.inverse(ends[0], ends[1]).distances[0] / _STEP_KM
    return np.eye(2) + (scale - 1) * np.outer(across, across)

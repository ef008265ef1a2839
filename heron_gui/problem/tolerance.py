"""How large a gap between a value and its lower bound still counts as a proof of optimality."""

import math

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array, rounding_unit
from heron_gui.problem.anchoring import anchored_near, original_of
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.scene import Scene, constraints_of
from heron_gui.sets import Points

# Rounding may excuse at most this share of the distances at stake. Doubles place x that finely in a scene
# up to about 1e12 times its own size from the origin.
ROUNDING_CAP = 1e-4


def allowed_gap(scene: Scene, x: Array, value: float, rounding: float) -> float:
    """`RELATIVE_GAP` of the value at x, plus as much of its `rounding` error as is too small to matter."""
    cap = ROUNDING_CAP * value
    if rounding > cap and not _touches_every_target(scene, x):
        rounding = cap
    return RELATIVE_GAP * value + rounding


def _touches_every_target(scene: Scene, x: Array) -> bool:
    """A value of about 0 has no digits to compare with, so compare the distances with the sets."""
    function = cost_function_of(anchored_near(scene, x))
    distances = function.projections(x).distances[function.weights > 0]
    return distances.max(initial=0.0) <= ROUNDING_CAP * _finest_detail(scene, x)


def _finest_detail(scene: Scene, x: Array) -> float:
    """The least of: a set's radius, the spread of the point targets, and the reach of the whole scene."""
    resolution = rounding_unit(len(x)) * float(np.abs(x).sum())  # a smaller set counts as a point
    finest, reach, points = math.inf, 0.0, []
    for shape in map(original_of, [*(each for each in scene.targets if each.weight), *constraints_of(scene)]):
        anchor, radius = shape.packed.anchor, shape.packed.bounding_radius
        if isinstance(shape, Points):
            points.append(shape.at if shape.weights is None else shape.at[shape.weights > 0])
        elif radius <= resolution:
            points.append(np.array([anchor]))
        else:
            finest = min(finest, radius)
            reach = max(reach, math.dist(x, anchor) + (radius if shape.bounded else 0.0))
    sites = np.vstack([np.empty((0, len(x))), *points])
    spread = float(np.ptp(sites, axis=0).max()) if len(sites) else 0.0
    return min(finest, spread or math.inf, reach or math.inf)

"""The projection onto an intersection of convex sets, by cutting planes."""

import numpy as np

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.kernels.compiler import Pointer, entry, kernel, pointer, pointer_offset
from heron_gui.packed.distances import GRADIENT, NEAREST, SetArrays, distance, magnitude
from heron_gui.problem.cuts import Cuts, add_cut, project_onto_cuts

# Both are in units of EPSILON times the size of the numbers. Sets that meet only to rounding still meet.
_MARGIN = 2.0  # by which cuts are loosened, once the exact ones leave nothing
_TOLERANCE = 1.5  # the distance from a set that counts as 0, beyond the margin
_MOST_CUTS = 200  # and as many again for each dimension
_CUTS_PER_CENTRE = 50


@kernel
def project_onto_sets(sets: SetArrays, cuts: Cuts, x: Pointer, centre: Pointer, work: Array) -> float:
    """Move x to the nearest common point. Returns the distance left to a set, or infinity if there is none.

    x is projected onto the cuts, and the set that is then farthest gives another cut. `centre` is work space.
    """
    dim, margin = work.shape[1], 0.0
    for j in range(dim):
        centre[j] = x[j]
    for attempt in range(_MOST_CUTS * (dim + 1)):
        origin_distance = 0.0
        for j in range(dim):
            origin_distance += abs(x[j])
        farthest, largest, left = -1, 0.0, 0.0
        for row in range(len(sets.weights)):
            d = distance(sets, row, x, work)
            if d > largest:
                left = d if d > left else left
                size = magnitude(sets, row, work) + origin_distance
                if attempt == 0 or d > (margin + _TOLERANCE + 0.1 * dim) * EPSILON * size:
                    farthest, largest = row, d
        if farthest < 0:
            return left
        distance(sets, farthest, x, work)
        size = magnitude(sets, farthest, work) + origin_distance
        add_cut(cuts, np.bool_(False), x, pointer_offset(pointer(work), GRADIENT * dim), (largest, size, 1.0))
        if attempt == 0:  # often one set alone decides, and its own projection is exact
            for j in range(dim):
                x[j] = sets.anchors[farthest, j] + work[NEAREST, j]
            continue
        # Cuts made near x have less rounding, and a near centre makes them close in faster.
        if attempt % (_CUTS_PER_CENTRE + 2 * dim) == 0 or _is_within_rounding(dim, centre, x, largest):
            for j in range(dim):
                centre[j] = x[j]
        while not project_onto_cuts(cuts, centre, np.inf, margin, np.inf, x)[0]:
            if margin:
                return np.inf
            margin = _MARGIN
        for j in range(dim):
            x[j] += centre[j]
    return np.inf


@kernel
def _is_within_rounding(dim: int, centre: Pointer, x: Pointer, d: float) -> bool:
    """Whether a distance d is no more than the rounding of the step from `centre` to x."""
    length = 0.0
    for j in range(dim):
        length += abs(x[j] - centre[j])
    return d <= 16.0 * EPSILON * length


@entry
def project(sets: SetArrays, cuts: Cuts, x: Array, centre: Array, work: Array) -> float:
    return project_onto_sets(sets, cuts, pointer(x), pointer(centre), work)

"""The set of all optimal points, where there is more than one."""

from typing import NamedTuple, TypeAlias

import numpy as np

from heron_gui.numerics import Array

_SMALLEST = 1e-3  # of the scene's length; a smaller optimal set counts as a point
_LARGEST = 100.0  # of the scene's extent; an optimal set that reaches so far counts as unbounded
_INSET = 5e-4  # a curved edge is followed to this share of the set's size
_CUT_SLACK = 1e-12  # of the scene's length and of the value, so that rounding cuts off no optimal point
_MOST_CUTS = 400
_NUDGE_WEIGHT = 1e-6  # of the total; it moves a unique optimum by about that share of the scene's length
_MOST_NUDGED_NUMBERS = 10_000  # targets times dimensions; two more solves must fit in a frame
_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])

HalfPlane: TypeAlias = tuple[Array, float]  # the offsets v from x* with ⟨normal, v⟩ ≤ bound


class OptimalSet(NamedTuple):
    """Points that are feasible and within the gap that "optimal" allows, and so is their convex hull.

    In the plane they are the corners of the whole optimal set, anticlockwise, or the two ends of a segment.
    In other dimensions they are two distinct optimal points, which only show that there are many.
    """

    points: Array
    bounded: bool

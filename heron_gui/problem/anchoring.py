"""Moves the anchors of huge sets next to a point, so that distances there keep their digits.

Kernels work on x − anchor. For a segment from (−1e15, 0) to (1e15, 0) that difference is rounded to an
eighth. The same set, described from its point nearest to x, is as exact as x itself.
"""

import decimal

import numpy as np

from heron_gui.common.numerics import Array, rounding_unit
from heron_gui.problem.metric import metric_of
from heron_gui.scene import (
    Scene,
    as_constraint,
    constraints_of,
    packed_problem,
    release_packed_problem,
    unchecked_copy,
)
from heron_gui.sets import ClosedSet, precise

# An anchor is moved if it is further from x than these multiples of the mean distance and of |x|, together.
_FAR_IN_DISTANCES, _FAR_IN_COORDINATES = 1000.0, 16.0
MAX_ANCHORINGS = 20  # each gains some twelve digits, and coordinates span two hundred
_INSIDE_MARGIN = 4.0  # times the rounding error: a set that holds x so deeply is at distance 0 anyway


def anchored_near(scene: Scene, x: Array, value: float | None = None) -> Scene:
    """The same problem with full precision around x, which is `scene` itself unless some set is huge.

    `value` is the Euclidean sum D(x), if it is known. The result is not for saving or editing.
    """
    packed, constraints = packed_problem(scene), constraints_of(scene)
    euclidean = metric_of(scene).is_euclidean  # anchored sets have no kernels for the other norms
    if not (constraints or (euclidean and packed.shapes.size)):
        return scene
    if value is None:
        value = packed.evaluate(x).value
    size_of_x = float(np.abs(x).sum())
    far = _FAR_IN_DISTANCES * value / (packed.total_weight or 1.0) + _FAR_IN_COORDINATES * size_of_x
    if len(constraints) <= 1 and packed.largest_magnitude + size_of_x <= far:
        return scene
    magnitudes = np.abs(packed.anchors[packed.first_rows] - x).sum(axis=1) + packed.extents
    targets = list(scene.targets)
    for index in np.flatnonzero(magnitudes[:-1] > far).tolist() if euclidean else ():
        targets[index] = _anchored_if_far(targets[index], x, far)
    moved = [_anchored_if_far(constraint, x, far) for constraint in constraints]
    if all(new is old for new, old in zip((*targets, *moved), (*scene.targets, *constraints), strict=True)):
        return scene
    # The constructor accepts only the public kinds of set.
    copy = unchecked_copy(scene, targets=tuple(targets), constraint=as_constraint(moved))
    release_packed_problem(copy)
    return copy


def original_of(shape: ClosedSet) -> ClosedSet:
    """The set as it was given, before its anchor was moved."""
    return getattr(shape, "original", shape)


def _anchored_if_far(shape: ClosedSet, x: Array, far: float) -> ClosedSet:
    offset = x - shape.packed.anchor
    magnitude = float(np.abs(offset).sum()) + shape.packed.extent
    if magnitude <= far or shape.packed.bounding_radius == 0:
        return shape
    if shape.normal_cone(offset, _INSIDE_MARGIN * rounding_unit(len(x)) * magnitude).is_zero:
        return shape
    with decimal.localcontext(precise.CONTEXT):
        anchored = original_of(shape).anchored(x)
    return anchored if anchored.packed != shape.packed else shape

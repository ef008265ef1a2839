"""The points at which the boundaries of different sets cross."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.sets.base import Boundary

_FAR = 1e150  # where the box of an unbounded line ends
_SLACK = 1e-9  # of an edge or a box; a point that is no crossing is dropped later, as not feasible
_NEWTON_STEPS = 3


def crossings(boundaries: Sequence[Boundary]) -> Array:
    """Of each two of them. Curves that all but touch give their nearest points."""
    lines, ellipses = map(np.vstack, zip(*boundaries, strict=True))
    owners = np.concatenate(
        [np.arange(len(part)).repeat(list(map(len, part))) for part in zip(*boundaries, strict=True)]
    )
    boxes = np.vstack([_boxes_of_lines(lines), _boxes_of_ellipses(ellipses)])
    # The longest boundary, which may be a world's coasts, is not compared with itself.
    others = np.flatnonzero(owners != np.bincount(owners, minlength=1).argmax())
    low, high = boxes[others, :2].min(axis=0, initial=np.inf), boxes[others, 2:].max(axis=0, initial=-np.inf)
    near = np.flatnonzero((boxes[:, :2] <= high).all(axis=1) & (boxes[:, 2:] >= low).all(axis=1))
    asked, found = shapely.STRtree(shapely.box(*boxes[near].T)).query(shapely.box(*boxes[others].T))
    pairs = np.sort([others[asked], near[found]], axis=0)
    first, second = np.unique(pairs[:, owners[pairs[0]] != owners[pairs[1]]], axis=1)
    curves, kinds = np.vstack([lines, ellipses]), 1 * (first >= len(lines)) + (second >= len(lines))
    points = [np.empty((0, 2))]
    for kind in np.unique(kinds):
        cross = (_two_lines, _line_and_ellipse, _two_ellipses)[kind]
        with np.errstate(all="ignore"):
            points.append(cross(curves[first[kinds == kind]], curves[second[kinds == kind]]))
    return np.vstack(points)[np.isfinite(np.vstack(points)).all(axis=1)]


def _boxes_of_lines(lines: Array) -> Array:
    first, last = (lines[:, :2] + lines[:, 2:4] * lines[:, end, None].clip(-_FAR, _FAR) for end in (4, 5))
    margin = _SLACK * (np.abs(lines[:, 2:3]) + np.abs(lines[:, 3:4]))
    return np.hstack([np.minimum(first, last) - margin, np.maximum(first, last) + margin])


def _boxes_of_ellipses(ellipses: Array) -> Array:
    radii = (1 + _SLACK) * ellipses[:, 4:].max(axis=1, keepdims=True)
    return np.hstack([ellipses[:, :2] - radii, ellipses[:, :2] + radii])


def _cross(first: Array, second: Array) -> Array:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def _is_within(lines: Array, t: Array) -> NDArray[np.bool_]:
    return (t >= lines[:, 4] - _SLACK) & (t <= lines[:, 5] + _SLACK)


def _two_lines(first: Array, second: Array) -> Array:
    apart, area = second[:, :2] - first[:, :2], _cross(first[:, 2:4], second[:, 2:4])
    t, s = _cross(apart, second[:, 2:4]) / area, _cross(apart, first[:, 2:4]) / area
    return (first[:, :2] + t[:, None] * first[:, 2:4])[_is_within(first, t) & _is_within(second, s)]


def _to_unit_circle(ellipses: Array, vectors: Array) -> Array:
    """The linear map that takes each ellipse to a unit circle."""
    axis = ellipses[:, 2:4]
    return np.column_stack([(axis * vectors).sum(axis=1), _cross(axis, vectors)]) / ellipses[:, 4:]


def _line_and_ellipse(lines: Array, ellipses: Array) -> Array:
    start, step = (_to_unit_circle(ellipses, one) for one in (lines[:, :2] - ellipses[:, :2], lines[:, 2:4]))
    square = (step * step).sum(axis=1)
    middle = -(start * step).sum(axis=1) / square
    half = np.sqrt(np.maximum(1 - _cross(start, step) ** 2 / square, 0) / square)
    ends = (middle - half, middle + half)
    return np.vstack([(lines[:, :2] + t[:, None] * lines[:, 2:4])[_is_within(lines, t)] for t in ends])


def _two_ellipses(first: Array, second: Array) -> Array:
    """Along the first, the second's equation is a quartic in exp(iθ)."""
    axes = first[:, 2:4] * first[:, 4:5], first[:, 3:1:-1] * (-1, 1) * first[:, 5:]
    centre, u, v = (_to_unit_circle(second, vectors) for vectors in (first[:, :2] - second[:, :2], *axes))
    w = (u - 1j * v) / 2
    fourth, third = (w * w).sum(axis=1), 2 * (w * centre).sum(axis=1)
    middle = (centre**2 + 2 * np.abs(w) ** 2).sum(axis=1) - 1
    fourth[np.abs(fourth) < _SLACK * np.abs(third)] = 0  # two circles
    angles = np.full((len(first), 4, 1), np.nan)
    for row, polynomial in enumerate(np.column_stack([fourth, third, middle, third.conj(), fourth.conj()])):
        roots = np.roots(polynomial)
        angles[row, : len(roots), 0] = np.angle(roots)
    points = []
    for angle in angles.transpose(1, 0, 2):
        for step in range(_NEWTON_STEPS + 1):  # the first point is kept too: where curves touch, steps fail
            cosine, sine = np.cos(angle), np.sin(angle)
            if step in (0, _NEWTON_STEPS):
                points.append(first[:, :2] + cosine * axes[0] + sine * axes[1])
            at = centre + cosine * u + sine * v
            angle -= (((at**2).sum(axis=1) - 1) / (2 * at * (cosine * v - sine * u)).sum(axis=1))[:, None]
    return np.vstack(points)

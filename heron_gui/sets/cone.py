"""Normal cones."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.numerics import EPSILON, Array

_ORTHOGONAL = 1e-14  # a smaller cosine is rounding
_DEPENDENT = 1e-9  # a unit vector this near to a span or a cone lies in it
_MOST_EDGE_CANDIDATES = 200


def complement(rows: Array) -> Array:
    """An orthonormal basis, as rows, of the directions at right angles to independent `rows`."""
    count, dimension = rows.shape
    if count == 0:
        return np.eye(dimension)
    if (count, dimension) == (1, 2):  # a quarter turn, so that the tangent does not flip along an edge
        return np.array([[-rows[0, 1], rows[0, 0]]])
    return np.linalg.svd(rows)[2][count:]


def cross(first: Array, second: Array) -> float:
    return first[0] * second[1] - first[1] * second[0]


def nonnegative_least_squares(rows: Array, target: Array, start: Array | None = None) -> Array:
    """The c ≥ 0 for which c @ rows is nearest to `target`, by Lawson and Hanson's method.

    `start` may be the answer for some of the rows, with zeros for the others.
    """
    coefficients = np.zeros(len(rows)) if start is None else start.copy()
    noise = 8 * EPSILON * np.linalg.norm(target) * np.linalg.norm(rows, axis=1)
    for _ in range(3 * len(rows)):
        free = coefficients > 0
        gains = np.where(free, 0.0, rows @ (target - coefficients @ rows) - noise)
        entering = gains.argmax()
        if gains[entering] <= 0:
            break
        free[entering] = True
        while True:
            unbounded = np.zeros(len(rows))
            unbounded[free] = np.linalg.lstsq(rows[free].T, target, rcond=None)[0]
            falling = np.flatnonzero(unbounded < 0)
            if len(falling) == 0:
                break
            steps = coefficients[falling] / (coefficients - unbounded)[falling]
            coefficients = np.maximum(coefficients + steps.min() * (unbounded - coefficients), 0.0)
            coefficients[falling[steps.argmin()]] = 0.0
            free &= (coefficients > 0) | (unbounded > 0)
        coefficients = unbounded
        if coefficients[entering] == 0:  # its gain was rounding
            break
    return coefficients


@dataclass(frozen=True)
class Cone:
    """N(p; Ω): any combination of `lines` plus a non-negative one of `rays`.

    All are unit rows, and each line is at right angles to all the other rows. `tangents` are the directions
    along Ω at p. Where there is none, `edges` lead from p into Ω.
    """

    rays: Array
    lines: Array
    tangents: Array
    edges: Array

    @classmethod
    def spanned(cls, dimension: int, rays: ArrayLike = (), lines: ArrayLike = ()) -> "Cone":
        """The cone of rays and lines that are all at right angles to each other."""
        outward = np.reshape(rays, (-1, dimension)).astype(float)
        across = np.reshape(lines, (-1, dimension)).astype(float)
        return cls(outward, across, complement(np.vstack([outward, across])), -outward)

    @classmethod
    def everything(cls, dimension: int) -> "Cone":
        return cls.spanned(dimension, lines=np.eye(dimension))

    @classmethod
    def sum_of(cls, dimension: int, cones: Sequence["Cone"]) -> "Cone":
        """The normal cone of an intersection, from those of its sets."""
        if len(cones) <= 1:
            return cones[0] if cones else cls.spanned(dimension)
        lines = _basis(np.vstack([cone.lines for cone in cones]))
        rays = _across(np.vstack([cone.rays for cone in cones]), lines)
        if len(_basis(rays)) < len(rays):
            two_way = np.array([_lies_in_cone(-ray, rays) for ray in rays])
            lines = _basis(np.vstack([lines, rays[two_way]]))
            rays = _extreme_rays(_across(rays[~two_way], lines))
        tangents = complement(np.vstack([_basis(rays), lines]))
        return cls(rays, lines, tangents, rays[:0] if len(tangents) else _edges(rays, lines))

    @classmethod
    def polar_of(cls, directions: Array) -> "Cone":
        """In the plane: the vectors that make no acute angle with any of some unit vectors."""
        if len(directions) == 0:
            return cls.everything(2)
        angles = np.arctan2(directions[:, 1], directions[:, 0])
        directions, angles = directions[angles.argsort()], np.sort(angles)
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        widest = int(gaps.argmax())
        first, last = directions[widest], directions[(widest + 1) % len(gaps)]
        rays, none = np.array([[-first[1], first[0]], [last[1], -last[0]]]), directions[:0]
        if gaps[widest] < np.pi - _DEPENDENT:
            return cls.spanned(2)
        if gaps[widest] <= np.pi + _DEPENDENT:
            is_line = np.count_nonzero(gaps >= np.pi - _DEPENDENT) == 2
            return cls.spanned(2, lines=rays[:1]) if is_line else cls.spanned(2, rays[:1])
        if gaps[widest] >= 2 * np.pi - _DEPENDENT:
            return cls(-first[None], rays[:1], none, first[None])
        return cls(rays, none, none, np.array([first, last]))

    @property
    def is_zero(self) -> bool:
        return len(self.rays) + len(self.lines) == 0

    @cached_property
    def _right_angled(self) -> bool:
        return bool(np.abs(self.rays @ self.rays.T - np.eye(len(self.rays))).max(initial=0) < _ORTHOGONAL)

    def project(self, vector: Array) -> Array:
        """The member of the cone nearest to `vector`."""
        if self._right_angled:
            along = np.maximum(self.rays @ vector, 0)
        else:
            along = nonnegative_least_squares(self.rays, vector)
        return along @ self.rays + (self.lines @ vector) @ self.lines


def _basis(rows: Array) -> Array:
    if len(rows) <= 1:
        return rows
    _, singular_values, axes = np.linalg.svd(rows, full_matrices=False)
    return axes[singular_values > _DEPENDENT]


def _across(rays: Array, lines: Array) -> Array:
    """The rays' parts at right angles to the lines, as unit rows."""
    parts = rays - rays @ lines.T @ lines
    lengths = np.linalg.norm(parts, axis=1)
    return parts[lengths > _DEPENDENT] / lengths[lengths > _DEPENDENT, None]


def _lies_in_cone(vector: Array, rays: Array) -> bool:
    return bool(np.linalg.norm(nonnegative_least_squares(rays, vector) @ rays - vector) <= _DEPENDENT)


def _extreme_rays(rays: Array) -> Array:
    for index in reversed(range(len(rays))):
        others = np.delete(rays, index, axis=0)
        if _lies_in_cone(rays[index], others):
            rays = others
    return rays


def _edges(rays: Array, lines: Array) -> Array:
    """The extreme directions of the polar cone: each keeps to all but one of some independent faces."""
    rank = rays.shape[1] - len(lines)
    if len(rays) == rank:
        edges = -np.linalg.pinv(rays).T
        return edges / np.linalg.norm(edges, axis=1, keepdims=True)
    found = []
    for faces in itertools.islice(itertools.combinations(rays, rank - 1), _MOST_EDGE_CANDIDATES):
        edge = complement(np.vstack([*faces, lines]))[0]
        found += [side for side in (edge, -edge) if (rays @ side).max() <= _DEPENDENT]
    return np.reshape(found, (-1, rays.shape[1]))

"""Normal cones."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.numerics import Array


def complement(rows: Array) -> Array:
    """An orthonormal basis, as rows, of the directions at right angles to independent `rows`."""
    count, dimension = rows.shape
    if count == 0:
        return np.eye(dimension)
    if (count, dimension) == (1, 2):  # a quarter turn, so that the tangent does not flip along an edge
        return np.array([[-rows[0, 1], rows[0, 0]]])
    return np.linalg.svd(rows)[2][count:]


@dataclass(frozen=True)
class Cone:
    """N(p; Ω): any combination of `lines` plus a non-negative one of `rays`. All are unit rows.

    `tangents` are the directions along Ω at p. Where there is none, `edges` lead from p into Ω.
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

    @property
    def is_zero(self) -> bool:
        return len(self.rays) + len(self.lines) == 0

    @cached_property
    def _right_angled(self) -> bool:
        return bool(np.abs(self.rays @ self.rays.T - np.eye(len(self.rays))).max(initial=0) < 1e-14)

    def project(self, vector: Array) -> Array:
        """The member of the cone nearest to `vector`."""
        along = np.maximum(self.rays @ vector, 0)
        if self._right_angled:
            return along @ self.rays + (self.lines @ vector) @ self.lines
        # Only a polygon has oblique rays, so this is the plane: inside a wedge, or onto the best ray.
        for first, second in itertools.permutations(self.rays, 2):
            if cross(first, second) > 1e-15 and cross(first, vector) >= 0 and cross(vector, second) >= 0:
                return vector
        return along.max() * self.rays[along.argmax()]


def cross(first: Array, second: Array) -> float:
    return first[0] * second[1] - first[1] * second[0]

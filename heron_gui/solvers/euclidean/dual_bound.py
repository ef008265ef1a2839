"""A lower bound that needs no radius, for sets that are unbounded or huge.

Dual vectors yᵢ that sum to exactly 0 prove a bound everywhere. A solver's sum to a small g instead. Each
may be scaled, and that of a line or flat may change by any vector orthogonal to it. These changes span a
space that holds g, so a relative change of η = |g|/σ cancels g, where σ is the least singular value of the
changes that is not 0. The bound then falls by about that share. Which are 0 is decided exactly.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from heron_gui.common.numerics import Array, rounding_unit
from heron_gui.problem.anchoring import original_of
from heron_gui.scene import Scene, constraints_of, packed_problem
from heron_gui.sets import Affine, Box, ClosedSet, HalfSpace
from heron_gui.sets.linear import Linear
from heron_gui.solvers.euclidean.augmented_lagrangian import DualVectors

_Exact: TypeAlias = tuple[Fraction, ...]

# A dual vector, or its part along a ray, that should be 0 may be left at such a share of the weight. It
# would make σ tiny, so the bound is tried without it.
_NEGLIGIBLE_SHARES = (1e-13, 1e-10, 1e-7)
_FULL_RANK = 1e-6  # a least singular value above this share of the greatest is surely not 0
_MAX_EXACT_DIMENSION = 30  # the fractions grow with it


def dual_bound(scene: Scene, duals: DualVectors, offsets: Array) -> float:
    """A lower bound on D, which is 0 at worst. `offsets` is the solver's point minus each row's anchor."""
    packed, shapes = packed_problem(scene), (*scene.targets, *constraints_of(scene))
    weights = np.minimum(packed.weights, packed.total_weight)  # a constraint's dual vector has no limit
    flats = {
        row: basis
        for row, shape in zip(packed.first_rows.tolist(), shapes, strict=False)
        if weights[row] > 0 and (basis := shape.flat_hull()) is not None
    }
    return max(_bound(scene, duals, offsets, weights, flats, share) for share in _NEGLIGIBLE_SHARES)


def _bound(
    scene: Scene, duals: DualVectors, offsets: Array, weights: Array, flats: dict[int, Array], share: float
) -> float:
    packed, dim, unit = packed_problem(scene), scene.dimension, rounding_unit(scene.dimension)
    norms = np.where(duals.norms > share * weights, duals.norms, 0.0)
    # A row of these tables is an affine function that is ≤ 0 on a set: its gradient, then its value at x.
    minorants = norms[:, None] * np.column_stack([duals.normals, duals.heights])
    scaled, changes = norms > 0, []
    for row, basis in flats.items():
        across = np.eye(dim) - basis.T @ basis
        across = np.column_stack([across, across @ offsets[row]])
        changes.append(weights[row] * across)
        if np.linalg.norm(basis @ minorants[row, :dim]) <= share * weights[row]:  # take the whole flat
            minorants[row], scaled[row] = minorants[row, :dim] @ across, False
    table = np.vstack([minorants[scaled], *changes])
    if not table.any():
        return 0.0
    singular_values = np.linalg.svd(table[:, :dim], compute_uv=False)
    rank = dim
    if len(singular_values) < dim or singular_values[-1] <= _FULL_RANK * singular_values[0]:
        shapes = (*scene.targets, *constraints_of(scene))
        rows = sorted({*np.flatnonzero(scaled).tolist(), *flats})
        parts = ((shapes[packed.target_of(row)], duals.normals[row], scaled[row]) for row in rows)
        rank = _exact_rank(parts, dim)
    if not 0 < rank <= len(singular_values):
        return 0.0
    least = singular_values[rank - 1] - 2 * unit * np.linalg.norm(table[:, :dim])
    total = np.ascontiguousarray(minorants.T).sum(axis=1)  # numpy sums a contiguous row pairwise
    residual = np.linalg.norm(total[:dim]) + 2 * unit * norms.sum()
    if residual >= least:
        return 0.0
    change = residual / least
    loss = change * np.linalg.norm(table[:, dim]) + 2 * unit * (norms + change * weights) @ duals.magnitudes
    return max(float((total[dim] - loss) / (1 + 2 * change)), 0.0)


def _exact_rank(parts: Iterable[tuple[ClosedSet, Array, bool]], dim: int) -> int:
    """Of the changes, from the numbers as given. Where those do not tell, `dim` is the safe answer."""
    if dim > _MAX_EXACT_DIMENSION:
        return dim
    normals: set[_Exact] = set()
    for shape, normal, scaled in parts:
        found = _exact_normals(original_of(shape), normal, scaled)
        if found is None:
            return dim
        normals.update(found)
    return dim - len(_null_space(normals, dim))


def _exact_normals(shape: ClosedSet, normal: Array, scaled: bool) -> Sequence[_Exact] | None:
    if isinstance(shape, HalfSpace):
        return [tuple(map(Fraction, shape.normal))]
    if isinstance(shape, Box) and shape.angle % 90 == 0 and np.count_nonzero(normal) == 1:
        return [tuple(map(Fraction, np.sign(normal)))]
    if isinstance(shape, Linear) and not scaled:
        direction = tuple(Fraction(end) - Fraction(start) for start, end in zip(*shape.points, strict=True))
        return _null_space([direction], shape.dimension) if any(direction) else None
    if isinstance(shape, Affine) and not scaled:
        normals = _null_space([tuple(map(Fraction, row)) for row in shape.directions], shape.dimension)
        return normals if len(normals) + len(shape.flat_hull()) == shape.dimension else None
    return None


def _null_space(vectors: Iterable[_Exact], dim: int) -> list[_Exact]:
    """A basis of the vectors orthogonal to all those given, by Gaussian elimination."""
    basis = [tuple(Fraction(i == j) for j in range(dim)) for i in range(dim)]
    for vector in vectors:
        products = [sum(a * b for a, b in zip(row, vector, strict=True) if a and b) for row in basis]
        if any(products):
            index = next(index for index, product in enumerate(products) if product)
            pivot, pivot_product = basis.pop(index), products.pop(index)
            basis = [
                tuple(a - product / pivot_product * b for a, b in zip(row, pivot, strict=True))
                if product
                else row
                for row, product in zip(basis, products, strict=True)
            ]
    return basis

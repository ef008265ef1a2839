"""The augmented Lagrangian of D, and the lower bound that its dual vectors prove.

With a penalty σ and a multiplier y for each set, a target's term w·d(x) becomes its Moreau envelope at
x + y/σ. Its gradient is the dual vector t·n, where d and n are the distance and the unit normal at that
shifted point, and t = min(σ·d, w). For the constraint w is infinite. Whatever x, y and σ are, n is normal
to the set and t ≤ w, so w·d(z) ≥ t·(d + ⟨n, z − x − y/σ⟩) for every z.
"""

from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import (
    Pointer,
    allocate_small,
    entry,
    inlined,
    inlined_ir,
    kernel,
    pointer,
    pointer_offset,
    unrolled,
)
from heron_gui.kernels.vectors import add_outer, clear, dot, kahan_add
from heron_gui.packed import vectorised
from heron_gui.packed.evaluation import starts_block, sum_block
from heron_gui.packed.rows import (
    PackedArrays,
    Rows,
    add_row_hessian,
    magnitude_of,
    open_rows,
    project_by_address,
    project_row,
    with_work_vectors,
)

PENALTY_DECREASE = 0.01  # the most that σ falls between outer iterations
_NEAR = 5.0  # a set further away than this many times w/σ is smooth there, and needs no multiplier


class Iterate(NamedTuple):
    """The primal and dual variables. The point is origin + offset, which keeps its digits far from 0."""

    origin: Pointer
    offset: Pointer
    multipliers: Pointer
    penalty: float
    near_rows: Pointer  # `lagrangian_at` lists here the rows that may need a multiplier


class Lagrangian(NamedTuple):
    """The augmented Lagrangian at an iterate, apart from its gradient and Hessian."""

    merit: float  # its value, less a constant
    minorant: float  # D(z) ≥ minorant + ⟨gradient, z − x⟩ on Ω, but for rounding
    dual_norm: float  # Σ t
    magnitude: float  # Σ t·`magnitude_of`
    gradient_error: float  # rounding error in the gradient, in units of ε
    multiplier_change: float  # Σ |t·n − y|
    near_count: int


@inlined
def _load_shifted_point(rows: Rows, row: int, iterate: Iterate, inverse_penalty: float) -> None:
    for j in range(rows.dim):
        shifted = iterate.offset[j] + iterate.multipliers[row * rows.dim + j] * inverse_penalty
        rows.v[j] = (iterate.origin[j] - rows.packed.anchors[row * rows.dim + j]) + shifted


@inlined
def _sum_rows(
    rows: Rows, in_registers: bool, iterate: Iterate, gradient: Pointer, hessian: Pointer
) -> Lagrangian:
    dim, gradient_compensation = rows.dim, pointer_offset(gradient, rows.dim)
    clear(2 * dim, gradient)
    clear(dim * dim, hessian)
    merit, minorant, compensation, dual_norm, magnitude, error, change = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    inverse_penalty, near_count = 1.0 / iterate.penalty, 0
    near = _NEAR * inverse_penalty / PENALTY_DECREASE
    sums, skipped, row, block_end = allocate_small(), vectorised.allocate_block(), -1, 0
    while row < rows.packed.targets:
        row += 1
        weight, multiplier = rows.packed.weights[row], pointer_offset(iterate.multipliers, row * dim)
        if starts_block(rows, row):
            block_end = row + vectorised.BLOCK
            if sum_block(rows, row, multiplier, (iterate.origin, iterate.offset), near, (sums, skipped)) == 0:
                row = block_end - 1
            minorant, compensation = kahan_add(minorant, compensation, sums[vectorised.VALUE])
            merit += sums[vectorised.VALUE] - 0.5 * sums[vectorised.SQUARED_WEIGHT] * inverse_penalty
            dual_norm += vectorised.BLOCK_ROUNDING * sums[vectorised.WEIGHT]
            magnitude += vectorised.BLOCK_ROUNDING * sums[vectorised.MAGNITUDE]
            error += 2.0 * sums[vectorised.WEIGHT]
            for i in range(dim):
                term = sums[vectorised.GRADIENT + i]
                gradient[i], gradient_compensation[i] = kahan_add(gradient[i], gradient_compensation[i], term)
                for j in range(i + 1):
                    hessian[i * dim + j] += sums[vectorised.HESSIAN + i * (i + 1) // 2 + j]
        if row < block_end and skipped[row % vectorised.BLOCK] == 0.0:
            continue
        _load_shifted_point(rows, row, iterate, inverse_penalty)
        d = project_row(rows, row, in_registers)
        squared_multiplier = dot(dim, multiplier, multiplier)
        if squared_multiplier > 0.0 or d <= near * weight:
            iterate.near_rows[near_count] = row
            near_count += 1
        if d == 0.0 or weight == 0.0:
            change += np.sqrt(squared_multiplier)
            continue
        saturated = d * iterate.penalty >= weight
        t = weight if saturated else d * iterate.penalty
        term = t * (d - dot(dim, rows.normal, multiplier) * inverse_penalty)
        minorant, compensation = kahan_add(minorant, compensation, term)
        merit += t * (d - 0.5 * t * inverse_penalty)
        for j in range(dim):
            term = t * rows.normal[j]
            gradient[j], gradient_compensation[j] = kahan_add(gradient[j], gradient_compensation[j], term)
        curvature, row_magnitude = t / d, magnitude_of(rows, row)
        dual_norm += t
        magnitude += t * row_magnitude
        error += t + curvature * row_magnitude
        if squared_multiplier > 0.0 or not saturated:
            squared_change = 0.0
            for j in range(dim):
                difference = t * rows.normal[j] - multiplier[j]
                squared_change += difference * difference
            change += np.sqrt(squared_change)
        add_row_hessian(rows, row, in_registers, d, curvature, hessian)
        if saturated:
            add_outer(dim, -curvature, rows.normal, hessian)
    return Lagrangian(merit, minorant, dual_norm, magnitude, error, change, near_count)


@unrolled
def _sum_rows_in_plane(
    packed: PackedArrays, iterate: Iterate, gradient: Pointer, hessian: Pointer
) -> Lagrangian:
    rows, sums = with_work_vectors(packed, 2, allocate_small(), allocate_small()), allocate_small()
    lagrangian = _sum_rows(rows, np.bool_(True), iterate, sums, pointer_offset(sums, 4))
    gradient[0], gradient[1], hessian[0], hessian[2], hessian[3] = sums[0], sums[1], sums[4], sums[6], sums[7]
    return lagrangian


@inlined_ir
def lagrangian_at(rows: Rows, iterate: Iterate, gradient: Pointer, hessian: Pointer) -> Lagrangian:
    """One pass over the sets. `gradient` must hold two vectors."""
    if rows.dim == 2:
        return _sum_rows_in_plane(rows.packed, iterate, gradient, hessian)
    return _sum_rows(rows, np.bool_(False), iterate, gradient, hessian)


@kernel
def update_multipliers(rows: Rows, iterate: Iterate, near_count: int, next_penalty: float) -> None:
    """Make each near set's dual vector its multiplier."""
    lesser_penalty = next_penalty if next_penalty < iterate.penalty else iterate.penalty
    for index in range(near_count):
        row = iterate.near_rows[index]
        weight, multiplier = rows.packed.weights[row], pointer_offset(iterate.multipliers, row * rows.dim)
        _load_shifted_point(rows, row, iterate, 1.0 / iterate.penalty)
        d = project_by_address(rows, row)
        if d > 0.0 and d * lesser_penalty <= _NEAR * weight:
            t = d * iterate.penalty if d * iterate.penalty < weight else weight
            for j in range(rows.dim):
                multiplier[j] = t * rows.normal[j]
        else:
            clear(rows.dim, multiplier)


class DualVectors(NamedTuple):
    """Each row's dual vector t·n, with a half-space {z: height + ⟨n, z − x⟩ ≤ 0} that holds its set."""

    norms: Array
    normals: Array
    heights: Array
    magnitudes: Array  # `magnitude_of` each height


@entry
def write_dual_vectors(arrays: PackedArrays, variables: Iterate, duals: DualVectors, scratch: Array) -> None:
    """`variables` holds arrays here, and `duals` must be zero."""
    rows, iterate = open_rows(arrays, scratch), pointer(variables)
    for row in range(arrays.targets + 1):
        _load_shifted_point(rows, row, iterate, 1.0 / iterate.penalty)
        d = project_by_address(rows, row)
        if d > 0.0:
            weight, multiplier = rows.packed.weights[row], pointer_offset(iterate.multipliers, row * rows.dim)
            duals.norms[row] = d * iterate.penalty if d * iterate.penalty < weight else weight
            duals.heights[row] = d - dot(rows.dim, rows.normal, multiplier) / iterate.penalty
            for j in range(rows.dim):
                duals.normals[row, j] = rows.normal[j]
        duals.magnitudes[row] = magnitude_of(rows, row)

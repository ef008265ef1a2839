"""The augmented Lagrangian of D, and the lower bound that its forces prove.

Each set pulls on x through a spring of stiffness σ whose force is capped at the set's weight; the
constraint's has no cap. A multiplier y shifts the spring's end to x + y/σ. Whatever x, y and σ are, the
force f·n is normal to its set and within the cap, so w·d(z) ≥ f·(d + ⟨n, z − x − y/σ⟩) for every z.
"""

from typing import NamedTuple

import numpy as np

from heron_gui.kernels import vectorised
from heron_gui.kernels.compiler import (
    Pointer,
    allocate_small,
    inlined,
    inlined_ir,
    kernel,
    pointer_offset,
    unrolled,
)
from heron_gui.kernels.evaluation import (
    Rows,
    add_exactly,
    bend,
    in_registers,
    locate,
    locate_v,
    magnitude,
    starts_block,
    sum_block,
)
from heron_gui.kernels.vectors import add_outer, clear, dot

SOFTENING = 0.01  # the most that σ falls between rounds
_NEAR = 5.0  # a set further away than this many spring lengths is smooth and needs no multiplier


class Springs(NamedTuple):
    """Where the model is taken. The point is origin + offset, which keeps its digits far from 0."""

    origin: Pointer
    offset: Pointer
    multipliers: Pointer
    stiffness: float
    near_rows: Pointer  # a sweep lists here the rows that may need a multiplier


class Sweep(NamedTuple):
    energy: float  # the smooth function that Newton's method lowers
    cut: float  # D(z) ≥ cut + ⟨gradient, z − x⟩ on Ω, but for rounding
    force: float  # the sum of the forces' sizes
    size: float  # the same, each times the size of the numbers it came from
    noise: float  # rounding in the gradient, in units of ε
    drift: float  # how far the forces are from their multipliers
    near_count: int


@inlined
def _stretch(rows: Rows, row: int, springs: Springs, softness: float) -> None:
    for j in range(rows.dim):
        shifted = springs.offset[j] + springs.multipliers[row * rows.dim + j] * softness
        rows.v[j] = (springs.origin[j] - rows.anchors[row * rows.dim + j]) + shifted


@inlined
def _sweep(rows: Rows, quick: bool, springs: Springs, gradient: Pointer, hessian: Pointer) -> Sweep:
    dim, gradient_lost = rows.dim, pointer_offset(gradient, rows.dim)
    clear(2 * dim, gradient)
    clear(dim * dim, hessian)
    softness, listed = 1.0 / springs.stiffness, 0
    energy, cut, lost, total, size, noise, drift = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    sums, row, near = allocate_small(), -1, _NEAR * softness / SOFTENING
    left_out, block_end = vectorised.allocate_block(), 0
    while row < rows.targets:
        row += 1
        weight, multiplier = rows.weights[row], pointer_offset(springs.multipliers, row * dim)
        if starts_block(rows, row):
            block_end = row + vectorised.BLOCK
            if (
                sum_block(rows, row, multiplier, (springs.origin, springs.offset), near, (sums, left_out))
                == 0
            ):
                row = block_end - 1
            cut, lost = add_exactly(cut, lost, sums[vectorised.VALUE])
            energy += sums[vectorised.VALUE] - 0.5 * sums[vectorised.SQUARED_WEIGHT] * softness
            total += vectorised.BLOCK_ROUNDING * sums[vectorised.WEIGHT]
            size += vectorised.BLOCK_ROUNDING * sums[vectorised.SIZE]
            noise += 2.0 * sums[vectorised.WEIGHT]
            for i in range(dim):
                gradient[i], gradient_lost[i] = add_exactly(
                    gradient[i], gradient_lost[i], sums[vectorised.GRADIENT + i]
                )
                for j in range(i + 1):
                    hessian[i * dim + j] += sums[vectorised.HESSIAN + i * (i + 1) // 2 + j]
        if row < block_end and left_out[row % vectorised.BLOCK] == 0.0:
            continue
        _stretch(rows, row, springs, softness)
        d = locate(rows, row, quick)
        held = dot(dim, multiplier, multiplier)
        if held > 0.0 or d <= near * weight:
            springs.near_rows[listed] = row
            listed += 1
        if d == 0.0 or weight == 0.0:
            drift += np.sqrt(held)
            continue
        capped = d * springs.stiffness >= weight
        force = weight if capped else d * springs.stiffness
        cut, lost = add_exactly(cut, lost, force * (d - dot(dim, rows.normal, multiplier) * softness))
        energy += force * (d - 0.5 * force * softness)
        for j in range(dim):
            gradient[j], gradient_lost[j] = add_exactly(gradient[j], gradient_lost[j], force * rows.normal[j])
        spring, scale = force / d, magnitude(rows, row)
        total += force
        size += force * scale
        noise += force + spring * scale
        if held > 0.0 or not capped:
            change = 0.0
            for j in range(dim):
                miss = force * rows.normal[j] - multiplier[j]
                change += miss * miss
            drift += np.sqrt(change)
        bend(rows, row, quick, d, spring, hessian)
        if capped:
            add_outer(dim, -spring, rows.normal, hessian)
    return Sweep(energy, cut, total, size, noise, drift, listed)


@unrolled
def _sweep_in_plane(rows: Rows, springs: Springs, gradient: Pointer, hessian: Pointer) -> Sweep:
    sums = allocate_small()
    model = _sweep(
        in_registers(rows, 2, allocate_small(), allocate_small()),
        np.bool_(True),
        springs,
        sums,
        pointer_offset(sums, 4),
    )
    gradient[0], gradient[1], hessian[0], hessian[2], hessian[3] = sums[0], sums[1], sums[4], sums[6], sums[7]
    return model


@inlined_ir
def sweep(rows: Rows, springs: Springs, gradient: Pointer, hessian: Pointer) -> Sweep:
    """One pass over the sets. `gradient` needs room for two vectors."""
    if rows.dim == 2:
        return _sweep_in_plane(rows, springs, gradient, hessian)
    return _sweep(rows, np.bool_(False), springs, gradient, hessian)


@kernel
def adopt_forces(rows: Rows, springs: Springs, model: Sweep, next_stiffness: float) -> None:
    """Make each near set's present force its multiplier."""
    dim, softness = rows.dim, 1.0 / springs.stiffness
    softer = next_stiffness if next_stiffness < springs.stiffness else springs.stiffness
    for place in range(model.near_count):
        row = springs.near_rows[place]
        weight, multiplier = rows.weights[row], pointer_offset(springs.multipliers, row * dim)
        _stretch(rows, row, springs, softness)
        d = locate_v(rows, row)
        if d > 0.0 and d * softer <= _NEAR * weight:
            force = d * springs.stiffness if d * springs.stiffness < weight else weight
            for j in range(dim):
                multiplier[j] = force * rows.normal[j]
        else:
            clear(dim, multiplier)

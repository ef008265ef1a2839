"""Compiled passes over all the rows of a packed problem: the objective, and every projection."""

import numpy as np

from heron_gui.common import numerics
from heron_gui.common.numerics import EPSILON, Array
from heron_gui.kernels.compiler import (
    FLOAT,
    FLOATS,
    Pointer,
    address_of,
    allocate_small,
    entry,
    indirect_call,
    inlined,
    pointer,
    pointer_offset,
    pointer_type,
    tuple_type,
)
from heron_gui.kernels.vectors import kahan_add
from heron_gui.packed import vectorised
from heron_gui.packed.rows import (
    POINT,
    PackedArrays,
    Rows,
    kernels_of,
    load_point,
    magnitude_of,
    make_feasible,
    open_rows,
    project_by_address,
    project_point,
    project_row,
    shape_of,
    with_work_vectors,
)

_ZEROS = np.zeros(3 * vectorised.BLOCK)
_EVALUATE = tuple_type(tuple, FLOAT, FLOAT, FLOAT)(pointer_type(PackedArrays()), FLOATS, FLOATS)
_call_evaluate = indirect_call(_EVALUATE)


rounding_unit = inlined(numerics.rounding_unit)


@inlined
def starts_block(rows: Rows, row: int) -> bool:
    return row % vectorised.BLOCK == 0 and rows.packed.block_kernels[row // vectorised.BLOCK] != 0


@inlined
def sum_block(
    rows: Rows,
    row: int,
    multipliers: Pointer,
    x: tuple[Pointer, Pointer],
    near: float,
    results: tuple[Pointer, Pointer],
) -> int:
    """Run the block that starts at a row. `x` is an origin and an offset, `results` the sums and marks."""
    packed = rows.packed
    anchors, weights = pointer_offset(packed.anchors, row * rows.dim), pointer_offset(packed.weights, row)
    sets = (anchors, shape_of(rows, row), weights, pointer_offset(packed.extents, packed.set_of_row[row]))
    arguments = (*sets, multipliers, *x, near, *results)
    return vectorised.call_kernel(packed.block_kernels[row // vectorised.BLOCK], arguments)


@inlined
def _evaluate(rows: Rows, in_registers: bool, x: Pointer) -> tuple[float, float, float]:
    value, compensation, active_weight, magnitude = 0.0, 0.0, 0.0, 0.0
    sums, skipped, zeros = allocate_small(), vectorised.allocate_block(), pointer(_ZEROS)
    row, block_end = -1, 0
    while row + 1 < rows.packed.targets:
        row += 1
        if starts_block(rows, row):
            block_end = row + vectorised.BLOCK
            if sum_block(rows, row, zeros, (x, zeros), 0.0, (sums, skipped)) == 0:
                row = block_end - 1
            value, compensation = kahan_add(value, compensation, sums[vectorised.VALUE])
            active_weight += sums[vectorised.WEIGHT]
            magnitude += vectorised.BLOCK_ROUNDING * sums[vectorised.MAGNITUDE]
        if row < block_end and skipped[row % vectorised.BLOCK] == 0.0:
            continue
        load_point(rows, row, x)
        d = project_row(rows, row, in_registers)
        if d > 0.0:
            weight = rows.packed.weights[row]
            value, compensation = kahan_add(value, compensation, weight * d)
            active_weight += weight
            magnitude += weight * magnitude_of(rows, row)
    return value, active_weight, magnitude


def _evaluate_in_any_dimension(packed: PackedArrays, scratch: Pointer, x: Pointer) -> tuple[float, ...]:
    # np.bool_ keeps numba from compiling the callee once for each literal.
    if packed.dim == 2:
        return _evaluate(with_work_vectors(packed, 2, allocate_small(), allocate_small()), np.bool_(True), x)
    return _evaluate(with_work_vectors(packed, packed.dim, scratch, scratch), np.bool_(False), x)


def evaluator_address() -> int:
    return address_of(_evaluate_in_any_dimension, _EVALUATE, "unrolled")


@inlined
def evaluate(rows: Rows, x: Pointer) -> tuple[float, float, float]:
    """D(x), the weight of the targets that miss x, and the weighted sum of their `magnitude_of`.

    It is called by address, so that the several solvers that need it do not each compile it.
    """
    return _call_evaluate(rows.packed.evaluator, (rows.packed, rows.spill, x))


@inlined
def rounding_of_value(dim: int, active_weight: float, magnitude: float, x: Pointer) -> float:
    """How far `evaluate`, and writing x in floats, can move D."""
    size_of_x = 0.0
    for j in range(dim):
        size_of_x += abs(x[j])
    return rounding_unit(dim) * magnitude + EPSILON * size_of_x * active_weight


@entry
def project(arrays: PackedArrays, x: Array, scratch: Array) -> None:
    make_feasible(open_rows(arrays, scratch), pointer(x))


@entry
def values(arrays: PackedArrays, points: Array, results: Array, scratch: Array) -> None:
    rows = open_rows(arrays, scratch)
    for i in range(results.shape[0]):
        x = pointer_offset(pointer(points), i * rows.dim)
        results[i, 0], results[i, 1], magnitude = evaluate(rows, x)
        results[i, 2] = rounding_of_value(rows.dim, results[i, 1], magnitude, x)


@entry
def projections(
    arrays: PackedArrays, x: Array, distances: Array, offsets: Array, normals: Array, scratch: Array
) -> None:
    rows = open_rows(arrays, scratch)
    for row in range(arrays.targets):
        load_point(rows, row, pointer(x))
        if kernels_of(rows, row)[2] == POINT:  # a cloud's sites are too many to call by address
            d = project_point(rows.dim, rows.packed.shapes, rows.v, rows.nearest, rows.normal)
        else:
            d = project_by_address(rows, row)
        distances[row] = d
        for j in range(rows.dim):
            offsets[row, j] = rows.nearest[j]
            normals[row, j] = rows.normal[j] if d > 0.0 else 0.0

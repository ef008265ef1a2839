"""Compiled passes over the rows of a `PackedProblem`, shared by every solver and the check."""

from typing import Any, NamedTuple

import numpy as np
from numba import types

from heron_gui.kernels import vectorised
from heron_gui.kernels.compiler import (
    FLOATS,
    Pointer,
    address_of,
    allocate_small,
    entry,
    indirect_call,
    inlined,
    kernel,
    pointer,
    pointer_offset,
)
from heron_gui.kernels.vectors import copy
from heron_gui.numerics import EPSILON, Array
from heron_gui.sets import Ball, Box, Point
from heron_gui.sets.base import BEND, LOCATE

_call_locate, _call_bend = indirect_call(LOCATE), indirect_call(BEND)

_ZEROS = np.zeros(3 * vectorised.BLOCK)

# These kinds come by the thousand, so the hottest loops hold their kernels inline.
INLINE_KINDS = (Point.geometry, Box.geometry, Ball.geometry)
(_locate_0, _bend_0), (_locate_1, _bend_1), (_locate_2, _bend_2) = (
    map(inlined, kind) for kind in INLINE_KINDS
)


class Rows(NamedTuple):
    """A table inside a kernel, with room for one row's v, nearest point and normal."""

    dim: int
    targets: int  # also the number of the constraint's row
    anchors: Pointer
    weights: Pointer
    sets: Pointer
    kernels: Pointer  # for each set: the addresses of its locate and bend, and its place in INLINE_KINDS
    starts: Pointer
    reaches: Pointer
    numbers: Pointer
    v: Pointer
    nearest: Pointer
    normal: Pointer
    spill: Pointer
    block_kernels: Pointer  # for each block of rows: the address of its kernel, or 0
    evaluator: int  # see `evaluate`


_COUNT, _COUNTS = types.intp, types.CPointer(types.intp)
_ROWS = types.NamedTuple(
    [
        _COUNT,
        _COUNT,
        FLOATS,
        FLOATS,
        types.CPointer(types.int32),
        _COUNTS,
        _COUNTS,
        *[FLOATS] * 6,
        _COUNTS,
        _COUNT,
    ],
    Rows,
)
_EVALUATE = types.UniTuple(types.float64, 3)(_ROWS, FLOATS)
_call_evaluate = indirect_call(_EVALUATE)


@inlined
def open_rows(arrays: tuple[Any, ...], scratch: Array) -> Rows:
    anchors, weights, sets, kernels, starts, reaches, numbers, block_kernels, evaluator = arrays
    dim, v = anchors.shape[1], pointer(scratch)
    return Rows(
        dim,
        anchors.shape[0] - 1,
        pointer(anchors),
        pointer(weights),
        pointer(sets),
        pointer(kernels),
        pointer(starts),
        pointer(reaches),
        pointer(numbers),
        v,
        pointer_offset(v, dim),
        pointer_offset(v, 2 * dim),
        v,
        pointer(block_kernels),
        evaluator,
    )


@inlined
def in_registers(rows: Rows, dim: int, v: Pointer, spill: Pointer) -> Rows:
    """The same rows for a constant `dim` of at most 3, working in two stack blocks. Pass `quick` with them.

    Loops then unroll and nothing goes through memory, which is some five times faster. Only `spill`
    is ever shown to a kernel that is called by address.
    """
    return Rows(
        np.int64(dim),  # type: ignore[arg-type]  # numba would type a plain constant as a literal
        rows.targets,
        rows.anchors,
        rows.weights,
        rows.sets,
        rows.kernels,
        rows.starts,
        rows.reaches,
        rows.numbers,
        v,
        pointer_offset(v, dim),
        pointer_offset(v, 2 * dim),
        spill,
        rows.block_kernels,
        rows.evaluator,
    )


@inlined
def locate_v(rows: Rows, row: int) -> float:
    """The distance from `rows.v` to a row's set."""
    index = rows.sets[row]
    shape, v = pointer_offset(rows.numbers, rows.starts[index]), rows.spill
    return _call_locate(
        rows.kernels[3 * index],
        (rows.dim, shape, v, pointer_offset(v, rows.dim), pointer_offset(v, 2 * rows.dim)),
    )


@inlined
def locate(rows: Rows, row: int, quick: bool) -> float:
    """`locate_v` for either kind of rows."""
    if not quick:
        return locate_v(rows, row)
    index = rows.sets[row]
    kind, shape = rows.kernels[3 * index + 2], pointer_offset(rows.numbers, rows.starts[index])
    if kind == 0:
        return _locate_0(rows.dim, shape, rows.v, rows.nearest, rows.normal)
    if kind == 1:
        return _locate_1(rows.dim, shape, rows.v, rows.nearest, rows.normal)
    if kind == 2:
        return _locate_2(rows.dim, shape, rows.v, rows.nearest, rows.normal)
    copy(rows.dim, rows.v, rows.spill)
    d = locate_v(rows, row)
    copy(rows.dim, pointer_offset(rows.spill, rows.dim), rows.nearest)
    copy(rows.dim, pointer_offset(rows.spill, 2 * rows.dim), rows.normal)
    return d


@inlined
def bend(rows: Rows, row: int, quick: bool, d: float, scale: float, matrix: Pointer) -> None:
    """Add the curvature of the row that was located last."""
    index, dim = rows.sets[row], rows.dim
    kind, shape = rows.kernels[3 * index + 2], pointer_offset(rows.numbers, rows.starts[index])
    address, v = rows.kernels[3 * index + 1], rows.spill
    if not quick:
        _call_bend(
            address, (dim, shape, v, pointer_offset(v, dim), pointer_offset(v, 2 * dim), d, scale, matrix)
        )
    elif kind == 0:
        _bend_0(dim, shape, rows.v, rows.nearest, rows.normal, d, scale, matrix)
    elif kind == 1:
        _bend_1(dim, shape, rows.v, rows.nearest, rows.normal, d, scale, matrix)
    elif kind == 2:
        _bend_2(dim, shape, rows.v, rows.nearest, rows.normal, d, scale, matrix)
    else:
        copy(dim * dim, matrix, pointer_offset(v, 3 * dim))
        _call_bend(
            address,
            (
                dim,
                shape,
                v,
                pointer_offset(v, dim),
                pointer_offset(v, 2 * dim),
                d,
                scale,
                pointer_offset(v, 3 * dim),
            ),
        )
        copy(dim * dim, pointer_offset(v, 3 * dim), matrix)


@inlined
def aim(rows: Rows, row: int, x: Pointer) -> None:
    """Set v to x as seen from a row's anchor."""
    for j in range(rows.dim):
        rows.v[j] = x[j] - rows.anchors[row * rows.dim + j]


@inlined
def distance(rows: Rows, row: int, x: Pointer) -> float:
    aim(rows, row, x)
    return locate_v(rows, row)


@inlined
def move_to_nearest(rows: Rows, row: int, x: Pointer) -> None:
    for j in range(rows.dim):
        x[j] = rows.anchors[row * rows.dim + j] + rows.nearest[j]


@kernel
def make_feasible(rows: Rows, x: Pointer) -> None:
    # From far away one projection is off by the rounding of that distance; a second mends it.
    for _ in range(2):
        if distance(rows, rows.targets, x) > 0.0:
            move_to_nearest(rows, rows.targets, x)


@inlined
def magnitude(rows: Rows, row: int) -> float:
    """The size of the numbers from which the row's last distance came, and so of its rounding."""
    reach = rows.reaches[rows.sets[row]]
    total = reach if reach < np.inf else 0.0
    for j in range(rows.dim):
        total += abs(rows.v[j])
    return total


@inlined
def add_exactly(total: float, lost: float, term: float) -> tuple[float, float]:
    """Kahan's sum, whose error does not grow with the number of terms."""
    term -= lost
    raised = total + term
    return raised, (raised - total) - term


@inlined
def starts_block(rows: Rows, row: int) -> bool:
    return row % vectorised.BLOCK == 0 and rows.block_kernels[row // vectorised.BLOCK] != 0


@inlined
def sum_block(
    rows: Rows,
    row: int,
    multipliers: Pointer,
    x: tuple[Pointer, Pointer],
    near: float,
    results: tuple[Pointer, Pointer],
) -> int:
    """For the block from a row on. `x` is an origin and an offset, `results` the sums and the marks."""
    anchors, shapes = (
        pointer_offset(rows.anchors, row * rows.dim),
        pointer_offset(rows.numbers, rows.starts[rows.sets[row]]),
    )
    arguments = (
        anchors,
        shapes,
        pointer_offset(rows.weights, row),
        multipliers,
        x[0],
        x[1],
        near,
        results[0],
        results[1],
    )
    return vectorised.call_kernel(rows.block_kernels[row // vectorised.BLOCK], arguments)


@inlined
def _evaluate(rows: Rows, quick: bool, x: Pointer) -> tuple[float, float, float]:
    value, lost, active_weight, size = 0.0, 0.0, 0.0, 0.0
    sums, left_out, zeros = allocate_small(), vectorised.allocate_block(), pointer(_ZEROS)
    row, block_end = -1, 0
    while row + 1 < rows.targets:
        row += 1
        if starts_block(rows, row):
            block_end = row + vectorised.BLOCK
            if sum_block(rows, row, zeros, (x, zeros), 0.0, (sums, left_out)) == 0:
                row = block_end - 1
            value, lost = add_exactly(value, lost, sums[vectorised.VALUE])
            active_weight += sums[vectorised.WEIGHT]
            size += vectorised.BLOCK_ROUNDING * sums[vectorised.SIZE]
        if row < block_end and left_out[row % vectorised.BLOCK] == 0.0:
            continue
        aim(rows, row, x)
        d = locate(rows, row, quick)
        if d > 0.0:
            weight = rows.weights[row]
            value, lost = add_exactly(value, lost, weight * d)
            active_weight += weight
            size += weight * magnitude(rows, row)
    return value, active_weight, size


def _evaluate_anywhere(rows: Rows, x: Pointer) -> tuple[float, float, float]:
    if rows.dim == 2:
        return _evaluate(in_registers(rows, 2, allocate_small(), allocate_small()), np.bool_(True), x)
    return _evaluate(rows, np.bool_(False), x)


def evaluator_address() -> int:
    return address_of(_evaluate_anywhere, _EVALUATE, "unrolled")


@inlined
def evaluate(rows: Rows, x: Pointer) -> tuple[float, float, float]:
    """D(x), the weight of the targets that miss x, and their weighted `magnitude`.

    It is called by address, so that the several solvers that need it do not each compile it.
    """
    return _call_evaluate(rows.evaluator, (rows, x))


@inlined
def rounding_of_value(dim: int, active_weight: float, size: float, x: Pointer) -> float:
    """How far `evaluate`, and writing x in floats, can move D."""
    far = 0.0
    for j in range(dim):
        far += abs(x[j])
    return EPSILON * ((dim + 8) * size + far * active_weight)


@entry
def project(arrays: tuple[Any, ...], x: Array, scratch: Array) -> None:
    make_feasible(open_rows(arrays, scratch), pointer(x))


@entry
def values(arrays: tuple[Any, ...], points: Array, results: Array, scratch: Array) -> None:
    rows = open_rows(arrays, scratch)
    for i in range(results.shape[0]):
        x = pointer_offset(pointer(points), i * rows.dim)
        results[i, 0], results[i, 1], size = evaluate(rows, x)
        results[i, 2] = rounding_of_value(rows.dim, results[i, 1], size, x)


@entry
def survey(
    arrays: tuple[Any, ...], x: Array, distances: Array, offsets: Array, normals: Array, scratch: Array
) -> None:
    rows = open_rows(arrays, scratch)
    for row in range(rows.targets):
        aim(rows, row, pointer(x))
        if rows.kernels[3 * rows.sets[row] + 2] == 0:  # a cloud's sites are too many to call by address
            d = _locate_0(rows.dim, rows.numbers, rows.v, rows.nearest, rows.normal)
        else:
            d = locate_v(rows, row)
        distances[row] = d
        for j in range(rows.dim):
            offsets[row, j] = rows.nearest[j]
            normals[row, j] = rows.normal[j] if d > 0.0 else 0.0

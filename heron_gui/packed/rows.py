"""The layout of a packed problem, and the kernels that work on one of its rows."""

from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, indirect_call, inlined, kernel, pointer, pointer_offset
from heron_gui.kernels.vectors import copy
from heron_gui.sets import Ball, Box, Point
from heron_gui.sets.base import ADD_HESSIAN, Projection, call_project

_call_add_hessian = indirect_call(ADD_HESSIAN)

# These kinds come by the thousand, so the hottest loops inline their kernels.
INLINE_KINDS = (Point.geometry, Box.geometry, Ball.geometry)
POINT, _BOX, _BALL = range(3)
project_point, _project_box, _project_ball = (inlined(kind.project) for kind in INLINE_KINDS)
_point_hessian, _box_hessian, _ball_hessian = (inlined(kind.add_hessian) for kind in INLINE_KINDS)


class PackedArrays(NamedTuple):
    """A problem as kernels take it: arrays in Python, pointers inside a kernel. The defaults fix the types.

    There is a row for each target or site of a cloud, and a last one for the constraint.
    """

    dim: int = 0
    targets: int = 0  # the number of target rows, and so the index of the constraint's row
    evaluator: int = 0  # the address of the kernel behind `evaluation.evaluate`
    # For each row:
    anchors: Pointer = np.zeros((0, 0))
    weights: Pointer = np.zeros(0)
    set_of_row: Pointer = np.zeros(0, np.int32)
    # For each set:
    kernels: Pointer = np.zeros((0, 3), np.intp)  # the addresses of its two, and its index in INLINE_KINDS
    bounding_radii: Pointer = np.zeros(0)
    extents: Pointer = np.zeros(0)
    shape_starts: Pointer = np.zeros(0, np.intp)
    shapes: Pointer = np.zeros(0)
    # For each block of rows, the address of its vectorised kernel, or 0:
    block_kernels: Pointer = np.zeros(0, np.intp)


class Rows(NamedTuple):
    """A packed problem inside a kernel, with work vectors for the row at hand."""

    packed: PackedArrays
    dim: int
    v: Pointer  # the point, relative to the row's anchor
    nearest: Pointer
    normal: Pointer
    spill: Pointer  # the three vectors that a kernel called by address sees


@inlined
def with_work_vectors(packed: PackedArrays, dim: int, v: Pointer, spill: Pointer) -> Rows:
    """Give a constant `dim` ≤ 3 and two stack blocks for the functions that take `in_registers`.

    Loops then unroll, and the vectors stay in registers, since only `spill` escapes to other kernels.
    """
    dim = np.int64(dim)  # type: ignore[assignment]  # numba would type a plain constant as a literal
    return Rows(packed, dim, v, pointer_offset(v, dim), pointer_offset(v, 2 * dim), spill)


@inlined
def open_rows(arrays: PackedArrays, scratch: Array) -> Rows:
    """`scratch` must hold three vectors."""
    return with_work_vectors(pointer(arrays), arrays.dim, pointer(scratch), pointer(scratch))


@inlined
def shape_of(rows: Rows, row: int) -> Pointer:
    return pointer_offset(rows.packed.shapes, rows.packed.shape_starts[rows.packed.set_of_row[row]])


@inlined
def kernels_of(rows: Rows, row: int) -> tuple[int, int, int]:
    kernels = pointer_offset(rows.packed.kernels, 3 * rows.packed.set_of_row[row])
    return kernels[0], kernels[1], kernels[2]


@inlined
def project_by_address(rows: Rows, row: int) -> float:
    """Project the first vector of `rows.spill` onto a row's set, and return the distance."""
    dim, v = rows.dim, rows.spill
    arguments = (dim, shape_of(rows, row), v, pointer_offset(v, dim), pointer_offset(v, 2 * dim))
    return call_project(kernels_of(rows, row)[0], arguments)


@inlined
def project_row(rows: Rows, row: int, in_registers: bool) -> float:
    """Project `rows.v` onto a row's set, and return the distance."""
    if in_registers:
        kind, shape = kernels_of(rows, row)[2], shape_of(rows, row)
        if kind == POINT:
            return project_point(rows.dim, shape, rows.v, rows.nearest, rows.normal)
        if kind == _BOX:
            return _project_box(rows.dim, shape, rows.v, rows.nearest, rows.normal)
        if kind == _BALL:
            return _project_ball(rows.dim, shape, rows.v, rows.nearest, rows.normal)
        copy(rows.dim, rows.v, rows.spill)
    d = project_by_address(rows, row)
    if in_registers:
        copy(rows.dim, pointer_offset(rows.spill, rows.dim), rows.nearest)
        copy(rows.dim, pointer_offset(rows.spill, 2 * rows.dim), rows.normal)
    return d


@inlined
def add_row_hessian(
    rows: Rows, row: int, in_registers: bool, d: float, scale: float, matrix: Pointer
) -> None:
    """Add scale times the Hessian of d²/2, for the row that was projected last."""
    (_, address, kind), shape, dim, v = kernels_of(rows, row), shape_of(rows, row), rows.dim, rows.spill
    at = Projection(dim, shape, rows.v, rows.nearest, rows.normal, d)
    spilled = Projection(dim, shape, v, pointer_offset(v, dim), pointer_offset(v, 2 * dim), d)
    if not in_registers:
        _call_add_hessian(address, (spilled, scale, matrix))
    elif kind == POINT:
        _point_hessian(at, scale, matrix)
    elif kind == _BOX:
        _box_hessian(at, scale, matrix)
    elif kind == _BALL:
        _ball_hessian(at, scale, matrix)
    else:
        spilled_matrix = pointer_offset(v, 3 * dim)
        copy(dim * dim, matrix, spilled_matrix)
        _call_add_hessian(address, (spilled, scale, spilled_matrix))
        copy(dim * dim, spilled_matrix, matrix)


@inlined
def load_point(rows: Rows, row: int, x: Pointer) -> None:
    """Set v to x minus the row's anchor."""
    for j in range(rows.dim):
        rows.v[j] = x[j] - rows.packed.anchors[row * rows.dim + j]


@inlined
def distance(rows: Rows, row: int, x: Pointer) -> float:
    load_point(rows, row, x)
    return project_by_address(rows, row)


@inlined
def move_to_nearest(rows: Rows, row: int, x: Pointer) -> None:
    for j in range(rows.dim):
        x[j] = rows.packed.anchors[row * rows.dim + j] + rows.nearest[j]


@kernel
def make_feasible(rows: Rows, x: Pointer) -> None:
    # From far away one projection is off by the rounding of that distance; a second corrects it.
    for _ in range(2):
        if distance(rows, rows.packed.targets, x) > 0.0:
            move_to_nearest(rows, rows.packed.targets, x)


@inlined
def magnitude_of(rows: Rows, row: int) -> float:
    """The size of the numbers from which the row's last distance came, and so of its rounding error."""
    total = rows.packed.extents[rows.packed.set_of_row[row]]
    for j in range(rows.dim):
        total += abs(rows.v[j])
    return total

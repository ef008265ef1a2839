"""Sums over a block of points or of boxes, in a loop without branches that the compiler can vectorise."""

from functools import cache

import numpy as np
from numba import njit, types

from heron_gui.kernels.compiler import FLOATS, Pointer, address_of, indirect_call, stack_allocator

BLOCK = 256
# The sums within a block are plain, so their rounding may be this many times that of one row.
BLOCK_ROUNDING = 16.0
# Places in the sums. The gradient has three, and the Hessian the six of its lower triangle.
VALUE, WEIGHT, SIZE, GRADIENT, HESSIAN, SQUARED_WEIGHT = 0, 1, 2, 3, 6, 12

_SIGNATURE = types.intp(*[FLOATS] * 6, types.float64, FLOATS, FLOATS)
call_kernel = indirect_call(_SIGNATURE)
allocate_block = stack_allocator(BLOCK)
_strict = njit(fastmath=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


@_strict
def _relative(origin: float, anchor: float, offset: float) -> float:
    """Apart from the loop, whose sums may be reordered: this one would lose the offset's digits."""
    return (origin - anchor) + offset


@_strict
def _beyond(v: float, half: float) -> float:
    clamped = v if v < half else half
    return v - (clamped if clamped > -half else -half)


@cache
def block_kernel(dim: int, boxes: bool) -> int:
    """The address of the kernel for two or three dimensions. A point is a box of no size."""
    stride = dim + 2  # a box's numbers are its cosine, its sine and its half sizes

    def sums_at(
        anchors: Pointer,
        shapes: Pointer,
        weights: Pointer,
        multipliers: Pointer,
        origin: Pointer,
        offset: Pointer,
        near: float,
        sums: Pointer,
        left_out: Pointer,
    ) -> int:
        """Leaves out, marks and counts a row that is turned, has a multiplier, or is within near·weight."""
        value, weight, squares, size, count = 0.0, 0.0, 0.0, 0.0, 0
        gx, gy, gz, xx, yx, yy, zx, zy, zz = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        ox, oy, oz = origin[0], origin[1], origin[2] if dim == 3 else 0.0
        px, py, pz = offset[0], offset[1], offset[2] if dim == 3 else 0.0
        for i in range(BLOCK):
            x, y = _relative(ox, anchors[dim * i], px), _relative(oy, anchors[dim * i + 1], py)
            z = _relative(oz, anchors[dim * i + 2], pz) if dim == 3 else 0.0
            held = abs(multipliers[dim * i]) + abs(multipliers[dim * i + 1])
            held += abs(multipliers[dim * i + 2]) if dim == 3 else 0.0
            scale, curved_x, curved_y, curved_z = abs(x) + abs(y) + abs(z), 1.0, 1.0, 1.0
            if boxes:
                a, b = shapes[stride * i + 2], shapes[stride * i + 3]
                c = shapes[stride * i + 4] if dim == 3 else 0.0
                held += abs(shapes[stride * i] - 1.0) + abs(shapes[stride * i + 1])
                scale += a + b + c
                curved_x, curved_y, curved_z = 1.0 * (abs(x) >= a), 1.0 * (abs(y) >= b), 1.0 * (abs(z) >= c)
                x, y, z = _beyond(x, a), _beyond(y, b), _beyond(z, c)
            w, d = weights[i], np.sqrt(x * x + y * y + z * z)
            unfit = (d <= near * w) | (held > 0.0)
            left_out[i] = 1.0 * unfit
            count += unfit
            w, inverse = 0.0 if unfit else w, 1.0 / (1.0 if unfit else d)
            value, weight, size, squares = value + w * d, weight + w, size + w * scale, squares + w * w
            x, y, spring = x * inverse, y * inverse, w * inverse
            gx, gy, yx = gx + w * x, gy + w * y, yx - spring * y * x
            xx, yy = xx + spring * (curved_x - x * x), yy + spring * (curved_y - y * y)
            if dim == 3:
                z *= inverse
                gz, zz = gz + w * z, zz + spring * (curved_z - z * z)
                zx, zy = zx - spring * z * x, zy - spring * z * y
        sums[0], sums[1], sums[2], sums[3], sums[4], sums[5] = value, weight, size, gx, gy, gz
        sums[6], sums[7], sums[8], sums[9], sums[10], sums[11] = xx, yx, yy, zx, zy, zz
        sums[12] = squares
        return count

    sums_at.__name__ += f"_{'boxes' if boxes else 'points'}{dim}"
    return address_of(sums_at, _SIGNATURE, "vectorised")

"""Sums over a block of a point cloud, in a loop without branches that the compiler can vectorise."""

from functools import cache

import numpy as np
from numba import njit, types

from heron_gui.sets.compiled import FLOATS, Pointer, addressed, caller

BLOCK = 256
# The sums within a block are plain, so their rounding may be this many times that of one row.
BLOCK_ROUNDING = 16.0
# Places in the sums. The gradient has three, and the Hessian the six of its lower triangle.
VALUE, WEIGHT, SIZE, GRADIENT, HESSIAN, SQUARED_WEIGHT = 0, 1, 2, 3, 6, 12

_SIGNATURE = types.intp(*[FLOATS] * 5, types.float64, FLOATS)
sum_block = caller(_SIGNATURE)


@njit(fastmath=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _relative(origin: float, anchor: float, offset: float) -> float:
    """Apart from the loop, whose sums may be reordered: this one would lose the offset's digits."""
    return (origin - anchor) + offset


@cache
def block_kernel(dim: int) -> int:
    """The address of the kernel for a dimension, or 0 if there is none."""
    if dim not in (2, 3):
        return 0

    def sums_at(
        anchors: Pointer,
        weights: Pointer,
        multipliers: Pointer,
        origin: Pointer,
        offset: Pointer,
        near: float,
        sums: Pointer,
    ) -> bool:
        """False, and the sums void, if a point has a multiplier or is within `near` times its weight."""
        value, weight, squares, size, held, unfit = 0.0, 0.0, 0.0, 0.0, 0.0, 0
        gx, gy, gz, xx, yx, yy, zx, zy, zz = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        for i in range(BLOCK):
            x = _relative(origin[0], anchors[dim * i], offset[0])
            y = _relative(origin[1], anchors[dim * i + 1], offset[1])
            z = _relative(origin[2], anchors[dim * i + 2], offset[2]) if dim == 3 else 0.0
            w, d = weights[i], np.sqrt(x * x + y * y + z * z)
            unfit += d <= near * w
            held += abs(multipliers[dim * i]) + abs(multipliers[dim * i + 1])
            held += abs(multipliers[dim * i + 2]) if dim == 3 else 0.0
            value, weight, size = value + w * d, weight + w, size + w * (abs(x) + abs(y) + abs(z))
            squares += w * w
            inverse = 1.0 / d
            x, y, z, spring = x * inverse, y * inverse, z * inverse, w * inverse
            gx, gy, gz = gx + w * x, gy + w * y, gz + w * z
            xx, yy, zz = xx + spring * (1.0 - x * x), yy + spring * (1.0 - y * y), zz + spring * (1.0 - z * z)
            yx, zx, zy = yx - spring * y * x, zx - spring * z * x, zy - spring * z * y
        sums[0], sums[1], sums[2], sums[3], sums[4], sums[5] = value, weight, size, gx, gy, gz
        sums[6], sums[7], sums[8], sums[9], sums[10], sums[11] = xx, yx, yy, zx, zy, zz
        sums[12] = squares
        return unfit == 0 and held == 0.0

    sums_at.__name__ += str(dim)
    return addressed(sums_at, _SIGNATURE, vectorised=True).address

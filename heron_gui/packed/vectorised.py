"""Sums over a block of sets of one kind, in a loop without branches that LLVM can vectorise."""

from functools import cache

import numpy as np

from heron_gui.kernels.compiler import (
    FLOAT,
    FLOATS,
    INTEGER,
    Pointer,
    address_of,
    array_inlined,
    indirect_call,
    pointer_offset,
    stack_allocator,
)
from heron_gui.sets import Geometry  # from the package, so that an edit to any set renews the cache

BLOCK = 256
# The sums within a block are not compensated, so their rounding may be this many times that of one row.
BLOCK_ROUNDING = 16.0
# Indices of the sums. The gradient has three, and the Hessian the six of its lower triangle.
VALUE, WEIGHT, MAGNITUDE, GRADIENT, HESSIAN, SQUARED_WEIGHT = 0, 1, 2, 3, 6, 12

_SIGNATURE = INTEGER(*[FLOATS] * 7, FLOAT, FLOATS, FLOATS)
call_kernel = indirect_call(_SIGNATURE)
allocate_block = stack_allocator(BLOCK)


@array_inlined
def _relative(origin: float, anchor: float, offset: float) -> float:
    """Compiled apart from the loop, whose sums may be reordered: that would lose the offset's digits."""
    return (origin - anchor) + offset


@cache
def block_kernel(geometry: Geometry, dim: int, shape_length: int) -> int:
    """The address of the kernel for such sets, or 0 if there is none."""
    project, in_space = geometry.residual_for(dim, shape_length) if dim in (2, 3) else None, dim == 3
    if project is None:
        return 0

    def block_sums(
        anchors: Pointer,
        shapes: Pointer,
        weights: Pointer,
        extents: Pointer,
        multipliers: Pointer,
        origin: Pointer,
        offset: Pointer,
        near: float,
        sums: Pointer,
        skipped: Pointer,
    ) -> int:
        """Skips, marks and counts the rows that have a multiplier or lie within near·weight."""
        value, weight, squares, magnitude, count = 0.0, 0.0, 0.0, 0.0, 0
        gx, gy, gz, xx, yx, yy, zx, zy, zz = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        ox, oy, oz = origin[0], origin[1], origin[2] if in_space else 0.0
        px, py, pz = offset[0], offset[1], offset[2] if in_space else 0.0
        for i in range(BLOCK):
            x, y = _relative(ox, anchors[dim * i], px), _relative(oy, anchors[dim * i + 1], py)
            z = _relative(oz, anchors[dim * i + 2], pz) if in_space else 0.0
            multiplier = abs(multipliers[dim * i]) + abs(multipliers[dim * i + 1])
            multiplier += abs(multipliers[dim * i + 2]) if in_space else 0.0
            size = abs(x) + abs(y) + abs(z) + (extents[i] if shape_length else 0.0)  # sites share one extent
            r = project(pointer_offset(shapes, shape_length * i), in_space, x, y, z)
            length = np.sqrt(r.x * r.x + r.y * r.y + r.z * r.z)
            w, d = weights[i], length - r.radius
            skip = (d <= near * w) | (multiplier > 0.0)
            skipped[i] = 1.0 * skip
            count += skip
            w, inverse = 0.0 if skip else w, 1.0 / (1.0 if skip else length)
            value, weight, squares = value + w * d, weight + w, squares + w * w
            magnitude += w * size
            x, y, scale = r.x * inverse, r.y * inverse, w * inverse * r.curvature
            gx, gy = gx + w * x, gy + w * y
            if in_space:
                z, (fx, fy, fz) = r.z * inverse, r.flat
                gz += w * z
                xx, yx = xx + scale * (1.0 - x * x - fx * fx), yx - scale * (y * x + fy * fx)
                yy, zx = yy + scale * (1.0 - y * y - fy * fy), zx - scale * (z * x + fz * fx)
                zz, zy = zz + scale * (1.0 - z * z - fz * fz), zy - scale * (z * y + fz * fy)
            else:
                xx, yx, yy = xx + scale * y * y, yx - scale * y * x, yy + scale * x * x
        sums[0], sums[1], sums[2], sums[3], sums[4], sums[5] = value, weight, magnitude, gx, gy, gz
        sums[6], sums[7], sums[8], sums[9], sums[10], sums[11] = xx, yx, yy, zx, zy, zz
        sums[12] = squares
        return count

    kind = geometry.project.__module__.rpartition(".")[2]
    block_sums.__name__ += f"_{kind}_{dim}_{shape_length}"  # each has its own cache file
    return address_of(block_sums, _SIGNATURE, "vectorised")

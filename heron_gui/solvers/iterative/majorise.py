"""Majorise–minimise, Weiszfeld's method for sets: x_{k+1} = Π(mean of Π(x_k; Ωᵢ), weighted wᵢ/dᵢ; Ω)."""

from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import entry, pointer, pointer_offset
from heron_gui.kernels.vectors import clear
from heron_gui.packed.rows import PackedArrays, distance, make_feasible, open_rows
from heron_gui.scene import Scene
from heron_gui.solvers.iterative.base import IterativeSolver, scene_length
from heron_gui.solvers.iterative.trace import open_trace, record_iterate

_LEAST_DISTANCE = 1e-14  # of the scene's size; keeps w/d finite on a point


@entry
def _run(
    arrays: PackedArrays,
    scratch: Array,
    traced: tuple[Any, ...],
    point: Array,
    first: int,
    last: int,
    least_distance: float,
) -> None:
    rows, trace, x = open_rows(arrays, scratch), open_trace(traced), pointer(point)
    dim, gradient, recorded = rows.dim, pointer_offset(rows.normal, rows.dim), np.int64(0)
    for k in range(first, last + 1):
        value, total = 0.0, 0.0
        clear(dim, gradient)
        for row in range(rows.packed.targets):
            d = distance(rows, row, x)
            # No quadratic majorises d where d = 0. Leave such a set out, unless it is a point.
            if d > 0.0 or rows.packed.bounding_radii[rows.packed.set_of_row[row]] == 0.0:
                curvature = rows.packed.weights[row] / (d if d > least_distance else least_distance)
                value += rows.packed.weights[row] * d
                total += curvature
                for j in range(dim):
                    gradient[j] += curvature * (rows.v[j] - rows.nearest[j])
        recorded = record_iterate(trace, dim, recorded, k, x, value)
        if total > 0.0:
            for j in range(dim):
                x[j] -= gradient[j] / total
            make_feasible(rows, x)


class MajoriseMinimise(IterativeSolver):
    name = "mm"

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._least_distance = _LEAST_DISTANCE * (scene_length(scene) + float(np.abs(self._next).max()))

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self.packed.arrays, self._scratch, trace, self._next, first, last, self._least_distance)

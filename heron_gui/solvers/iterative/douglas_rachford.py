"""Douglas–Rachford splitting: each set has its own copy zᵢ of x, and the copies are driven to agree.

With m the weighted mean of the copies, zᵢ ← zᵢ + proxᵢ(2m − zᵢ) − m. A target's prox moves a point
towards it by at most a fixed step length, and the constraint's is its projection. The iterate is Π(m; Ω).
"""

from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import entry, pointer, pointer_offset
from heron_gui.kernels.vectors import clear, copy
from heron_gui.packed.evaluation import evaluate
from heron_gui.packed.rows import PackedArrays, distance, make_feasible, open_rows
from heron_gui.scene import Scene
from heron_gui.solvers.iterative.base import IterativeSolver, scene_length
from heron_gui.solvers.iterative.trace import open_trace, record_iterate


@entry
def _run(
    arrays: PackedArrays,
    scratch: Array,
    traced: tuple[Any, ...],
    point: Array,
    first: int,
    last: int,
    copies: Array,
    rule: tuple[float, float],
) -> None:
    rows, trace, x = open_rows(arrays, scratch), open_trace(traced), pointer(point)
    step_length, constraint_weight = rule
    dim, recorded = rows.dim, np.int64(0)
    mean = pointer_offset(pointer(copies), (rows.packed.targets + 1) * dim)
    reflected, shift = pointer_offset(rows.normal, dim), pointer_offset(rows.normal, 2 * dim)
    for k in range(first, last + 1):
        recorded = record_iterate(trace, dim, recorded, k, x, evaluate(rows, x)[0])
        total = 0.0
        clear(dim, shift)
        for row in range(rows.packed.targets + 1):
            z = pointer_offset(pointer(copies), row * dim)
            for j in range(dim):
                reflected[j] = 2.0 * mean[j] - z[j]
            d = distance(rows, row, reflected)
            move = step_length if row < rows.packed.targets and d > step_length else d
            weight = rows.packed.weights[row] if row < rows.packed.targets else constraint_weight
            total += weight
            for j in range(dim):
                away = move * rows.normal[j] if d > 0.0 else 0.0
                z[j] = mean[j] - away
                shift[j] += weight * away
        for j in range(dim):
            mean[j] -= shift[j] / total
        copy(dim, mean, x)
        make_feasible(rows, x)


class DouglasRachford(IterativeSolver):
    name = "douglas-rachford"

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._copies = np.tile(self._next, (self.packed.target_rows + 2, 1))  # the last row is their mean
        self._rule = (scene_length(scene), self.packed.total_weight or 1.0)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self.packed.arrays, self._scratch, trace, self._next, first, last, self._copies, self._rule)

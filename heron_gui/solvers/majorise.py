"""Majorise–minimise, Weiszfeld's method for sets: x_{k+1} = Π(mean of Π(x_k; Ωᵢ), weighted wᵢ/dᵢ; Ω)."""

from typing import Any

import numpy as np

from heron_gui.kernels.compiler import entry, pointer, pointer_offset
from heron_gui.kernels.evaluation import distance, make_feasible, open_rows
from heron_gui.kernels.vectors import clear
from heron_gui.numerics import Array
from heron_gui.scene import Scene
from heron_gui.solvers.iterative import IterativeSolver, scene_length
from heron_gui.solvers.trace import note, open_trace


@entry
def _run(
    arrays: tuple[Any, ...],
    scratch: Array,
    traced: tuple[Any, ...],
    point: Array,
    first: int,
    last: int,
    floor: float,
) -> None:
    rows, trace, x = open_rows(arrays, scratch), open_trace(traced), pointer(point)
    dim, pull, recorded = rows.dim, pointer_offset(rows.normal, rows.dim), np.int64(0)
    for k in range(first, last + 1):
        value, total = 0.0, 0.0
        clear(dim, pull)
        for row in range(rows.targets):
            d = distance(rows, row, x)
            # No parabola fits where d = 0. A set with room to move in sits the step out; a point holds on.
            if d > 0.0 or rows.reaches[rows.sets[row]] == 0.0:
                share = rows.weights[row] / (d if d > floor else floor)
                value += rows.weights[row] * d
                total += share
                for j in range(dim):
                    pull[j] += share * (rows.v[j] - rows.nearest[j])
        recorded = note(trace, dim, recorded, k, x, value)
        if total > 0.0:
            for j in range(dim):
                x[j] -= pull[j] / total
            make_feasible(rows, x)


class MajoriseMinimise(IterativeSolver):
    name = "mm"
    title = "Majorise–minimise"

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._floor = 1e-14 * (scene_length(scene) + float(np.abs(self._next).max()))

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self.packed.arrays, self._scratch, trace, self._next, first, last, self._floor)

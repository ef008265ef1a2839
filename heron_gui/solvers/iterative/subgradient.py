"""The projected subgradient method of Theorem 4.1: x_{k+1} = Π(x_k − α_k·Σ wᵢaᵢ; Ω)."""

from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import (
    Pointer,
    allocate_small,
    entry,
    inlined,
    pointer,
    pointer_offset,
    unrolled,
)
from heron_gui.kernels.vectors import clear, copy, dot
from heron_gui.packed.rows import (
    PackedArrays,
    Rows,
    load_point,
    move_to_nearest,
    open_rows,
    project_row,
    with_work_vectors,
)
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.run_settings import RunSettings
from heron_gui.scene import Scene
from heron_gui.solvers.iterative.base import IterativeSolver, scene_length
from heron_gui.solvers.iterative.trace import Trace, open_trace, record_iterate


@inlined
def _steps(
    rows: Rows,
    in_registers: bool,
    trace: Trace,
    point: Pointer,
    span: tuple[int, int],
    rule: tuple[float, float, bool],
    x: Pointer,
) -> None:
    scale, power, onto_boundary = rule
    dim, subgradient, recorded = rows.dim, pointer_offset(x, rows.dim), np.int64(0)
    copy(dim, point, x)
    for k in range(span[0], span[1] + 1):
        value = 0.0
        clear(dim, subgradient)
        for row in range(rows.packed.targets):
            load_point(rows, row, x)
            d = project_row(rows, row, in_registers)
            if d > 0.0:
                value += rows.packed.weights[row] * d
                for j in range(dim):
                    subgradient[j] += rows.packed.weights[row] * rows.normal[j]
        recorded = record_iterate(trace, dim, recorded, k, x, value)
        step = scale / (k if power == 1.0 else k**power)
        for j in range(dim):
            x[j] -= step * subgradient[j]
        load_point(rows, rows.packed.targets, x)
        if project_row(rows, rows.packed.targets, in_registers) > 0.0:
            move_to_nearest(rows, rows.packed.targets, x)
        elif onto_boundary:  # the paper's printed formula sends an inner point out along the ball's normal
            if dot(dim, rows.normal, rows.normal) == 0.0:
                rows.normal[0] = 1.0
            for j in range(dim):
                rows.nearest[j] = (
                    rows.packed.bounding_radii[rows.packed.set_of_row[rows.packed.targets]] * rows.normal[j]
                )
            move_to_nearest(rows, rows.packed.targets, x)
    copy(dim, x, point)


@unrolled
def _steps_in_registers(
    packed: PackedArrays, trace: Trace, x: Pointer, span: tuple[int, int], rule: tuple[float, float, bool]
) -> None:
    """The loop is compiled once for each dimension."""
    if packed.dim == 2:
        rows = with_work_vectors(packed, 2, allocate_small(), allocate_small())
        _steps(rows, np.bool_(True), trace, x, span, rule, allocate_small())
    else:
        rows = with_work_vectors(packed, 3, allocate_small(), allocate_small())
        _steps(rows, np.bool_(True), trace, x, span, rule, allocate_small())


@entry
def _run(
    arrays: PackedArrays,
    scratch: Array,
    traced: tuple[Any, ...],
    point: Array,
    span: tuple[int, int],
    rule: tuple[float, float, bool],
) -> None:
    rows, trace, x = open_rows(arrays, scratch), open_trace(traced), pointer(point)
    if 2 <= rows.dim <= 3:
        _steps_in_registers(rows.packed, trace, x, span, rule)
    else:
        _steps(rows, np.bool_(False), trace, x, span, rule, pointer_offset(rows.normal, rows.dim))


def step_scale(scene: Scene) -> float:
    """The scene's own scale, or one at which the first step could cross the scene."""
    return scene.run.step_scale or 2 * scene_length(scene) / (
        cost_function_of(scene).lipschitz_constant or 1.0
    )


def step_warning(run: RunSettings) -> str:
    """Which of the theorem's conditions the step breaks, or nothing."""
    if run.step_power > 1:
        return "Power above 1: Σαₖ is finite, so the run may stop short."
    if run.step_power <= 0.5:
        return "Power of ½ or less: Σαₖ² is infinite, so Theorem 4.1 does not apply."
    return ""


class Subgradient(IterativeSolver):
    name = "subgradient"

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._rule = (step_scale(scene), scene.run.step_power, scene.run.onto_boundary)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self.packed.arrays, self._scratch, trace, self._next, (first, last), self._rule)

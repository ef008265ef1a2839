"""The projected subgradient method of Theorem 4.1: x_{k+1} = Π(x_k − α_k·Σ wᵢaᵢ; Ω)."""

from typing import Any

import numpy as np

from heron_gui.kernels.compiler import (
    Pointer,
    allocate_small,
    entry,
    inlined,
    pointer,
    pointer_offset,
    unrolled,
)
from heron_gui.kernels.evaluation import Rows, aim, in_registers, locate, move_to_nearest, open_rows
from heron_gui.kernels.vectors import clear, copy, dot
from heron_gui.numerics import Array
from heron_gui.run_settings import RunSettings
from heron_gui.scene import Scene
from heron_gui.solvers.iterative import IterativeSolver, lipschitz_constant, scene_length
from heron_gui.solvers.trace import Trace, note, open_trace


@inlined
def _steps(
    rows: Rows,
    quick: bool,
    trace: Trace,
    point: Pointer,
    span: tuple[int, int],
    rule: tuple[float, float, bool],
    x: Pointer,
) -> None:
    scale, power, onto_boundary = rule
    dim, pull, recorded = rows.dim, pointer_offset(x, rows.dim), np.int64(0)
    copy(dim, point, x)
    for k in range(span[0], span[1] + 1):
        value = 0.0
        clear(dim, pull)
        for row in range(rows.targets):
            aim(rows, row, x)
            d = locate(rows, row, quick)
            if d > 0.0:
                value += rows.weights[row] * d
                for j in range(dim):
                    pull[j] += rows.weights[row] * rows.normal[j]
        recorded = note(trace, dim, recorded, k, x, value)
        step = scale / (k if power == 1.0 else k**power)
        for j in range(dim):
            x[j] -= step * pull[j]
        aim(rows, rows.targets, x)
        if locate(rows, rows.targets, quick) > 0.0:
            move_to_nearest(rows, rows.targets, x)
        elif onto_boundary:  # the paper's printed formula sends an inner point out along the ball's normal
            if dot(dim, rows.normal, rows.normal) == 0.0:
                rows.normal[0] = 1.0
            for j in range(dim):
                rows.nearest[j] = rows.reaches[rows.sets[rows.targets]] * rows.normal[j]
            move_to_nearest(rows, rows.targets, x)
    copy(dim, x, point)


@unrolled
def _quick_steps(
    rows: Rows, trace: Trace, x: Pointer, span: tuple[int, int], rule: tuple[float, float, bool]
) -> None:
    if rows.dim == 2:
        _steps(
            in_registers(rows, 2, allocate_small(), allocate_small()),
            np.bool_(True),
            trace,
            x,
            span,
            rule,
            allocate_small(),
        )
    else:
        _steps(
            in_registers(rows, 3, allocate_small(), allocate_small()),
            np.bool_(True),
            trace,
            x,
            span,
            rule,
            allocate_small(),
        )


@entry
def _run(
    arrays: tuple[Any, ...],
    scratch: Array,
    traced: tuple[Any, ...],
    point: Array,
    span: tuple[int, int],
    rule: tuple[float, float, bool],
) -> None:
    rows, trace, x = open_rows(arrays, scratch), open_trace(traced), pointer(point)
    if 2 <= rows.dim <= 3:
        _quick_steps(rows, trace, x, span, rule)
    else:
        _steps(rows, np.bool_(False), trace, x, span, rule, pointer_offset(rows.normal, rows.dim))


def step_scale(scene: Scene) -> float:
    """The scene's own scale, or one at which the first step could cross the scene."""
    return scene.run.step_scale or 2 * scene_length(scene) / (lipschitz_constant(scene) or 1.0)


def step_warning(run: RunSettings) -> str:
    """Which of the theorem's conditions the step breaks, or nothing."""
    if run.step_power > 1:
        return "Power above 1: Σαₖ is finite, so the run may stop short."
    if run.step_power <= 0.5:
        return "Power of ½ or less: Σαₖ² is infinite, so Theorem 4.1 does not apply."
    return ""


class Subgradient(IterativeSolver):
    name = "subgradient"
    title = "Subgradient"

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._rule = (step_scale(scene), scene.run.step_power, scene.run.onto_boundary)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self.packed.arrays, self._scratch, trace, self._next, (first, last), self._rule)

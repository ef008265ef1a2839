"""The projected subgradient method for any objective and region: x_{k+1} = Π(x_k − α_k·g_k; Ω).

g_k is Σ wᵢaᵢ, or for a maximum wᵢaᵢ of the farthest target.
The loop in `subgradient`, for the paper's problem alone, is nine times faster.
"""

from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, entry, inlined, pointer, pointer_offset
from heron_gui.kernels.vectors import copy, normalise
from heron_gui.packed.distances import SetArrays, linearisation, work_space
from heron_gui.problem.cost_function import NormCost
from heron_gui.problem.cuts import Cuts, empty_cuts, forget_cuts
from heron_gui.problem.intersection import project_onto_sets
from heron_gui.problem.metric import metric_of
from heron_gui.problem.region import common_region_of
from heron_gui.scene import Scene
from heron_gui.sets.base import unit
from heron_gui.solvers.iterative.base import IterativeSolver
from heron_gui.solvers.iterative.subgradient import Subgradient, step_scale
from heron_gui.solvers.iterative.trace import open_trace, record_iterate


@inlined
def _move_onto_sphere(ball: SetArrays, x: Pointer) -> None:
    """The paper's printed formula for a ball, which moves an inner point too."""
    dim, radius = ball.anchors.shape[1], ball.shapes[0]
    for j in range(dim):
        x[j] -= ball.anchors[0, j]
    if normalise(dim, x) == 0.0:
        x[0] = 1.0
    for j in range(dim):
        x[j] = ball.anchors[0, j] + radius * x[j]


@entry
def _run(
    problem: tuple[SetArrays, bool, SetArrays],
    spaces: tuple[Cuts, Array, Array],
    traced: tuple[Any, ...],
    point: Array,
    span: tuple[int, int],
    rule: tuple[float, float, bool],
) -> None:
    (targets, is_max, constraints), (cuts, work, vectors) = problem, spaces
    scale, power, onto_boundary = rule
    dim, trace, recorded = len(point), open_trace(traced), np.int64(0)
    x, gradient = pointer(point), pointer(vectors)
    moved = pointer_offset(gradient, dim)
    for k in range(span[0], span[1] + 1):
        value = linearisation(targets, is_max, x, gradient, work)[0]
        recorded = record_iterate(trace, dim, recorded, k, x, value)
        step = scale / (k if power == 1.0 else k**power)
        for j in range(dim):
            moved[j] = x[j] - step * gradient[j]
        if onto_boundary:
            _move_onto_sphere(constraints, moved)
        else:
            forget_cuts(cuts)  # so that a run is the same from wherever it is restarted
            if project_onto_sets(constraints, cuts, moved, gradient, work) == np.inf:
                continue  # sets that touch only to rounding leave nowhere else to go
        copy(dim, moved, x)


class GeneralSubgradient(IterativeSolver):
    """Compiled, for a norm and a convex region."""

    name = Subgradient.name

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        function, dimension = NormCost(scene, metric_of(scene)), scene.dimension
        self._problem = (function.sets, function.objective.is_max, common_region_of(scene).sets)
        self._spaces = (empty_cuts(dimension), work_space(dimension), np.empty((2, dimension)))
        self._rule = (step_scale(scene), scene.run.step_power, scene.run.onto_boundary)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self._problem, self._spaces, trace, self._next, (first, last), self._rule)


class PlainSubgradient(IterativeSolver):
    """In Python, for any region. On a map, steps are taken in the plane along the geodesics' directions."""

    name = Subgradient.name

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._scale = step_scale(scene)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        marks, points, values, best = trace
        recorded = 0
        for k in range(first, last + 1):
            value, gradient = self.function.value_and_subgradient(self._next)
            if value < best[0]:
                best[0], best[1:] = value, self._next
            if k == marks[recorded]:
                points[recorded], values[recorded] = self._next, best[0]
                recorded += 1
            self._next = self._project(self._next - self._scale * k**-self.scene.run.step_power * gradient)

    def _project(self, x: Array) -> Array:
        if not self.scene.run.onto_boundary:
            return self.region.project(x)
        centre, radius = self.region.members[0].packed[:2]
        return centre + radius * np.array(unit(tuple(x - centre)) if (x != centre).any() else (1, 0))

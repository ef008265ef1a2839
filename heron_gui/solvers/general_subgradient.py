"""The projected subgradient method for any objective and region: x_{k+1} = Π(x_k − α_k·g_k; Ω).

g_k is Σ wᵢaᵢ, or for a maximum wᵢaᵢ of the farthest target. `subgradient` has the paper's own, faster loop.
"""

from typing import Any

import numpy as np

from heron_gui.kernels.compiler import Pointer, entry, inlined, pointer, pointer_offset
from heron_gui.kernels.vectors import copy, normalise
from heron_gui.numerics import Array
from heron_gui.problem.cuts import Cuts, empty_cuts, forget_cuts
from heron_gui.problem.distances import SetArrays, linearisation, work_space
from heron_gui.problem.feasible_region import common_region_of
from heron_gui.problem.intersection import project_onto_sets
from heron_gui.problem.objective import NormObjective, value_and_subgradient
from heron_gui.scene import Scene, is_euclidean_sum, is_geodesic
from heron_gui.solvers.iterative import IterativeSolver
from heron_gui.solvers.subgradient import Subgradient, step_scale
from heron_gui.solvers.trace import open_trace, record_iterate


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
    """In a plane or space, compiled."""

    name, title = Subgradient.name, Subgradient.title

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        objective, dimension = NormObjective(scene), scene.dimension
        self._problem = (objective.sets, objective.is_max, common_region_of(scene).sets)
        self._spaces = (empty_cuts(dimension), work_space(dimension), np.empty((2, dimension)))
        self._rule = (step_scale(scene), scene.run.step_power, scene.run.onto_boundary)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        _run(self._problem, self._spaces, trace, self._next, (first, last), self._rule)


class GlobeSubgradient(IterativeSolver):
    """On a map of sites: steps are taken in the plane, along the geodesics' true directions."""

    name, title = Subgradient.name, Subgradient.title

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._scale = step_scale(scene)

    def _run(self, trace: tuple[Any, ...], first: int, last: int) -> None:
        marks, points, values, best = trace
        recorded = 0
        for k in range(first, last + 1):
            value, gradient = value_and_subgradient(self.objective, self._next)
            if value < best[0]:
                best[0], best[1:] = value, self._next
            if k == marks[recorded]:
                points[recorded], values[recorded] = self._next, best[0]
                recorded += 1
            self._next -= self._scale * k**-self.scene.run.step_power * gradient


def subgradient_method(scene: Scene) -> IterativeSolver:
    """The quickest form of the method that fits the scene."""
    if is_geodesic(scene):
        return GlobeSubgradient(scene)
    return Subgradient(scene) if is_euclidean_sum(scene) else GeneralSubgradient(scene)

"""Chooses a solver by the problem that it can solve."""

from collections.abc import Callable
from typing import NamedTuple

from heron_gui.errors import SceneError
from heron_gui.progress import Cancel, Progress
from heron_gui.scene import Scene, has_several_facilities, is_euclidean_sum
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.solvers.certified import solve_certified
from heron_gui.solvers.iterative import IterativeSolver
from heron_gui.solvers.result import Result


class Solver(NamedTuple):
    can_solve: Callable[[Scene], bool]
    solve: Callable[[Scene, Progress | None, Cancel | None], Result]


# The first that can solve a scene is taken.
SOLVERS = (
    Solver(lambda scene: is_euclidean_sum(scene) and not has_several_facilities(scene), solve_certified),
)


def iterative_solver(scene: Scene, method: str) -> IterativeSolver:
    return ITERATIVE_SOLVERS[method](scene)


def solver_for(scene: Scene) -> Solver:
    for solver in SOLVERS:
        if solver.can_solve(scene):
            return solver
    raise SceneError("no solver is known for this problem")

"""What depends on the problem alone, and not on the moment of a run."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.api import optimal_value_of
from heron_gui.numerics import Array
from heron_gui.optimality.check import OptimalValue
from heron_gui.optimality.optimal_set import OptimalSet
from heron_gui.problem.objective import objective_of
from heron_gui.scene import Scene, map_warning, packed_problem
from heron_gui.solvers.result import Result


class Answer(NamedTuple):
    best: Result
    optimal_value: OptimalValue
    final: bool  # False while a proof or a search goes on in the background
    weights: Array  # of each target or site; kept here since the scene's packed problem may be freed
    first_rows: NDArray[np.intp]  # each target's first row in these arrays
    distances: Array  # from each target or site to its facility
    length: float  # their weighted mean: the scale against which digits matter
    greatest_distance: float  # among the targets that have weight
    optimal_set: OptimalSet | None  # None unless there are many optimal points
    warning: str


def answer_from(scene: Scene, best: Result, *, final: bool = True) -> Answer:
    objective = objective_of(scene)
    distances = objective.projections(best.x).distances
    return Answer(
        best=best,
        optimal_value=optimal_value_of(scene, best),
        final=final,
        weights=objective.weights,
        first_rows=packed_problem(scene).first_rows[: len(scene.targets)],
        distances=distances,
        length=float(objective.weights @ distances) / (objective.total_weight or 1.0),
        greatest_distance=float(np.max(distances, where=objective.weights > 0, initial=0.0)),
        optimal_set=None,
        warning=map_warning(scene),
    )

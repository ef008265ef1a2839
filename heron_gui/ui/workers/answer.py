"""What depends on the problem alone, and not on the moment of a run."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.api import optimal_value_of, served_distances
from heron_gui.numerics import Array
from heron_gui.optimality.check import OptimalValue
from heron_gui.optimality.optimal_set import OptimalSet, optimal_set
from heron_gui.problem.objective import objective_of
from heron_gui.scene import Scene, has_several_facilities, is_geodesic, map_warning, packed_problem
from heron_gui.solvers.registry import solve_one_facility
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
    warning: str
    optimal_set: OptimalSet | None = None  # None unless many optimal points were found
    optimal_set_sought: bool = False


def answer_from(scene: Scene, best: Result, final: bool) -> Answer:
    objective, distances = objective_of(scene), served_distances(scene, best)
    return Answer(
        best=best,
        optimal_value=optimal_value_of(scene, best),
        final=final,
        weights=objective.weights,
        first_rows=packed_problem(scene).first_rows[: len(scene.targets)],
        distances=distances,
        length=float(objective.weights @ distances) / (objective.total_weight or 1.0),
        greatest_distance=float(np.max(distances, where=objective.weights > 0, initial=0.0)),
        warning=map_warning(scene),
    )


def with_optimal_set(scene: Scene, answer: Answer) -> Answer:
    """The method needs a convex problem, which several facilities and the globe are not."""
    if answer.optimal_set_sought or has_several_facilities(scene) or is_geodesic(scene):
        return answer
    found = None
    if answer.best.status == "optimal":
        found = optimal_set(scene, answer.best.x, lambda other: solve_one_facility(other).x)
    return answer._replace(optimal_set=found, optimal_set_sought=True)

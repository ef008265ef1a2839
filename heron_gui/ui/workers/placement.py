"""Several facilities as they are shown, and the group of targets whose check is shown."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.answer import Answer, optimal_value_of
from heron_gui.common.fields import Vector
from heron_gui.optimality.check import OptimalValue
from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, without_region
from heron_gui.solvers.facilities.allocation import assign
from heron_gui.solvers.facilities.groups import scene_of_rows
from heron_gui.solvers.facilities.iteration import poor_start
from heron_gui.solvers.one_facility import solve_one_facility
from heron_gui.solvers.result import Batch


class Group(NamedTuple):
    facility: int
    scene: Scene
    rows: NDArray[np.intp]
    optimal_value: OptimalValue


def first_iterate_of(scene: Scene) -> Batch:
    start = poor_start(scene)
    return Batch(np.ones(1, np.int64), start.reshape(1, -1), np.array([assign(scene, start).cost]))


def placement_at(answer: Answer, run: Batch | None, facility: int, trial: Vector | None) -> Answer:
    """At an iterate or else at the answer, with one facility perhaps tried elsewhere."""
    if trial is not None and facility < answer.placed and not answer.is_plan:
        placed = answer.positions.copy()
        placed[facility] = region_of(answer.scene).project(trial)
        return answer.moved(placed, f"facility {answer.facilities[facility].number} moved by hand")
    return answer if run is None else answer.moved(run.x[-1], f"step {run.k[-1]:,} of the run")


def group_of(scene: Scene, placement: Answer, facility: int, earlier: Group | None) -> Group:
    """A facility that serves nothing has no check, so the first target's facility stands in."""
    if not (placement.assignment == facility).any():
        facility = int(placement.assignment[0])
    served = np.flatnonzero(placement.assignment == facility)
    if earlier and earlier.facility == facility and np.array_equal(earlier.rows, served):
        return earlier
    group = scene_of_rows(scene, served)
    if facility >= placement.placed:  # a fixed facility may stand outside Ω, and is checked where it is
        group = without_region(group)
    return Group(facility, group, served, optimal_value_of(group, solve_one_facility(group)))

"""Several facilities as they are shown, and the group of targets whose check is shown."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.api import optimal_value_of
from heron_gui.fields import Vector
from heron_gui.numerics import Array
from heron_gui.optimality.check import OptimalValue
from heron_gui.problem.feasible_region import feasible_region_of
from heron_gui.scene import Scene
from heron_gui.solvers.facilities import Allocation, assign, group_scene, poor_start
from heron_gui.solvers.registry import solve_one_facility
from heron_gui.solvers.result import Batch
from heron_gui.ui.workers.answer import Answer


class Group(NamedTuple):
    facility: int
    scene: Scene
    rows: NDArray[np.intp]
    optimal_value: OptimalValue


def first_iterate_of(scene: Scene) -> Batch:
    start = poor_start(scene)
    return Batch(np.ones(1, np.int64), start.reshape(1, -1), np.array([assign(scene, start).cost]))


def placement_at(
    scene: Scene, answer: Answer, iterate: Array | None, facility: int, trial: Vector | None
) -> Allocation:
    """At an iterate or else at the answer, with one facility perhaps tried elsewhere."""
    best = answer.best
    if trial is not None and facility < scene.facilities:
        placed = best.facilities.copy()
        placed[facility] = feasible_region_of(scene).project(trial)
        return assign(scene, placed)
    if iterate is not None:
        return assign(scene, iterate)
    return Allocation(best.facilities, best.assignment, answer.distances, best.value)


def group_of(
    scene: Scene, answer: Answer, placement: Allocation, facility: int, earlier: Group | None
) -> Group:
    """A facility that serves nothing has no check, so the first target's facility stands in."""
    if not (placement.assignment == facility).any():
        facility = int(placement.assignment[0])
    served = np.flatnonzero(placement.assignment == facility)
    if earlier and earlier.facility == facility and np.array_equal(earlier.rows, served):
        return earlier
    group, rows = group_scene(
        scene, dataclasses.replace(answer.best, assignment=placement.assignment), facility
    )
    if facility >= scene.facilities:  # a fixed facility may stand outside Ω, and is checked where it is
        group = group.changed(constraint=None, run=group.run.changed({"onto_boundary": False}))
    return Group(facility, group, rows, optimal_value_of(group, solve_one_facility(group)))

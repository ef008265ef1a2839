"""Assigns each target to its nearest facility."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.numerics import Array
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.scene import Scene

Rows: TypeAlias = NDArray[np.intp]  # of targets, or sites of a cloud


class Allocation(NamedTuple):
    positions: Array  # a row for each facility, the placed ones first
    assignment: Rows  # each target's nearest facility, and the first of them in a tie
    distances: Array  # from each target to that facility
    cost: float


class Allocator:
    """A scene's objective, as a function of where the facilities are placed."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.function = cost_function_of(scene)
        self.weights, self.objective = self.function.weights, self.function.objective
        self.fixed = np.array(scene.fixed, dtype=float).reshape(-1, scene.dimension)
        self._nearest_fixed, self.fixed_distances = self.function.nearest(self.fixed)

    def distances(self, x: Array) -> Array:
        return self.function.projections(x).distances

    def assign(self, placed: Array) -> Allocation:
        assignment, distances = self.function.nearest(placed)
        if len(self.fixed):
            nearer = self.fixed_distances < distances
            assignment = np.where(nearer, self._nearest_fixed + len(placed), assignment)
            distances = np.minimum(distances, self.fixed_distances)
        positions = np.concatenate([placed, self.fixed])
        return Allocation(
            positions, assignment, distances, float(self.objective.combined(self.weights * distances))
        )


def assign(scene: Scene, positions: ArrayLike) -> Allocation:
    """Serve the targets from the placed `positions`, which may be flattened, and the fixed facilities.

    Rows after the scene's number of facilities are ignored, so a result's `facilities` may be given whole.
    """
    placed = np.array(positions, dtype=float).reshape(-1, scene.dimension)[: scene.facilities]
    return Allocator(scene).assign(placed)

"""How the weighted distances add up to one cost."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.numerics import Array
from heron_gui.scene import Scene


class Objective(NamedTuple):
    name: str
    symbol: str  # its letter in formulas
    meaning: str
    coefficient: str  # of aᵢ in the optimality condition
    is_max: bool

    def combined(self, costs: ArrayLike) -> Any:
        """The cost of the terms along the last axis."""
        return np.max(costs, axis=-1, initial=0.0) if self.is_max else np.sum(costs, axis=-1)

    def by_group(self, groups: NDArray[np.intp], costs: Array, count: int) -> Array:
        """The cost of each of `count` groups of terms."""
        totals = np.zeros(count)
        (np.maximum if self.is_max else np.add).at(totals, groups, costs)
        return totals


SUM = Objective("sum", "D", "The weighted sum of the distances", "wᵢ", False)
LARGEST = Objective("max", "R", "The largest weighted distance", "λᵢwᵢ", True)
COVERAGE = Objective("coverage", "U", "The weight that is left beyond the distance", "wᵢ", False)


def objective_of(scene: Scene) -> Objective:
    return {LARGEST.name: LARGEST, COVERAGE.name: COVERAGE}.get(scene.objective, SUM)

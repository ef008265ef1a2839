"""What each facility serves."""

from typing import NamedTuple

import numpy as np

from heron_gui.numerics import RELATIVE_GAP, Array
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers.facilities.allocation import Allocation


class FacilitySummary(NamedTuple):
    x: Array
    fixed: bool
    targets: int
    weight: float
    cost: float  # the sum or the largest of its targets' wᵢ·dᵢ
    mean_distance: float  # weighted, and 0 if it serves no weight


def summarise(scene: Scene, allocation: Allocation) -> list[FacilitySummary]:
    """A summary for each facility, the placed ones first."""
    positions, assignment, distances, _ = allocation
    count, weights = len(positions), packed_problem(scene).weights[: len(distances)]
    targets = np.bincount(assignment, minlength=count).tolist()
    totals = np.bincount(assignment, weights, count).tolist()
    costs = sums = np.bincount(assignment, weights * distances, count).astype(float)
    if scene.objective == "max":
        costs = np.zeros(count)
        np.maximum.at(costs, assignment, weights * distances)
    return [
        FacilitySummary(
            x=positions[row],
            fixed=row >= scene.facilities,
            targets=targets[row],
            weight=totals[row],
            cost=float(costs[row]),
            mean_distance=float(sums[row]) / (totals[row] or 1.0),
        )
        for row in range(count)
    ]


def share_within(weights: Array, distances: Array, radius: float) -> float:
    """The share of the weight that is within `radius` of its facility, from 0 to 1.

    A target on the circle counts, although rounding may put it just outside.
    """
    total = float(weights.sum())
    return float(weights[distances <= radius * (1 + RELATIVE_GAP)].sum()) / total if total else 1.0

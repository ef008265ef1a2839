"""The discrete problem: choose facilities from a list of candidate places, by Teitz and Bart's swaps."""

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array


def best_swap(placed_costs: Array, candidate_costs: Array) -> tuple[int, int] | None:
    """The facility and the candidate whose exchange lowers the sum of costs most, if any does.

    Both arrays have a row for each place and a column for each target.
    """
    count, nearest = len(placed_costs), placed_costs.argmin(axis=0)
    first = placed_costs.min(axis=0)
    second = np.partition(placed_costs, 1, axis=0)[1] if count > 1 else np.inf
    with_candidate = np.minimum(candidate_costs, first)
    losses = np.minimum(candidate_costs, second)
    losses -= with_candidate
    totals = with_candidate.sum(axis=1, keepdims=True) + losses @ np.eye(count)[nearest]
    candidate, facility = divmod(int(totals.argmin()), count)
    return (facility, candidate) if totals[candidate, facility] < first.sum() * (1 - RELATIVE_GAP) else None


def excess(costs: Array, radius: float) -> Array:
    """The covering penalty, whose sum stands in for the largest cost."""
    return np.maximum(costs / radius - 1.0, 0.0) ** 2

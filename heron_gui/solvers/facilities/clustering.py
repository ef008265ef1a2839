"""Divisive clustering, which reduces many sites to few and gives the search its first positions."""

from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.problem.objective import Objective
from heron_gui.solvers.facilities.allocation import Rows


class Clusters(NamedTuple):
    labels: Rows  # each point's cluster
    centres: Array
    weights: Array  # the sum of each cluster's weights, or for the largest distance their greatest


def cluster(points: Array, weights: Array, count: int, objective: Objective) -> Clusters:
    """At most `count` clusters. Those of greatest scatter are split at their mean, on their widest axis."""
    shares = np.ones(len(points)) if objective.is_max else weights / weights.max()
    columns, labels, found = np.ascontiguousarray(points.T), np.zeros(len(points), np.intp), 1
    while True:
        totals = np.bincount(labels, shares, found)
        means = np.array([np.bincount(labels, shares * column, found) / totals for column in columns])
        if found == count:
            break
        offsets = columns - means.take(labels, axis=1)
        squares = np.array([np.bincount(labels, shares * row * row, found) for row in offsets])
        beyond = np.take_along_axis(offsets, squares.argmax(axis=0)[labels][None], axis=0)[0] > 0
        leaving = np.bincount(labels, beyond, found)
        divisible = (leaving > 0) & (leaving < np.bincount(labels, minlength=found))
        if not divisible.any():
            break
        variances = squares.sum(axis=0) / totals
        scatter = np.sqrt(variances) * (1.0 if objective.is_max else totals) * divisible
        worst = np.argsort(-scatter, kind="stable")[: min(count - found, divisible.sum(), 1 + found // 2)]
        if not len(worst := worst[divisible[worst]]):
            break
        new_labels = np.arange(found)
        new_labels[worst] = found + np.arange(len(worst))
        labels, found = np.where(beyond, new_labels[labels], labels), found + len(worst)
    return Clusters(labels, np.ascontiguousarray(means.T), objective.by_group(labels, weights, found))


def padded(positions: Array, count: int) -> Array:
    """Exactly `count` positions. Those that are added repeat the first, and so begin idle."""
    return np.concatenate([positions[:count], positions[:1].repeat(max(count - len(positions), 0), axis=0)])

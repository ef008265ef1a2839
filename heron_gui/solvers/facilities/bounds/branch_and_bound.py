"""Proves small problems, by branching on the group that each target joins.

A group's least cost cannot fall when a target joins it, so a partial partition bounds all its completions.
"""

import math
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.solvers.facilities.allocation import Allocation
from heron_gui.solvers.facilities.clustering import padded
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.groups import GroupSolver

_MOST_SOLVES, _MOST_NODES = 600, 4000
# Beyond these sizes the tree seldom closes within that work. Few targets decide the largest distance.
_MOST_TARGETS_FOR_SUM = 12
_MOST_TARGETS_FOR_MAX, _MOST_FACILITIES_FOR_MAX = 5000, 5
_TIE = 1e-12  # a node this near the best cost is closed


class TreeBound(NamedTuple):
    lower_bound: float
    placed: Array | None  # better than the incumbent, if any was met


class _Node(NamedTuple):
    groups: tuple[tuple[int, ...], ...]
    at_fixed: tuple[int, ...]


def is_worth_trying(groups: GroupSolver) -> bool:
    allocator = groups.allocator
    targets, count = np.count_nonzero(allocator.weights), allocator.scene.facilities
    if targets <= max(_MOST_TARGETS_FOR_SUM, min(count, _MOST_SOLVES // 2)):
        return True
    return bool(
        allocator.objective.is_max and targets <= _MOST_TARGETS_FOR_MAX and count <= _MOST_FACILITIES_FOR_MAX
    )


def branch_and_bound(groups: GroupSolver, incumbent: Allocation, control: Control) -> TreeBound:
    """A true lower bound: the least of the closed nodes' and, if the work runs out, the open nodes'."""
    allocator, count = groups.allocator, groups.allocator.scene.facilities
    rows, began = np.flatnonzero(allocator.weights), groups.work
    weights = allocator.weights[rows]
    fixed_costs = weights * allocator.fixed_distances[rows]
    alone = np.zeros((len(rows), 2))  # each target's value and bound with a facility of its own
    if len(rows) <= _MOST_SOLVES // 2:
        answers = (groups.solve(rows[[index]]) for index in range(len(rows)))
        alone = np.minimum([(one.value, one.lower_bound) for one in answers], fixed_costs[:, None])
    costs_from: dict[tuple[int, ...], Array] = {}
    least, placed, lower_bound = incumbent.cost, None, math.inf
    stack, nodes = [(0.0, _Node((), ()))], 0  # each with its parent's bound
    while stack and nodes < _MOST_NODES and groups.work - began < _MOST_SOLVES and not control.stopped():
        node, nodes = stack.pop()[1], nodes + 1
        solved = [groups.solve(rows[list(group)]) for group in node.groups]
        is_open = np.ones(len(rows), bool)
        is_open[list(sum(node.groups, node.at_fixed))] = False
        known = fixed_costs[list(node.at_fixed)].tolist()
        value = allocator.objective.combined([*(one.value for one in solved), *known, *alone[is_open, 0]])
        bound = allocator.objective.combined(
            [*(one.lower_bound for one in solved), *known, *alone[is_open, 1]]
        )
        costs = fixed_costs
        if value < least * (1 - _TIE):
            for group, answer in zip(node.groups, solved, strict=True):
                if group not in costs_from:
                    costs_from[group] = weights * allocator.distances(answer.x)[rows]
                costs = np.minimum(costs, costs_from[group])
            if solved and (cost := allocator.objective.combined(costs)) < least * (1 - _TIE):
                least, placed = cost, padded(np.array([one.x for one in solved]), count)
        if value >= least * (1 - _TIE) or not is_open.any():
            lower_bound = min(lower_bound, bound)
            continue
        worst = int(np.argmax(np.where(is_open, costs, -1.0)))
        stack += [(bound, child) for child in _children(node, worst, count, len(allocator.fixed) > 0)]
        control.report(max(nodes / _MOST_NODES, (groups.work - began) / _MOST_SOLVES))
    return TreeBound(min([lower_bound, *(bound for bound, _ in stack)]), placed)


def _children(node: _Node, target: int, count: int, has_fixed: bool) -> list[_Node]:
    groups = node.groups
    children = [
        node._replace(groups=(*groups[:index], tuple(sorted((*group, target))), *groups[index + 1 :]))
        for index, group in enumerate(groups)
    ]
    if has_fixed:
        children.append(node._replace(at_fixed=(*node.at_fixed, target)))
    if len(groups) < count:
        children.append(node._replace(groups=(*groups, (target,))))
    return children

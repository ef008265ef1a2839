"""A plan over a list of places, as the numbers of a facility location program."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common import limits
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancelled
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.rules import demands_of, is_within, needs_service, terms_of, transport_costs
from heron_gui.scene import Scene
from heron_gui.solvers.facilities.allocation import Rows
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.status import Unsolvable


class Program(NamedTuple):
    """Open from `fewest` to `most` places, the `forced` among them. The fixed facilities come last."""

    costs: Array  # a row for each place, and a column for each site
    opening_costs: Array
    capacities: Array
    demands: Array
    forced: NDArray[np.bool_]
    fewest: int
    most: int
    forbidden: float  # the cost of a pair that is beyond the reach; no feasible plan costs so much

    @property
    def is_capacitated(self) -> bool:
        return bool(self.capacities.min() < self.demands.sum())


class Solution(NamedTuple):
    opened: Rows
    assignment: Rows  # each site's place in `opened`
    cost: float  # at least `Program.forbidden` if it breaks a rule


def solution_of(program: Program, opened: Rows, assignment: Rows) -> Solution:
    cost = (
        program.costs[opened[assignment], np.arange(len(assignment))].sum()
        + program.opening_costs[opened].sum()
    )
    loads = np.bincount(assignment, program.demands, len(opened))
    excess = np.maximum(loads - program.capacities[opened] * (1 + RELATIVE_GAP), 0).sum()
    if excess:
        cost += program.forbidden * (1 + excess / program.demands.mean())
    return Solution(opened, assignment, float(cost))


def program_of(scene: Scene, places: Array, indices: Rows, control: Control) -> Program:
    """`indices` gives each of the places its candidate. Any number of them may be opened."""
    function, demands = cost_function_of(scene), demands_of(scene)
    places, sites = np.vstack([places, np.reshape(scene.fixed, (-1, scene.dimension))]), len(demands)
    if len(places) * sites > limits.PLAN_PAIRS:
        raise Unsolvable(
            f"{sites:,} sites and {len(places):,} candidates make more than the limit of "
            f"{limits.PLAN_PAIRS:,} pairs; give fewer candidates"
        )
    costs, worst = np.empty((len(places), sites)), np.zeros(sites)
    limited = needs_service(function.weights, demands)
    for row, place in enumerate(places):
        if control.stopped():
            raise Cancelled
        control.report(row / len(places))
        distances = function.served(place[None], np.empty(0, np.intp))[0]
        costs[row] = transport_costs(scene, function.weights, distances)
        np.maximum(worst, costs[row], out=worst)
        if scene.max_distance:
            costs[row, limited & ~is_within(distances, scene.max_distance)] = np.inf
    capacities, opening_costs = terms_of(scene, indices)
    forbidden = 2 * float(worst.sum() + opening_costs.sum()) + len(places) + 1
    forced = np.append(
        np.isin(indices, scene.candidates.open if scene.candidates else ()), np.ones(len(scene.fixed), bool)
    )
    most = min(len(places), limits.FACILITIES + len(scene.fixed))
    return Program(
        np.minimum(costs, forbidden, out=costs),
        opening_costs,
        capacities,
        demands,
        forced,
        max(int(forced.sum()), 1),
        most,
        forbidden,
    )

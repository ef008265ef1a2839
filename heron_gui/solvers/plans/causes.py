"""Why a plan is impossible, and what would mend it."""

import numpy as np

from heron_gui.common.formatting import counted, readable
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.metric import Metric
from heron_gui.scene import Scene, row_name
from heron_gui.solvers.plans.program import Program
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import Unsolvable

_ROUNDED_UP = 1.005  # so that a distance is still enough once it is printed


def require_enough_capacity(scene: Scene, program: Program) -> None:
    others = np.sort(program.capacities[~program.forced])[::-1][: program.most - program.forced.sum()]
    capacities, demand = np.append(program.capacities[program.forced], others), float(program.demands.sum())
    if capacities.sum() * (1 + RELATIVE_GAP) < demand:
        at_most = "at most " * bool(len(capacities) < len(program.capacities) and np.ptp(capacities))
        raise Unsolvable(
            f"the capacities total {at_most}{readable(capacities.sum())}, but the demand is "
            f"{readable(demand)}; allow more facilities or larger capacities"
        )
    if program.demands[row := int(program.demands.argmax())] > capacities.max() * (1 + RELATIVE_GAP):
        raise Unsolvable(
            f"{row_name(scene, row)} has a demand of {readable(program.demands[row])}, but the largest "
            f"capacity is {readable(capacities.max())}; raise it, or split the site"
        )


def require_reach(scene: Scene, program: Program, places: Array) -> None:
    """`places` holds all at which a facility may stand, the fixed ones too."""
    if len(rows := np.flatnonzero(program.costs.min(axis=0) >= program.forbidden)):
        function = cost_function_of(scene)
        distances = function.nearest(places)[1]
        row, noun = int(rows[distances[rows].argmax()]), "facility" if not scene.facilities else "candidate"
        others = f", and {counted(len(rows) - 1, 'other site')} too far as well" * (len(rows) > 1)
        raise Unsolvable(
            f"{row_name(scene, row)} is {function.metric.length_text(distances[row])} from the nearest {noun}"
            f"{others}; allow that distance, or add a {noun} nearer to it"
        )


def out_of_reach(metric: Metric, least_reach: Result) -> Unsolvable:
    least, enough = map(metric.length_text, (least_reach.lower_bound, least_reach.value * _ROUNDED_UP))
    return Unsolvable(
        f"with so few facilities some site is at least {least} away; allow {enough}, or more facilities"
    )


def no_plan(scene: Scene, program: Program, is_proved: bool) -> Unsolvable:
    rules = {
        "within the distance limit": scene.max_distance,
        "whole within the capacities": program.is_capacitated,
    }
    serving = "every site " + " and ".join(words for words, applies in rules.items() if applies)
    if is_proved:
        return Unsolvable(f"no choice of so many facilities serves {serving}; allow more, or loosen a rule")
    return Unsolvable(
        f"the search found no plan that serves {serving}, though one may exist; search longer, allow more "
        "facilities or loosen a rule"
    )

"""What a plan's rules say of each site and each facility."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.choices import AUTO
from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.metric import metric_of
from heron_gui.problem.objective import COVERAGE, objective_of
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Points

FREE = -1  # in place of a candidate's index


class Terms(NamedTuple):
    """For some placed facilities, and then the fixed ones."""

    capacities: Array
    opening_costs: Array


def _own_or_common(own: Sequence[float | None], indices: NDArray[np.intp], common: float) -> Array:
    values = np.array([*own, None], float)[np.where((indices == FREE) | (not own), -1, indices)]
    return np.where(np.isnan(values), common, values)


def terms_of(scene: Scene, indices: NDArray[np.intp]) -> Terms:
    """`indices` are among the candidates."""
    candidates, fixed, capacity = scene.candidates, np.arange(len(scene.fixed)), scene.capacity or np.inf
    capacities = _own_or_common(candidates.capacities if candidates else (), indices, capacity)
    costs = _own_or_common(candidates.opening_costs if candidates else (), indices, scene.opening_cost or 0.0)
    return Terms(
        np.append(capacities, _own_or_common(scene.fixed_capacities, fixed, capacity)),
        np.append(costs, 0.0 * fixed),
    )


def has_capacities(scene: Scene) -> bool:
    own = (*scene.fixed_capacities, *(scene.candidates.capacities if scene.candidates else ()))
    return scene.capacity is not None or any(one is not None for one in own)


def has_opening_costs(scene: Scene) -> bool:
    return bool(scene.opening_cost or (scene.candidates and any(scene.candidates.opening_costs)))


def seeks_fewest(scene: Scene) -> bool:
    """Whether fewer facilities are better, whatever they cost."""
    return scene.facilities == AUTO and not has_opening_costs(scene)


def is_money(scene: Scene) -> bool:
    """Whether it or any of its plans has an opening cost. Then all are costed in money, to be compared."""
    return has_opening_costs(scene) or any(
        one.opening_cost for plan in scene.plans for one in plan.facilities
    )


def cost_is_length(scene: Scene) -> bool:
    return objective_of(scene) is not COVERAGE and scene.rate == 1 and not is_money(scene)


def cost_unit_length(scene: Scene) -> float:
    """A cost is shown divided by this: one that is a length follows the unit, and money does not."""
    return metric_of(scene).unit_length if cost_is_length(scene) else 1.0


def demands_of(scene: Scene) -> Array:
    """What each row takes of a capacity. Ignoring the weights in the cost leaves it as it is."""
    packed = packed_problem(scene if scene.weighted else scene.changed(weighted=True))
    demands = packed.target_weights.copy()
    for first, target in zip(packed.first_rows, scene.targets, strict=False):
        if isinstance(target, Points) and target.demands is not None:
            demands[first : first + len(target.at)] = target.demands
    return demands


def coverage_radius(scene: Scene) -> float | None:
    """The distance within which the share of the weight is reported."""
    return scene.service_distance or scene.within


def circle_radius(scene: Scene) -> float | None:
    """Of the circle that is drawn round each facility."""
    return coverage_radius(scene) or scene.max_distance


def needs_service(weights: Array, demands: Array) -> NDArray[np.bool_]:
    """The rows that the distance limit applies to."""
    return (weights > 0) | (demands > 0)


def is_within(distances: Array, radius: float) -> NDArray[np.bool_]:
    """A target on the circle counts, although rounding may put it outside."""
    return distances <= radius * (1 + RELATIVE_GAP)


def transport_costs(scene: Scene, weights: Array, distances: Array) -> Array:
    """Each row's part of the value."""
    if objective_of(scene) is COVERAGE and scene.within:
        return weights * ~is_within(distances, scene.within)
    return scene.rate * weights * distances


def total_cost(
    scene: Scene, positions: Array, assignment: NDArray[np.intp], indices: NDArray[np.intp]
) -> float:
    """Transport and opening. `indices` gives each placed facility its candidate."""
    function = cost_function_of(scene)
    costs = transport_costs(scene, function.weights, function.served(positions, assignment)[0])
    return float(function.objective.combined(costs) + terms_of(scene, indices).opening_costs.sum())

"""How far an optimum can lie from a feasible point: what turns a small gradient into a bound."""

import math
from typing import NamedTuple

import numpy as np

from heron_gui.numerics import EPSILON
from heron_gui.scene import Scene, constraints_of, packed_problem


class SublevelBound(NamedTuple):
    """Two feasible points with D ≤ U are at most `base` + `per_value`·U apart."""

    base: float
    per_value: float


def sublevel_bound(scene: Scene, value: float) -> SublevelBound:
    """The enclosure that is tightest at about `value`. Its base is infinite if none is known."""
    table = packed_problem(scene)
    options = [SublevelBound(2 * float(table.bounding_radii[-1]), 0.0)]
    reaches, weights = table.bounding_radii[:-1], table.set_weights[:-1]
    # For any choice of bounded targets, Σw·|z − anchor| ≤ D(z) + Σw·reach. Large ones only loosen it.
    widest, bounded_weight = math.inf, 0.0
    while (chosen_weight := float(weights @ (chosen := reaches < widest))) not in (0.0, bounded_weight):
        bounded_weight = chosen_weight
        slack = float(weights[chosen] @ reaches[chosen])
        options.append(SublevelBound(2 * slack / chosen_weight, 2 / chosen_weight))
        widest = min(widest, (value + slack) / chosen_weight)
    if bounded_weight < 1e-3 * table.total_weight and (slope := _growth_across_flats(scene)) > 0:
        options.append(SublevelBound(0.0, 2 / slope))
    return min(options, key=lambda option: option.base + option.per_value * value)


def _growth_across_flats(scene: Scene) -> float:
    """A slope c with D(z) + D(x) ≥ c·|z − x| on Ω, from the lines, rays and flats that are not parallel."""
    total = packed_problem(scene).total_weight
    shares = [(target, target.weight / total) for target in scene.targets]
    shares += [(constraint, 1.0) for constraint in constraints_of(scene)]
    identity = np.eye(scene.dimension)
    across = np.zeros_like(identity)
    for shape, share in shares:
        if not shape.bounded and (basis := shape.flat_hull()) is not None:
            across += share**2 * (identity - basis.T @ basis)
    least = np.linalg.eigvalsh(across)[0] - 16 * EPSILON * (scene.dimension + len(shares))
    return total * math.sqrt(max(least, 0.0))

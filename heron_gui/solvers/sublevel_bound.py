"""How far an optimum can lie from a feasible point: what turns a small gradient into a bound."""

import math
from typing import NamedTuple

import numpy as np

from heron_gui.numerics import EPSILON
from heron_gui.scene import Scene, constraints_of, packed_problem

_LIGHT_SHARE = 1e-3  # bounded targets with less of the weight give a loose bound, so try the flats too
_EIGENVALUE_ROUNDING = 16 * EPSILON  # for each term and dimension


class SublevelBound(NamedTuple):
    """Two feasible points with D ≤ U are at most `base` + `per_value`·U apart."""

    base: float
    per_value: float

    def radius(self, value: float) -> float:
        return self.base + self.per_value * value


def sublevel_bound(scene: Scene, value: float) -> SublevelBound:
    """The bound that is tightest at about `value`. Its base is infinite if none is known."""
    packed = packed_problem(scene)
    options = [SublevelBound(2 * packed.constraint_radius, 0.0)]
    radii, weights = packed.target_radii, packed.target_totals
    # For any choice of bounded targets, Σw·|z − anchor| ≤ D(z) + Σw·radius. Large ones only loosen it.
    widest, bounded_weight = math.inf, 0.0
    while (chosen_weight := float(weights @ (chosen := radii < widest))) not in (0.0, bounded_weight):
        bounded_weight = chosen_weight
        slack = float(weights[chosen] @ radii[chosen])
        options.append(SublevelBound(2 * slack / chosen_weight, 2 / chosen_weight))
        widest = min(widest, (value + slack) / chosen_weight)
    if bounded_weight < _LIGHT_SHARE * packed.total_weight and (slope := _growth_across_flats(scene)) > 0:
        options.append(SublevelBound(0.0, 2 / slope))
    return min(options, key=lambda option: option.radius(value))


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
    least = np.linalg.eigvalsh(across)[0] - _EIGENVALUE_ROUNDING * (scene.dimension + len(shares))
    return total * math.sqrt(max(least, 0.0))

"""The best lower bound from several concave functions on a square cell.

Each row of a table holds one at the cell's corners: either below the cost, or at most 0 on the region.
"""

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import inlined, kernel

_MOST_PIVOTS = 40
_LARGEST_MULTIPLIER = 1e6  # of the scaled constraints, so that the program is bounded
_NEGLIGIBLE = 1e-13
SCALE = 4  # the table's last column

# The tableau has a row for each corner, and then these. Its columns are μ, z, six slacks and the right side.
_COSTS, _CONSTRAINTS, _OBJECTIVE, _BASIS = range(4, 8)


@inlined
def _extremes(table: Array, row: int) -> tuple[float, float]:
    values = table[row, 0], table[row, 1], table[row, 2], table[row, 3]
    return min(values), max(values)


@inlined
def _simplex(tableau: Array, last: int) -> None:
    for _ in range(_MOST_PIVOTS):
        entering, leaving, ratio = 0, -1, np.inf
        for column in range(last):
            entering = column if tableau[_OBJECTIVE, column] < tableau[_OBJECTIVE, entering] else entering
        for i in range(_OBJECTIVE):
            if (
                tableau[i, entering] > _NEGLIGIBLE
                and max(tableau[i, last], 0.0) / tableau[i, entering] < ratio
            ):
                leaving, ratio = i, max(tableau[i, last], 0.0) / tableau[i, entering]
        if tableau[_OBJECTIVE, entering] > -_NEGLIGIBLE or leaving < 0:
            return
        tableau[_BASIS, leaving], pivot = entering, tableau[leaving, entering]
        for column in range(last + 1):
            tableau[leaving, column] /= pivot
        for i in range(_BASIS):
            factor = tableau[i, entering] * (i != leaving)
            for column in range(last + 1):
                tableau[i, column] -= factor * tableau[leaving, column]


@kernel
def best_combination(table: Array, constraints: int, count: int, tableau: Array, shares: Array) -> float:
    """Maximises z ≤ Σ μᵣ·table[r, corner], with μ ≥ 0 and Σ μ = 1 over the rows after the `constraints`.

    The bound is worked out afresh from μ, so it holds however the simplex method fares. `shares` gets the
    corners' weights at the lowest point.
    """
    floor, span, last = -np.inf, 0.0, count + 7
    for row in range(constraints, count):
        low, high = _extremes(table, row)
        floor, span = max(floor, low), max(span, high - low)
    span = span or 1.0
    for i in range(_BASIS):
        for column in range(last + 1):
            tableau[i, column] = 1.0 * (column == count + 1 + i)
        tableau[i, count] = 1.0 if i < _COSTS else -1.0 * (i == _OBJECTIVE)
        tableau[i, last] = 1.0 if i == _COSTS else _LARGEST_MULTIPLIER * (i == _CONSTRAINTS)
        tableau[_BASIS, i] = count + 1 + i
    for row in range(count):
        (low, high), is_cost = _extremes(table, row), row >= constraints
        table[row, SCALE] = span if is_cost else max(high, -low)
        for corner in range(4):
            tableau[corner, row] = -(table[row, corner] - is_cost * floor) / table[row, SCALE] - is_cost
        tableau[_COSTS if is_cost else _CONSTRAINTS, row] = 1.0
    _simplex(tableau, last)
    bound = np.inf
    for corner in range(4):
        total, weight, shares[corner] = 0.0, 0.0, max(tableau[_OBJECTIVE, count + 1 + corner], 0.0)
        for i in range(_OBJECTIVE):
            row = int(tableau[_BASIS, i])
            if row < count and tableau[i, last] > 0.0:
                total += (
                    tableau[i, last] * (table[row, corner] - (row >= constraints) * floor) / table[row, SCALE]
                )
                weight += (row >= constraints) * tableau[i, last] / span
        bound = min(bound, total / weight if weight > 0.0 else 0.0)
    return floor + max(bound, 0.0)
